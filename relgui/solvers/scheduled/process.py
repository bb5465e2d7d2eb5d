"""Every measure of a chain with inspections, phases or ageing.

With a common cycle whose matrix is M, the long run is the average over one cycle from the stationary
distribution of M. The MTTF is the mean number of cycles begun in each working state, times the working
time that such a cycle brings. Both come from M's off-diagonal entries alone, without subtraction.
Without a cycle, the MTTF is the integral of the reliability, taken until the rest is negligible.

This is the Markov chain embedded at the starts of cycles. M is (states, states), and a cycle's gains G are
(states, totals). With π·M = π, the long-run averages are π·G divided by the cycle's length.
"""

import math
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from relgui.assembly.schedule import Regime, Schedule
from relgui.base.errors import NeedsSimulationError
from relgui.solvers import steady
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import SCALAR_QUANTITIES, Log, Quantity, Survival, Transient
from relgui.solvers.scheduled import acyclic, collocation, products
from relgui.solvers.scheduled.curves import Curves
from relgui.solvers.scheduled.marching import March, SparseStepper
from relgui.solvers.scheduled.products import Products
from relgui.solvers.scheduled.tallies import QuantityTally, StateTally, Tally

MAX_DENSE_STATES = 1500  # Each event costs a dense matrix product.
MAX_AGEING_STATES = 2000  # Each step factorises a system eight times this size.

_CURVE_STEPS, _MTTF_STEPS = 10_000, 2_500  # Counts, not clocks. An MTTF has fewer, since it may never end.
_AGEING_EVENTS = 1000  # Under ageing each costs several steps, so more would take many seconds.
_LARGE_EVENTS = 50  # Past these, a large chain is better left to the solver that sees its cycles settle.
_AGEING_MTTF_EVENTS = 200  # Or turns of a season. A life that outlasts them is better taken in leaps.
_MTTF_EVENTS = 2_000  # Without a cycle, each event on the way must be followed.
_NEGLIGIBLE_TAIL = 1e-9  # t·R(t) beside the integral so far: the rest is then as small as the steps' error.
_UNDERFLOW = 1e-280  # Below this reliability, the density in a hazard rate may have underflowed.
# Where the tail is tested: every half octave, to far past any life.
_EVER_LATER = 2.0 ** np.arange(-5, 300, 0.5)


