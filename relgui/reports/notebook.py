"""In a notebook, a model shows as its diagram, and a result as its tables or plots."""

import base64
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import singledispatch
from html import escape
from itertools import groupby, islice, product
from typing import Any, NamedTuple

import numpy as np

from relgui.base.errors import RelguiError, RelguiWarning
from relgui.base.units import time_unit
from relgui.model.model import Model
from relgui.reports.figures.files import Subject, figure_bytes
from relgui.reports.figures.style import PLOT_WIDTH, FigureStyle
from relgui.reports.tables import printed
from relgui.simulation.precision import Z_95
from relgui.study.blocks.api import CutSets
from relgui.study.contracts.api import Contract
from relgui.study.contracts.showing import figures_table, promise_sentences, remarks
from relgui.study.fitting.ranking import SAMPLE_TITLES
from relgui.study.fitting.result import FitResult
from relgui.study.fitting.updating import UpdatedRate
from relgui.study.measures.catalog import MEASURES, method_mark
from relgui.study.measures.showing import margin_text
from relgui.study.optimization.api import Optimum
from relgui.study.optimization.pareto import pareto_plot_data
from relgui.study.sensitivity.api import Sensitivity
from relgui.study.simulating import Simulation
from relgui.study.solving import Result, with_gaps
from relgui.study.sweeps import Sweep, point_text
from relgui.study.uncertainty.api import Uncertainty
from relgui.study.uncertainty.telling import verdicts
from relgui.study.views.charts import cells
from relgui.study.views.plot_data import Axis, Cell, LinePlot, Series, Table

_MOST_STATES = 80  # Laying out more would hold up the cell, for a picture that cannot be read.
_MOST_ROWS, _MOST_PLOTS, _MOST_CURVES = 60, 6, 30
_MOST_DESIGNS = 10
_PLOTTED_FROM = 13  # Points along an axis. Fewer read better as a table.


class _Numbers(NamedTuple):
    """What a result holds under a `path` of keys, with a name and values for each axis of its array."""

    path: tuple[str, ...]
    values: np.ndarray
    errors: np.ndarray | None
    axes: dict[str, np.ndarray]


@singledispatch
def html_of(subject: object) -> str | None:
    """None leaves the notebook to print it."""
    return None


@html_of.register
def _(model: Model) -> str:
    title = f"<p><b>{escape(model.title)}</b></p>" if model.title else ""
    if len(model.graph) > _MOST_STATES:
        return title + _notes([f"A model of {len(model.graph):,} states. relgui.diagram draws it to a file."])
    try:
        return title + _picture(model, "The model's diagram")
    except RelguiError as error:
        return title + _notes([f"No diagram: {error}"])


@html_of.register
def _(found: CutSets) -> str:
    rows: list[tuple[Cell, ...]] = [(", ".join(each.blocks), each.probability) for each in found.cut_sets]
    table = _table(("Blocks", "Probability"), rows, found.count)
    return table + _notes([*found.log.cautions(), found.log.provenance()])


@html_of.register
def _(found: Contract) -> str:
    notes = _notes([*found.warnings, remarks(found)])
    return _answer(promise_sentences(found)) + _whole(figures_table(found)) + notes


@html_of.register
def _(found: FitResult) -> str:
    parts = [
        _answer([f"{SAMPLE_TITLES[sample]}:", *each.summary]) + (_whole(each.table()) if each.fits else "")
        for sample, each in found.rankings.items()
    ]
    return "".join(parts) + _notes([*found.warnings, *found.notes])


@html_of.register
def _(rate: UpdatedRate) -> str:
    return _answer([rate.summary]) + _notes(rate.warnings)


@html_of.register
def _(optimum: Optimum) -> str:
    designs = pareto_plot_data(optimum).table  # The best comes first.
    return _table(designs.columns, designs.rows[:_MOST_DESIGNS], len(designs.rows)) + _notes(optimum.warnings)


@html_of.register
def _(result: Uncertainty) -> str:
    """The percentiles, and for each single number the parameters' shares in its variance."""
    shares = {
        name: own for name, own in result.shares.items() if all(isinstance(x, float) for x in own.values())
    }
    rows: list[tuple[Cell, ...]] = [
        (" and ".join(group), *(printed(own[group[0]], 2) for own in shares.values()))
        for group in result.groups
    ]
    table = _whole(Table(("Share of the variance", *shares), rows)) if shares else ""
    return _answer(verdicts(result)) + _figures(result) + table + _account(result)


@html_of.register
def _(result: Result) -> str:
    return _figures(result) + _account(result)


def _figures(result: Result) -> str:
    errors = result.standard_errors if isinstance(result, Simulation) else None
    alike: dict[tuple[str, ...], list[_Numbers]] = {}
    for numbers in _leaves(result, result.measures, errors):
        alike.setdefault(tuple(numbers.axes), []).append(numbers)
    parts = [_arrays(result, group) if axes else _single(result, group) for axes, group in alike.items()]
    return "".join(parts)


def _account(result: Result) -> str:
    estimates = (f"{name} is an estimate, within {margin_text(by)}." for name, by in result.estimates.items())
    return _notes([*result.log.cautions(), *estimates, result.account()])


