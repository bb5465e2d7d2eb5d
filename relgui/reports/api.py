"""Figures and tables as files: the calls behind `relgui plot`, `diagram` and `export`.

A file's format follows from its name. The figure options, which `plot`, `diagram` and `export` take, are:

- `width`, `height`: such as "85mm", "8.5cm" or "3.5in"; `width` may be "column", "two-columns" or "slide"
- `font`: "sans", "serif" or the name of a TrueType font; `font_size` in points; `dpi` for PNG and TIFF
- `title`, and `x_title` and `y_title` in place of a plot's own
- `black_and_white`: dashes and markers in place of colours

Whatever the reader of a result should know is given as a RelguiWarning.
"""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from relgui.base.errors import ModelError, RelguiWarning, choose_from
from relgui.base.numbers import Value
from relgui.base.progress import report as report_progress
from relgui.drawing.scene import fault_tree_scene
from relgui.formats.text import write_atomically
from relgui.model.model import Model
from relgui.reports.asked_looks import ByCurve, Range, asked_looks, with_asked_looks
from relgui.reports.asked_view import asked_view, require_applicable, under_scenario
from relgui.reports.figures.files import Diagram, Subject, figure_bytes
from relgui.reports.figures.style import (
    DIAGRAM_FORMATS,
    FIGURE_FORMATS,
    IMAGE_FORMATS,
    FigureStyle,
    style_from,
)
from relgui.reports.file_names import file_stem, format_of
from relgui.reports.saved_plots import all_plot_data
from relgui.reports.tables import TABLE_FORMATS, table_bytes
from relgui.study.grids import Grid
from relgui.study.kinds.processes import require_sound, to_diagram
from relgui.study.solving import measures_named
from relgui.study.sweeps import overridden
from relgui.study.views.catalog import plot_data_of
from relgui.study.views.plot_data import PlotData

PLOT_FORMATS = FIGURE_FORMATS | TABLE_FORMATS
DEFAULT_FORMATS = ("pdf", "png", "csv")


def plot(
    model: Model,
    measures: str | Sequence[str] | None = None,
    times: Grid | None = None,
    *,
    output: str | Path,
    view: str | None = None,
    kind: str | None = None,
    vary: Mapping[str, Grid] | None = None,
    compare: Sequence[str] | None = None,
    log_x: bool | None = None,
    log_y: bool | None = None,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    method: str | None = None,
    time_unit: str | None = None,
    band: bool | None = None,
    x_range: Range | None = None,
    y_range: Range | None = None,
    legend: str | None = None,
    target: Value | None = None,
    target_name: str | None = None,
    curve_names: ByCurve | None = None,
    curve_styles: ByCurve | None = None,
    **figure_options: Any,
) -> None:
    """Write a plot as SVG, PDF, EPS, PNG or TIFF, or its table as CSV, xlsx or LaTeX (`.tex`).

    Args:
        model: The model to solve.
        measures: A measure's name, or several.
        times: Numbers, or a text such as "0:20:1". By default they are chosen to suit the model.
        output: The file to write.
        view: The name of a saved plot, which the other arguments then change.
        kind: "family", "heat_map", "sensitivity", "tornado", "spread", "shares" or "comparison", in place of
            a curve or a sweep.
        vary: Parameters' values. A measure over time gives a curve for each, and any other a sweep.
        compare: Scenarios to lay over the model's own values, or over those of `scenario`.
        log_x, log_y: Whether each axis is logarithmic.
        scenario: The name of a scenario whose values to use.
        parameters: Values that take the place of the model's and the scenario's.
        method: "exact" or "published".
        time_unit: The unit in which to show times. By default the model's `display_unit`, or one that suits.
        band: Whether to shade round each curve what the uncertain parameters allow.
        x_range, y_range: An axis's ends, such as (0.9, 1) or "0:5 years". One left out suits the data.
        legend: "below", "above", "right", a corner such as "top-left", or "none".
        target: The height of a level line, and `target_name` what the legend calls it.
        curve_names: New names, in the legend's order, or by each curve's name or number.
        curve_styles: Likewise, each as words such as "red dashed circles thick".
        figure_options: Those that this module's docstring lists, such as `width` and `font`.
    """
    format = format_of(Path(output), PLOT_FORMATS)
    style = style_from(**figure_options)
    asked = asked_view(model, view, measures, times, kind, vary)
    changes: dict[str, Any] = {"log_x": log_x, "log_y": log_y, "method": method, "time_unit": time_unit}
    changes["band"] = band
    asked = replace(asked, **{name: value for name, value in changes.items() if value is not None})
    asked = under_scenario(asked, scenario, [compare] if isinstance(compare, str) else compare)
    require_applicable(asked, {**changes, "vary": vary})
    looks = asked_looks(
        x_range=x_range, y_range=y_range, legend=legend, target=target, target_name=target_name,
        curve_names=curve_names, curve_styles=curve_styles,
    )  # fmt: skip
    if times is not None and not any(measure.over_time for measure in measures_named(asked.measures, model)):
        _warn(["The times are not used, since none of these measures changes with time."])
    _warn(overridden(model, asked.vary, parameters))
    plot_data = plot_data_of(model, asked, scenario, parameters)
    if looks:
        plot_data = with_asked_looks(plot_data, asked, looks, model.variant(scenario, parameters))
    _warn([*plot_data.warnings, *_unused(looks | figure_options, [format])])
    if format == "csv" and not (asked.time_unit or model.display_unit):
        _warn(_changed_unit(plot_data))
    save_plot_data(plot_data, Path(output), style)


