"""The Python functions behind `relgui convert`."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from relgui.base import units
from relgui.base.errors import ModelError, RelguiWarning
from relgui.base.numbers import Value, typed_value
from relgui.formats.catalog import format_to_write
from relgui.formats.exporting import write_file
from relgui.formats.importer.draft import Draft
from relgui.formats.importing import apply_values, read_file
from relgui.formats.text import naming
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.study.kinds.processes import to_diagram

FileName = str | os.PathLike[str]
Names = str | Iterable[str]


def import_model(
    path: FileName,
    *,
    up: Names | None = None,
    down: Names | None = None,
    initial: str | None = None,
    values: FileName | None = None,
    scenario: str | None = None,
    parameters: Mapping[str, Value] | None = None,
    time_unit: str | None = None,
    page: str | None = None,
    encoding: str | None = None,
    transpose: bool = False,
) -> Model:
    """Read a model from another tool's file. Each guess, and each gap that is left, gives a RelguiWarning.

    Args:
        path: The file to read.
        up, down: The working states, or else the others, by their ids or by the file's labels.
        initial: The state to start in.
        values: A table of parameter values, which take the place of the file's.
        scenario: A scenario whose values take the place of those.
        parameters: Values that take the place of all others.
        time_unit: The unit that the file's rates are per.
        page: A sheet or a page, by name or number.
        encoding: For text that is neither Unicode nor Western.
        transpose: The file is a matrix in which each column holds the rates that leave one state.

    Returns:
        The model, which `check` may still find unfinished.
    """
    table = None if values is None else _read_values(values, encoding)
    with naming(path):
        page = None if page is None else str(page)
        draft = read_file(Path(path), page, encoding, transpose=transpose, time_unit=time_unit)
        if time_unit is not None:
            draft.settings.time_unit = units.time_unit(time_unit).symbol
        if table:
            draft.notices += table.notices + apply_values(table.settings, draft.settings)
        draft.settings.parameters = draft.settings.variant(scenario).parameters
        draft.set_values({name: _stored(value) for name, value in (parameters or {}).items()})
        if any(option is not None for option in (up, down, initial)):
            draft = _marked(draft, up, down, initial)
    _warn(path, [*draft.gaps(), *draft.guesses()])
    if draft.only_values:
        _warn(path, ["The file holds only parameter values, so the model has no states."])
    return draft.model()


def export_model(
    model: Model,
    path: FileName,
    *,
    table: str | None = None,
    scenario: str | None = None,
    parameters: Mapping[str, Value] | None = None,
) -> None:
    """Write a model in another tool's format.

    What the format cannot hold gives a RelguiWarning, or a ModelError if the results would change without it.

    Args:
        model: The model to write.
        path: The file to write. Its ending decides the format.
        table: For CSV, TSV and xlsx: "list" (the default), "matrix" or "parameters".
        scenario: The name of a scenario whose values to use.
        parameters: Values that take the place of the model's and the scenario's.
    """
    _warn(path, write_file(model.variant(scenario, parameters), Path(path), table))


def convert(
    source: FileName, target: FileName, *, table: str | None = None, states: bool = False, **options: Any
) -> None:
    """Turn one file into another, by `import_model` and then `export_model`.

    Args:
        source, target: The files to read and to write. Either may be a `.relgui` file.
        table: As for `export_model`.
        states: Write a system of blocks as the diagram that it generates.
        options: Those of `import_model`.
    """
    with naming(target):
        format_to_write(Path(target))
    model = import_model(source, **options)
    if not model.graph and kind_of(model).is_drawn and table is None:
        _protect(source, Path(target))
    with naming(source):
        model = to_diagram(model) if states else model
    export_model(model, target, table=table)


def _read_values(path: FileName, encoding: str | None) -> Draft:
    with naming(path):
        table = read_file(Path(path), encoding=encoding)
        if all(value == "" for value in table.settings.parameters.values()):
            raise ModelError("it holds no parameter values. Head two columns parameter and value.")
    return table


def _stored(value: Value) -> Value:
    return typed_value(value) if isinstance(value, str) else value


def _marked(draft: Draft, up: Names | None, down: Names | None, initial: str | None) -> Draft:
    if up is not None and down is not None:
        raise ModelError("both the up and the down states are named. Name one of the two.")
    if not kind_of(draft.settings).is_drawn:
        draft = Draft.of(to_diagram(draft.model()))
    if up is not None:
        draft.mark_down({state.id for state in draft.states} - draft.states_named(up))
    if down is not None:
        draft.mark_down(draft.states_named(down))
    if initial is not None:
        starts = draft.states_named([initial])
        if len(starts) != 1:
            raise ModelError(f"'{initial}' names {len(starts):,} states. Name the one to start in.")
        draft.start_in(starts.pop())
    return draft


def _protect(source: FileName, target: Path) -> None:
    """Whoever converts a table of values to an existing model wants it updated, not emptied."""
    try:
        existing = read_file(target) if target.is_file() else Draft()
    except ModelError:
        return
    if existing.states or not kind_of(existing.settings).is_drawn:
        raise ModelError(
            f"{source} holds no states, and would replace the model in {target}. "
            f"To give that model these values: relgui convert {target} {target} --values {source}"
        )


def _warn(path: FileName, notices: Iterable[str]) -> None:
    for notice in notices:
        warnings.warn(f"{path}: {notice}", RelguiWarning, stacklevel=3)
