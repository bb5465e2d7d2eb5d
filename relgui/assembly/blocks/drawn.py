"""A joint chain as a model of states and arrows, with names, symbolic rates, time laws and tests."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from relgui.assembly.blocks.events import operand, tests_of
from relgui.assembly.blocks.joint import DOWN, JointStates
from relgui.base.numbers import Value
from relgui.model.elements import Move, State, Status
from relgui.model.model import Model

_DOWN_STATE = "Down"


def state_names(joint: JointStates) -> list[str]:
    """S1-0-2 has that many units out in each block. Where more tells states apart, they end in .2, .3, …"""
    units = [block.units for block in joint.structure.blocks]
    seen: Counter[str] = Counter()
    names = []
    for sound in zip(*(each.tolist() for each in joint.condition.sound), strict=True):
        name = "S" + "-".join(str(total - working) for total, working in zip(units, sound, strict=True))
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name}.{seen[name]}")
    return names


def drawn(joint: JointStates, settings: Model, tests: bool = True) -> Model:
    """A copy of `settings` with these states and arrows in place of its system. The chain must be whole."""
    diagram = settings.variant()
    diagram.system = None
    diagram = diagram.copy()
    names = state_names(joint)
    starts: dict[int, list[Value]] = {}
    for start in joint.starts:
        starts.setdefault(int(start.target[0]), []).append(_product(start.cause.chances))
    initial = {state: _sum(chances) for state, chances in starts.items()}
    for number, name in enumerate(names):
        diagram.insert_state(replace(_state(joint, number, name), initial=initial.get(number)))
    if joint.until_failure:
        diagram.insert_state(State(_DOWN_STATE, status="down", initial=initial.get(DOWN)))
    inspections = tests_of(joint.condition.layout) if tests else {}
    moves: dict[str, dict[tuple[str, str], list[Value]]] = {test: {} for test in inspections}
    for arrows in joint.arrows:
        cause = arrows.cause
        chance = _product(cause.chances)
        add = partial(diagram.add_transition, cost=_sum(cause.costs), detected=cause.detected)
        rows = zip(arrows.source.tolist(), arrows.target.tolist(), arrows.multiple.tolist(), strict=True)
        for source, target, multiple in rows:
            ends = names[source], _DOWN_STATE if target == DOWN else names[target]
            if cause.test:
                moves[cause.test].setdefault(ends, []).append(chance)
            elif cause.time:
                add(*ends, None, cause.kind, time=cause.time, clock=cause.clock, probability=chance)
            else:
                rate = _product([int(multiple), *cause.chances, joint.scope.as_rate(cause.rate or 0)])
                add(*ends, rate, cause.kind)
    diagram.inspections = tuple(
        replace(test, moves=tuple(Move(*ends, _sum(chances)) for ends, chances in moves[name].items()))
        for name, test in inspections.items()
    )
    return diagram


def _state(joint: JointStates, number: int, name: str) -> State:
    condition, structure = joint.condition, joint.structure
    digits_now = condition.states[:, number].tolist()
    phrases, rewards = [], []
    for title, block, digits in zip(structure.names, structure.blocks, condition.layout.digits, strict=True):
        counts = {
            "failed": [digits.failed],
            "failed unseen": digits.hidden,
            "being replaced": digits.replacements,
        }
        for what, rows in counts.items():
            if units := sum(digits_now[row] for row in rows):
                phrases.append(
                    title if block.is_shock else f"{title}{f' ×{units}' * (block.units > 1)} {what}"
                )
        for state in _inner_states(joint, block.subsystem, digits.inner, number):
            rewards += [state.reward] * (state.reward != 0)
            phrases += [f"{title}: {state.label or state.id}"] * (state.status != "up")
    if not condition.working[number]:
        return State(name, ", ".join(phrases), "down", reward=_sum(rewards))
    status: Status = "degraded" if phrases else "up"
    capacity = _capacity(joint, number)
    label = ", ".join(phrases) or "All working"
    return State(name, label, status, capacity=None if capacity == 1 else capacity, reward=_sum(rewards))


def _inner_states(joint: JointStates, subsystem: object, rows: list[int], number: int) -> list[State]:
    diagram = getattr(subsystem, "diagram", None)
    return [diagram.states[joint.condition.states[row, number]] for row in rows] if diagram else []


def _capacity(joint: JointStates, number: int) -> Value:
    """Of a working state: a number, or an expression if it depends on parameters."""
    condition, structure = joint.condition, joint.structure
    outputs: list[Value] = []
    for node, (block, digits) in enumerate(zip(structure.blocks, condition.layout.digits, strict=True)):
        inner = _inner_states(joint, block.subsystem, digits.inner, number)
        shares = _sum(1 if state.capacity is None else state.capacity for state in inner if state.working)
        outputs.append(
            _least(
                [
                    1,
                    _product(
                        [shares if inner else int(condition.sound[node][number]), block.subsystem.capacity]
                    ),
                ]
            )
        )
    for gate in structure.gates:
        given = [outputs[member] for member in gate.members if condition.up[member][number]]
        outputs.append(
            1 if gate.links else _least(given or [0]) if gate.is_series else _least([1, _sum(given)])
        )
    return outputs[-1]


def _least(values: list[Value]) -> Value:
    numbers = [value for value in values if not isinstance(value, str)]
    distinct: list[Value] = [*dict.fromkeys(value for value in values if isinstance(value, str))]
    distinct += [min(numbers)] if numbers else []
    return distinct[0] if len(distinct) == 1 else f"min({', '.join(map(operand, distinct))})"


def _product(factors: Iterable[Value]) -> Value:
    kept = [factor for factor in factors if factor != 1] or [1]
    return kept[0] if len(kept) == 1 else "*".join(map(operand, kept))


def _sum(terms: Iterable[Value]) -> Value:
    kept = list(terms) or [0]
    if not any(isinstance(term, str) for term in kept):
        return sum(map(float, kept)) if len(kept) > 1 else kept[0]
    return kept[0] if len(kept) == 1 else " + ".join(map(operand, kept))
