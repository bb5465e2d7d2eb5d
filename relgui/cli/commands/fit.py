"""relgui fit"""

import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from relgui.base.errors import ModelError
from relgui.cli import options
from relgui.cli.fit_options import add_adoption, adopt
from relgui.cli.output import aligned, emit, warn, write
from relgui.formats.field_data.api import fit
from relgui.formats.field_data.dates import DATE_ORDERS
from relgui.formats.field_data.roles import ROLES
from relgui.study.fitting.likelihood import LAWS
from relgui.study.fitting.ranking import SAMPLE_TITLES
from relgui.study.fitting.result import FitResult
from relgui.study.views.plot_data import Cell, Table

_PASSED_ON = ("failed", "date_order", "decimal", "time_unit", "start", "end", "units", "sheet", "encoding")
_WIDTH = 100


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("data", metavar="DATA", help="lives, repair times or a log of outages, as CSV, text or .xlsx")
    add("--law", metavar="NAME", action="append", help=f"of {', '.join(LAWS)}; repeatable, by default all")
    add("--confidence", metavar="SHARE", type=float, default=0.95, help="of the intervals; by default 0.95")
    add("--plot", metavar="FIGURE", type=Path, help="write the probability plot as .svg, .pdf or .png")
    add("--sample", choices=SAMPLE_TITLES, help="which law to plot, or to put into the model")
    options.add_output(parser)
    add = parser.add_argument_group("reading the table").add_argument
    roles = f"what a column holds, by heading or number; repeatable. The roles: {', '.join(ROLES)}"
    add("--column", metavar="COLUMN=ROLE", action="append", default=[], help=roles)
    add("--only", metavar="COLUMN=VALUES", action="append", default=[], help="take only these rows")
    add("--failed", metavar="FLAGS", help="the flag that means a failure, or several with commas between")
    add("--date-order", choices=DATE_ORDERS, help="where the dates leave it open")
    add("--decimal", metavar="MARK", help="a point or a comma, where the numbers leave it open")
    add("--time-unit", metavar="UNIT", help="that of the results, and of times that have none")
    add("--sheet", metavar="NAME", help="of a workbook")
    add("--encoding", metavar="NAME", help="such as cp1251, where the file is not Unicode")
    add = parser.add_argument_group("a log of outages").add_argument
    add("--start", metavar="WHEN", help="when the observation began")
    add("--end", metavar="WHEN", help="when it ended")
    add("--units", metavar="N", type=int, help="how many were watched, with those that never failed")
    add_adoption(parser)


def run(arguments: Namespace) -> None:
    is_readable = options.output_format(arguments) == "table"
    result = fit(
        arguments.data, arguments.law, confidence=arguments.confidence,
        columns=options.assignments(arguments.column, "--column"),
        only=options.assignments(arguments.only, "--only"),
        **{name: getattr(arguments, name) for name in _PASSED_ON},
    )  # fmt: skip
    warn(result.warnings)
    if arguments.sample and not (arguments.plot or arguments.into):
        raise ModelError("--sample chooses for --plot and --into. Give one of them, or leave it out.")
    adopt(arguments, partial(result.put_on, sample=arguments.sample))
    if arguments.plot:
        from relgui.reports.fit_plot import plot_fit

        plot_fit(result, arguments.plot, arguments.sample if len(result.rankings) > 1 else None)
    if is_readable:
        write(arguments, _readable(result))
    else:
        emit(arguments, [_numbers(result)], result.content())


def _readable(result: FitResult) -> str:
    def wrapped(lines: Iterable[str]) -> str:
        return "".join(textwrap.fill(line, _WIDTH, subsequent_indent="  ") + "\n" for line in lines)

    parts = [aligned(Table(("Column", "Holds", "Read as"), [*result.columns])), wrapped(result.notes)]
    for sample, ranking in result.rankings.items():
        parts.append(wrapped([f"{SAMPLE_TITLES[sample]}:", *ranking.summary]))
        parts += [aligned(ranking.table())] if ranking.fits else []
    return "\n".join(filter(None, parts))


def _numbers(result: FitResult) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for sample, ranking in result.rankings.items():
        rows += [
            (sample, law, name, value, *each.intervals[name], each.log_likelihood, each.aicc)
            for law, each in ranking.fits.items()
            for name, value in each.parameters.items()
        ]
        if ranking.rate_upper_bound is not None:
            rows.append((sample, "exponential", "rate", "", 0, ranking.rate_upper_bound, "", ""))
    return Table(("sample", "law", "parameter", "estimate", "low", "high", "log_likelihood", "aicc"), rows)
