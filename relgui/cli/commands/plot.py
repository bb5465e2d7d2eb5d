"""relgui plot"""

from argparse import ArgumentParser, Namespace

from relgui.cli import options
from relgui.cli.figure_options import add_destination, add_figure_options, figure_options
from relgui.reports.api import plot
from relgui.study.views.catalog import PLOT_KINDS
from relgui.study.views.looks import LEGEND_PLACES, LOOKS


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
    parser.add_argument(
        "--band", action="store_true", default=None, help="shade what the uncertain parameters allow"
    )
    add_destination(
        parser, "FILE", "the plot as .svg, .pdf, .eps, .png or .tiff, or its table as .csv, .xlsx or .tex"
    )
    _add_looks(parser)
    add_figure_options(parser, ("title", "x-title", "y-title"))


def _add_looks(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("look")
    for axis in "xy":
        group.add_argument(
            f"--{axis}-range", metavar="FROM:TO", help=f"the ends of the {axis} axis; one may be left out"
        )
    group.add_argument("--legend", metavar="PLACE", help=", ".join(LEGEND_PLACES))
    group.add_argument("--target", metavar="VALUE", help="draw a level line at this height")
    group.add_argument("--target-name", metavar="TEXT", help="what the legend calls that line")
    for aspect, example in (("name", "'Two pumps'"), ("style", "'red dashed circles thick'")):
        group.add_argument(
            f"--curve-{aspect}", dest=f"curve_{aspect}s", nargs=2, metavar=("CURVE", aspect.upper()),
            action="append", help=f"for a curve, by its name or number, such as: 1 {example}; repeatable",
        )  # fmt: skip


def run(arguments: Namespace) -> None:
    looks = {name: getattr(arguments, name) for name in LOOKS}
    looks |= {name: dict(pairs) for name, pairs in looks.items() if isinstance(pairs, list)}
    plot(
        options.load_model(arguments), arguments.measures, arguments.times, output=arguments.output,
        view=arguments.view, kind=arguments.kind, vary=options.varied(arguments.vary),
        compare=arguments.compare, log_x=arguments.log_x, log_y=arguments.log_y, method=arguments.method,
        time_unit=arguments.time_unit, band=arguments.band, **looks, **options.variant(arguments),
        **figure_options(arguments),
    )  # fmt: skip
