"""Finds, runs and parses the code in a page of the manual. CONTRIBUTING.md states the convention."""

import io
import json
import re
import shlex
import textwrap
import warnings
from argparse import ArgumentParser
from contextlib import redirect_stdout
from importlib import import_module
from importlib.util import find_spec
from itertools import groupby

from relgui.base.errors import RelguiWarning
from relgui.cli.main import COMMANDS, main

NOT_RUN = "not-run"
FENCE = re.compile(r"^ *```([^`\n]*)\n(.*?)^ *```$", re.DOTALL | re.MULTILINE)


def prose(text):
    return FENCE.sub("", text)


def run_page(text):
    """Run a page's blocks in order in the current folder, and return the names that its Python defines."""
    names = {}
    for fence in FENCE.finditer(text):
        try:
            _run_block(fence[1], textwrap.dedent(fence[2]), names)
        except (Exception, SystemExit) as error:
            line = text.count("\n", 0, fence.start()) + 1
            raise AssertionError(f"the block at line {line} fails: {error!r}\n{fence[0]}") from error
    return names


def parse_inline_commands(text):
    for span in re.findall(r"`((?:relgui|python) [^`]+)`", prose(text)):
        synopsis = re.sub(r"[\[\]]|\.\.\.", "", span)
        words = ["1" if word == "N" else word for word in shlex.split(synopsis)]
        if len(words) == 2 and words[1] in COMMANDS:
            continue  # It only names the command.
        try:
            _parse(words)
        except SystemExit:
            raise AssertionError(f"`{span}` has wrong arguments") from None


def _run_block(label, code, names):
    assert label, "a block names its language"
    language, *marks = label.split()
    assert marks in ([], [NOT_RUN]), f"only {NOT_RUN} may follow the language"
    assert language not in ("bash", "shell", "py", "pycon"), "write sh, console or python"
    if language == "python":
        program = compile(code, "<manual>", "exec")
        if not marks:
            with warnings.catch_warnings(action="ignore", category=RelguiWarning):  # Advice, not failure.
                exec(program, names)
    elif language == "json":
        json.loads(f"{{{code}}}" if code.startswith('"') else code)
    elif language == "sh":
        for words in _commands(code):
            (_parse if marks else _run)(words)
    elif language == "console":
        assert code.startswith("$ "), "a console block starts with a command"
        for step in re.split(r"^\$ ", code.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
            line, _, shown = step.partition("\n")
            printed = "".join((_parse if marks else _run)(words) or "" for words in _commands(line))
            assert marks or printed.split() == shown.split(), f"it prints {printed}"


def _commands(code):
    for line in code.replace("\\\n", " ").splitlines():
        for is_joint, words in groupby(shlex.split(line, comments=True), lambda word: word == "&&"):
            if not is_joint:
                yield list(words)


def _run(words):
    assert words[0] == "relgui" and words[1:] and words[1] in COMMANDS, f"mark the block {NOT_RUN}"
    assert "--scheduler" not in {word.partition("=")[0] for word in words}, f"mark the block {NOT_RUN}"
    assert not {"|", ">", ">>", "<"} & set(words), "pipes and redirection are not run"
    with redirect_stdout(io.StringIO()) as output:
        status = main(words[1:])
    assert status == 0, f"{shlex.join(words)} exits with {status}"
    return output.getvalue()


def _parse(words):
    program, *arguments = words
    program = program.rpartition("/")[2]
    if program == "relgui":
        name = arguments.pop(0) if arguments and arguments[0] in COMMANDS else "window"
        parser = ArgumentParser(f"relgui {name}")
        import_module(f"relgui.cli.commands.{name}").configure(parser)
        if arguments not in (["--help"], ["--version"]):
            parser.parse_args(arguments)
    elif program.startswith("python") and arguments[:1] == ["-m"]:
        module = arguments[1].removesuffix(".NAME")
        assert find_spec(module), f"there is no module {module}"
