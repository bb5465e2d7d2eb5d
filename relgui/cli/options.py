"""The arguments that several commands share."""

import sys
from argparse import Action, ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relgui.base.errors import ModelError
from relgui.model.expressions.names import name_key

if TYPE_CHECKING:
    from relgui.model.model import Model


_NOT_TEXT = ("pdf", "png", "svg", "docx", "doc", "xls", "relgui")


class Once(Action):
    """Stores a flag's value, and lets no second one replace it in silence.

    Scripts override a setting by repeating it, so that only warns. A second thing to study is refused.
    """

    subjects = ("scenario", "measure", "maximize", "minimize", "view")

    def __call__(
        self, parser: ArgumentParser, namespace: Namespace, values: Any, option_string: str | None = None
    ) -> None:
        given = vars(namespace).setdefault("flags_given", {})
        if given.setdefault(self.dest, values) != values:
            twice = f"{option_string} is given twice, and takes one value."
            if self.dest in self.subjects:
                parser.error(f"{twice} Keep one.")
            print(f"relgui: warning: {twice} The last is used.", file=sys.stderr)
        setattr(namespace, self.dest, values)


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
    if suffix in _NOT_TEXT or (suffix == "xlsx" and arguments.format):
        raise ModelError(
            f"this writes text, which does not belong in a .{suffix} file. End the name in .csv, .json or "
            ".txt, or use relgui plot or relgui report."
        )
    return arguments.format or (suffix if suffix in ("csv", "json", "xlsx", "tex") else "table")


def add_scheduler(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask cluster, not on local processes"
    )


def model_path(text: str) -> Path:
    """The file of that name or, where there is none, the example."""
    from relgui.shipped_files import example_paths

    path = Path(text)
    return path if path.exists() and not path.is_dir() else example_paths().get(text, path)


def load_model(arguments: Namespace) -> "Model":
    from relgui.formats.native.model_file import load

    return load(model_path(arguments.model))


def variant(arguments: Namespace) -> dict[str, Any]:
    """The `scenario` and `parameters` keywords of the Python API."""
    return {"scenario": arguments.scenario, "parameters": assignments(arguments.settings, "--set")}


def assignments(texts: list[str], flag: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    given: dict[str, str] = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not (equals and name.strip() and value.strip()):
            raise ModelError(f"{flag} {text} lacks a name or a value. Write {flag} NAME=VALUE.")
        if given.setdefault(name_key(name.strip()), value.strip()) != value.strip():
            raise ModelError(f"{flag} gives {name.strip()} two values. Keep one.")
        pairs[name.strip()] = value.strip()
    return pairs


def varied(texts: list[str]) -> dict[str, str]:
    """The `vary` keyword. A name alone asks for values that suit."""
    vary = {name.strip(): values.strip() for name, _, values in (text.partition("=") for text in texts)}
    if len(vary) < len(texts):
        raise ModelError("--vary names a parameter twice. Join its values into one list, such as 1,2,5:9:1.")
    return vary
