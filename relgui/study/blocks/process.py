"""A system of blocks as a `Process`: in parts where it can be, else as one chain, and else by simulation."""

import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from relgui.assembly.assemble import assemble
from relgui.assembly.blocks.drawn import state_names
from relgui.assembly.blocks.whole import whole_states
from relgui.assembly.statistics import PER_STATE, Entries, Marked, Share
from relgui.base.errors import ModelError, NeedsSimulationError, RelguiError, SolveError
from relgui.model.blocks.counts import MAX_STATES, is_plain_series, plant_of
from relgui.model.blocks.lumping import lumped
from relgui.model.blocks.parts import independent_parts, most_states
from relgui.model.blocks.structure import structure_of
from relgui.model.blocks.tree import diagram_model, member_place, walk
from relgui.model.checks import Problem
from relgui.model.diagram.trips import without_trips
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import KnowsHorizon, Log, Process, Quantity, Survival, Transient
from relgui.solvers.questions import Question
from relgui.study.blocks.averages import Averages
from relgui.study.blocks.first_failure import FirstFailure
from relgui.study.blocks.parts import Context, JointPart, Times
from relgui.study.blocks.plant import Plant, Reader, Reading
from relgui.study.grids import round_up
from relgui.study.kinds.blocks import generated_diagram
from relgui.study.kinds.fallback import FirstAble

Marker = Callable[[Model, Process, Marked], float]
"""Works out a statistic of marked states in one chain."""

_QUICK_CHAIN = 300  # States. A plain series of no more is solved as quickly whole.
_LISTED_STATES = 100_000  # Past this bound, the states are not built merely to be counted.
_WORTH_LUMPING = 1000  # States. A smaller plant is quick as it is drawn.


def is_solved_in_parts(model: Model, scope: Scope) -> bool:
    """A small plain series, and one that has no independent parts, keep to their numbered chain."""
    if model.system is None:
        return False
    if not is_plain_series(model.system):
        return True
    size = plant_of(model, scope).count_states()
    return size > MAX_STATES or (
        size > _QUICK_CHAIN and len(independent_parts(structure_of(model, scope))) > 1
    )


def inner_problems(
    model: Model, scope: Scope, timing: Callable[[Model, Scope], Iterator[Problem]]
) -> Iterator[Problem]:
    """What `timing` finds wrong with the laws and inspections of the diagrams inside blocks."""
    for path, member in walk(model.system) if model.system else ():
        if diagram := getattr(member, "diagram", None):
            try:
                problems = list(timing(diagram_model(model, diagram), scope))
            except RelguiError:
                continue  # The checks of the blocks have named it.
            place = member_place(path, member)
            yield from (replace(each, message=f"in its diagram, {each}", place=place) for each in problems)


class PlantProcess(FirstAble):
    """`solve` gives the solver of a diagram or of a plain series."""

    def __init__(self, model: Model, scope: Scope, log: Log, solve: Callable[[Model, Log], Process]) -> None:
        self._context, self._log = Context(model, scope, solve), log
        self._in_parts = InParts(self._context, log)
        # Where many units must fail together, forced failures weigh too unevenly, and plain runs do better.
        simulations = (partial(self._simulated, may_force) for may_force in (True, False))
        super().__init__(lambda: self._in_parts, lambda: self._one_chain[1], *simulations)

    @cached_property
    def _one_chain(self) -> tuple[Model, Process]:
        context, structure = self._context, self._in_parts.structure
        model = context.model
        try:
            if is_plain_series(structure.system):
                return model, context.solve(model, self._log)
            if context.is_constant(structure) and model.counts_trips:
                return model, MarkovProcess(assemble(model, context.scope), self._log)
            diagram = generated_diagram(model)
            diagram = diagram if model.counts_trips else without_trips(diagram)
        except ModelError as error:  # It is sound, but too large or no chain.
            raise NeedsSimulationError(error.message, error.place) from None
        return diagram, context.process(diagram, self._log)

    def _simulated(self, may_force: bool) -> Process:
        from relgui.study.kinds.simulated import simulated_process

        return simulated_process(self._context.model, self._context.scope, self._log, may_force)

    def transient(
        self, times: np.ndarray, values: Collection[Quantity], integrals: Collection[Quantity]
    ) -> Transient:
        if any(quantity in PER_STATE for quantity in (*values, *integrals)):
            return self._one_chain[1].transient(times, values, integrals)
        return super().transient(times, values, integrals)

    def long_run_probabilities(self) -> np.ndarray:
        return self._one_chain[1].long_run_probabilities()

    def long_run_visits(self) -> np.ndarray:
        return self._one_chain[1].long_run_visits()

    def marked(self, statistic: Marked, marker: Marker) -> float:
        """Some repair is under way unless none is in any part, so the repair measures factorise too."""
        plant = self._in_parts.plant if statistic in (Share(), Entries()) else None
        if plant is None or plant.beats_together:
            return marker(*self._one_chain, statistic)
        up, down = (each[:, 0] * plant.units.has_repair[:, 0] for each in plant.units.up_and_down(None))
        rows: list[Sequence[float]] = list(zip(down, up * plant.units.failure[:, 0], strict=True))
        of_part = cache(
            lambda p: [marker(p.diagram or self._context.model, p.process, s) for s in (Share(), Entries())]
        )
        rows += [row for part in plant.parts.values() for row in [of_part(part)] * part.copies]
        busy, visits = 0.0, 0.0
        for own_busy, own_visits in rows:
            busy, visits = busy + own_busy * (1 - busy), visits * (1 - own_busy) + own_visits * (1 - busy)
        plant.account(Question.LONG_RUN)
        return busy if statistic == Share() else visits


