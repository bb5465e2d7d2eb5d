"""relgui sensitivity"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from relgui.base.dask_cluster import cluster
from relgui.cli import options
from relgui.cli.output import emit_result
from relgui.model.model import Model
from relgui.study.measures.catalog import measure_named, method_mark
from relgui.study.sensitivity.api import Sensitivity, sensitivity
from relgui.study.solving import by_state
from relgui.study.views.charts import cells
from relgui.study.views.plot_data import Table


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    options.add_measures(parser, required=True)
    options.add_times(parser)
    parser.add_argument(
        "--wrt", metavar="NAME", action="extend", nargs="+", default=[],
        help="differentiate by this parameter; repeatable. By default, by all",
    )  # fmt: skip
    parser.add_argument(
        "--elasticity", action="store_true", help="give curves, and JSON's measures, as elasticities"
    )
    options.add_method(parser)
    options.add_scheduler(parser)
    options.add_output(parser)


def run(arguments: Namespace) -> None:
    model = options.load_model(arguments)
    with cluster(arguments.scheduler) as executor:
        result = sensitivity(
            model, arguments.measures, arguments.times, wrt=arguments.wrt, elasticity=arguments.elasticity,
            method=arguments.method, executor=executor, **options.variant(arguments),
        )  # fmt: skip
    tables = [_numbers(result, model), _curves(result, model, arguments.elasticity)]
    more = {"derivatives": result.derivatives, "elasticities": result.elasticities, "at": result.at}
    emit_result(arguments, result, [table for table in tables if table.rows], more, result.account())


def _numbers(result: Sensitivity, model: Model) -> Table:
    slopes, elasticities = (
        _parts(each, model, over_time=False) for each in (result.derivatives, result.elasticities)
    )
    rows = [
        (label + method_mark(result.method), name, result.at[name], *cells([slope, elasticity]))
        for (label, name, slope), (_, _, elasticity) in zip(slopes, elasticities, strict=True)
    ]
    return Table(("measure", "parameter", "value", "derivative", "elasticity"), rows)


def _curves(result: Sensitivity, model: Model, elasticity: bool) -> Table:
    pattern = ("elasticity of {} by {}" if elasticity else "d {} / d {}") + method_mark(result.method)
    columns = {
        pattern.format(*names): cells(curve)
        for *names, curve in _parts(result.measures, model, over_time=True)
    }
    rows = zip(cells(result.times), *columns.values(), strict=True) if columns else ()
    return Table(("time", *columns), list(rows))


def _parts(measures: dict[str, Any], model: Model, over_time: bool) -> Iterator[tuple[str, str, Any]]:
    """The label, parameter and numbers of each curve, or of each single number."""
    for measure, by_parameter in measures.items():
        known = measure_named(measure, model)
        for name, item in by_parameter.items() if known.over_time == over_time else ():
            for state, numbers in by_state(known, item):
                yield f"{measure}[{state}]" if state else measure, name, numbers
