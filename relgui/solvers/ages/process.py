"""Every measure of any diagram, as an estimate from discretised ages with its error."""

import math
from collections.abc import Callable, Collection, Sequence
from functools import cache

import numpy as np

from relgui.assembly.laws.ages import Age, AgedSchedule
from relgui.base.errors import NeedsSimulationError
from relgui.solvers.ages import limits
from relgui.solvers.ages.marching import March
from relgui.solvers.ages.refinement import PROMISE, Answer, Refinement
from relgui.solvers.process import SCALAR_QUANTITIES, Log, Quantity, Survival, Transient
from relgui.solvers.questions import Question

NAME = "discretised ages (discontinuous Galerkin), refined until they agree"
NAME_WITHOUT_AGES = "Radau steps and leaps over many cycles, refined until they agree"
NAME_OF_EXACT = "uniformization between inspections and phase changes, with GMRES over their cycle"

_USELESS = 0.05  # Past this error, simulation is likely to do better.
_FEW_TIMES = 20  # So few are a table, each to be right in itself. More are a plot, judged against its height.
_PLOT_FLOOR = 0.01  # Of a plotted curve's peak: smaller values are judged against this.
_FEWEST_SURVIVORS = 1e-4  # Likewise for a reliability, and for the chance of working.
_RAREST_STATE = 1e-12  # Likewise for a state's long-run share.
_REGULAR = 0.3  # A law whose middle 80% spans less than this share of its median makes waves that last.
_CLOSE = 1e-3  # Between times this close, relatively, a straight line is far within the error.
_RISK_IN_STEP = 10  # Units that are old together fail together up to this many times as often as usual.
_IN_STEP = "Two fixed times start together, and keep in step. Simulate the model."
_SETTLING_MEANS = 3  # A plot of availability runs for so many of the longest times.