def _leaves(result: Result, item: Any, errors: Any, path: tuple[str, ...] = ()) -> Iterator[_Numbers]:
    if isinstance(item, Mapping):
        for key, own in item.items():
            yield from _leaves(result, own, errors and errors[key], (*path, key))
        return
    values, axes = with_gaps(item), {}
    if isinstance(result, Sweep):
        axes = {path[1]: result.varied[path[1]]} if result.in_turn else dict(result.varied)
    if values.ndim > len(axes):
        unit = result.time_unit and f" ({time_unit(result.time_unit).symbol})"
        axes[f"Time{unit}"] = result.times
    yield _Numbers(path, values, None if errors is None else with_gaps(errors), axes)


def _title(result: Result, path: tuple[str, ...]) -> str:
    """It says when the numbers are not the measure itself, or not by the exact method."""
    name, *keys = path
    pattern = "{}"
    if isinstance(result, Sweep):
        pattern = result.pattern(keys.pop(0) if result.in_turn else next(iter(result.varied)))
    elif isinstance(result, Sensitivity):
        pattern = "elasticity of {}" if result.measures is result.elasticities else "derivative of {}"
    title = pattern.format(name)
    if pattern == "{}" and result.time_unit and name in MEASURES:
        unit = MEASURES[name].unit(result.time_unit)
        title += unit and f" ({unit})"
    mark = method_mark(result.method) if result.method == "published" else ""
    return title + "".join(f" [{key}]" for key in keys) + mark


def _single(result: Result, group: list[_Numbers]) -> str:
    """A row for each number or, where all have the same keys, a column for each of those."""
    by_name = {name: list(own) for name, own in groupby(group, lambda numbers: numbers.path[0])}
    keys = {tuple(numbers.path[1:] for numbers in own) for own in by_name.values()}
    has_errors = group[0].errors is not None
    rows: list[tuple[Cell, ...]]
    if len(keys) == 1 and len(by_name) > 1 and len(group[0].path) == 2 and not has_errors:
        rows = [(_title(result, (name,)), *(float(n.values) for n in own)) for name, own in by_name.items()]
        return _table(("", *(key for (key,) in keys.pop())), rows, len(rows))
    rows = [
        (_title(result, n.path), *(float(a) for a in (n.values, n.errors) if a is not None)) for n in group
    ]
    return _table(("Measure", "Value", *["Standard error"] * has_errors), rows, len(rows))


def _arrays(result: Result, group: list[_Numbers]) -> str:
    """A plot for each measure along the last axis, if that is long and the curves are few. Else a table."""
    *others, (across, x) = group[0].axes.items()
    by_name = {name: list(own) for name, own in groupby(group, lambda numbers: numbers.path[0])}
    curves = max(map(len, by_name.values())) * group[0].values.size // max(len(x), 1)
    if len(x) < _PLOTTED_FROM or len(by_name) > _MOST_PLOTS or curves > _MOST_CURVES:
        columns = {}
        for numbers in group:
            columns[title := _title(result, numbers.path)] = cells(numbers.values.flat[:_MOST_ROWS])
            if numbers.errors is not None:
                columns[f"{title}, standard error"] = cells(numbers.errors.flat[:_MOST_ROWS])
        places = product(*map(cells, group[0].axes.values()))
        rows = [(*place, *row) for place, *row in zip(places, *columns.values(), strict=False)]
        return _table((*group[0].axes, *columns), rows, group[0].values.size)
    shared = 2 if isinstance(result, Sweep) and result.in_turn else 1
    titles = {name: _title(result, own[0].path[:shared]) for name, own in by_name.items()}
    plots = (
        LinePlot(Axis(across), Axis(titles[name]), tuple(_curves(own, shared, dict(others), x)))
        for name, own in by_name.items()
    )
    return "".join(_picture(plot, plot.subject) for plot in plots)


def _curves(
    own: list[_Numbers], shared: int, others: dict[str, np.ndarray], x: np.ndarray
) -> Iterator[Series]:
    """The first `shared` keys of a path are named by the axis."""
    order = np.argsort(x, kind="stable")
    for path, values, errors, _ in own:
        for index in np.ndindex(values.shape[:-1]):
            point = {name: float(axis[at]) for (name, axis), at in zip(others.items(), index, strict=True)}
            name = ", ".join(filter(None, [*path[shared:], point_text(point)])) or path[0]
            y, spread = values[index][order], None if errors is None else Z_95 * errors[order]
            yield Series(name, x[order], y, band=None if spread is None else (y - spread, y + spread))


def _picture(subject: Subject, description: str) -> str:
    """As an image of its own, so that the ids of two pictures in one page cannot clash."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RelguiWarning)  # They are about print.
        svg = figure_bytes(subject, FigureStyle(PLOT_WIDTH), "svg")
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return f'<div><img alt="{escape(description)}" src="{source}"></div>'


def _table(columns: tuple[str, ...], rows: Iterable[tuple[Cell, ...]], count: int) -> str:
    def line(row: Iterable[Cell], tag: str) -> str:
        texts = (escape(cell if isinstance(cell, str) else printed(cell, 10)) for cell in row)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = [line(row, "td") for row in islice(rows, _MOST_ROWS)]
    rest = _notes([f"The first {len(body)} of {count:,} rows."] * (count > len(body)))
    # The classes keep Jupyter from reading a user's $ as mathematics.
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><thead>{line(columns, "th")}</thead>'
        f"<tbody>{''.join(body)}</tbody></table>{rest}"
    )


def _whole(table: Table) -> str:
    return _table(table.columns, table.rows, len(table.rows))


def _answer(sentences: Iterable[str]) -> str:
    return f"<p>{escape(text)}</p>" if (text := " ".join(sentences)) else ""


def _notes(texts: Iterable[str]) -> str:
    return "".join(f"<p><small>{escape(text)}</small></p>" for text in texts if text)
