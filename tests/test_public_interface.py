"""What was released still stands: signatures, attributes, flags and JSON keys. Each may gain more.

`tests/data/public-interface.json` records a release. To add what a later release brought, run this module.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re

import pytest

import relgui
from relgui.cli.main import COMMANDS, main
from tests.models import DATA, example

RECORD = DATA / "public-interface.json"
JSON_COMMANDS = (
    "check pumping-station",
    "solve 1oo1 --times 0,100",
    "sweep two-pumps --vary MTTR=4,8 -m mttf",
    "sensitivity two-pumps -m mttf -m availability --times 10",
    "formula two-pumps -m mttf",
    "simulate two-pumps -m availability --times 10 --runs 200 --seed 1",
    "optimize two-pumps --vary MTTR=4,8 --maximize mttf",
    "measures",
    "examples",
)
RESULTS = {
    "solve": lambda model: relgui.solve(model),
    "sweep": lambda model: relgui.sweep(model, "mttf", vary={"MTTR": [4, 8]}),
    "sensitivity": lambda model: relgui.sensitivity(model, "mttf"),
    "simulate": lambda model: relgui.simulate(model, "availability", [10], runs=200, seed=1),
    "optimize": lambda model: relgui.optimize(model, vary={"MTTR": [4, 8]}, maximize="mttf"),
    "formula": lambda model: relgui.formula(model, "mttf"),
    "equations": lambda model: relgui.equations(model),
    "model": lambda model: model,
}


def arguments(name):
    """Each argument as [name, kind, whether it is required]."""
    owner, _, method = name.partition(".")
    function = getattr(getattr(relgui, owner), method) if method else getattr(relgui, owner)
    if isinstance(function, type) and issubclass(function, Warning):
        return []
    parameters = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, p.default is p.empty and "VAR" not in p.kind.name] for p in parameters]


def printed(words):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        main(words)
    return output.getvalue()


def flags(command):
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", printed([command, "--help"]))))


def json_keys(command):
    def paths(value, path):
        if isinstance(value, dict):
            return {path}.union(*(paths(item, f"{path}/{key}") for key, item in value.items()))
        return {path}.union(*(paths(item, path) for item in value)) if isinstance(value, list) else {path}

    return sorted(paths(json.loads(printed([*command.split(), "--format", "json"])), ""))


def attributes(result):
    names = {field.name for field in dataclasses.fields(result)} if dataclasses.is_dataclass(result) else ()
    return sorted(name for name in names if not name.startswith("_"))


def present_interface():
    methods = "add_state add_transition update_state update_transition remove_state remove_transition copy"
    names = [*relgui.__all__, *(f"Model.{method}" for method in methods.split())]
    return {
        "signatures": {name: arguments(name) for name in names},
        "attributes": {name: attributes(make(example("two-pumps"))) for name, make in RESULTS.items()},
        "flags": {command: flags(command) for command in COMMANDS},
        "json": {command: json_keys(command) for command in JSON_COMMANDS},
    }


def released(part):
    return json.loads(RECORD.read_text("utf-8"))[part].items() if RECORD.exists() else ()


@pytest.mark.parametrize(("name", "before"), released("signatures"))
def test_calls_that_were_valid_still_are(name, before):
    now = arguments(name)
    kept = {argument for argument, _, _ in before}
    was_required = {argument for argument, _, required in before if required}

    def positional(listed):
        return [argument for argument, kind, _ in listed if kind.startswith("POSITIONAL")]

    assert positional(now)[: len(positional(before))] == positional(before)
    assert kept <= {argument for argument, _, _ in now}
    assert {argument for argument, _, required in now if required} <= was_required


@pytest.mark.parametrize(("name", "before"), released("attributes"))
def test_results_keep_their_attributes(name, before):
    result = RESULTS[name](example("two-pumps"))
    assert [attribute for attribute in before if not hasattr(result, attribute)] == []


@pytest.mark.parametrize(("command", "before"), released("flags"))
def test_commands_keep_their_flags(command, before):
    assert set(before) <= set(flags(command))


@pytest.mark.parametrize(("command", "before"), released("json"))
def test_json_keeps_its_keys(command, before):
    assert set(before) <= set(json_keys(command))


def test_the_record_is_there():
    assert len(released("signatures")) > 30


if __name__ == "__main__":
    parts = (
        f' "{part}": {{\n'
        + ",\n".join(f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
        + "\n }"
        for part, entries in present_interface().items()
    )
    RECORD.write_text("{\n" + ",\n".join(parts) + "\n}\n", "utf-8")