class AgesProcess:
    """`mission` is the model's mission time, if it has one: the natural end of a plot."""

    def __init__(self, aged: AgedSchedule, log: Log, mission: float | None = None) -> None:
        self.aged, self.log, self.mission = aged, log, mission
        self._until_failure = cache(
            lambda repairs: (aged if repairs else aged.without_repair()).until_failure()
        )
        self._life = cache(self._new_life)
        self._long_run = cache(self._new_long_run)
        self._survivals: dict[bool, tuple[np.ndarray, np.ndarray]] = {}
        _require_no_ties(aged)

    @property
    def state_names(self) -> Sequence[str]:
        return self.aged.schedule.chain.names

    def transient(
        self, times: np.ndarray, values: Collection[Quantity], integrals: Collection[Quantity]
    ) -> Transient:
        curves, count = _curves(self.aged, times), len(SCALAR_QUANTITIES)

        def refined(quantity: Quantity, offset: int) -> Answer:
            columns = slice(2 * count, None) if quantity is Quantity.STATES else offset + _column(quantity)
            return curves.answer(
                lambda table: table[:, columns], lambda found: _floor(quantity, found, offset)
            )

        # The mean over time asks for the values too, but uses only that at time 0.
        totals = {quantity: refined(quantity, count) for quantity in integrals}
        now = {quantity: refined(quantity, 0) for quantity in values}
        wanted = [answer for quantity, answer in now.items() if quantity not in integrals]
        if values and _has_waves(self.aged, times, refined(Quantity.STATES, 0).numbers):
            if wanted:
                raise NeedsSimulationError(
                    "Its fixed times make waves that ages would smooth away. Simulate it."
                )
            now = {
                quantity: answer._replace(error=max(answer.error, 1.0)) for quantity, answer in now.items()
            }
        self._accept((Question.INTEGRALS, list(totals.values())), (Question.VALUES, wanted))
        if now and not all(answer.exact for answer in now.values()):
            self.log.approximate(Question.VALUES, max(answer.error for answer in now.values()))
        if Quantity.FAILURES in values:
            self._warn_of_failing_moves(self.aged)
        return Transient({q: a.numbers for q, a in now.items()}, {q: a.numbers for q, a in totals.items()})

    def survival(self, times: np.ndarray, repairs: bool) -> Survival:
        reliability, unreliability, density = self._survival_table(times, repairs).T
        known = reliability > _FEWEST_SURVIVORS
        hazard = np.divide(density, reliability, out=np.full(len(times), np.nan), where=known)
        return Survival(np.clip(reliability, 0, 1), np.clip(unreliability, 0, 1), np.maximum(hazard, 0))

    def mean_time_to_failure(self, repairs: bool) -> float:
        answer = self._life(repairs).answer(np.asarray, np.zeros_like)
        if (in_step := _time_in_step(self._until_failure(repairs))) and answer.numbers < math.inf:
            answer = answer._replace(error=answer.error + _RISK_IN_STEP * in_step / float(answer.numbers))
        self._accept((Question.MEAN_LIFE, [answer]))
        return float(answer.numbers)

    def long_run(self, quantity: Quantity) -> float:
        return float(self._long_run_totals(False, _column(quantity), np.zeros_like))

    def long_run_probabilities(self) -> np.ndarray:
        return self._per_state(0)

    def long_run_visits(self) -> np.ndarray:
        return self._per_state(1)

    def horizon(self, first_failure: bool) -> float | None:
        if self.mission or first_failure:
            return self.mission
        timetable = self.aged.schedule.timetable
        ends = [_SETTLING_MEANS * min(law.mean for law in age.laws(0)) for age in self.aged.ages]
        return max([*ends, timetable.overview] if timetable.periods else ends, default=None)

    def _survival_table(self, times: np.ndarray, repairs: bool) -> np.ndarray:
        """(times, 3): reliability, unreliability and density. A quantile's search ends by interpolation."""
        known, table = self._survivals.get(repairs, (np.zeros(0), np.zeros(0)))
        if len(times) > 1 and len(known) and known[0] <= times[0] and times[-1] <= known[-1]:
            low, high = np.searchsorted(known, times[0], "right") - 1, np.searchsorted(known, times[-1])
            if known[high] - known[low] <= _CLOSE * known[high]:
                return np.column_stack([np.interp(times, known, column) for column in table.T])
        aged = self._until_failure(repairs)
        curves = _curves(aged, times)
        answers = [
            curves.answer(lambda found, q=q: found[:, _column(q)], lambda found, q=q: _floor(q, found, 0))  # type: ignore[misc]
            for q in (Quantity.WORKING, Quantity.DOWN, Quantity.FAILURES)
        ]
        self._accept((Question.SURVIVAL, answers[:2]))
        self._warn_of_failing_moves(aged)
        table = np.column_stack([answer.numbers for answer in answers])
        if answers[2].error > _USELESS or _has_waves(
            aged, times, curves.finest[:, 2 * len(SCALAR_QUANTITIES) :]
        ):
            table[:, 2] = np.nan
        self._survivals[repairs] = times, table
        return table

    def _per_state(self, part: int) -> np.ndarray:
        size = self.aged.schedule.chain.size
        start = len(SCALAR_QUANTITIES) + part * size
        totals = self._long_run_totals(True, slice(start, start + size), lambda x: _RAREST_STATE * x.max())
        return np.maximum(totals, 0)

    def _long_run_totals(
        self, per_state: bool, columns: int | slice, floor: Callable[[np.ndarray], np.ndarray]
    ) -> np.ndarray:
        self.aged.schedule.require_long_run()
        answer = self._long_run(per_state).answer(lambda totals: totals[columns], floor)
        self._accept((Question.LONG_RUN, [answer]))
        return answer.numbers

    def _new_long_run(self, per_state: bool) -> Refinement:
        return Refinement(self.aged, limits.long_run, per_state=per_state)

    def _new_life(self, repairs: bool) -> Refinement:
        if _time_in_step(self._until_failure(repairs)) == math.inf:
            raise NeedsSimulationError(_IN_STEP)
        return Refinement(self._until_failure(repairs), lambda march: np.array(limits.mean_life(march)))

    def _accept(self, *questions: tuple[Question, list[Answer]]) -> None:
        """Write the account, unless an error is so large that the answers should come from simulation."""
        if any(not answer.error <= _USELESS for _, answers in questions for answer in answers):
            raise NeedsSimulationError("Finer and finer ages did not agree on an answer. Simulate the model.")
        for question, answer in ((question, answer) for question, answers in questions for answer in answers):
            if answer.exact:
                self.log.used(NAME_OF_EXACT)
                continue
            self.log.used(NAME if self.aged.ages else NAME_WITHOUT_AGES)
            self.log.approximate(question, answer.error)
            if answer.error > PROMISE:
                self.log.warn(
                    f"The estimate of the {question.value} may be off by {math.ceil(100 * answer.error)}%: "
                    "the model is too large or too abrupt to be refined to 1% in a few seconds."
                )

    def _warn_of_failing_moves(self, aged: AgedSchedule) -> None:
        for warning in aged.schedule.frequency_warnings():
            self.log.warn(warning)


