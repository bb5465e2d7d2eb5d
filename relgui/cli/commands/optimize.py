"""relgui optimize"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from relgui.base.dask_cluster import cluster
from relgui.cli import options
from relgui.cli.output import emit, warn
from relgui.study.optimization.api import optimize
from relgui.study.optimization.pareto import pareto_front, pareto_plot_data
from relgui.study.views.plot_data import Table

_LISTED_DESIGNS = 12


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument(
        "--vary", metavar="NAME=VALUES", action="extend", nargs="+", required=True,
        help="values to try, as 2,3,4 or START:STOP:STEP; LOW:HIGH searches the whole interval",
    )  # fmt: skip
    goal = parser.add_mutually_exclusive_group(required=True)
    for flag in ("maximize", "minimize"):
        goal.add_argument(
            f"--{flag}", metavar="MEASURE", help="a measure, a parameter, or an expression of both"
        )
    parser.add_argument(
        "--subject-to", metavar='"EXPR <= EXPR"', action="append", default=[],
        help="a constraint on measures and parameters; repeatable",
    )  # fmt: skip
    parser.add_argument(
        "--cost", metavar="EXPR", help="the front's other axis; by default the first constraint's"
    )
    parser.add_argument("--times", metavar="T", help="the one time at which a curve is read")
    parser.add_argument("--plot", metavar="FIGURE", type=Path, help="draw the front to this file")
    options.add_method(parser)
    options.add_scheduler(parser)
    options.add_output(parser)


def run(arguments: Namespace) -> None:
    model = options.load_model(arguments)
    with cluster(arguments.scheduler) as executor:
        optimum = optimize(
            model,
            options.varied(arguments.vary),
            maximize=arguments.maximize,
            minimize=arguments.minimize,
            subject_to=arguments.subject_to,
            cost=arguments.cost,
            times=arguments.times,
            method=arguments.method,
            executor=executor,
            **options.variant(arguments),
        )
    warn(optimum.warnings)
    plot_data = pareto_plot_data(optimum)
    if arguments.plot:
        from relgui.reports.api import save_plot_data

        save_plot_data(plot_data, arguments.plot)
    content = {
        "best": optimum.best,
        "value": optimum.value,
        "front": [{"parameters": d.parameters, "values": d.values} for d in pareto_front(optimum)],
        "method": arguments.method,
        "warnings": optimum.warnings,
        "at_edge": {edge.name: "upper" if edge.upper else "lower" for edge in optimum.edges},
        "estimates": optimum.estimates,
    }
    table = plot_data.table
    if options.output_format(arguments) == "table":
        table = Table(table.columns, table.rows[:_LISTED_DESIGNS])
    footer = f"The best {len(table.rows)} of {len(optimum.designs)} designs. Method: {arguments.method}."
    emit(arguments, [table], content, footer)
