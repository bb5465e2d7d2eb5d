"""A chain with time laws, answering the measures' questions as a Markov regenerative process."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from relgui.assembly.chain import Chain
from relgui.assembly.laws.timers import TimedChain
from relgui.base.errors import NeedsSimulationError, SolveError
from relgui.base.numbers import format_number
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import Log, Quantity, Survival, Transient, state_weights
from relgui.solvers.regenerative import curves
from relgui.solvers.regenerative.convolution import SAME_INSTANT
from relgui.solvers.regenerative.curves import Curves, Occupation
from relgui.solvers.regenerative.long_run import USELESS, LongRun
from relgui.solvers.regenerative.periods import Periods

_MOST_CYCLES = 50  # Each lasting wave costs panels, and a plot cannot show many more.
_FEWEST_SURVIVORS = 1e-12  # Below this reliability, the hazard rate would be a ratio of two errors.
# Curves keep their digits down to this share of their largest value, and a reliability down to this value.
_FLOOR_SHARE, _RELIABILITY_FLOOR = 1e-10, 1e-18
_FEW_TIMES = 20  # So few are read one by one. In a plot, nobody sees what lies below the floor.
_SETTLED, _FEWEST_CYCLES = 0.01, 4  # A plot ends this near its limit, but not before it shows a pattern.


class RegenerativeProcess:
    """Repairs and down states may be all that needs simulation, so each question looks at its own part."""

    def __init__(self, timed: TimedChain, log: Log) -> None:
        self.timed, self.chain, self.log = timed, timed.chain, log
        self._first_failures: dict[bool, _Part] = {}

    @property
    def state_names(self) -> Sequence[str]:
        return self.chain.names

    def transient(
        self, times: np.ndarray, values: Collection[Quantity], integrals: Collection[Quantity]
    ) -> Transient:
        part = self._whole
        weights = {q: part.weights(q) for q in {*values, *integrals} - {Quantity.STATES}}
        if part.markov:
            return part.markov.transient(times, values, integrals)
        solved = part.curves(times)
        transient = Transient({}, {})
        if values:
            now = solved.values(times)
            part.judge(float(abs(now.states.sum(axis=1) - 1).max(initial=0)))
            now = now.summing_to(1)
            for quantity in values:
                is_states = quantity is Quantity.STATES
                transient.values[quantity] = now.states if is_states else now.weighted(*weights[quantity])
            for quantity in {*values} - {Quantity.PROFIT}:
                curve = transient.values[quantity]
                self._state_floor(
                    times, curve, _FLOOR_SHARE * curve.max(axis=0, initial=0, where=curve < np.inf)
                )
        if Quantity.FAILURES in values:
            if singular := part.singularity(solved, times, "failure frequency", "expected_failures"):
                raise SolveError(singular)
            self._explain_infinity(times, transient.values[Quantity.FAILURES])
        if integrals:
            so_far = solved.integrals(times).summing_to(times)
            transient.integrals = {quantity: so_far.weighted(*weights[quantity]) for quantity in integrals}
        return transient

    def survival(self, times: np.ndarray, repairs: bool) -> Survival:
        part = self._until_failure(repairs)
        if part.markov:
            return part.markov.survival(times, repairs=True)
        if self.chain.working[part.periods.nodes].all():
            return Survival(np.ones(len(times)), np.zeros(len(times)), np.zeros(len(times)))
        solved, failures, working = part.curves(times), part.weights(Quantity.FAILURES), self.chain.working
        now = solved.values(times)
        reliability = now.states @ working
        unreliability = self.chain.initial @ ~working + solved.integrals(times).weighted(*failures)
        if not solved.exact_in_the_tail:
            self._state_floor(times, reliability, _RELIABILITY_FLOOR)
            self._state_floor(times, unreliability, _FLOOR_SHARE * unreliability.max(initial=0))
        known = reliability > (0 if solved.exact_in_the_tail else _FEWEST_SURVIVORS)
        hazard = np.divide(now.weighted(*failures), reliability, out=np.full(len(times), np.nan), where=known)
        # The smaller of the two is the more accurate.
        return Survival(
            np.where(reliability < 0.5, reliability, 1 - unreliability),
            np.where(reliability < 0.5, 1 - reliability, unreliability),
            hazard,
            singular=part.singularity(solved, times, "hazard rate", "unreliability"),
        )

    def mean_time_to_failure(self, repairs: bool) -> float:
        part = self._until_failure(repairs)
        if part.markov:
            return part.markov.mean_time_to_failure(repairs=True)
        return part.long_run.mean_time_to_failure()

    def long_run(self, quantity: Quantity) -> float:
        return float(self._steady.weighted(*self._whole.weights(quantity))[0])

    def long_run_probabilities(self) -> np.ndarray:
        return self._steady.states[0]

    def long_run_visits(self) -> np.ndarray:
        chain, steady = self.chain, self._steady
        flows = steady.states[0, chain.source] * chain.rate + steady.timed_flows[0]
        return chain.per_state(flows * (chain.source != chain.target))

    def horizon(self, first_failure: bool) -> float | None:
        """Long enough to settle and to show a few cycles, but not so long that they cost minutes."""
        if first_failure:
            part = self._until_failure(repairs=True)
            if part.markov or not part.long_run.keeps_cycling:
                return None
            return min(3 * part.long_run.mean_time_to_failure(), _MOST_CYCLES * part.long_run.lengths.max())
        if self._whole.markov:
            return None
        periods, long_run = self._whole.periods, self._whole.long_run
        times = 2.0 ** np.arange(-30, 80)
        down = long_run.equivalent_curve(times) @ ~self.chain.working[periods.nodes]
        moving = np.flatnonzero(abs(down - down[-1]) > _SETTLED * np.ptp(down) + 1e-12 * down.max())
        settled = 2 * float(times[moving[-1]]) if moving.size else 0.0
        return max(settled, _FEWEST_CYCLES * float(long_run.lengths.max()))

    @cached_property
    def _whole(self) -> "_Part":
        return _Part(self.timed, np.zeros(self.chain.size, dtype=bool), self.log)

    def _until_failure(self, repairs: bool) -> "_Part":
        if repairs not in self._first_failures:
            timed = self.timed if repairs else self.timed.without_repair()
            self._first_failures[repairs] = _Part(timed.until_failure(), ~self.chain.working, self.log)
        return self._first_failures[repairs]

    @cached_property
    def _steady(self) -> Occupation:
        part = self._whole
        if part.markov:
            return Occupation(part.markov.long_run_probabilities()[None], np.zeros((1, len(self.chain.rate))))
        return Occupation(part.long_run.probabilities[None], part.long_run.timed_flows[None])

    def _state_floor(self, times: np.ndarray, curves: np.ndarray, floors: np.ndarray | float) -> None:
        """Say so if a value is too small to have kept its digits. Before a fixed time, 0 is exact."""
        smooth = not any(timer.distribution.breaks for timer in self.timed.timers)
        lost = ((abs(curves) < floors) & (smooth | (curves != 0)))[times > 0]
        if lost.any():
            floor = float((lost * floors).max())
            self.log.estimate("curves, floor below which digits are lost", floor)
            if len(times) <= _FEW_TIMES:
                self.log.warn(
                    f"Values below {floor:.0e} have lost their digits, and show only that they are small. "
                    "An early time keeps more digits if it is asked for alone."
                )

    def _explain_infinity(self, times: np.ndarray, frequency: np.ndarray) -> None:
        if np.isinf(frequency).any():
            self.log.warn(
                f"The failure frequency is infinite at time {format_number(times[np.isinf(frequency)][0])}, "
                "where a law with a shape below 1 starts."
            )


class _Part:
    """The whole chain, or the part of it before the first failure. `markov` is set if no law is left."""

    def __init__(self, timed: TimedChain, lost: np.ndarray, log: Log) -> None:
        self.periods = Periods(timed)
        self.markov = None if self.periods.periods else MarkovProcess(timed.chain, log)
        self._chain: Chain = timed.chain
        self._lost, self._log = lost, log
        self._curves: Curves | None = None

    @cached_property
    def long_run(self) -> LongRun:
        return LongRun(self.periods, self._log)

    def curves(self, times: np.ndarray) -> Curves:
        if self._curves is None or not self._curves.suits(times):
            self._curves = Curves(self.periods, self._lost, times)
        self.judge(self._curves.error(times))
        return self._curves

    def judge(self, error: float) -> None:
        """Tell the user of an error in the curves, and refuse them if it is gross."""
        if not error < USELESS:
            raise NeedsSimulationError(
                "The curves change too abruptly to be solved at these times. Try others, or simulate."
            )
        self._log.used(curves.NAME)
        self._log.estimate("curves, absolute", error)
        if error > curves.TOLERANCE:
            self._log.warn(
                f"The curves may be off by {error:.0e}, which misses the tolerance of "
                f"{curves.TOLERANCE:.0e}. A time law is extremely narrow or steep."
            )

    def weights(self, quantity: Quantity) -> tuple[np.ndarray, np.ndarray]:
        """What each state adds to a quantity, and what each passage along a timed arrow adds."""
        chain = self._chain
        if quantity is Quantity.PROFIT and self.periods.unpriced:
            raise NeedsSimulationError(
                "this self-loop costs something each time that it restarts, while another time runs on. "
                "No exact method covers that. Simulate the profit instead.",
                self.periods.unpriced,
            )
        by_arrow = {Quantity.FAILURES: 1.0 * chain.is_system_failure, Quantity.PROFIT: -chain.cost}
        return state_weights(chain, quantity), by_arrow.get(quantity, np.zeros(len(chain.rate)))

    def singularity(self, solved: Curves, times: np.ndarray, measure: str, instead: str) -> str:
        """Why failures have no rate over these times, if so."""
        instant = solved.first_impulse(self._chain.is_system_failure)
        if instant > times.max(initial=0) * (1 + SAME_INSTANT):
            return ""
        return (
            f"The {measure} is singular: after a fixed time, failures fall at exactly time "
            f"{format_number(instant)}. Ask for {instead} instead, or give that time some spread."
        )