def _curves(aged: AgedSchedule, times: np.ndarray) -> Refinement:
    """Its answers have a row for each time: the quantities, their integrals, and the states."""

    def ask(march: March) -> np.ndarray:
        rows, phases = march.curves(times)
        system = march.system
        now, values = rows[:, : system.size], np.zeros((len(times), system.totals))
        for phase in np.unique(phases):
            chosen = phases == phase
            values[chosen] = system.regimes[phase].gains_at(now[chosen], times[chosen])
        return np.hstack([values, rows[:, system.size :], now @ system.to_states])

    if _time_in_step(aged):
        raise NeedsSimulationError(_IN_STEP)
    first = times[times > 0].min(initial=math.inf)
    return Refinement(aged, ask, first if len(times) <= _FEW_TIMES else max(first, _PLOT_FLOOR * times[-1]))


def _column(quantity: Quantity) -> int:
    return SCALAR_QUANTITIES.index(quantity)


def _floor(quantity: Quantity, curve: np.ndarray, is_integral: int) -> np.ndarray:
    """The size against which the smaller values of a curve are judged."""
    if quantity is Quantity.WORKING and not is_integral:
        return np.array(_FEWEST_SURVIVORS)
    plotted = len(curve) > _FEW_TIMES or quantity in (Quantity.PROFIT, Quantity.STATES)
    return plotted * _PLOT_FLOOR * abs(curve).max(axis=0, initial=0, where=np.isfinite(curve))


def _regular_length(age: Age) -> float:
    """The length of an age that nearly always ends at about the same time, or else 0."""
    low, middle, high = (min(law.quantile(share) for law in age.laws(0)) for share in (0.5, 0.7, 0.9))
    return low if high - low < _REGULAR / 2 * middle else 0.0


def _has_waves(aged: AgedSchedule, times: np.ndarray, states: np.ndarray) -> bool:
    """Whether a nearly fixed time runs for most of the time, and is due within these `times`.

    Every resolution would smooth its spikes in the same way, so their agreement would prove nothing.
    """
    return any(
        0.9 * length < times.max(initial=0) and states[:, list(age.states)].sum(axis=1).max() > 0.5
        for age in aged.ages
        if (length := _regular_length(age))
    )


def _time_in_step(aged: AgedSchedule) -> float:
    """Nearly fixed times that start at 0 keep in step for long, which smoothed ages would soon forget.

    Where each only starts again, as in a replacement that takes no time, this is how long it takes for chance
    to cut them short. Otherwise it is infinite: outages in step are quite unlike those out of step.
    """
    chain = aged.schedule.chain
    regular = {age: length for age in aged.ages if (length := _regular_length(age))}

    def running(state: int) -> list[Age]:
        return [age for age in regular if state in age.states and state not in age.held]

    def lengths(state: int) -> list[float]:
        return sorted(regular[age] for age in running(state))

    time = 0.0
    for ages in map(running, np.flatnonzero(chain.initial).tolist()):
        for age in ages if len(ages) > 1 else ():
            fixed = [clock for clock in age.clocks[0] if clock[0].distribution.fixed]
            others = [clock[0].distribution for clock in age.clocks[0] if clock not in fixed]
            moves = [(t.state, target) for clock in fixed for t in clock for target in chain.target[t.arrows]]
            early = max((law.tails(np.array([regular[age]])).cdf[0] for law in others), default=0)
            if not (fixed and early) or any(lengths(old) != lengths(new) for old, new in moves):
                return math.inf
            time += regular[age] / early
    return time


def _require_no_ties(aged: AgedSchedule) -> None:
    """A fixed time that can run out just as an inspection moves the system on needs the order of the two."""
    for regime, timers in zip(aged.schedule.regimes, aged.timers, strict=True):
        for moves, (_, every) in zip(regime.inspections, aged.schedule.timetable.inspections, strict=True):
            moved = moves.chances.sum(axis=1) > 0
            for timer in timers:
                touched = moved[timer.state] or moved[regime.chain.target[timer.arrows]].any()
                if touched and any(
                    abs(t / every - round(t / every)) < 1e-9 for t in timer.distribution.fixed
                ):
                    raise NeedsSimulationError(
                        "its fixed time can run out at the very instant of an inspection. Simulate it.",
                        timer.place,
                    )
