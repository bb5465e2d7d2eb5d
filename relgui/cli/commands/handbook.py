"""relgui handbook"""

from argparse import ArgumentParser, Namespace

from relgui.cli import options
from relgui.cli.fit_options import add_adoption, adopt
from relgui.cli.output import emit, warn
from relgui.study.fitting.updating import handbook
from relgui.study.views.plot_data import Table

_SHOWN = ("mean", "p5", "p50", "p95")


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("rate", metavar="RATE", help='the handbook\'s median, such as 0.5/year or "500 FIT"')
    add("--error-factor", metavar="F", required=True, help="its 95th percentile over its median, such as 3")
    add("--failures", metavar="N", required=True, help="how many the plant has had")
    add("--exposure", metavar="TIME", required=True, help='the running time of all its units, as "40 years"')
    add(
        "--time-unit",
        metavar="UNIT",
        default="h",
        help="that of the result and of plain numbers; by default h",
    )
    options.add_output(parser)
    add_adoption(parser)


def run(arguments: Namespace) -> None:
    rate = handbook(
        arguments.rate, arguments.error_factor, arguments.failures, arguments.exposure, arguments.time_unit
    )
    warn(rate.warnings)
    adopt(arguments, rate.put_on)
    table = Table(_SHOWN, [tuple(getattr(rate, name) for name in _SHOWN)])
    emit(arguments, [table], rate.content(), rate.summary)
