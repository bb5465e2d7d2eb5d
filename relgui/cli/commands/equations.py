"""relgui equations"""

from argparse import ArgumentParser, Namespace

from relgui.cli import options
from relgui.cli.commands.formula import (
    add_symbolic_options,
    output_suffix,
    require_agreeing_format,
    write_as_asked,
)
from relgui.cli.output import warn
from relgui.study.equations.api import PARTS, equations


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument(
        "--part", choices=(*PARTS, "all"), action="extend", nargs="+", default=[], dest="parts",
        help="what to print; repeatable. By default the state equations and their Laplace transforms",
    )  # fmt: skip
    parser.add_argument(
        "--general-repair", action="store_true",
        help="the whole derivation, with each repair rate as a function of the elapsed repair time",
    )  # fmt: skip
    add_symbolic_options(parser)


def run(arguments: Namespace) -> None:
    require_agreeing_format(arguments)
    parts = PARTS if "all" in arguments.parts else arguments.parts or PARTS[:2]
    result = equations(
        options.load_model(arguments), parts,
        method=arguments.method, time_limit=arguments.time_limit, general_repair=arguments.general_repair,
        **options.variant(arguments),
    )  # fmt: skip
    warn(result.warnings)
    if output_suffix(arguments) in (".docx", ".tex") and not arguments.format:
        from relgui.reports.equations.files import save_equations

        save_equations(result, arguments.output)
    else:
        content: dict[str, object] = {"text": result.text, "warnings": result.warnings}
        write_as_asked(arguments, result.text, result.latex, content)
