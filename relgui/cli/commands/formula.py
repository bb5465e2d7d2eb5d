"""relgui formula"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from relgui.cli import options
from relgui.cli.output import warn, write
from relgui.study.equations.formulas import TIME_LIMIT, formula
from relgui.study.equations.notation import expression
from relgui.study.equations.writing import latex


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("-m", "--measure", required=True, help="a curve, given in t, or a single number")
    add_symbolic_options(parser)


def add_symbolic_options(parser: ArgumentParser) -> None:
    options.add_method(parser)
    parser.add_argument(
        "--time-limit", metavar="SECONDS", type=float, default=TIME_LIMIT,
        help=f"give up on a formula after this long; by default {TIME_LIMIT:g}",
    )  # fmt: skip
    parser.add_argument(
        "--format", choices=("text", "table", "latex", "json"), metavar="text|latex|json",
        help="by default text, or as -o ends",
    )  # fmt: skip
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="write here instead of printing")


def write_as_asked(arguments: Namespace, text: str, latex_source: str, content: dict[str, object]) -> None:
    suffix = arguments.output.suffix.lower() if arguments.output else ""
    chosen = arguments.format or {".tex": "latex", ".json": "json"}.get(suffix)
    if chosen == "json":
        text = json.dumps(content | {"latex": latex_source, "method": arguments.method}, ensure_ascii=False)
    write(arguments, (latex_source if chosen == "latex" else text).rstrip("\n") + "\n")


def run(arguments: Namespace) -> None:
    result = formula(
        options.load_model(arguments), arguments.measure,
        method=arguments.method, time_limit=arguments.time_limit, **options.variant(arguments),
    )  # fmt: skip
    # Standard output holds the expression alone, so the method is named beside it.
    note = [] if result.method == "exact" else [f"This formula is made by the {result.method} method."]
    warn([*result.warnings, *note])
    content = {"measure": arguments.measure, "formula": result, "warnings": result.warnings}
    write_as_asked(arguments, result, latex(expression(result)), content)
