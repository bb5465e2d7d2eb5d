"""relgui check"""

import sys
from argparse import ArgumentParser, Namespace

from relgui.cli import options
from relgui.cli.main import BAD_INPUT
from relgui.cli.output import emit
from relgui.study.kinds.processes import check
from relgui.study.views.plot_data import Table


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    options.add_output(parser)


def run(arguments: Namespace) -> int:
    problems = check(options.load_model(arguments), **options.variant(arguments))
    errors = sum(problem.severity == "error" for problem in problems)
    for problem in problems:
        print(f"relgui: {arguments.model}: {problem.severity}: {problem}", file=sys.stderr)
    if arguments.format in ("csv", "json") or arguments.output:
        columns = ("severity", "place", "message")
        table = Table(columns, [(p.severity, p.place.text if p.place else "", p.message) for p in problems])
        emit(arguments, [table], {"problems": [dict(zip(columns, row, strict=True)) for row in table.rows]})
    elif not errors:
        print(f"{arguments.model}: {'it can be solved' if problems else 'no problems'}.")
    return BAD_INPUT if errors else 0
