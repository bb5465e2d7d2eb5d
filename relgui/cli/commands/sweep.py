"""relgui sweep"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np

from relgui.base.dask_cluster import cluster
from relgui.base.errors import ModelError
from relgui.base.numbers import format_number
from relgui.cli import options
from relgui.cli.output import emit_result
from relgui.model.model import Model
from relgui.study.measures.catalog import Measure, measure_named, method_mark
from relgui.study.solving import by_state
from relgui.study.sweeps import Sweep, point_text, sweep
from relgui.study.views.charts import cells
from relgui.study.views.plot_data import Table


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument(
        "--vary", metavar="NAME=VALUES", action="extend", nargs="+", required=True,
        help="0,1,5 or START:STOP:STEP, or just NAME for values that suit; several are varied in turn",
    )  # fmt: skip
    options.add_measures(parser, required=True)
    options.add_times(parser)
    parser.add_argument("--grid", action="store_true", help="vary the parameters together, not in turn")
    parser.add_argument(
        "--matrix", action="store_true", help="a grid of two parameters as a table: one down, one across"
    )
    parser.add_argument(
        "--derivative", metavar="NAME", nargs="?", const=True, default=False,
        help="sweep the measures' derivative by the varied parameter, or by NAME",
    )  # fmt: skip
    parser.add_argument("--elasticity", action="store_true", help="sweep their elasticity")
    options.add_method(parser)
    options.add_scheduler(parser)
    options.add_output(parser)


def run(arguments: Namespace) -> None:
    model = options.load_model(arguments)
    vary = options.varied(arguments.vary)
    if arguments.matrix and (len(vary) != 2 or options.output_format(arguments) == "json"):
        raise ModelError("--matrix makes a table of two parameters. Vary just two, and do not ask for JSON.")
    arguments.grid |= arguments.matrix
    with cluster(arguments.scheduler) as executor:
        result = sweep(
            model, arguments.measures, arguments.times, vary=vary, grid=arguments.grid,
            derivative=arguments.derivative, elasticity=arguments.elasticity,
            method=arguments.method, executor=executor, **options.variant(arguments),
        )  # fmt: skip
    more = {
        "failures": [{"at": point, "reason": reason} for point, reason in result.failures],
        "parameters": list(result.varied),
        "values": result.varied if len(result.varied) > 1 else next(iter(result.varied.values())),
    }
    emit_result(arguments, result, list(_tables(result, model, arguments)), more, result.account())


def _tables(result: Sweep, model: Model, arguments: Namespace) -> Iterator[Table]:
    """A table for each parameter that is varied in turn, or one for a grid."""
    in_turn = result.in_turn
    for group in [[name] for name in result.varied] if in_turn else [list(result.varied)]:
        numbers = {measure_named(m, model): item[group[0]] if in_turn else item for m, item in result.items()}
        axes = {name: result.varied[name] for name in group}
        table = _table(axes, result.times, numbers, result.pattern(group[0]) + method_mark(result.method))
        yield from _matrices(table, axes, result.times) if arguments.matrix else [table]


def _matrices(table: Table, axes: dict[str, np.ndarray], times: np.ndarray) -> Iterator[Table]:
    """From a row for each point, a table for each measure and time."""
    (down, rows), (across, columns) = axes.items()
    instants = [f" at {format_number(time)}" for time in times] if table.columns[2:3] == ("time",) else [""]
    headings = [point_text({across: value}) for value in columns.tolist()]
    for at in range(2 + (instants != [""]), len(table.columns)):
        cube = np.array([row[at] for row in table.rows], dtype=object).reshape(len(rows), len(columns), -1)
        for index, instant in enumerate(instants):
            lines = [(value, *line) for value, line in zip(cells(rows), cube[..., index], strict=True)]
            yield Table((f"{table.columns[at]}{instant} by {down}", *headings), lines)


def _table(
    axes: dict[str, np.ndarray], times: np.ndarray, numbers: Mapping[Measure, Any], pattern: str
) -> Table:
    """A row for each point and, where a measure is a curve, for each time."""
    has_curves = any(measure.over_time for measure in numbers)
    places = list(product(*map(cells, axes.values()), *([cells(times)] if has_curves else [])))
    columns = {}
    for measure, item in numbers.items():
        for state, array in by_state(measure, item):
            label = pattern.format(f"{measure.name}[{state}]" if state else measure.name)
            columns[label] = cells(np.repeat(array, len(places) // array.size))
    rows = [(*place, *row) for place, *row in zip(places, *columns.values(), strict=True)]
    return Table((*axes, *(["time"] if has_curves else []), *columns), rows)
