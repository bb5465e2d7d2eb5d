"""The flags with which `fit` and `handbook` put their result into a model."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from relgui.base.errors import ModelError
from relgui.cli.options import model_path
from relgui.formats.native.model_file import SUFFIX, load, save
from relgui.formats.text import naming
from relgui.model.model import Model


def add_adoption(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("putting the result into a model")
    group.add_argument("--into", metavar="MODEL", help="a .relgui file, or the name of an example")
    targets = 'a block, an arrow as "S0->S1", or the parameter that is a diagram\'s rate; repeatable'
    group.add_argument("--on", metavar="TARGET", action="append", help=targets)
    group.add_argument("--save", metavar="FILE", type=Path, help="where to write the changed model")


def adopt(arguments: Namespace, put_on: Callable[[Model, list[str]], list[str]]) -> None:
    missing = [f"--{flag}" for flag in ("into", "on", "save") if not getattr(arguments, flag)]
    if len(missing) == 3:
        return
    if missing:
        raise ModelError(f"--into, --on and --save go together. Give {' and '.join(missing)} too.")
    if arguments.save.suffix.lower() != SUFFIX:
        raise ModelError(f"--save writes a model. End its name in {SUFFIX}.")
    model = load(model_path(arguments.into))
    with naming(arguments.into):
        changes = put_on(model, arguments.on)
    save(model, arguments.save)
    for change in changes:
        print(f"relgui: {change}", file=sys.stderr)
