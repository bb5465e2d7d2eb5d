"""What drives the downtime, in a few sentences: states or blocks, and parameters."""

import math
from collections.abc import Iterator
from contextlib import suppress

from relgui.base.errors import RelguiError
from relgui.base.numbers import percent
from relgui.model.elements import View
from relgui.model.expressions.names import name_key
from relgui.model.expressions.typeset import plain
from relgui.model.kinds import kind_of
from relgui.reports.documents.parts import listed
from relgui.reports.documents.study import Study
from relgui.study.kinds.processes import has_general_times, is_scheduled
from relgui.study.sensitivity.api import MAX_DUAL_STATES
from relgui.study.solving import solve
from relgui.study.views.catalog import plot_data_of
from relgui.study.views.plot_data import mid_sentence

_NAMED_DRIVERS = 3
_NEGLIGIBLE = 0.005  # A share or an elasticity that rounds to nothing.
# Finite differences solve the model several times for each parameter, and so suit only small ones.
_MAX_DIFFERENCED_STATES, _MAX_DIFFERENCED_PARAMETERS = 30, 12
_MAX_DIFFERENTIATED_ARROWS = 300


def drivers(study: Study) -> Iterator[str]:
    """What is only an explanation is left out if it cannot be had."""
    is_repaired = 0 < (study.value("steady_unavailability") or 0) < 1
    with suppress(RelguiError):
        if is_repaired:
            yield from _down_states(study) if kind_of(study.variant).is_drawn else _critical_blocks(study)
    subjects = {
        "pfd_avg": "PFDavg",
        "steady_unavailability": _downtime(study),
        "mttf": "The mean time to failure",
    }
    usable = (n for n in subjects if 0 < (study.value(n) or 0) < math.inf)
    measure = next((n for n in usable if is_repaired or n != "steady_unavailability"), None)
    with suppress(RelguiError):
        if measure and _is_cheap_to_differentiate(study):
            yield from _sensitivities(study, measure, subjects[measure])


def _downtime(study: Study) -> str:
    return "That probability" if kind_of(study.variant).is_static() else "The downtime"


def _critical_blocks(study: Study) -> Iterator[str]:
    if isinstance(found := study.importance, RelguiError) or len(found) < 2:
        return
    labels = kind_of(study.variant).block_descriptions()
    shares = {_titled(name, labels.get(name)): own["criticality"] or 0 for name, own in found.items()}
    if names := _largest(shares):
        yield f"{_downtime(study)} depends most on {names}."
    if 0 < (alone := len(kind_of(study.variant).single_points())) < len(found):
        are = "is a single point" if alone == 1 else "are single points"
        yield f"Of the {len(found):,} blocks, {alone:,} {are} of failure."


def _titled(name: str, label: str | None) -> str:
    return f"{name}, “{' '.join(label.split())}”" if label else name


def _down_states(study: Study) -> Iterator[str]:
    down = [state for state in study.variant.states if not state.working]
    if len(down) > 1 and len(study.variant.graph) <= MAX_DUAL_STATES:
        shares = solve(study.variant, "steady_state_probabilities")["steady_state_probabilities"]
        total = sum(shares[state.id] or 0 for state in down)
        titles = {state.id: _titled(state.id, state.label) for state in down}
        if total and (names := _largest({titles[key]: (shares[key] or 0) / total for key in titles})):
            yield f"The downtime is spent above all in {names}."


def _largest(shares: dict[str, float]) -> str:
    """Those that tie with the last one named are counted, so that it is not singled out."""
    ranked = sorted((n for n in shares if shares[n] > _NEGLIGIBLE), key=lambda name: -round(shares[name], 9))
    named, others = ranked[:_NAMED_DRIVERS], ranked[_NAMED_DRIVERS:]
    words = [f"{name} ({percent(shares[name], 3)})" for name in named]
    ties = sum(math.isclose(shares[name], shares[named[-1]], rel_tol=1e-6) for name in others)
    return listed([*words, f"{ties} more with as much"] if ties else words)


def _is_cheap_to_differentiate(study: Study) -> bool:
    model = study.variant
    size = kind_of(model).count_states()
    if study.overview.log.is_estimate or len(model.transitions) > _MAX_DIFFERENTIATED_ARROWS:
        return False
    if has_general_times(model) or is_scheduled(model, model.scope()):
        return size <= _MAX_DIFFERENCED_STATES and len(model.parameters) <= _MAX_DIFFERENCED_PARAMETERS
    return size <= MAX_DUAL_STATES / 3


def _sensitivities(study: Study, measure: str, subject: str) -> Iterator[str]:
    model, scope = study.shown, study.shown.scope()
    table = plot_data_of(model, View(kind="tornado", measures=(measure,))).table
    names = {plain(name): name for name in model.parameters}
    effects = []
    for title, *_, elasticity in table.rows:
        name = names.get(str(title), "")
        is_derived = name and any(map(model.find_parameter, scope.dependencies(name) - {name_key(name)}))
        if isinstance(elasticity, float) and abs(elasticity) > _NEGLIGIBLE and not is_derived:
            meaning = " ".join(model.parameter_descriptions.get(name, "").split()).rstrip(".")
            effects.append((f"{title} ({mid_sentence(meaning)})" if meaning else str(title), elasticity))
    if effects:
        (first, most), *others = effects[:_NAMED_DRIVERS]
        change = f"{'raises' if most > 0 else 'lowers'} it by {abs(most):.2g}%"
        yield f"{subject} is most sensitive to {first}: a rise of 1% there {change}."
        if others:
            changes = [f"{name} with {elasticity:+.2g}%".replace(" -", " −") for name, elasticity in others]
            yield f"Next {'come' if len(others) > 1 else 'comes'} {listed(changes)}."
