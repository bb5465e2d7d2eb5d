"""The first page: the answer in plain sentences, and then the headline figures."""

import math
from collections.abc import Iterator
from contextlib import suppress

from relgui.base.errors import ModelError, Place, RelguiError, located
from relgui.base.units import HOURS_A_YEAR, time_unit
from relgui.model.elements import View
from relgui.model.expressions.names import name_key
from relgui.model.expressions.typeset import plain
from relgui.model.kinds import kind_of
from relgui.reports.documents.parts import Part, Text, listed
from relgui.reports.documents.sections.result_listings import headline_listing
from relgui.reports.documents.sections.texts import values_in_use
from relgui.reports.documents.study import Study
from relgui.reports.listings import Listing
from relgui.reports.tables import printed
from relgui.study.kinds.processes import has_general_times, is_scheduled
from relgui.study.measures import sil
from relgui.study.measures.catalog import MEASURES, method_mark
from relgui.study.measures.evaluation import mission_time
from relgui.study.measures.showing import percent, shown_time, time_text
from relgui.study.sensitivity.api import MAX_DUAL_STATES
from relgui.study.solving import solve
from relgui.study.views.catalog import plot_data_of

_NAMED_DRIVERS = 3
_NEGLIGIBLE = 0.005  # A share or an elasticity that rounds to nothing.
_ROUNDING = 1e-9  # Relative. A result that equals its target may miss it by this much.
# Finite differences solve the model several times for each parameter, and so suit only small ones.
_MAX_DIFFERENCED_STATES, _MAX_DIFFERENCED_PARAMETERS = 30, 12
_MAX_DIFFERENTIATED_ARROWS = 300


def summary(study: Study) -> Iterator[Part]:
    published = list(_published(study)) if study.is_published else []
    yield from published[:1]
    for sentences in (_safety(study), _availability(study), _target(study), _drivers(study)):
        if text := " ".join(sentences):
            yield Text(text, "answer")
    yield from values_in_use(study)
    yield from published[1:]
    yield headline_listing(study)
    if "pfd_avg" in study.overview.numbers:
        yield Text(sil.CAVEAT, "note")


def _value(study: Study, name: str) -> float | None:
    number = float(study.overview.numbers.get(name, math.nan))
    return None if math.isnan(number) else number


def _published(study: Study) -> Iterator[Part]:
    """A paragraph, and a table."""
    model, mark = study.variant, method_mark("published")
    curves = (v for v in model.views if v.kind == "curve" and "availability" in v.measures)
    times = next((view.times for view in curves if view.times), None)
    result = solve(model, ["availability", "total_probability", "mttf_no_repair"], times, method="published")
    study.log.include(result.log)
    when = f"t = {time_text(float(result.times[-1]), model.time_unit, model.display_unit)}"
    availability, life = float(result["availability"][-1]), result["mttf_no_repair"]
    life, unit = (None, "") if life is None else shown_time(life, model.time_unit, model.display_unit)
    yield Text(
        "This study follows the published method, which does not conserve probability and serves to compare "
        f"with the literature. By that method the availability at {when} is {printed(availability)}, and the "
        f"mean time to failure without repair is {printed(life, 4)} {unit}. The figures that follow in this "
        "summary are those of the exact method.",
        "answer",
    )
    rows = [
        (f"Availability at {when}", printed(availability), ""),
        (f"Total probability at {when}", printed(float(result["total_probability"][-1])), ""),
        ("MTTF without repair", printed(life), unit),
    ]
    yield Listing("Headline figures" + mark, ("Measure", "Value" + mark, "Unit"), rows, [1])


def _safety(study: Study) -> Iterator[str]:
    model = study.variant
    figures = [
        f"{measure.title} is {_about(study, measure.name)}{printed(value, 3)}"
        f"{' per hour' * (measure.dimension == 'hourly rate')} ({sil.band(measure.name, value)})"
        for measure in study.headline_measures
        if measure.sil_exponent is not None and (value := _value(study, measure.name)) is not None
    ]
    if figures:
        mission = time_text(mission_time(model), model.time_unit, model.display_unit)
        yield f"Over the mission time of {mission}, {listed(figures)}."


def _availability(study: Study) -> Iterator[str]:
    down, between, outage = (_value(study, name) for name in ("steady_unavailability", "mtbf", "mdt"))
    if down is None:
        yield "The long-run availability could not be worked out; the table says why."
    elif _value(study, "steady_availability") == 0:
        yield "In the long run the system is down for good: nothing brings it back from some failure."
    elif down == 0:
        yield "In the long run the system is never down."
    else:
        about = _about(study, "steady_unavailability")
        yield (
            f"In the long run the system is available {about}{_percentage(down)} of the time, and is down "
            f"for {about}{_duration(down * HOURS_A_YEAR)} a year."
        )
        if between and outage and math.isfinite(between):
            every, lasting = (_time(study, name) for name in ("mtbf", "mdt"))
            yield f"On average it fails once in {every}, and an outage lasts {lasting}."
        if (margin := MEASURES["steady_unavailability"].margin(study.overview.log)) is not None:
            yield f"These are estimates, within {percent(margin)}."
    if math.isfinite(_value(study, "mttf") or math.inf):
        yield f"The mean time to its first failure is {_time(study, 'mttf')}."


