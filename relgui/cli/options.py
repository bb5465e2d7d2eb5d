"""The arguments that several commands share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relgui.base.errors import ModelError

if TYPE_CHECKING:
    from relgui.model.model import Model


def add_model(parser: ArgumentParser) -> None:
    """MODEL, with --scenario and --set."""
    parser.add_argument("model", metavar="MODEL", help="a .relgui file, or the name of an example")
    add_variant(parser)


def add_variant(parser: ArgumentParser) -> None:
    parser.add_argument("--scenario", metavar="NAME", help="use this scenario's parameter values")
    parser.add_argument(
        "--set", metavar="NAME=EXPR", action="append", default=[], dest="settings",
        help="give a parameter a value; repeatable, and wins over the scenario",
    )  # fmt: skip


def add_measures(parser: ArgumentParser, required: bool = False) -> None:
    parser.add_argument(
        "-m", "--measure", metavar="MEASURE", action="extend", nargs="+", default=[], dest="measures",
        required=required, help="what to compute; repeatable. 'relgui measures' lists them",
    )  # fmt: skip


def add_times(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--times", metavar="T", help="0,1,5 or START:STOP:STEP; by default suited to the model"
    )


def add_method(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method", choices=("exact", "published"), default="exact",
        help="'published' repeats the shortcuts of the literature, for comparison only",
    )  # fmt: skip


def add_output(parser: ArgumentParser) -> None:
    """--format and -o, for commands that print numbers."""
    parser.add_argument(
        "--format", choices=("table", "csv", "json"), help="by default a table, or as -o ends"
    )
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="write here instead of printing")


def output_format(arguments: Namespace) -> str:
    suffix = arguments.output.suffix.lower().lstrip(".") if arguments.output else ""
    return arguments.format or (suffix if suffix in ("csv", "json") else "table")


def add_scheduler(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask cluster, not on local processes"
    )


def model_path(text: str) -> Path:
    """The file of that name or, where there is none, the example."""
    from relgui.shipped_files import example_paths

    return Path(text) if Path(text).exists() else example_paths().get(text, Path(text))


def load_model(arguments: Namespace) -> "Model":
    from relgui.formats.native.model_file import load

    return load(model_path(arguments.model))


def variant(arguments: Namespace) -> dict[str, Any]:
    """The `scenario` and `parameters` keywords of the Python API."""
    return {"scenario": arguments.scenario, "parameters": assignments(arguments.settings, "--set")}


def assignments(texts: list[str], flag: str) -> dict[str, str]:
    pairs = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not (equals and name.strip() and value.strip()):
            raise ModelError(f"{flag} {text} lacks a name or a value. Write {flag} NAME=VALUE.")
        pairs[name.strip()] = value.strip()
    return pairs
