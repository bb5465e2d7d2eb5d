"""relgui formula"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from relgui.base.errors import ModelError
from relgui.cli import options
from relgui.cli.output import warn, write
from relgui.study.equations.api import of_measure
from relgui.study.equations.formulas import TIME_LIMIT, formula
from relgui.study.equations.notation import expression
from relgui.study.equations.writing import latex


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("-m", "--measure", required=True, help="a curve, given in t, or a single number")
    parser.add_argument(
        "--laplace", action="store_true", help="give the curve's Laplace transform, in s and the parameters"
    )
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


def output_suffix(arguments: Namespace) -> str:
    return arguments.output.suffix.lower() if arguments.output else ""


def require_agreeing_format(arguments: Namespace) -> None:
    """Text must not be written under the name of another kind of file."""
    suffix = output_suffix(arguments)
    if suffix == ".docx" and arguments.format:
        raise ModelError(f"a .docx file is a Word document, not {arguments.format}. Leave out --format.")
    if suffix in (".pdf", ".doc", ".odt", ".xlsx", ".png", ".svg"):
        raise ModelError(
            f"equations are not written as {suffix}. End the name in .docx, .tex, .txt or .json."
        )


def write_as_asked(arguments: Namespace, text: str, latex_source: str, content: dict[str, object]) -> None:
    chosen = arguments.format or {".tex": "latex", ".json": "json"}.get(output_suffix(arguments))
    if chosen == "json":
        text = json.dumps(content | {"latex": latex_source, "method": arguments.method}, ensure_ascii=False)
    write(arguments, (latex_source if chosen == "latex" else text).rstrip("\n") + "\n")


def run(arguments: Namespace) -> None:
    model = options.load_model(arguments)
    require_agreeing_format(arguments)
    result = formula(
        model, arguments.measure,
        method=arguments.method, time_limit=arguments.time_limit, laplace=arguments.laplace,
        **options.variant(arguments),
    )  # fmt: skip
    # Standard output holds the expression alone, so the method is named beside it.
    note = [] if result.method == "exact" else [f"This formula is made by the {result.method} method."]
    warn([*result.warnings, *note])
    if output_suffix(arguments) == ".docx":
        from relgui.reports.equations.files import save_equations

        shown = of_measure(model, arguments.measure, result, arguments.laplace)
        save_equations(shown, arguments.output)
        return
    content = {"measure": arguments.measure, "formula": result, "warnings": result.warnings}
    write_as_asked(arguments, result, latex(expression(result)), content)
