"""A model that changes with time, as arrays: a regime for each phase, and the timetable."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from relgui.assembly.assemble import assemble
from relgui.assembly.chain import Chain
from relgui.assembly.timetable import Timetable, timetable_of
from relgui.base.errors import ModelError, SolveError, located
from relgui.base.numbers import format_number
from relgui.model.checks import uses_time
from relgui.model.diagram.schedule_checks import during_phase, inspection_effects, phase_scope
from relgui.model.elements import Transition
from relgui.model.expressions.landmarks import Landmarks
from relgui.model.expressions.names import TIME
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model

_ROUNDING = 4e-16


@dataclass(frozen=True, eq=False)
class Moves:
    """What one inspection does: `chances`, (n, n), is the probability of going from row to column."""

    chances: sparse.csr_array
    cost: float

    @cached_property
    def staying(self) -> np.ndarray:
        """(n,): the chance that the inspection leaves each state as it is."""
        left = 1 - self.chances.sum(axis=1)
        # Shares such as 0.7, 0.2 and 0.1 are meant to leave nothing behind.
        return np.where(left > _ROUNDING, left, 0.0)

    def failing(self, chain: Chain) -> np.ndarray:
        """(n,): the chance that the inspection brings each working state down."""
        return chain.working * (self.chances @ (~chain.working).astype(float))


@dataclass(frozen=True, eq=False)
class AgeingRate:
    """The rate of the chain's arrow number `arrow`, which depends on `t`."""

    arrow: int
    transition: Transition
    scope: Scope

    def __call__(self, times: np.ndarray) -> np.ndarray:
        """The rate at each time. It may be infinite."""
        with located(self.transition.place):
            rates = self.scope.varying(self.transition.rate or 0, TIME, times)
            if not (rates >= 0).all():
                time, rate = min(zip(times[~(rates >= 0)], rates[~(rates >= 0)], strict=True))
                fault = "is negative" if rate < 0 else "has no real value"
                raise ModelError(
                    f"its rate {self.transition.rate} {fault} at t = {format_number(time)}. "
                    "Mend it, for instance with max(0, …)."
                )
        return rates

    @cached_property
    def landmarks(self) -> Landmarks:
        return Landmarks(self.transition.rate or 0, self.scope, TIME)

    @cached_property
    def trend(self) -> Landmarks:
        """The landmarks that do not come again with each season."""
        return Landmarks(self.transition.rate or 0, self.scope, TIME, waves=False)


@dataclass(frozen=True, eq=False)
class Regime:
    """The model during one phase. In `chain`, arrows that age or have a time law have the rate 0."""

    chain: Chain
    scope: Scope
    ageing: tuple[AgeingRate, ...]
    inspections: tuple[Moves, ...]

    def ageing_rates(self, times: np.ndarray) -> np.ndarray:
        """(times, ageing arrows): the rates at `times`."""
        rates = np.empty((len(times), len(self.ageing)))
        first_use: dict[object, int] = {}
        for column, rate in enumerate(self.ageing):
            same = first_use.setdefault(rate.transition.rate, column)
            rates[:, column] = rate(times) if same == column else rates[:, same]
        return rates

    def landmarks(self, start: float, end: float, waves: bool = True) -> np.ndarray:
        """The times between these two at which some rate has a kink, a peak or, with `waves`, a turn."""
        found = [np.zeros(0)]
        for rate in {rate.transition.rate: rate for rate in self.ageing}.values():
            with located(rate.transition.place):
                found.append((rate.landmarks if waves else rate.trend).between(start, end))
        return np.unique(np.concatenate(found))

    def only(self, arrows: np.ndarray, inspections: tuple[Moves, ...]) -> "Regime":
        """With only the arrows of this mask in force."""
        chain = replace(self.chain, rate=self.chain.rate * arrows)
        return Regime(
            chain, self.scope, tuple(rate for rate in self.ageing if arrows[rate.arrow]), inspections
        )


@dataclass(frozen=True, eq=False)
class Schedule:
    """All regimes have the same states. A model without phases has one regime."""

    regimes: tuple[Regime, ...]
    timetable: Timetable

    @property
    def chain(self) -> Chain:
        """The chain at the start."""
        return self.regimes[0].chain

    @property
    def ages(self) -> bool:
        return any(regime.ageing for regime in self.regimes)

    def require_long_run(self) -> None:
        for rate in (rate for regime in self.regimes for rate in regime.ageing):
            raise SolveError(
                "its rate uses t, so the model has no long run. Ask for a mean over a time instead, "
                "such as mean_availability or pfd_avg.",
                rate.transition.place,
            )

    def frequency_warnings(self) -> list[str]:
        """What a reader of the failure frequency or the hazard rate must know."""
        if not any(moves.failing(r.chain).any() for r in self.regimes for moves in r.inspections):
            return []
        return [
            "An inspection can bring the system down. Such failures come at single instants, so the curves "
            "of failure frequency and hazard rate leave them out; all other measures count them."
        ]

    def links(self) -> sparse.csr_array:
        """(n, n): positive wherever a rate or a move leads from one state to another at some time."""
        links = sparse.csr_array((self.chain.size, self.chain.size))
        for regime in self.regimes:
            rate = regime.chain.rate.copy()
            rate[[ageing.arrow for ageing in regime.ageing]] = 1
            links = sum((moves.chances for moves in regime.inspections), links)
            links = links + replace(regime.chain, rate=rate).rates
        return links

    def without_repair(self) -> "Schedule":
        regimes = tuple(regime.only(~regime.chain.is_repair, ()) for regime in self.regimes)
        return Schedule(regimes, self.timetable.without_inspections())

    def until_failure(self) -> "Schedule":
        """With down states that are never left."""
        working = self.chain.working
        keep = sparse.diags_array(working.astype(float))

        def stopped(regime: Regime) -> Regime:
            inspections = tuple(Moves(sparse.csr_array(keep @ m.chances), m.cost) for m in regime.inspections)
            return regime.only(working[regime.chain.source], inspections)

        return Schedule(tuple(map(stopped, self.regimes)), self.timetable)


def assemble_schedule(model: Model, scope: Scope) -> Schedule:
    """A regime for each of `model`'s phases, whose values stand in for those of `scope`."""
    timetable = timetable_of(model, scope)
    scopes = [phase_scope(model, index, scope) for index in range(len(model.phases))] or [scope]
    regimes: list[Regime] = []
    for index, values in enumerate(scopes):
        with during_phase(model, index):
            regimes.append(_regime(model, values))
    return Schedule(tuple(regimes), timetable)


def _regime(model: Model, scope: Scope) -> Regime:
    chain = assemble(model, scope)
    arrows = enumerate(model.transitions)
    ageing = tuple(AgeingRate(index, arrow, scope) for index, arrow in arrows if uses_time(arrow, scope))
    inspections = tuple(_moves(model, index, scope, chain) for index in range(len(model.inspections)))
    return Regime(chain, scope, ageing, inspections)


def _moves(model: Model, index: int, scope: Scope, chain: Chain) -> Moves:
    inspection = model.inspections[index]
    cost, probabilities = inspection_effects(model, index, scope)
    position = {name: number for number, name in enumerate(chain.names)}
    chances = sparse.dok_array((chain.size, chain.size))
    for move, probability in zip(inspection.moves, probabilities, strict=True):
        if move.source != move.target:
            chances[position[move.source], position[move.target]] += probability
    return Moves(sparse.csr_array(chances), cost)
