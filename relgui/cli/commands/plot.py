"""relgui plot"""

from argparse import ArgumentParser, Namespace

from relgui.cli import options
from relgui.cli.figure_options import add_destination, add_figure_options, figure_options
from relgui.reports.api import plot
from relgui.study.views.catalog import PLOT_KINDS


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    options.add_measures(parser)
    options.add_times(parser)
    options.add_method(parser)
    parser.set_defaults(method=None)
    parser.add_argument("--view", metavar="NAME", help="a plot saved in the model; other options change it")
    parser.add_argument(
        "--vary", metavar="NAME=VALUES", action="append", default=[],
        help="a curve for each value, or the x axis for a measure that is one number; repeatable",
    )  # fmt: skip
    parser.add_argument("--kind", choices=PLOT_KINDS, help="by default a curve or a sweep")
    parser.add_argument(
        "--compare", metavar="SCENARIO", action="append", help="also draw this scenario; repeatable"
    )
    parser.add_argument(
        "--time-unit", metavar="UNIT", help="show times in this unit; by default one that suits"
    )
    for axis in "xy":
        parser.add_argument(
            f"--log-{axis}", action="store_true", default=None, help=f"a logarithmic {axis} axis"
        )
    add_destination(parser, "FILE", "the plot as .svg, .pdf or .png, or its table as .csv, .xlsx or .tex")
    add_figure_options(parser, ("title", "x-title", "y-title"))


def run(arguments: Namespace) -> None:
    plot(
        options.load_model(arguments), arguments.measures, arguments.times, output=arguments.output,
        view=arguments.view, kind=arguments.kind, vary=options.varied(arguments.vary),
        compare=arguments.compare, log_x=arguments.log_x, log_y=arguments.log_y, method=arguments.method,
        time_unit=arguments.time_unit, **options.variant(arguments), **figure_options(arguments),
    )  # fmt: skip
