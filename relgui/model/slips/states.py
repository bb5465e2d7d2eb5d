"""States that a slip of the keyboard has made: dead ends, and names that look alike."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count, islice

from relgui.base.errors import nearest
from relgui.model.checks import MAX_LISTED
from relgui.model.model import Model
from relgui.model.problems import Mend, Problem

# Cyrillic and Greek letters that are drawn like Latin ones, and then the letters that are drawn like digits.
_AS_LETTERS = str.maketrans(
    "АВЕКМНОРСТХУЅІЈаеорсухѕіјΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEKMHOPCTXYSIJaeopcyxsijABEZHIKMNOPTYXo"
)
_AS_DIGITS = str.maketrans("OoIl", "0011")
_CONVENTION = 3  # So many names that differ by case are a notation, as in AB, Ab, aB and ab.


def state_slips(model: Model) -> Iterator[Problem]:
    yield from islice(_look_alikes(model), MAX_LISTED)
    yield from islice(_dead_ends(model), MAX_LISTED)


def merge_states(dropped: str, kept: str, model: Model) -> None:
    """The arrows and the moves of `dropped` go to `kept`, and so does the start."""

    def meant(state_id: str) -> str:
        return kept if state_id == dropped else state_id

    for arrow in model.transitions:
        if dropped in (arrow.source, arrow.target):
            model.update_transition(arrow.key, source=meant(arrow.source), target=meant(arrow.target))
    model.inspections = tuple(
        replace(
            test, moves=tuple(replace(m, source=meant(m.source), target=meant(m.target)) for m in test.moves)
        )
        for test in model.inspections
    )
    states, own = model.states, model.state(kept).initial
    is_default_start = states[0].id == dropped and all(state.initial is None for state in states)
    if initial := model.state(dropped).initial or int(is_default_start):
        model.update_state(kept, initial=f"{own} + {initial}" if own else initial)
    model.remove_state(dropped)


def _update(state_id: str, field: str, value: str, model: Model) -> None:
    model.update_state(state_id, **{field: value})


def _merge(dropped: str, kept: str) -> Mend:
    return Mend(f"Merge it into {kept}", partial(merge_states, dropped, kept))


def _dead_ends(model: Model) -> Iterator[Problem]:
    moves = list(model.graph.edges())
    moves += [(move.source, move.target) for test in model.inspections for move in test.moves]
    left = {source for source, target in moves if source != target}
    entered = {target for source, target in moves if source != target}
    down = {state.id for state in model.states if not state.working}
    ends = sorted((entered - left - down) & model.graph.nodes.keys())
    if not ends or not (down & left or any(arrow.kind == "repair" for arrow in model.transitions)):
        return
    for state in map(model.state, ends):
        mends = [Mend("Mark it as down", partial(_update, state.id, "status", "down"))]
        advice = "Draw an arrow from it, or mark it as down."
        sources = set(model.graph.predecessors(state.id))
        others = [other for other in model.graph if other in left and other not in sources]
        if twin := nearest(state.id, others):
            mends.insert(0, _merge(state.id, twin))
            advice = f"If it is a slip for {twin}, merge the two. Otherwise draw an arrow from it."
        message = f"it works and has no way out, so a system that gets here never fails again. {advice}"
        yield Problem("warning", message, state.place, tuple(mends))


def _look_alikes(model: Model) -> Iterator[Problem]:
    by_case, by_shape = defaultdict(list), defaultdict(list)
    for state_id in model.graph:
        latin = " ".join(unicodedata.normalize("NFKC", state_id).translate(_AS_LETTERS).split())
        by_case[latin.casefold()].append(state_id)
        by_shape[latin.translate(_AS_DIGITS)].append(state_id)
    cased = [names for names in by_case.values() if len(names) > 1]
    if len(cased) >= _CONVENTION or any(len(names) > _CONVENTION for names in cased):
        cased = []
    pairs = {(other, first): None for first, *others in (*cased, *by_shape.values()) for other in others}
    for other, first in pairs:
        how = "letter case" if other.casefold() == first.casefold() else "a character that looks alike"
        message = f"its name differs from '{first}' only by {how}. If they are one state, merge them."
        free = next(name for number in count(2) if (name := f"{other} ({number})") not in model.graph)
        rename = Mend(f"Rename it to {free}", partial(_update, other, "id", free))
        yield Problem("warning", message, model.state(other).place, (_merge(other, first), rename))