def diagram(
    model: Model,
    output: str | Path,
    *,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    arrange: bool = False,
    states: bool = False,
    fault_tree: bool = False,
    labels: str | None = None,
    **figure_options: Any,
) -> None:
    """Write the diagram as SVG, PDF, EPS, PNG, TIFF or TikZ (`.tex`), laid out for its width.

    Args:
        model: The model to draw. A system of blocks gives its block diagram.
        output: The file to write.
        scenario: The name of a scenario whose values to use.
        parameters: Values that take the place of the model's and the scenario's.
        arrange: Lay the states out afresh for this file.
        states: Draw the state diagram that a system of blocks generates.
        fault_tree: Draw a system of blocks as its fault tree.
        labels: What states show: "full", or "ids" with a key. By default full labels, if they can be read.
        figure_options: Those that this module's docstring lists, such as `width` and `font`.
    """
    model = model.variant(scenario, parameters)
    if fault_tree and states:
        raise ModelError("a figure shows either the states or the fault tree. Ask for one of them.")
    model = to_diagram(model) if states else model.copy()
    if figure_options.get("x_title") or figure_options.get("y_title"):
        raise ModelError("a diagram has no axes. Leave out their titles.")
    if arrange and not model.states:
        _warn(["Blocks have one arrangement. To arrange the states that they generate, ask for those."])
    if labels == "ids" and not model.states:
        raise ModelError(
            "blocks have no ids to show. Leave that out, or ask for the states that they generate."
        )
    format = format_of(Path(output), DIAGRAM_FORMATS)
    _warn(_unused(figure_options, [format if format in FIGURE_FORMATS else "pdf"]))
    if arrange:
        for state in model.states:
            model.update_state(state.id, position=None)
    style = style_from(labels=labels, **figure_options)
    save_figure(fault_tree_scene(model) if fault_tree else model, Path(output), style)


def export(
    model: Model,
    folder: str | Path,
    *,
    formats: Sequence[str] = DEFAULT_FORMATS,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    **figure_options: Any,
) -> list[Path]:
    """Write every saved plot and its table into a folder.

    Args:
        model: The model to solve.
        folder: It is made if it is not there.
        formats: Endings such as "svg", "pdf", "png", "csv", "xlsx" and "tex". Each plot is written in each.
        scenario: The name of a scenario whose values to use.
        parameters: Values that take the place of the model's and the scenario's.
        figure_options: Those that this module's docstring lists, such as `width` and `font`.

    Returns:
        The files written.
    """
    formats = list(dict.fromkeys([formats] if isinstance(formats, str) else formats))
    for format in formats:
        if format not in PLOT_FORMATS:
            raise ModelError(f"there is no format '{format}'. {choose_from(format, PLOT_FORMATS)}")
    style = style_from(**figure_options)
    require_sound(model.variant(scenario, parameters))
    plots, plot_warnings = all_plot_data(model, scenario, parameters)
    if not plots:
        raise ModelError(plot_warnings[0])
    _warn([*plot_warnings, *_unused(figure_options, formats)])
    if scenario:
        _warn(f"The plot '{v.name}' keeps its own scenarios." for v in model.views if v.scenarios)
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ModelError(f"the folder {folder} cannot be made ({error.strerror}). Choose another.") from None
    paths = []
    for number, plot_data in enumerate(plots, 1):
        report_progress((number - 1) / len(plots), f"Writing {plot_data.title}")
        for format in formats:
            paths.append(Path(folder) / f"{number:02}-{file_stem(plot_data.title)}.{format}")
            save_plot_data(plot_data, paths[-1], style)
    return paths


def save_plot_data(plot_data: PlotData, path: Path, style: FigureStyle | None = None) -> None:
    """Write the plot or the table, whichever the file's name asks for."""
    format = format_of(path, PLOT_FORMATS)
    if format in TABLE_FORMATS:
        write_atomically(
            path, table_bytes(plot_data.table, format, plot_data.title, plot_data.plot.subscripted)
        )
    else:
        save_figure(plot_data.plot, path, style or FigureStyle())


def save_figure(subject: Subject, path: Path, style: FigureStyle) -> None:
    format = format_of(path, DIAGRAM_FORMATS if isinstance(subject, Diagram) else FIGURE_FORMATS)
    write_atomically(path, figure_bytes(subject, style, format))


def _unused(figure_options: Mapping[str, Any], formats: Sequence[str]) -> list[str]:
    """A warning for options that mean nothing to these formats. One set of them often serves many files."""
    given = [name for name, value in figure_options.items() if value]
    if given and formats and set(formats) <= set(TABLE_FORMATS):
        return [f"A table is no figure, so these are not used: {', '.join(given)}."]
    return (
        ["Only a PNG or a TIFF has a resolution, so dpi is not used."]
        if "dpi" in given and not set(IMAGE_FORMATS) & set(formats)
        else []
    )


def _changed_unit(plot_data: PlotData) -> list[str]:
    """A script that reads a table may not read its headings."""
    headings = zip(plot_data.table.columns, plot_data.as_solved.table.columns, strict=False)
    return [
        f"The table has '{shown}' in place of '{own}', to suit its numbers. Name a time unit to choose."
        for shown, own in headings
        if shown != own and "(1/" not in shown
    ][:1]


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, RelguiWarning, stacklevel=3)