class ScheduledProcess:
    """`mission` is the model's mission time, if it has one: the natural end of a plot."""

    def __init__(self, schedule: Schedule, log: Log, mission: float | None = None) -> None:
        self.schedule = schedule
        self.log = log
        self.mission = mission

    @property
    def state_names(self) -> Sequence[str]:
        return self.schedule.chain.names

    def transient(
        self, times: np.ndarray, values: Collection[Quantity], integrals: Collection[Quantity]
    ) -> Transient:
        every_state = Quantity.STATES in values or Quantity.FAILURES in values
        curves = self._curves(self.schedule, times, list(integrals), every_state)
        if Quantity.FAILURES in values:
            self._warn_of_failing_moves(self.schedule)
        return Transient(
            {quantity: _value(self.schedule, curves, times, quantity) for quantity in values},
            dict(zip(integrals, curves.totals.T, strict=True)),
        )

    def survival(self, times: np.ndarray, repairs: bool) -> Survival:
        schedule = self._until_failure(repairs)
        if _is_constant(schedule):
            return MarkovProcess(schedule.chain, self.log).survival(times, repairs)
        curves = self._curves(schedule, times, [], every_state=False)
        self._warn_of_failing_moves(schedule)
        reliability, unreliability, density = (
            _value(schedule, curves, times, q) for q in (Quantity.WORKING, Quantity.DOWN, Quantity.FAILURES)
        )
        known = reliability > _UNDERFLOW
        hazard = np.divide(density, reliability, out=np.full(len(times), np.nan), where=known)
        return Survival(reliability, unreliability, hazard)

    def mean_time_to_failure(self, repairs: bool) -> float:
        schedule = self._until_failure(repairs)
        if _is_constant(schedule):
            return MarkovProcess(schedule.chain, self.log).mean_time_to_failure(repairs)
        cycle, working = schedule.timetable.cycle, schedule.chain.working
        if schedule.ages:
            return self._integrated_reliability(schedule)
        method = self._products(schedule, QuantityTally([Quantity.WORKING]))
        if cycle is None:
            return (
                acyclic.mean_life(method, self.log)
                if method.batched
                else self._integrated_reliability(schedule)
            )
        return acyclic.life_by_cycles(method.lead_in(cycle), method.one_cycle(cycle), working, self.log)

    def long_run(self, quantity: Quantity) -> float:
        return float(self._long_run_quantities[SCALAR_QUANTITIES.index(quantity)])

    def long_run_probabilities(self) -> np.ndarray:
        return self._long_run_states[: self.schedule.chain.size]

    def long_run_visits(self) -> np.ndarray:
        return self._long_run_states[self.schedule.chain.size :]

    def horizon(self, first_failure: bool) -> float | None:
        timetable = self.schedule.timetable
        if self.mission:
            return self.mission
        if first_failure:
            return None
        if timetable.periods:
            return timetable.overview
        return _ageing_horizon(self.schedule.regimes[0]) if self.schedule.ages else None

    @cached_property
    def _long_run_quantities(self) -> np.ndarray:
        return self._cycle_averages(QuantityTally(SCALAR_QUANTITIES))

    @cached_property
    def _long_run_states(self) -> np.ndarray:
        return self._cycle_averages(StateTally())

    def _cycle_averages(self, tally: Tally) -> np.ndarray:
        self.schedule.require_long_run()
        cycle = self.schedule.timetable.cycle
        method = self._products(self.schedule, tally)
        if cycle is None:
            return acyclic.long_run(method, self.log)
        one_cycle, start = method.one_cycle(cycle), method.lead_in(cycle).matrix[0]
        settled = steady.long_run_distribution(acyclic.off_diagonal(one_cycle.matrix), start, self.log)
        return settled @ one_cycle.gains / cycle.length

    def _until_failure(self, repairs: bool) -> Schedule:
        return (self.schedule if repairs else self.schedule.without_repair()).until_failure()

    def _products(self, schedule: Schedule, tally: Tally) -> Products:
        _require_size(schedule, MAX_DENSE_STATES, "The long run and the MTTF with inspections or phases")
        self.log.used(products.NAME)
        return Products(schedule, tally)

    def _curves(
        self, schedule: Schedule, times: np.ndarray, integrals: list[Quantity], every_state: bool
    ) -> Curves:
        timetable, large = schedule.timetable, schedule.chain.size > MAX_DENSE_STATES
        most = _AGEING_EVENTS if schedule.ages else _LARGE_EVENTS if large and timetable.cycle else math.inf
        if timetable.count(times.max(initial=0)) > most:
            raise NeedsSimulationError(
                "There are too many events to be followed one by one. Simulate the model."
            )
        steps = _CURVE_STEPS + len(times)
        return self._method(schedule, QuantityTally(integrals), every_state, steps).curves(times)

    def _method(
        self, schedule: Schedule, tally: QuantityTally, every_state: bool, steps: int
    ) -> Products | March:
        if schedule.ages:
            _require_size(schedule, MAX_AGEING_STATES, "Rates that use t")
            self.log.used(collocation.NAME)
            stepper = collocation.Collocation(schedule, tally, every_state, steps)
            return March(schedule, tally, stepper)
        if schedule.chain.size > MAX_DENSE_STATES:
            return March(schedule, tally, SparseStepper(schedule, tally, self.log))
        return self._products(schedule, tally)

    def _integrated_reliability(self, schedule: Schedule) -> float:
        chain, links = schedule.chain, schedule.links()
        if not chain.initial[chain.working].any():
            return 0.0
        if chain.working.all():
            return math.inf
        can_fail = steady.reachable(sparse.csr_array(links.T), ~chain.working)
        method = self._method(schedule, QuantityTally([Quantity.WORKING]), False, _MTTF_STEPS)
        first = min([_ageing_horizon(schedule.regimes[0]), *schedule.timetable.periods])
        seasons = [rate.landmarks.season for regime in schedule.regimes for rate in regime.ageing]
        turns = sum(4 / season for season in seasons if season)
        most = _AGEING_MTTF_EVENTS if schedule.ages else _MTTF_EVENTS
        times = np.array([t for t in first * _EVER_LATER if schedule.timetable.count(t) + turns * t <= most])
        tails = [0.0]
        try:
            for time, curves in zip(times, method.one_by_one(times), strict=True):
                if curves.distributions[0, ~can_fail].any():
                    return math.inf
                tails.append(time * (curves.distributions[0] @ chain.working))
                if tails[-1] <= _NEGLIGIBLE_TAIL * curves.totals[0, 0]:
                    return float(curves.totals[0, 0])
        except collocation.TooManyStepsError:
            pass
        if len(tails) > len(_EVER_LATER) and tails[-1] >= (1 - 1e-6) * tails[-2]:
            return math.inf
        raise NeedsSimulationError(
            "The MTTF lies too far ahead to follow this model there, since its rates use t or its periods "
            "have no common cycle. Ask for the reliability over the times that matter."
        )

    def _warn_of_failing_moves(self, schedule: Schedule) -> None:
        for warning in schedule.frequency_warnings():
            self.log.warn(warning)


def _value(schedule: Schedule, curves: Curves, times: np.ndarray, quantity: Quantity) -> np.ndarray:
    if quantity is Quantity.STATES:
        return curves.distributions
    tally, values = QuantityTally([quantity]), np.zeros(len(times))
    for phase in np.unique(curves.phases):
        regime, rows = schedule.regimes[phase], curves.phases == phase
        distributions = curves.distributions[rows]
        values[rows] = distributions @ tally.per_time(regime.chain)[:, 0]
        for rate, weight in zip(regime.ageing, tally.per_ageing_arrow(regime)[:, 0], strict=True):
            if weight:
                with np.errstate(invalid="ignore"):  # An empty state's infinite rate at t = 0 is undefined.
                    source = regime.chain.source[rate.arrow]
                    values[rows] += weight * distributions[:, source] * rate(times[rows])
    return values


def _is_constant(schedule: Schedule) -> bool:
    return not schedule.timetable.periods and not schedule.ages


def _require_size(schedule: Schedule, limit: int, what: str) -> None:
    if schedule.chain.size > limit:
        raise NeedsSimulationError(
            f"{what} can be solved for up to {limit:,} states, and the model has {schedule.chain.size:,}. "
            "Simulate it instead."
        )


def _ageing_horizon(regime: Regime) -> float:
    """A round time by which some arrow that ages has fired a few times."""
    for power in range(-9, 13):
        for time in (float(f"{lead}e{power}") for lead in (1, 2, 5)):
            if time * regime.ageing_rates(np.linspace(0, time, 9)[1:]).mean(axis=0).max(initial=0) >= 3:
                return time
    return 100.0
