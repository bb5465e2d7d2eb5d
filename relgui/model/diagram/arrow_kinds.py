"""Guessing whether an arrow is a failure or a repair."""

import re

from relgui.base.numbers import Value
from relgui.model.elements import Kind, State
from relgui.model.model import Model

_SEVERITY = {"up": 0, "degraded": 1, "down": 2}
_OPPOSITE: dict[Kind, Kind] = {"failure": "repair", "repair": "failure", "other": "other"}
_TELLING_NAMES: dict[Kind, re.Pattern[str]] = {
    "failure": re.compile(r"λ|lambda|mttf|mtbf|fail|(?<![a-z])(lam|fit)(?![a-z])", re.IGNORECASE),
    "repair": re.compile(r"[μµ]|mttr|repair|restor|gumbel|(?<![a-z])(mu|mdt|mrt)(?![a-z])", re.IGNORECASE),
}


def evident_kind(source: State, target: State, rate: Value | None = None) -> Kind | None:
    """The kind that an arrow shows by itself, if any. `rate` may also be a time law.

    An arrow to a worse status is a failure, and to a better one a repair. Between equals, the names in the
    rate may tell.
    """
    if source.id == target.id:
        return "other"
    if worsening := _SEVERITY[target.status] - _SEVERITY[source.status]:
        return "failure" if worsening > 0 else "repair"
    named = [kind for kind, names in _TELLING_NAMES.items() if isinstance(rate, str) and names.search(rate)]
    return named[0] if len(named) == 1 else None


def guess_kind(model: Model, source: str, target: str, rate: Value | None = None) -> Kind:
    """The evident kind, or the opposite of an arrow the other way, or a repair if it leads to the start."""
    if kind := evident_kind(model.state(source), model.state(target), rate):
        return kind
    for edge in model.graph.get_edge_data(target, source, default={}).values():
        return _OPPOSITE[edge["transition"].kind]
    return "repair" if model.state(target).initial or target == next(iter(model.graph)) else "failure"
