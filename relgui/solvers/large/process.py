"""The curves of a constant-rate chain of many states.

Each is w·p(t) for weights w ≥ 0, a row of the `readout` (curves, states). curves.py picks the method.
"""

import math
from collections.abc import Callable, Collection
from functools import partial

import numpy as np
from scipy import sparse

from relgui.assembly.chain import Chain
from relgui.base.errors import SolveError
from relgui.solvers.large.accuracy import FLOOR, TOLERANCE, USELESS, record_absolute_error, record_error
from relgui.solvers.large.curves import FindTail, solve_curves
from relgui.solvers.large.readings import Question, Readings
from relgui.solvers.large.settling import Tail, constant_tail, exponential_tail
from relgui.solvers.process import Log, Quantity, Survival, Transient, state_weights

MAX_STATE_VALUES = 10_000_000  # 80 MB for each of the arrays of `Readings`.

# The probabilities of single states are right to the tolerance of themselves, or of this.
_STATE_FLOOR = 1e-4
_SETTLED = 0.01  # A curve this near its limit looks flat in a plot.
_MAX_PROBES = 12  # Each is four times longer, so together they span seven decades.
_SIGNAL_TO_NOISE = 10  # Noise must not pass for a small value, so one with no right digit is given as 0.

LongRun = Callable[[], np.ndarray]


class LargeCurves:
    """The long-run distribution and the MTTF come as functions, since only far times need them."""

    def __init__(self, chain: Chain, log: Log) -> None:
        self.chain = chain
        self.log = log

    def transient(
        self,
        times: np.ndarray,
        values: Collection[Quantity],
        integrals: Collection[Quantity],
        long_run: LongRun,
    ) -> Transient:
        found = Transient({}, {})
        if scalars := [q for q in dict.fromkeys([*values, *integrals]) if q is not Quantity.STATES]:
            # Gains and losses are curves of their own, so that a signed sum is judged against its terms.
            weights = (state_weights(self.chain, quantity) for quantity in scalars)
            readout = _readout([np.maximum(sign * each, 0) for each in weights for sign in (1, -1)])
            question = self._question(readout, wants_integrals=bool(integrals))
            readings = self._solve(question, times, partial(_constant_tail, readout, long_run))
            for index, quantity in enumerate(scalars):
                gains, losses = 2 * index, 2 * index + 1
                found.values[quantity] = readings.values[:, gains] - readings.values[:, losses]
                found.integrals[quantity] = readings.integrals[:, gains] - readings.integrals[:, losses]
        if Quantity.STATES in values:
            found.values[Quantity.STATES] = self._distributions(times)
        return Transient({q: found.values[q] for q in values}, {q: found.integrals[q] for q in integrals})

    def survival(self, times: np.ndarray, mttf: Callable[[], float]) -> Survival:
        """For a chain whose down states are never left."""
        quantities = Quantity.WORKING, Quantity.DOWN, Quantity.FAILURES
        readout = _readout([state_weights(self.chain, quantity) for quantity in quantities])
        readings = self._solve(self._question(readout), times, partial(_exponential_tail, mttf))
        reliability, unreliability, density = readings.values.T
        has_digits = readings.errors <= USELESS * readings.values
        is_known = has_digits[:, 0] & has_digits[:, 2] & (reliability > FLOOR)
        hazard = np.divide(density, reliability, out=np.full(len(times), np.nan), where=is_known)
        return Survival(reliability, unreliability, hazard)

    def settling_time(self, down: float, guess: float) -> float:
        """When unavailability is within 1% of its long-run value `down`, by ever longer rough curves."""
        question = self._question(_readout([state_weights(self.chain, Quantity.DOWN)]), floor=down)
        end = max(guess, 4 / (float(question.exits.max()) or 1))
        if not down:
            return 25 * end
        for _ in range(_MAX_PROBES):
            times = end * 2.0 ** np.arange(-2, 1)
            rough = solve_curves(question, times, _SETTLED / 10, insist=False).values[:, 0]
            is_moving = abs(rough - down) > _SETTLED * down
            if not is_moving[-1]:
                return float(times[np.flatnonzero(is_moving).max(initial=-1) + 1])
            end *= 4
        return end

    def _distributions(self, times: np.ndarray) -> np.ndarray:
        size = self.chain.size
        if size * len(times) > MAX_STATE_VALUES:
            raise SolveError(
                f"{size:,} state probabilities at {len(times):,} times are too many to hold. Ask for at most "
                f"{MAX_STATE_VALUES // size:,} times, or for a measure of the whole system."
            )
        question = self._question(sparse.eye_array(size, format="csr"), _STATE_FLOOR)
        return self._solve(question, times, None).values

    def _question(
        self, readout: sparse.csr_array, floor: float = 0, wants_integrals: bool = False
    ) -> Question:
        floors = np.full(readout.shape[0], float(floor))
        return Question(self.chain.rates, self.chain.initial, readout, floors, wants_integrals)

    def _solve(self, question: Question, times: np.ndarray, find_tail: FindTail | None) -> Readings:
        readings = solve_curves(question, times, TOLERANCE, find_tail)
        relative = question.relative_errors(times, readings).max(initial=0)
        if relative <= USELESS:
            record_error(self.log, "curves", relative)
        else:
            record_absolute_error(self.log, question.absolute_error(times, readings))
        for solver in readings.solvers:
            self.log.used(solver)
        readings.values[readings.values <= _SIGNAL_TO_NOISE * readings.errors] = 0
        return readings


def _constant_tail(readout: sparse.csr_array, long_run: LongRun) -> Tail | None:
    try:
        return partial(constant_tail, readout @ long_run())
    except SolveError:
        return None


def _exponential_tail(mttf: Callable[[], float]) -> Tail | None:
    try:
        return partial(exponential_tail, mttf()) if 0 < mttf() < math.inf else None
    except SolveError:
        return None


def _readout(rows: list[np.ndarray]) -> sparse.csr_array:
    columns = [np.flatnonzero(row).astype(np.int32) for row in rows]
    weights = np.concatenate([row[chosen] for row, chosen in zip(rows, columns, strict=True)])
    starts = np.cumsum([0, *map(len, columns)], dtype=np.int32)
    return sparse.csr_array((weights, np.concatenate(columns), starts), shape=(len(rows), len(rows[0])))
