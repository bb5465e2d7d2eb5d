"""relgui solve"""

from argparse import ArgumentParser, Namespace
from typing import Any

from relgui.base.units import time_unit
from relgui.cli import options
from relgui.cli.output import emit_result
from relgui.model.model import Model
from relgui.study.measures import sil
from relgui.study.measures.catalog import measure_named, method_mark
from relgui.study.measures.showing import estimate_text, factor, time_text
from relgui.study.solving import Result, solve
from relgui.study.views.plot_data import Cell, Table


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    options.add_measures(parser)
    options.add_times(parser)
    options.add_method(parser)
    options.add_output(parser)


def run(arguments: Namespace) -> None:
    model = options.load_model(arguments)
    result = solve(
        model, arguments.measures, arguments.times, method=arguments.method, **options.variant(arguments)
    )
    tables = result_tables(result, model)
    if options.output_format(arguments) == "table":
        tables = [_for_reading(table, result, model) for table in tables]
    bands = sil.bands(result, model.demand)
    emit_result(arguments, result, tables, {"sil": bands}, _footer(result, bands))


def result_tables(result: Result, model: Model, errors: dict[str, Any] | None = None) -> list[Table]:
    """One table for the single numbers, and one for the curves. `errors` are those of estimates."""
    mark = "" if errors else method_mark(result.method)
    numbers: list[Any] = []
    curves = {"time": result.times.tolist()}
    for name, value in result.items():
        measure = measure_named(name, model)
        parts = [value, errors[name]] if errors else [value]
        for state in value if measure.per_state else [None]:
            label = (name if state is None else f"{name}[{state}]") + mark
            own = [part if state is None else part[state] for part in parts]
            if measure.over_time:
                curves.update(
                    zip((label, f"{label} standard error"), (c.tolist() for c in own), strict=False)
                )
            else:
                numbers.append((label, *own, measure.unit(model.time_unit)))
    columns = ("measure", "value", *(["standard error"] if errors else []), "unit")
    tables = [Table(columns, numbers)] if numbers else []
    if len(curves) > 1:
        tables.append(Table(tuple(curves), list(zip(*curves.values(), strict=True))))
    return tables


def _for_reading(table: Table, result: Result, model: Model) -> Table:
    """Estimates are shown as such, and a time also in the unit that suits it or that the model picks."""
    own, picked = time_unit(model.time_unit).symbol, model.display_unit
    if table.columns[0] == "time":
        unit = time_unit(picked or own)
        size = factor(unit, own)
        if size == 1:
            return table
        rows = [(time / size, *row[1:]) for time, row in zip(result.times.tolist(), table.rows, strict=True)]
        return Table((f"time ({unit.symbol})", *table.columns[1:]), rows)

    def row(name: Any, value: Any, unit: Any) -> tuple[Cell, ...]:
        measure = str(name).partition("[")[0].partition(" ")[0]
        if value is not None and measure_named(measure, model).dimension == "time":
            text = time_text(value, own, picked, 4)
            unit = unit if text.endswith(f" {own}") else f"{unit} ({text})"
        margin = result.estimates.get(measure)
        return name, value if margin is None or value is None else estimate_text(value, margin), unit

    return Table(table.columns, [row(*cells) for cells in table.rows])


def _footer(result: Result, bands: dict[str, str]) -> str:
    text = "".join(f"{name}: {band}. " for name, band in bands.items())
    return (f"{text}{sil.CAVEAT}\n" if bands else "") + result.account()
