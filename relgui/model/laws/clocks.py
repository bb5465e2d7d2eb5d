"""Edits of arrows that share a clock, which keep their laws alike and their probabilities summing to 1."""

from collections import Counter
from collections.abc import Iterator
from itertools import product

import networkx as nx

from relgui.base.errors import ModelError
from relgui.base.names import unused_name
from relgui.base.numbers import Value, tidy
from relgui.model.elements import Transition
from relgui.model.expressions.syntax import Name, parse
from relgui.model.model import Model

_SECOND_OUTCOME = 0.1  # A second outcome is usually the rare one, such as a failed repair.


def clock_mates(model: Model, arrow: Transition) -> list[Transition]:
    """The other arrows on this arrow's clock."""
    arrows = model.transitions if arrow.clock else ()
    return [other for other in arrows if other.clock == arrow.clock and other.key != arrow.key]


def other_outcomes(model: Model, arrow: Transition) -> list[Transition]:
    return [mate for mate in clock_mates(model, arrow) if mate.source == arrow.source]


def set_law(model: Model, key: int, law: str) -> None:
    """Give a law to an arrow, and to all that share its clock.

    A life joins its parallel arrow, and so do the other two sides of a square that it completes.
    """
    arrow = model.transition(key)
    for each in (arrow, *clock_mates(model, arrow)):
        model.update_transition(each.key, rate=None, time=law)
    if arrow.kind == "failure" and not arrow.clock:
        for life, later in list(restarts_of(model)):
            corners = {life.source, life.target, later.source, later.target}
            if {arrow.source, arrow.target} <= corners and _are_parallel(model, life, later):
                _join_lives(model, life.key, later.key)


def is_life(arrow: Transition) -> bool:
    """Whether the arrow is a failure that remembers its age."""
    return arrow.kind == "failure" and _has_memory(arrow)


def has_law(arrow: Transition, name: str) -> bool:
    return _written(arrow).lower().startswith(f"{name}(")


def _has_memory(arrow: Transition) -> bool:
    return arrow.time is not None and not has_law(arrow, "exponential")


def restarted_repairs(model: Model) -> Iterator[tuple[Transition, Transition]]:
    """Each repair that another move cuts short, with the arrow that then does the same from the start.

    The two have one law and one target, and no clock says whether they are one.
    """
    repairs: dict[str, list[Transition]] = {}
    for arrow in model.transitions:
        if arrow.kind == "repair" and _has_memory(arrow) and not arrow.clock:
            repairs.setdefault(arrow.source, []).append(arrow)
    moves = {(arrow.source, arrow.target): None for arrow in model.transitions if arrow.kind != "repair"}
    for source, target in moves:
        for repair, later in product(repairs.get(source, []), repairs.get(target, [])):
            if source != target and (repair.target, _written(repair)) == (later.target, _written(later)):
                yield repair, later


def restarts_of(model: Model) -> Iterator[tuple[Transition, Transition]]:
    """Each life that is dropped by a move to a state in which the same law starts anew, with that arrow.

    Where both have clocks, the user has said which lives are one.
    """
    lives: dict[str, list[Transition]] = {}
    for arrow in filter(is_life, model.transitions):
        lives.setdefault(arrow.source, []).append(arrow)
    moves = [(arrow.source, arrow.target, arrow.clock or arrow.key) for arrow in model.transitions]
    moves += [(move.source, move.target, "") for test in model.inspections for move in test.moves]
    for source, target, cause in moves:
        here, there = lives.get(source, []), lives.get(target, []) if target != source else []
        carried = {life.clock for life in here} & {life.clock for life in there} - {""}
        for life, later in product(here, there):
            loose = not (life.clock and later.clock) and not carried & {life.clock, later.clock}
            if loose and (life.clock or life.key) != cause and _written(life) == _written(later):
                yield life, later


def name_clock(model: Model, key: int) -> None:
    """Give each unit whose life has this arrow's law one clock, as far as the diagram shows the units."""
    law = _written(model.transition(key))
    restarts = [pair for pair in restarts_of(model) if _written(pair[0]) == law]
    alike = Counter(arrow.source for arrow in model.transitions if is_life(arrow) and _written(arrow) == law)
    for life, later in restarts:
        if _are_parallel(model, life, later):
            _join_lives(model, life.key, later.key)
    for life, later in restarts:
        if alike[life.source] == alike[later.source] == 1:
            _join_lives(model, life.key, later.key)


def _written(arrow: Transition) -> str:
    return "".join((arrow.time or "").split())


