"""Edits of a diagram that touch several elements at once: moving, aligning, deleting, retyping."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import count
from typing import Any

from relgui.base.errors import ModelError, choose_from
from relgui.base.numbers import tidy, typed_value, value_text
from relgui.model.diagram.arrow_kinds import guess_kind
from relgui.model.elements import Point, Status, Transition
from relgui.model.expressions.syntax import parse
from relgui.model.laws import clocks
from relgui.model.laws.catalog import LAWS
from relgui.model.laws.copula_repair import copula_rate
from relgui.model.laws.wording import in_notation, means_copula_repair
from relgui.model.model import Model
from relgui.model.parameters import Use

ArrowKey = int | tuple[int, int]
"""A transition's key, or the positions of an inspection and of its move."""

_SPACING = 200
_LAW_CALL = re.compile(rf"\s*({'|'.join(LAWS)})\s*\(", re.IGNORECASE)
_ARROW = re.compile(r"-+>|→")
_STATE_NUMBER = re.compile(r"(.*?)(\d{1,9})")


def free_id(wanted: str, taken: Container[str]) -> str:
    """`wanted`, or else the next one like it: S3 gives S4, and Down gives Down2."""
    if wanted not in taken:
        return wanted
    numbered = _STATE_NUMBER.fullmatch(wanted)
    stem, first = (numbered[1], int(numbered[2]) + 1) if numbered else (wanted, 2)
    return next(name for number in count(first) if (name := f"{stem}{number}") not in taken)


def add_state(model: Model, status: Status, position: Point | None) -> str:
    """Add a state under the next free id, and return that id."""
    return model.add_state(free_id("S0", model.graph), status, position=position).id


def free_position(model: Model) -> Point:
    """A place for a state that is added without pointing at the canvas: to the right of the others."""
    x, y = max((state.position for state in model.states if state.position), default=(-_SPACING, 0))
    return x + _SPACING, y


def connect(model: Model, source: str, target: str) -> int:
    """Add an arrow of the likely kind that has no rate yet, and return its key."""
    return model.add_transition(source, target, "", guess_kind(model, source, target)).key


def typed_ends(model: Model, text: str, source: str) -> tuple[str, str]:
    """The ends of an arrow that is typed as `S0 -> S1`, or as the state to which it leads from `source`."""
    if text.strip() not in model.graph and len(ends := _ARROW.split(text, 1)) == 2:
        return _typed_state(model, ends[0]), _typed_state(model, ends[1])
    return source, _typed_state(model, text)


def _typed_state(model: Model, text: str) -> str:
    """By its name, or in any case by its name or description, if only one state fits."""
    if (text := text.strip()) in model.graph:
        return text
    fitting = [s.id for s in model.states if text.casefold() in (s.id.casefold(), s.label.casefold())]
    if not text or len(fitting) != 1:
        fault = f"there is no state '{text}'" if text and not fitting else "type the name of a state"
        raise ModelError(f"{fault}. {choose_from(text, model.graph)}")
    return fitting[0]


def make_initial(model: Model, state_id: str) -> None:
    """Let the system start in this state for certain."""
    for state in model.states:
        if state.initial is not None:
            model.update_state(state.id, initial=None)
    model.update_state(state_id, initial=1)


def timing_text(transition: Transition) -> str:
    """An arrow's rate or law, as it is typed."""
    return value_text(transition.rate) if transition.time is None else transition.time


def set_timing(model: Model, key: int, text: str) -> None:
    """Give an arrow what was typed on it: a law such as `weibull(2, 10)`, or else a rate."""
    text = copula_rate(model) if means_copula_repair(text) else in_notation(text)
    if is_law(model, text):
        clocks.set_law(model, key, text.strip())
    elif text.strip() and _shares_its_time(model.transition(key)):
        clocks.set_law(model, key, f"exponential({value_text(typed_value(text))})")
    else:
        clocks.set_rate(model, key, typed_value(text))


def _shares_its_time(transition: Transition) -> bool:
    """A clock and an outcome's probability exist only on a law, so a plain rate would drop them."""
    return transition.time is not None and (bool(transition.clock) or transition.probability != 1)


def is_law(model: Model, text: str) -> bool:
    """`gamma(1 - c)` is a product with the parameter γ, where `gamma(2, 5)` is the law."""
    call = _LAW_CALL.match(text)
    if call is None:
        return False
    if call[1].lower() != "gamma" and not model.find_parameter(call[1]):
        return True
    try:
        parse(text)
    except ModelError:
        return True
    return False


