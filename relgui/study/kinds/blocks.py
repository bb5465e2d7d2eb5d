"""Systems of blocks: their solver and their diagram."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from relgui.assembly.assemble import assemble
from relgui.assembly.blocks.arrows import Family, arrow_families
from relgui.assembly.blocks.drawn import drawn
from relgui.assembly.blocks.states import StateNames, StateSpace
from relgui.assembly.blocks.whole import whole_states
from relgui.assembly.chain import Chain
from relgui.base.errors import ModelError
from relgui.base.numbers import Value, value_text
from relgui.model.blocks.counts import SYSTEM_PLACE, Plant, count_parameters, is_plain_series, plant_of
from relgui.model.elements import Kind, State, Status
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import Sum, parse
from relgui.model.model import Model
from relgui.model.parameters import remove_parameter, used_names
from relgui.model.units.mean_times import with_rates
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import Log, Process
from relgui.study.kinds.diagrams import GradientsOf

MAX_DIAGRAM_STATES = 5000


class _BlockProcess(MarkovProcess):
    """Builds only the states that the questions need."""

    def __init__(self, model: Model, scope: Scope, log: Log) -> None:
        self._model, self._scope = model, scope
        self.log, self._mttf = log, {}

    @cached_property
    def chain(self) -> Chain:  # type: ignore[override]
        return assemble(self._model, self._scope)

    @cached_property
    def state_names(self) -> Sequence[str]:
        return StateNames(StateSpace(plant_of(self._model, self._scope)))

    def _until_failure(self, repairs: bool) -> Chain:
        system = self._model.system
        if system is None or not system.fails_while_down:
            return super()._until_failure(repairs)
        # What happens while the system is down has no bearing on its first failure.
        halting = self._model.variant()
        halting.system = replace(system, fails_while_down=False)
        return assemble(halting, self._scope).until_failure(repairs)


def block_process(model: Model, scope: Scope, log: Log) -> Process:
    """The solver of a plain series as one chain. It builds no state until it is asked a question."""
    plant_of(model, scope).require_within_limit()
    return _BlockProcess(model, scope, log)


def series_derivatives(
    model: Model, scope: Scope, chain: Chain, gradients: GradientsOf
) -> dict[str, np.ndarray]:
    """In a plain series only the rates depend on parameters, a whole family of arrows at a time."""
    count = len(gradients([]))
    rate, end = np.zeros((count, len(chain.rate))), 0
    for family in arrow_families(StateSpace(plant_of(model, scope))):
        start, end = end, end + len(family.source)
        for term in family.terms:
            gradient = gradients([scope.as_rate(term.rate)])[:, 0]
            for row in np.flatnonzero(gradient):
                rate[row, start:end] += gradient[row] * term.multiple
    fixed = dict.fromkeys(("initial", "capacity", "reward"), np.zeros((count, chain.size)))
    return fixed | {"rate": rate, "cost": np.zeros(rate.shape)}


def generated_diagram(model: Model) -> Model:
    """The states and arrows that a system of blocks generates, as a new model."""
    if model.graph:
        raise ModelError("the model has drawn states already. Keep the states or the system.", SYSTEM_PLACE)
    assert model.system
    if is_plain_series(model.system):
        diagram = _series_diagram(with_rates(model))
    else:
        diagram = drawn(whole_states(model, model.scope(), MAX_DIAGRAM_STATES), model)
    _forget_counts(diagram, count_parameters(model.system, model.scope()))
    return diagram


def _series_diagram(model: Model) -> Model:
    plant = plant_of(model, model.scope())
    if (count := plant.count_states()) > MAX_DIAGRAM_STATES:
        plant.require_within_limit()
        raise ModelError(
            f"it has {count:,} states, and a diagram can have {MAX_DIAGRAM_STATES:,}. "
            "Solve it as blocks, export it as .drn, .mtx or .mat, or use fewer units.",
            SYSTEM_PLACE,
        )
    space = StateSpace(plant)
    names = list(StateNames(space))
    diagram = model.copy()
    diagram.system = None
    for state in _states(space, names):
        diagram.insert_state(state)
    for family in arrow_families(space):
        kind: Kind = "repair" if family.is_repair else "failure"
        for source, target, rate in zip(family.source, family.target, _rates(family), strict=True):
            diagram.add_transition(names[source], names[target], rate, kind)
    return diagram


def _states(space: StateSpace, names: Sequence[str]) -> Iterator[State]:
    plant = space.plant
    failed = np.column_stack([space.failed(index) for index in range(len(plant.blocks))]).tolist()
    yield State(names[0], "All working", initial=1)
    for state in range(1, space.size):
        status: Status = "degraded" if space.working[state] else "down"
        yield State(names[state], _label(plant, failed[state]), status)
    for name, shock in zip(names[space.size :], plant.system.shocks, strict=True):
        yield State(name, shock.name, "down")


def _label(plant: Plant, failed: list[int]) -> str:
    parts = [
        block.subsystem.name + (f" ×{count}" if block.units > 1 else "")
        for block, count in zip(plant.blocks, failed, strict=True)
        if count
    ]
    return f"{', '.join(parts)} failed"


def _rates(family: Family) -> Iterator[Value]:
    multiples = [np.broadcast_to(term.multiple, family.source.shape).tolist() for term in family.terms]
    for row in zip(*multiples, strict=True):
        parts = [_times(count, term.rate) for count, term in zip(row, family.terms, strict=True) if count]
        yield parts[0] if len(parts) == 1 else " + ".join(map(_operand, parts))


def _times(count: int, rate: Value) -> Value:
    if count == 1:
        return rate
    text = _operand(rate)
    return f"{count}*({text})" if isinstance(parse(text), Sum) else f"{count}*{text}"


def _operand(rate: Value) -> str:
    """A rate as text that can stand inside an expression, where a decimal comma cannot."""
    return value_text(getattr(parse(rate), "value", rate))


def _forget_counts(diagram: Model, counts: list[str]) -> None:
    keys = set(map(name_key, counts))
    diagram.scenarios = {
        name: settings
        for name, settings in diagram.scenarios.items()
        if keys.isdisjoint(map(name_key, settings))
    }
    diagram.views = tuple(
        view
        for view in diagram.views
        if keys.isdisjoint(map(name_key, view.vary)) and set(view.scenarios) <= {"", *diagram.scenarios}
    )
    while unused := keys.difference(used_names(diagram)):
        for key in unused:
            remove_parameter(diagram, key)
        keys -= unused