def _are_parallel(model: Model, life: Transition, later: Transition) -> bool:
    """Whether they are opposite sides of a square: what joins their sources also joins their targets."""
    corners = {life.source, life.target, later.source}
    joined = model.graph.has_edge(life.target, later.target) or model.graph.has_edge(
        later.target, life.target
    )
    return len(corners) == 3 and later.target not in corners and joined


def _join_lives(model: Model, key: int, other: int) -> None:
    """Put two arrows and their mates on one clock, unless two would then leave one state."""
    first, second = model.transition(key), model.transition(other)
    own, others = ([arrow, *clock_mates(model, arrow)] for arrow in (first, second))
    if not {arrow.source for arrow in own} & {arrow.source for arrow in others}:
        name = first.clock or second.clock or _free_name(model, first)
        for arrow in own + others:
            model.update_transition(arrow.key, clock=name)


def set_rate(model: Model, key: int, rate: Value) -> None:
    """A constant rate has no clock, so the arrow leaves the one that it was on."""
    leave_clock(model, key)
    model.update_transition(key, rate=rate, time=None)


def set_probability(model: Model, key: int, probability: Value) -> None:
    """Of just two outcomes, the other takes the rest."""
    arrow = model.update_transition(key, probability=probability)
    if len(others := other_outcomes(model, arrow)) == 1:
        model.update_transition(others[0].key, probability=_rest(probability))


def join_clock(model: Model, key: int, joining: int) -> None:
    """Put the arrow `joining` on the clock of the arrow `key`, with its law."""
    leave_clock(model, joining)
    arrow = _on_a_clock(model, key)
    joined = model.update_transition(joining, rate=None, time=arrow.time, clock=arrow.clock)
    if others := other_outcomes(model, joined):
        set_probability(model, joining, _SECOND_OUTCOME if len(others) == 1 else 0)


def leave_clock(model: Model, key: int) -> None:
    others = other_outcomes(model, model.transition(key))
    model.update_transition(key, clock="", probability=1)
    if len(others) == 1:
        alone = len(clock_mates(model, others[0])) == 0
        model.update_transition(others[0].key, probability=1, clock="" if alone else others[0].clock)


def carry_over(model: Model, key: int) -> None:
    """Let the work go on in the neighbouring states that have an arrow of the same kind and law."""
    arrow = model.transition(key)
    alike = {
        other.source: other
        for other in model.transitions
        if (other.time, other.kind) == (arrow.time, arrow.kind) and other.source != arrow.source
    }
    links = nx.Graph(model.graph.subgraph([arrow.source, *alike]).edges())
    links.add_node(arrow.source)
    connected = nx.node_connected_component(links, arrow.source)
    near = [other for state, other in alike.items() if state in connected]
    if running := next((other.clock for other in near if other.clock), ""):
        _move_outcomes(model, key, running)
    _on_a_clock(model, key)
    for other in near:
        if not other.clock:
            join_clock(model, key, other.key)


def start_again(model: Model, key: int) -> None:
    """Part this state's time from the other states'. Several outcomes still need a clock of their own."""
    arrow = model.transition(key)
    outcomes = other_outcomes(model, arrow)
    if len(outcomes) < len(clock_mates(model, arrow)) or not outcomes:
        _move_outcomes(model, key, _free_name(model, arrow) if outcomes else "")


def rename_clock(model: Model, key: int, name: str) -> None:
    """Under the name of another clock, the arrows join it and take its law."""
    arrow = model.transition(key)
    law = next((a.time for a in model.transitions if a.clock == name and a.time is not None), arrow.time)
    for each in (arrow, *clock_mates(model, arrow)):
        model.update_transition(each.key, clock=name, time=law)


def _move_outcomes(model: Model, key: int, clock: str) -> None:
    arrow = model.transition(key)
    for each in (arrow, *other_outcomes(model, arrow)):
        model.update_transition(each.key, clock=clock)


def _on_a_clock(model: Model, key: int) -> Transition:
    arrow = model.transition(key)
    return arrow if arrow.clock else model.update_transition(key, clock=_free_name(model, arrow))


def _free_name(model: Model, arrow: Transition) -> str:
    stem = {"repair": "crew", "failure": "wear", "other": "timer"}[arrow.kind]
    taken = {other.clock for other in model.transitions}
    return unused_name(stem, taken, "{}{}")


def _rest(probability: Value) -> Value:
    if not isinstance(probability, str):
        return tidy(round(1 - probability, 15))
    if probability.startswith("1 - ") and _is_name(probability[4:]):
        return probability[4:]
    return f"1 - {probability}" if _is_name(probability) else f"1 - ({probability})"


def _is_name(text: str) -> bool:
    try:
        return isinstance(parse(text), Name)
    except ModelError:
        return False
