"""The entry point. Each command is a module with `configure(parser)` and `run(arguments)`."""

import errno
import os
import sys
import warnings
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from relgui import __version__
from relgui.base.errors import RelguiError, RelguiWarning, nearest
from relgui.base.loading import load_for_good

COMMANDS = {
    "check": "list a model's problems",
    "fit": "fit time laws to lives, repair times or a log of outages",
    "handbook": "update a handbook's failure rate by the plant's own failures",
    "solve": "compute measures",
    "sweep": "compute measures against parameters",
    "sensitivity": "differentiate measures by parameters",
    "uncertainty": "give percentiles of measures whose parameters are uncertain",
    "importance": "rank the blocks by how much they matter",
    "cutsets": "count and list the sets of blocks that stop the system",
    "contract": "find the chance of missing an availability target, and what can be promised",
    "formula": "print a measure as one expression",
    "equations": "print the state equations",
    "simulate": "estimate measures by Monte Carlo",
    "optimize": "find the best parameter values under constraints",
    "plot": "export a plot as SVG, PDF, EPS, PNG or TIFF",
    "diagram": "export the diagram as SVG, PDF, EPS, PNG, TIFF or TikZ",
    "report": "write a report as Word or PDF",
    "export": "export all saved plots and tables into a folder",
    "convert": "read or write another tool's format",
    "measures": "list the measures",
    "examples": "list the examples",
}
BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    _prepare_streams()
    name = words.pop(0) if words and words[0] in COMMANDS else "window"
    parser = _parser(name)
    if name == "window" and words and not Path(words[0]).exists() and (meant := _meant_command(words[0])):
        parser.error(f"there is no command or file '{words[0]}'. Did you mean '{meant}'?")
    # Only the chosen command is imported, which keeps the start quick.
    command = load_for_good(f"relgui.cli.commands.{name}")
    parser.register("action", None, import_module("relgui.cli.options").Once)
    command.configure(parser)
    arguments = parser.parse_args(words)
    try:
        return _run(command, arguments)
    except RelguiError as error:
        print(f"relgui: {_with_file(str(error), arguments)}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # A launcher without a console has no streams.
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8")  # A redirected stream on Windows cannot otherwise take λ.


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports a pipe whose reader has gone as an invalid argument, of no file."""
    return isinstance(error, BrokenPipeError) or (error.errno == errno.EINVAL and error.filename is None)


def _parser(name: str) -> ArgumentParser:
    if name in COMMANDS:
        return ArgumentParser(
            f"relgui {name}", description=COMMANDS[name][0].upper() + COMMANDS[name][1:] + "."
        )
    listing = "\n".join(f"  {command:<13}{summary}" for command, summary in COMMANDS.items())
    parser = ArgumentParser(
        "relgui",
        usage="relgui [MODEL]\n       relgui COMMAND ...",
        description="Draw and solve state diagrams of repairable systems. No command opens the window.",
        epilog=f"commands (each has --help):\n{listing}",
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"relgui {__version__}")
    return parser


def _meant_command(word: str) -> str | None:
    return nearest(word, COMMANDS) if word.isalpha() else None


def _run(command: Any, arguments: Namespace) -> int:
    from relgui.base.parallel import allow_local_processes
    from relgui.base.progress import watched_by
    from relgui.cli.output import ProgressLine, warn

    allow_local_processes()
    progress = ProgressLine()
    with warnings.catch_warnings(), watched_by(progress):
        warnings.simplefilter("always", RelguiWarning)
        warnings.showwarning = lambda message, *_, **__: warn([str(message)])
        try:
            status = command.run(arguments) or 0
            sys.stdout.flush()  # A closed pipe shows here, and not as a traceback when Python ends.
            return status
        finally:
            progress.clear()


def _with_file(message: str, arguments: Namespace) -> str:
    file = getattr(arguments, "model", None)
    return message if not file or str(Path(file)) in message.split(": ")[0] else f"{file}: {message}"
