"""relgui solve"""

from argparse import ArgumentParser, Namespace
from typing import Any

from relgui.cli import options
from relgui.cli.output import emit, warn
from relgui.study.measures import sil
from relgui.study.measures.catalog import MEASURES, method_mark
from relgui.study.solving import Result, solve
from relgui.study.views.plot_data import Table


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
    warn([*result.warnings, *result.undefined_warnings()])
    emit(
        arguments,
        result_tables(result, model.time_unit),
        vars(result) | {"sil": sil.bands(result)},
        _footer(result),
    )


def result_tables(result: Result, time_unit: str) -> list[Table]:
    """One table for the single numbers, and one for the curves."""
    mark = method_mark(result.method)
    numbers: list[Any] = []
    curves = {"time": result.times.tolist()}
    for name, value in result.items():
        measure = MEASURES[name]
        parts = (
            {f"{name}[{state}]": item for state, item in value.items()}
            if measure.per_state
            else {name: value}
        )
        for label, part in parts.items():
            if measure.over_time:
                curves[label + mark] = part.tolist()
            else:
                numbers.append((label + mark, part, measure.unit(time_unit)))
    tables = [Table(("measure", "value", "unit"), numbers)] if numbers else []
    if len(curves) > 1:
        tables.append(Table(tuple(curves), list(zip(*curves.values(), strict=True))))
    return tables


def _footer(result: Result) -> str:
    bands = "".join(f"{name}: {band}. " for name, band in sil.bands(result).items())
    return (f"{bands}{sil.CAVEAT}\n" if bands else "") + result.account()