def _target(study: Study) -> Iterator[str]:
    if study.target is None or study.target == "":
        return
    with located(Place("model", "availability_target", "the availability target")):
        target = study.variant.scope().number(study.target)
        if not 0 < target <= 1:
            raise ModelError(f"{printed(target)} is not a share of the time. Write such as 0.999 or 99.9%.")
    named, allowed = f"The target of {100 * target:.12g}%", 1 - target
    if (down := _value(study, "steady_unavailability")) is None:
        yield f"{named} cannot be judged without it."
        return
    margin = MEASURES["steady_unavailability"].margin(study.overview.log)
    allowance = f"It allows {_duration(allowed * HOURS_A_YEAR)} of downtime a year"
    gap = _duration(abs(allowed - down) * HOURS_A_YEAR)
    if margin and abs(down - allowed) <= margin * down:
        yield f"{named} lies within the estimate's margin, so it may or may not be met. {allowance}."
    elif math.isclose(down, allowed, rel_tol=_ROUNDING):
        yield f"{named} is met, with nothing to spare."
    elif down < allowed:
        yield f"{named} is met. {allowance}, which leaves {gap} to spare."
    else:
        yield f"{named} is not met. {allowance}, and the system exceeds that by {gap}."


def _drivers(study: Study) -> Iterator[str]:
    """What is only an explanation is left out if it cannot be had."""
    is_repaired = 0 < (_value(study, "steady_unavailability") or 0) < 1
    with suppress(RelguiError):
        if is_repaired:
            yield from _down_states(study) if kind_of(study.variant).is_drawn else _critical_blocks(study)
    subjects = {"pfd_avg": "PFDavg", "steady_unavailability": "The downtime", "mttf": "That time"}
    usable = (n for n in subjects if 0 < (_value(study, n) or 0) < math.inf)
    measure = next((n for n in usable if is_repaired or n != "steady_unavailability"), None)
    with suppress(RelguiError):
        if measure and _is_cheap_to_differentiate(study):
            yield from _sensitivities(study, measure, subjects[measure])


def _critical_blocks(study: Study) -> Iterator[str]:
    if isinstance(found := study.importance, RelguiError) or len(found) < 2:
        return
    if names := _largest({name: own["criticality"] or 0 for name, own in found.items()}):
        yield f"The largest shares of the downtime depend on {names}."


def _down_states(study: Study) -> Iterator[str]:
    down = [state for state in study.variant.states if not state.working]
    if len(down) > 1 and len(study.variant.graph) <= MAX_DUAL_STATES:
        shares = solve(study.variant, "steady_state_probabilities")["steady_state_probabilities"]
        total = sum(shares[state.id] or 0 for state in down)
        titles = {s.id: f"{s.id}, “{' '.join(s.label.split())}”" if s.label else s.id for s in down}
        if total and (names := _largest({titles[key]: (shares[key] or 0) / total for key in titles})):
            yield f"The largest shares of the downtime are spent in {names}."


def _largest(shares: dict[str, float]) -> str:
    ranked = sorted(shares, key=lambda name: -round(shares[name], 9))[:_NAMED_DRIVERS]
    return listed([f"{name} ({100 * shares[name]:.3g}%)" for name in ranked if shares[name] > _NEGLIGIBLE])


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
            effects.append((f"{title} ({meaning})" if meaning else str(title), elasticity))
    if effects:
        (first, most), *others = effects[:_NAMED_DRIVERS]
        change = f"{'raises' if most > 0 else 'lowers'} it by {abs(most):.2g}%"
        yield f"{subject} is most sensitive to {first}: a rise of 1% there {change}."
        if others:
            changes = [f"{name} with {elasticity:+.2g}%".replace(" -", " −") for name, elasticity in others]
            yield f"Next {'come' if len(others) > 1 else 'comes'} {listed(changes)}."


def _about(study: Study, name: str) -> str:
    return "" if MEASURES[name].margin(study.overview.log) is None else "about "


def _percentage(down: float) -> str:
    """The availability, to three digits of what it lacks."""
    decimals = max(1, -math.floor(math.log10(down)))
    return f"{100 * (1 - down):.{decimals}f}%" if decimals <= 10 else f"all but {printed(down, 3)}"


def _time(study: Study, name: str) -> str:
    number, symbol = study.overview.shown(MEASURES[name])
    return _about(study, name) + _in_words(number, time_unit(symbol).name)


def _duration(hours: float) -> str:
    if hours >= 1 or not hours:
        return _in_words(hours, "hour")
    return _in_words(60 * hours, "minute") if 60 * hours >= 1 else _in_words(3600 * hours, "second")


def _in_words(number: float, unit: str) -> str:
    text = printed(number, 3)
    return f"{text} {unit}{'' if text == '1' else 's'}"