def unset_parameters(model: Model, transition: Transition) -> list[str]:
    """The parameters behind an arrow's rate or law that have no value yet, in the order of their use."""
    uses = [Use(transition.place, "rate" if transition.time is None else "time", timing_text(transition))]
    seen: dict[str, None] = {}
    for use in uses:  # The list grows as parameters lead to others.
        with suppress(ModelError):
            for name in use.names():
                if (spelling := model.find_parameter(name.spelling)) and spelling not in seen:
                    seen[spelling] = None
                    uses.append(Use(use.place, "value", model.parameters[spelling]))
    return [name for name in seen if model.parameters[name] == ""]


@contextmanager
def kinds_following(model: Model, keys: Iterable[int]) -> Iterator[None]:
    """After the edit inside, guess these arrows' kinds again, but for those that the user chose."""
    guessed = [key for key in keys if model.transition(key).kind == _guess(model, key)]
    yield
    for key in guessed:
        model.update_transition(key, kind=_guess(model, key))


def _guess(model: Model, key: int) -> str:
    arrow = model.transition(key)
    return guess_kind(model, arrow.source, arrow.target, timing_text(arrow))


def arrows_touching(model: Model, state_ids: Iterable[str]) -> set[int]:
    ids = list(state_ids)
    edges = [*model.graph.in_edges(ids, keys=True), *model.graph.out_edges(ids, keys=True)]
    return {key for *_, key in edges}


def reattach(model: Model, key: int, source: str, target: str) -> None:
    """Give an arrow other ends. Its bends belonged to the old route, so they go."""
    arrow = model.transition(key)
    if (source, target) != (arrow.source, arrow.target):
        with kinds_following(model, [key]):
            model.update_transition(key, source=source, target=target, bends=(), label_at=None)


def shape_arrow(
    model: Model, key: ArrowKey, bends: tuple[Point, ...] = (), label_at: Point | None = None
) -> None:
    """Set the course of a transition or of an inspection's move. By default it is straight."""
    if isinstance(key, int):
        model.update_transition(key, bends=bends, label_at=label_at)
        return
    tests = list(model.inspections)
    moves = list(tests[key[0]].moves)
    moves[key[1]] = replace(moves[key[1]], bends=bends, label_at=label_at)
    tests[key[0]] = replace(tests[key[0]], moves=tuple(moves))
    model.inspections = tuple(tests)


def delete(model: Model, states: Iterable[str], transitions: Iterable[int], notes: Container[int]) -> None:
    for key in transitions:
        model.remove_transition(key)
    for state_id in states:
        model.remove_state(state_id)
    model.notes = tuple(note for index, note in enumerate(model.notes) if index not in notes)


def update_note(model: Model, index: int, **changes: Any) -> None:
    model.notes = tuple(replace(n, **changes) if at == index else n for at, n in enumerate(model.notes))


def shifted(point: Point, offset: Point) -> Point:
    """Rounded, so that the file holds 120.5 and not 120.49999999999999."""
    return tidy(round(point[0] + offset[0], 2)), tidy(round(point[1] + offset[1], 2))


def positions(model: Model, state_ids: Iterable[str]) -> dict[str, Point]:
    return {state_id: model.state(state_id).position or (0, 0) for state_id in state_ids}


def place(model: Model, new_positions: Mapping[str, Point]) -> None:
    for state_id, position in new_positions.items():
        model.update_state(state_id, position=shifted(position, (0, 0)))


def move(model: Model, states: Iterable[str], notes: Iterable[int], offset: Point) -> None:
    place(model, {state_id: shifted(at, offset) for state_id, at in positions(model, states).items()})
    for index in notes:
        update_note(model, index, position=shifted(model.notes[index].position, offset))


def align(model: Model, state_ids: Iterable[str], axis: int, share: float) -> None:
    """Give the states one x (`axis` 0) or y (1): the least at `share` 0, the greatest at 1."""
    places = positions(model, state_ids)
    along = [position[axis] for position in places.values()]
    line = min(along) + share * (max(along) - min(along))
    place(model, {state_id: _with(position, axis, line) for state_id, position in places.items()})


def distribute(model: Model, state_ids: Iterable[str], axis: int) -> None:
    """Space the states evenly between the two outermost."""
    places = sorted(positions(model, state_ids).items(), key=lambda item: (item[1][axis], item[0]))
    first, last = places[0][1][axis], places[-1][1][axis]
    step = (last - first) / max(len(places) - 1, 1)
    place(model, {name: _with(at, axis, first + rank * step) for rank, (name, at) in enumerate(places)})


def _with(point: Point, axis: int, coordinate: float) -> Point:
    return (point[0], coordinate) if axis else (coordinate, point[1])
