"""relgui contract"""

from argparse import ArgumentParser, Namespace

from relgui.cli import options
from relgui.cli.output import emit, warn
from relgui.study.contracts.api import contract
from relgui.study.contracts.showing import figures_table, remarks
from relgui.study.views.plot_data import Table

_FIGURES = (
    "period", "target", "confidence", "miss_probability", "allowed_downtime", "promised_target",
    "promised_downtime", "mean_downtime", "median_downtime", "p90_downtime", "downtime_probability",
    "start",
)  # fmt: skip


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    add = parser.add_argument_group(
        "terms", "One that is left out is the one that the model keeps."
    ).add_argument
    add("--target", metavar="SHARE", help="the availability to meet, such as 99.5%%")
    add("--period", metavar="TIME", help="over which it is measured, such as '1 month'; by default a year")
    add("--start", metavar="TIME", help="how long the system has run by then; by default it is new")
    add("--confidence", metavar="SHARE", help="of the target that can be promised; by default 90%%")
    options.add_output(parser)


def run(arguments: Namespace) -> None:
    terms = {name: getattr(arguments, name) for name in ("target", "period", "start", "confidence")}
    found = contract(options.load_model(arguments), **terms, **options.variant(arguments))
    warn(found.warnings)
    figures = {name: getattr(found, name) for name in _FIGURES}
    numbers = Table(
        ("figure", "value", "unit", "low", "high"),
        [
            (name, value, found.time_unit * _is_time(name), *found.intervals.get(name, ("", "")))
            for name, value in figures.items()
            if value is not None
        ],
    )
    table = figures_table(found) if options.output_format(arguments) in ("table", "tex") else numbers
    more = {
        name: getattr(found, name) for name in ("downtimes", "exceedance", "intervals", "runs", "time_unit")
    }
    provenance = found.log.provenance("\n")
    footer = f"{remarks(found)}\n{provenance}"
    emit(arguments, [table], figures | more | vars(found.log), footer)


def _is_time(name: str) -> bool:
    return name in ("period", "start") or name.endswith("_downtime")
