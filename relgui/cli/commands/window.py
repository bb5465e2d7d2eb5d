"""relgui [MODEL]: the window or, where none can open, the reason and the results."""

import sys
from argparse import ArgumentParser, Namespace

from relgui.base.errors import ModelError
from relgui.base.loading import load_for_good
from relgui.cli import options
from relgui.cli.display import obstacle
from relgui.cli.main import BAD_INPUT, main


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", nargs="?", help="a file to open, or the name of an example")
    options.add_variant(parser)


def run(arguments: Namespace) -> int:
    if not arguments.model and (arguments.scenario or arguments.settings):
        raise ModelError("--scenario and --set need a model. Name its file first.")
    reason = obstacle()
    if reason is None:
        load_for_good("relgui.gui.application")
        from relgui.gui.application import run_window

        path = options.model_path(arguments.model) if arguments.model else None
        return run_window(path, **options.variant(arguments))
    print(f"relgui: {reason}", file=sys.stderr)
    if not arguments.model:
        print("relgui: the commands need no window; 'relgui --help' lists them.", file=sys.stderr)
        return BAD_INPUT
    print("relgui: printing the results instead.", file=sys.stderr)
    flags = [f"--set={setting}" for setting in arguments.settings]
    flags += [f"--scenario={arguments.scenario}"] if arguments.scenario else []
    return main(["solve", *flags, "--", arguments.model])
