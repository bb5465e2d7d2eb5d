"""The first page: the answer in plain sentences, and then the headline figures."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from relgui.base.errors import RelguiError, located
from relgui.base.numbers import counted, percent
from relgui.base.units import HOURS_A_YEAR, time_unit
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.targets import TARGET_PLACE, share_of, verdict
from relgui.reports.documents.parts import Part, Text, listed
from relgui.reports.documents.sections.drivers import drivers
from relgui.reports.documents.sections.result_listings import headline_listing
from relgui.reports.documents.sections.texts import values_in_use
from relgui.reports.documents.study import Study
from relgui.reports.listings import Listing
from relgui.reports.tables import printed
from relgui.study.contracts.showing import promise_sentences
from relgui.study.measures import sil
from relgui.study.measures.catalog import MEASURES, method_mark
from relgui.study.measures.evaluation import mission_time
from relgui.study.measures.showing import margin_text, shown_downtime, shown_time, time_text
from relgui.study.solving import solve


class _Downtime(NamedTuple):
    """The `share` of the time down over a `span`, and its relative error if it is an estimate."""

    span: str
    share: float
    margin: float | None


def summary(study: Study) -> Iterator[Part]:
    published = list(_published(study)) if study.is_published else []
    yield from published[:1]
    downtime = _downtime(study)
    for sentences in (
        _safety(study),
        _availability(study, downtime),
        _verdict(study, downtime),
        _risk(study),
        _doubt(study),
        drivers(study),
    ):
        if text := " ".join(sentences):
            yield Text(text, "answer")
    yield from values_in_use(study)
    yield from published[1:]
    yield headline_listing(study)
    if "pfd_avg" in study.overview.numbers:
        yield Text(sil.CAVEAT, "note")


def _published(study: Study) -> Iterator[Part]:
    """A paragraph, and a table."""
    model, mark = study.variant, method_mark("published")
    times = _plotted_times(model)
    result = solve(model, ["availability", "total_probability", "mttf_no_repair"], times, method="published")
    study.log.include(result.log)
    when = f"t = {time_text(float(result.times[-1]), model.time_unit, model.display_unit)}"
    availability, life = float(result["availability"][-1]), result["mttf_no_repair"]
    life, unit = (None, "") if life is None else shown_time(life, model.time_unit, model.display_unit)
    yield Text(
        "This study follows the published method, which does not conserve probability and serves to compare "
        f"with the literature. By that method the availability at {when} is {printed(availability)}, and the "
        f"mean time to failure without repair is {printed(life, 4)} {unit}. The next paragraphs give "
        "the figures of the exact method.",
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
        if sil.has_bands(measure.name, model.demand) and (value := study.value(measure.name)) is not None
    ]
    if figures:
        mission = time_text(mission_time(model), model.time_unit, model.display_unit)
        yield f"Over the mission time of {mission}, {listed(figures)}."


def _availability(study: Study, downtime: _Downtime | None) -> Iterator[str]:
    if downtime is None:
        yield "The availability could not be worked out; the table says why."
    elif kind_of(study.variant).is_static():
        yield f"The system is failed with a probability of {printed(downtime.share, 3)}."
    elif study.value("steady_availability") == 0:
        yield "In the long run the system is down for good: nothing brings it back from some failure."
    elif downtime.share == 0:
        yield f"{downtime.span} the system is never down."
    else:
        about = "" if downtime.margin is None else "about "
        yield (
            f"{downtime.span} the system is available {about}{_percentage(downtime.share)} of the time, and "
            f"is down for {about}{_duration(downtime.share * HOURS_A_YEAR)} a year."
        )
        if all(0 < (study.value(name) or 0) < math.inf for name in ("mtbf", "mdt")):
            every, lasting = (_time(study, name) for name in ("mtbf", "mdt"))
            yield f"On average it fails once in {every}, and an outage lasts {lasting}."
        if downtime.margin is not None:
            yield f"These are estimates, within {margin_text(downtime.margin)}."
    if math.isfinite(study.value("mttf") or math.inf):
        yield f"The mean time to its first failure is {_time(study, 'mttf')}."


def _downtime(study: Study) -> _Downtime | None:
    """In the long run or, for a system that has none, over its mission or its first curve."""
    if (share := study.value("steady_unavailability")) is not None:
        return _Downtime(
            "In the long run", share, MEASURES["steady_unavailability"].margin(study.overview.log)
        )
    model = study.variant
    with suppress(RelguiError):
        times = [mission_time(model)] if model.mission_time else _plotted_times(model)
        result = solve(model, "mean_unavailability", times)
        span = time_text(float(result.times[-1]), model.time_unit, model.display_unit)
        study.log.include(result.log)
        if result.times[-1] > 0:
            return _Downtime(
                f"Over the first {span}", float(result["mean_unavailability"][-1]), result.log.margin()
            )
    return None


def _plotted_times(model: Model) -> str | None:
    return next((view.times for view in model.views if view.kind == "curve" and view.times), None)


def _verdict(study: Study, downtime: _Downtime | None) -> Iterator[str]:
    if study.target is None or study.target == "":
        return
    with located(TARGET_PLACE):
        target = share_of(study.target, study.variant.scope())
    named, allowed = f"The target of {percent(target, 12)}", 1 - target
    if downtime is None:
        yield f"{named} cannot be judged."
        return
    _, down, margin = downtime
    allowance = f"It allows {_duration(allowed * HOURS_A_YEAR)} of downtime a year"
    gap = _duration(abs(allowed - down) * HOURS_A_YEAR)
    yield {
        "too close to tell": f"{named} lies within the estimate's margin, so it may or may not be met. "
        f"{allowance}.",
        "just met": f"{named} is met, with nothing to spare.",
        "met": f"{named} is met. {allowance}, which leaves {gap} to spare.",
        "not met": f"{named} is not met. {allowance}, and the system exceeds that by {gap}.",
    }[verdict(down, allowed, margin)]


def _risk(study: Study) -> Iterator[str]:
    """A target that is met in the long run may still be missed in many a year."""
    if study.target not in (None, "") and not isinstance(found := study.contract, RelguiError):
        study.log.include(found.log)
        yield from promise_sentences(found)


def _doubt(study: Study) -> Iterator[str]:
    """Or the solver's margin would be read as all the doubt that there is."""
    if count := len(study.variant.uncertainty):
        yield (
            f"These figures take {counted(count, 'uncertain parameter')} as known exactly, and so are less "
            "sure than their digits suggest."
        )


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
    number, unit = shown_downtime(3600 * hours)
    return _in_words(number, unit.name)


def _in_words(number: float, unit: str) -> str:
    text = printed(number, 3)
    return f"{text} {unit}{'' if text == '1' else 's'}"
