"""Cleaning up the names in a transition list, where each state's name is typed many times."""

import string
from collections import Counter, defaultdict
from collections.abc import Callable

from relgui.base.errors import nearest
from relgui.formats.importer.raw_model import RawModel

# Lists that are longer than this come from programs, which do not misspell.
_MOST_DEAD_ENDS, _MOST_COMPARED = 20, 500


def join_spellings(raw: RawModel) -> None:
    """Make `Failed` and `FAILED` one state.

    Case has a meaning where an arrow joins two such names, as AB → aB, or where each has a status.
    """
    groups = _alike(raw, _spelling)
    if not groups:
        return
    moves = ((arrow.source, arrow.target) for arrow in raw.arrows if arrow.source != arrow.target)
    meant = {_spelling(source) for source, target in moves if _spelling(source) == _spelling(target)}
    new: dict[str, str] = {}
    for first, *others in groups:
        if _spelling(first) not in meant and not any(raw.states[name].fields for name in others):
            new |= dict.fromkeys(others, first)
            raw.remark("These spellings were taken as one state", " = ".join([first, *others]))
    raw.states = {name: state for name, state in raw.states.items() if name not in new}
    raw.arrows = [
        arrow._replace(source=new.get(arrow.source, arrow.source), target=new.get(arrow.target, arrow.target))
        for arrow in raw.arrows
    ]


def _spelling(name: str) -> str:
    """A column of numbered states may have been saved as 1.0, 2.0 and so on."""
    return name[:-2] if name.endswith(".0") and name[:-2].isdigit() else name.casefold()


def remark_likely_typos(raw: RawModel) -> None:
    for names in _alike(raw, lambda name: name.strip(string.punctuation).replace(" ", "") or name):
        raw.remark("These names are nearly alike, but were kept as separate states", " / ".join(names))
    left = {arrow.source for arrow in raw.arrows}
    for name in [name for name in raw.states if name not in left][:_MOST_DEAD_ENDS]:
        if len(left) <= _MOST_COMPARED and len(name) > 3 and (other := nearest(name, left)):
            raw.remark("These states have no way out, and may be misspelt", f"{name} (for {other}?)")
    for (source, target), count in Counter((arrow.source, arrow.target) for arrow in raw.arrows).items():
        if count > 1:
            raw.remark("These arrows are listed more than once, and their rates add", f"{source} → {target}")


def _alike(raw: RawModel, key: Callable[[str], str]) -> list[list[str]]:
    groups = defaultdict(list)
    for name in raw.states:
        groups[key(name)].append(name)
    return [names for names in groups.values() if len(names) > 1]
