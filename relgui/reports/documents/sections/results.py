"""The saved plots with their tables, and the scenarios side by side."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from relgui.base.errors import RelguiError
from relgui.base.numbers import counted
from relgui.base.units import HOURS_A_YEAR
from relgui.model.elements import View
from relgui.reports.documents.names import Verbatim
from relgui.reports.documents.parts import Part, Picture, Text, listed
from relgui.reports.documents.sections.model_listings import settings_text
from relgui.reports.documents.sections.result_listings import exact_mark, figure_text, plot_listing
from relgui.reports.documents.study import Study
from relgui.reports.figures.plot_figure import plot_figure
from relgui.reports.listings import Listing
from relgui.reports.tables import printed
from relgui.solvers.process import Log
from relgui.study.measures.catalog import measure_named, method_mark
from relgui.study.measures.showing import factor, suitable_unit
from relgui.study.views.catalog import default_views, plot_data_of, plot_kind, suggested_name
from relgui.study.views.plot_data import BASE_CASE, PlotData, mid_sentence

_PLOT_ASPECT = 0.35
_EXPLAINED_SCENARIOS = 6  # More would bury the caption; the model's table has them all.
_SPELLED_OUT = 80  # Signs of one scenario's settings.


def results(study: Study) -> Iterator[Part]:
    for number, saved in enumerate(views_of(study), 1):
        try:
            view = _by_method(saved, study)
            plot_data = plot_data_of(study.model, view, study.scenario, study.parameters)
        except RelguiError as error:
            study.log.warn(f"the plot '{saved.name or f'Plot {number}'}' is left out: {error}")
            continue
        study.log.include(plot_data.log, Log(warnings=plot_data.warnings))
        is_exact = view.method == "exact" and not plot_kind(view.kind).compares_methods
        mark = exact_mark(study) if is_exact else ""
        is_named = view.name not in ("", BASE_CASE)
        yield Text(
            Verbatim(plot_data.title + mark) if is_named else _subject(view, plot_data, study) + mark,
            "subsection",
        )
        if mark:
            yield Text("The published method does not define this, so it is solved exactly.", "note")
        yield from shown(view, plot_data, study, mark)


def views_of(study: Study) -> tuple[View, ...]:
    if study.is_published and not study.model.views:
        return View("Availability"), View("Reliability", measures=("reliability_no_repair",))
    return study.model.views or default_views(study.model)


def shown(view: View, plot_data: PlotData, study: Study, mark: str = "") -> Iterator[Part]:
    """A plot and its table, with captions that can be read on their own."""
    subject = _subject(view, plot_data, study) + mark
    notes = [f"{subject}.", *_course(plot_data), *_cases(view, study), plot_data.caption]
    draw = partial(plot_figure, plot_data.plot, aspect=_PLOT_ASPECT)
    yield Picture(" ".join(filter(None, notes)), draw, study.style)
    yield plot_listing(plot_data, subject)


def scenarios(study: Study) -> Iterator[Part]:
    names = [name for name in dict.fromkeys(study.settings.scenarios) if name != (study.scenario or "")]
    if not names:
        return
    model = study.model
    cases = {study.scenario or BASE_CASE: study.overview}
    cases |= {name or BASE_CASE: study.overview_of(model.variant(name, study.parameters)) for name in names}
    rows = []
    for measure in study.headline_measures:
        found = [(o.numbers.get(measure.name), measure.margin(o.log)) for o in cases.values()]
        scales = [(measure.title, measure.unit(model.time_unit), 1.0)]
        if measure.dimension == "time":
            finite = [float(value) for value, _ in found if value is not None and np.isfinite(value)]
            unit = suitable_unit(max(finite, default=0), model.time_unit, model.display_unit)
            scales = [(measure.title, unit.symbol, 1 / factor(unit, model.time_unit))]
        scales += [(measure.short_title, "h a year", HOURS_A_YEAR)] * bool(measure.yearly)
        for title, symbol, scale in scales:
            cells = (figure_text(None if v is None else scale * float(v), margin) for v, margin in found)
            rows.append((title, symbol, *cells))
    yield Text(" ".join(_explained([study.scenario or "", *names], study)))
    columns = ("Measure", "Unit", *map(Verbatim, cases))
    caption = "Headline figures of each scenario" + exact_mark(study)
    yield Listing(caption, columns, rows, range(2, len(columns)), keys=2)


def _by_method(view: View, study: Study) -> View:
    if not study.is_published or plot_kind(view.kind).compares_methods:
        return view
    is_defined = all(measure_named(name, study.model).published for name in view.measures)
    return replace(view, method="published" if is_defined else "exact")


def _subject(view: View, plot_data: PlotData, study: Study) -> str:
    """Where an axis serves several measures and only says "Probability", the measures are named."""
    plot, subject = plot_data.plot, plot_data.plot.subject
    if plot_kind(view.kind).compares_methods:
        shown = suggested_name(view, study.model).rpartition(":")[0]
        return f"{shown} against {plot.x.in_sentence}, by the exact and the published method"
    if len(view.measures) > 1 and view.kind in ("curve", "sweep"):
        first, *others = (measure_named(name, study.model).title for name in view.measures)
        titles = listed([first, *map(mid_sentence, others)])
        subject = f"{titles}{method_mark(view.method)} against {plot.x.in_sentence}"
    if len(view.scenarios) > 1:
        subject += f", in {len(view.scenarios)} scenarios"
    return subject


def _course(plot_data: PlotData) -> Iterator[str]:
    """What a single curve does, if that is quickly said."""
    curves = [series for series in plot_data.plot.series if series.style != "target"]
    is_whole = plot_data.plot.x.limits == (None, None)
    if len(curves) == 1 and is_whole and not plot_data.log.is_estimate and not curves[0].band:
        steps, (first, last) = np.diff(curves[0].y), (printed(float(y), 4) for y in curves[0].y[[0, -1]])
        noise = 1e-12 * abs(curves[0].y).max()
        if first != last and ((steps >= -noise).all() or (steps <= noise).all()):
            yield f"It {'rises' if steps.sum() > 0 else 'falls'} from {first} to {last}."


def _cases(view: View, study: Study) -> Iterator[str]:
    if len(view.scenarios) > _EXPLAINED_SCENARIOS:
        yield from _explained([name for name in view.scenarios if not name], study)
    elif view.scenarios != ("",) or study.scenario:
        yield from _explained(list(view.scenarios), study)


def _explained(names: list[str], study: Study) -> Iterator[str]:
    for name in names:
        settings = study.model.scenarios.get(name)
        if not settings:
            yield f"“{name or BASE_CASE}” has the model's own values."
        elif len(text := settings_text(settings, study.model)) <= _SPELLED_OUT:
            yield f"“{name}” sets {text}."
        else:
            yield f"“{name}” changes {counted(len(settings), 'parameter')}."