class InParts:
    """The measures of the whole system, from its independent parts."""

    def __init__(self, context: Context, log: Log) -> None:
        self._context, self._log = context, log
        self.structure = structure_of(context.model, context.scope)
        self.state_names: Sequence[str] = _StateNames(self)
        is_large = most_states(self.structure) > _WORTH_LUMPING
        self._solved = lumped(self.structure) if is_large else self.structure
        self._first_failure = cache(lambda repairs: FirstFailure(context, self._solved, log, repairs))

    @cached_property
    def plant(self) -> Plant:
        return Plant(self._context, self._solved, self._log)

    def names(self) -> Sequence[str]:
        model, scope = self._context.model, self._context.scope
        if is_plain_series(self.structure.system):
            return assemble(model, scope).names
        return state_names(whole_states(model, scope, MAX_STATES))

    def transient(
        self, times: np.ndarray, values: Collection[Quantity], integrals: Collection[Quantity]
    ) -> Transient:
        plant = self.plant
        if plant.whole:
            found = plant.whole.process.transient(times, values, integrals)
        else:
            found = Transient({}, {})
            if values:
                found.values = self._quantities(values, lambda read: plant.curves(read, times), times)
            if integrals:
                try:
                    found.integrals = self._quantities(
                        integrals, lambda read: Averages(plant).integrals(read, times), times, True
                    )
                except SolveError as error:  # Failures at fixed times have a count, though they have no rate.
                    raise NeedsSimulationError(error.message, error.place) from None
        for question in [Question.VALUES] * bool(values) + [Question.INTEGRALS] * bool(integrals):
            plant.account(question)
        return found

    def long_run(self, quantity: Quantity) -> float:
        plant = self.plant
        if plant.whole:
            value = plant.whole.process.long_run(quantity)
        else:
            found = self._quantities([quantity], lambda read: Averages(plant).long_run(read)[:, None], None)
            value = found[quantity][0]
        plant.account(Question.LONG_RUN)
        return float(value)

    def _quantities(
        self,
        wanted: Collection[Quantity],
        gather: Callable[[Reader], np.ndarray],
        times: Times,
        total: bool = False,
    ) -> dict[Quantity, np.ndarray]:
        needed = list(dict.fromkeys([*wanted, *[Quantity.WORKING] * (Quantity.PROFIT in wanted)]))

        def read(reading: Reading) -> np.ndarray:
            return np.array(list(map(reading.of, needed)))

        found = dict(zip(needed, gather(read), strict=True))
        if Quantity.PROFIT in found:
            revenue, service_cost = self.plant.terms_of_profit()
            spent = found[Quantity.PROFIT] + service_cost * (times if total and times is not None else 1)
            found[Quantity.PROFIT] = (
                revenue * found[Quantity.WORKING] + self.plant.earnings(times, total) - spent
            )
        return found

    def survival(self, times: np.ndarray, repairs: bool) -> Survival:
        return self._first_failure(repairs).survival(times)

    def mean_time_to_failure(self, repairs: bool) -> float:
        return self._first_failure(repairs).mean

    def long_run_probabilities(self) -> np.ndarray:
        raise NeedsSimulationError("The states' own measures need the joint chain.")

    long_run_visits = long_run_probabilities

    def horizon(self, first_failure: bool) -> float | None:
        if first_failure:
            return None
        ends = []
        for part in dict.fromkeys(self.plant.parts.values()):
            is_costly = part.diagram or (isinstance(part, JointPart) and part.joint.size > _QUICK_CHAIN)
            if is_costly and isinstance(part.process, KnowsHorizon):
                ends.append(part.process.horizon(first_failure=False) or 0)
        if self.plant.timetable.periods or not any(ends):
            return max(ends, default=0) or None
        return round_up(max(ends))


class _StateNames(Sequence[str]):
    """Built when first read. States that cannot be listed count as endless."""

    def __init__(self, process: InParts) -> None:
        self._names = cache(process.names)
        self._structure = process.structure

    def __len__(self) -> int:
        try:
            return len(self._names()) if most_states(self._structure) <= _LISTED_STATES else sys.maxsize
        except RelguiError:
            return sys.maxsize

    def __getitem__(self, position: Any) -> Any:
        return self._names()[position]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names())
