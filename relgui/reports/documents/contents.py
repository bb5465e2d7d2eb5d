"""A report in order: the diagram, a summary, the model, the plots, the method and the warnings."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from relgui import __version__
from relgui.base.errors import NeedsSimulationError
from relgui.base.numbers import Value, counted
from relgui.base.units import time_unit
from relgui.drawing.scene import scene_of
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.reports.documents.model_listings import model_listings, settings_text, with_value
from relgui.reports.documents.parts import TEXT_WIDTH, Listing, Part, Picture, Report, Text
from relgui.reports.documents.result_listings import headline_listing, headline_measures, table_listings
from relgui.reports.figures.diagram_figure import diagram_figure
from relgui.reports.figures.diagram_page import page_for
from relgui.reports.figures.plot_figure import plot_figure
from relgui.reports.figures.style import POINTS_PER_MM, FigureStyle
from relgui.reports.saved_plots import all_plot_data
from relgui.reports.tables import printed
from relgui.solvers.process import Log
from relgui.study.kinds.processes import has_general_times, is_scheduled, require_sound, to_diagram
from relgui.study.measures import sil
from relgui.study.measures.catalog import measure_named
from relgui.study.measures.evaluation import mission_time
from relgui.study.measures.overview import Overview, overview_of
from relgui.study.measures.showing import time_text
from relgui.study.views.plot_data import PlotData

MAX_PICTURED_STATES = 80
_MAX_PICTURE_HEIGHT = 200
_SMALLEST_LETTERING = 2.5
_PICTURED_GENERATED_STATES = 16
_PLOT_ASPECT = 0.35
_ARROW_KEY = {"failure": "solid", "repair": "dashed", "other": "dotted", "inspection": "dash-dotted"}


def report_of(
    model: Model, scenario: str | None, parameters: Mapping[str, Value] | None, black_and_white: bool = False
) -> tuple[Report, list[str]]:
    """The report, and the warnings that it lists."""
    variant = model.variant(scenario, parameters)
    warnings = require_sound(variant)
    overview = _overview(variant)
    plots, plot_warnings = all_plot_data(model, scenario, parameters)
    warnings = list(dict.fromkeys([*warnings, *overview.log.warnings, *plot_warnings]))
    style = FigureStyle(TEXT_WIDTH, font_size=8.5, black_and_white=black_and_white)
    title = model.title or "Untitled model"
    parts = [
        Text(title, "title"),
        Text("Reliability and availability report", "subtitle"),
        *_introduction(model, scenario, parameters),
        _diagram(variant, style),
        *_summary(variant, overview, len(warnings)),
        *_model(variant, style),
        *_results(plots, style),
        *_method(variant, Log().include(overview.log, *(plot.log for plot in plots))),
        Text("Warnings", "section"),
        *([Text(_sentence(warning), "item") for warning in warnings] or [Text("There were none.")]),
    ]
    return Report(title, f"relgui {__version__}", list(_numbered(parts))), warnings


def _overview(model: Model) -> Overview:
    names = headline_measures(model)
    try:
        return overview_of(model, [measure_named(name, model) for name in names])
    except NeedsSimulationError as error:
        return Overview(
            model.time_unit, Log(warnings=[str(error)]), reasons=dict.fromkeys(names, "see the warnings")
        )


def _introduction(
    model: Model, scenario: str | None, parameters: Mapping[str, Value] | None
) -> Iterator[Part]:
    yield from (Text(paragraph) for paragraph in model.description.splitlines() if paragraph.strip())
    if model.source:
        yield Text(f"Source: {model.source}", "note")
    if scenario:
        yield Text(f"The values are those of the scenario '{scenario}', unless a plot names its own.")
    if parameters:
        yield Text(f"Set for this report: {settings_text(parameters)}.")


def _summary(model: Model, overview: Overview, warning_count: int) -> Iterator[Part]:
    yield Text("Summary", "section")
    yield headline_listing(model, overview)
    if model.mission_time not in (None, ""):
        mission = time_text(mission_time(model), model.time_unit, model.display_unit)
        yield Text(f"The mission time is {mission}. {sil.CAVEAT}", "note")
    if warning_count:
        yield Text(f"Read these figures with the {counted(warning_count, 'warning')} at the end.", "note")


def _model(model: Model, style: FigureStyle) -> Iterator[Part]:
    yield Text("Model", "section")
    yield Text(" ".join(_description(model)))
    yield from model_listings(model)
    kind = kind_of(model)
    # The clocks of blocks with time laws may pause, which no diagram can show.
    if not kind.is_drawn and not kind.has_laws() and kind.count_states() <= _PICTURED_GENERATED_STATES:
        yield _diagram(to_diagram(model), style)


def _description(model: Model) -> Iterator[str]:
    scope = model.scope()
    yield from kind_of(model).describe(partial(with_value, scope=scope))
    yield f"Times are in {time_unit(model.time_unit).name}s, unless another unit is named."
    if model.profit.revenue or model.profit.service_cost:
        revenue, cost = (with_value(v, scope) for v in (model.profit.revenue, model.profit.service_cost))
        yield f"Per {time_unit(model.time_unit).name}, the revenue is {revenue} and the service cost {cost}."


def _diagram(model: Model, style: FigureStyle) -> Part:
    too_large = Text("The diagram is too large to be read on a page, and is left out.", "note")
    if len(model.graph) > MAX_PICTURED_STATES:
        return too_large
    scene = scene_of(model)
    if page_for(scene.bounds, style).height > _MAX_PICTURE_HEIGHT * POINTS_PER_MM:
        style = replace(style, height=_MAX_PICTURE_HEIGHT)
    if page_for(scene.bounds, style).smallest_lettering < _SMALLEST_LETTERING:
        return too_large
    statuses, kinds = {s.status for s in scene.states}, {link.kind for link, _ in scene.arrows}
    key = [text for status, text in scene.key.items() if status in statuses]
    key += [f"{kind} arrows are {line}" for kind, line in _ARROW_KEY.items() if kind in kinds]
    caption = f"{scene.title}. {_sentence('; '.join(key))}"
    return Picture(caption, partial(diagram_figure, scene), style)


def _results(plots: Sequence[PlotData], style: FigureStyle) -> Iterator[Part]:
    if plots:
        yield Text("Results", "section")
    for plot_data in plots:
        subject = plot_data.plot.subject
        yield Text(plot_data.title, "subsection")
        draw = partial(plot_figure, plot_data.plot, aspect=_PLOT_ASPECT)
        yield Picture(f"{subject}. {plot_data.caption}".strip(), draw, style)
        yield from table_listings(plot_data.table, subject)


def _method(model: Model, log: Log) -> Iterator[Part]:
    yield Text("Method and accuracy", "section")
    tested = ""
    if is_scheduled(model, model.scope()):
        kind = "a continuous-time Markov process that changes with time. Where it repeats, long-run figures "
        kind += "are averages over the settled cycle"
        tested = "These methods are tested to a relative error of 10⁻⁷ where rates depend on time, "
        tested += "and otherwise of 10⁻⁹."
    elif has_general_times(model):
        kind = "a process in which some times are not exponential, so that their ages count"
    else:
        kind = "a continuous-time Markov chain: every rate is constant"
        tested = "For constant rates these methods are tested to a relative error of 10⁻¹⁰ or better."
    yield Text(f"The model is solved as {kind}. The figures were computed by relgui {__version__}.")
    if log.solvers:
        yield Text("It used these methods:")
        yield from (Text(_sentence(solver), "item") for solver in log.solvers)
    if log.error_estimates:
        rows = [(what, printed(error, 2)) for what, error in log.error_estimates.items()]
        yield Listing("The solvers' own estimates of their error", ("Part", "Largest estimate"), rows, [1])
    elif tested:
        yield Text(tested)
    yield Text(
        "Results are printed to six digits, and to more where they are close to 1. They can be no more "
        "certain than the rates and assumptions of the model."
    )


def _numbered(parts: Sequence[Part]) -> Iterator[Part]:
    count: Counter[str] = Counter()
    for part in parts:
        name = part.role if isinstance(part, Text) else "Table" if isinstance(part, Listing) else "Figure"
        count[name] += 1
        if not isinstance(part, Text):
            yield replace(part, caption=f"{name} {count[name]}. {part.caption}")
        elif name == "section":
            count["subsection"] = 0
            yield replace(part, text=f"{count[name]}\u2002{part.text}")
        elif name == "subsection":
            yield replace(part, text=f"{count['section']}.{count[name]}\u2002{part.text}")
        else:
            yield part


def _sentence(text: str) -> str:
    opening = text[:1].upper() if text[:1].isascii() else text[:1]
    return opening + text[1:] + ("" if text.endswith((".", "?")) else ".")
