"""Parts of a diagram as models of their own: what the clipboard holds, and what a template is."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, field, replace

from relgui.base.numbers import value_text
from relgui.base.units import time_unit
from relgui.model.diagram.editing import free_id, make_initial, shifted
from relgui.model.elements import Inspection, Point, Status
from relgui.model.expressions.names import name_key
from relgui.model.model import Model
from relgui.model.parameters import used_names


@dataclass
class Inserted:
    """What `insert` added, and what the user should know about it."""

    states: list[str] = field(default_factory=list)
    notes: list[int] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def single_state(status: Status) -> Model:
    part = Model(title=f"{status} state")
    part.add_state("S0", status, position=(0, 0))
    return part


def extract(model: Model, states: Iterable[str], transitions: Iterable[int], notes: Container[int]) -> Model:
    """These elements, with the arrows among the states, the ends of the arrows, and their parameters."""
    chosen, keys = set(states), set(transitions)
    arrows = [a for a in model.transitions if a.key in keys or {a.source, a.target} <= chosen]
    ids = chosen.union(*((arrow.source, arrow.target) for arrow in arrows))
    part = Model(time_unit=model.time_unit)
    for state in model.states:
        if state.id in ids:
            part.insert_state(state)
    for arrow in arrows:
        part.insert_transition(arrow)
    part.notes = tuple(note for index, note in enumerate(model.notes) if index in notes)
    for test in model.inspections:
        if moves := tuple(move for move in test.moves if {move.source, move.target} <= chosen):
            part.inspections += (replace(test, moves=moves),)
    _bring_parameters(part, model)
    return part


def centre(part: Model) -> Point:
    points = [state.position or (0, 0) for state in part.states] or [note.position for note in part.notes]
    xs, ys = zip(*points or [(0, 0)], strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


def insert(model: Model, part: Model, offset: Point) -> Inserted:
    """Add `part`, moved by `offset`. Taken ids are renumbered; the model's own parameters and start win."""
    inserted = Inserted(notices=_notices(model, part))
    is_first = not model.graph
    lacks_start = not any(state.status == "up" or state.initial is not None for state in model.states)
    new_ids = {}
    taken = {*model.graph}
    for state in part.states:
        new_ids[state.id] = free_id(state.id, taken)
        taken.add(new_ids[state.id])
        position = shifted(state.position or (0, 0), offset)
        initial = state.initial if is_first else None
        model.insert_state(replace(state, id=new_ids[state.id], position=position, initial=initial))
    inserted.states = list(new_ids.values())
    up = [new_ids[state.id] for state in part.states if state.status == "up"]
    if lacks_start and up and not is_first:  # Whoever draws Down before Up does not mean to start down.
        make_initial(model, up[0])
    clock_laws = {arrow.clock: arrow.time for arrow in model.transitions if arrow.clock}
    for arrow in part.transitions:
        # A clock has one law, so a namesake with another law is another clock.
        clashes = clock_laws.get(arrow.clock, arrow.time) != arrow.time
        clock = free_id(arrow.clock, clock_laws) if clashes else arrow.clock
        source, target = new_ids[arrow.source], new_ids[arrow.target]
        model.insert_transition(replace(arrow, source=source, target=target, clock=clock))
    inserted.notes = list(range(len(model.notes), len(model.notes) + len(part.notes)))
    model.notes += tuple(replace(note, position=shifted(note.position, offset)) for note in part.notes)
    for test in part.inspections:
        _add_inspection(model, test, new_ids)
    if model.mission_time in (None, ""):
        model.mission_time = part.mission_time
    if is_first and not model.views:
        model.views = part.views
    _bring_parameters(model, part)
    return inserted


def _add_inspection(model: Model, test: Inspection, new_ids: dict[str, str]) -> None:
    """The moves join an inspection that is the same but for its moves, so that its cost counts once."""
    moves = tuple(
        replace(move, source=new_ids[move.source], target=new_ids[move.target])
        for move in test.moves
        if move.source in new_ids and move.target in new_ids
    )
    tests = list(model.inspections)
    for index, known in enumerate(tests):
        if replace(known, moves=()) == replace(test, moves=()):
            tests[index] = replace(known, moves=known.moves + moves)
            break
    else:
        tests.append(replace(test, moves=moves))
    model.inspections = tuple(tests)


def _bring_parameters(model: Model, origin: Model) -> None:
    """Copy from `origin` the parameters that `model` uses but has no value for, and those behind them."""
    on_offer = {name_key(name): name for name in origin.parameters}
    brought: dict[str, str] = {}
    wanted = list(used_names(model))
    while wanted:
        key = wanted.pop()
        if key in on_offer and key not in brought:
            spelling = model.find_parameter(key) or on_offer[key]
            if model.parameters.get(spelling, "") == "":
                brought[key] = spelling
                wanted += used_names(Model(parameters={key: origin.parameters[on_offer[key]]}))
    for key, name in on_offer.items():
        if key in brought:
            model.parameters[brought[key]] = origin.parameters[name]
            if name in origin.parameter_descriptions:
                model.parameter_descriptions.setdefault(brought[key], origin.parameter_descriptions[name])


def _notices(model: Model, part: Model) -> list[str]:
    notices = []
    for name, value in part.parameters.items():
        own = model.parameters.get(model.find_parameter(name) or "", "")
        if "" not in (own, value) and own != value:
            notices.append(f"{name} stays {value_text(own)}; it came as {value_text(value)}.")
    ours, theirs = time_unit(model.time_unit), time_unit(part.time_unit)
    if ours != theirs and part.transitions:
        notices.append(f"It came in {theirs.name}s and this model is in {ours.name}s: check plain numbers.")
    return notices
