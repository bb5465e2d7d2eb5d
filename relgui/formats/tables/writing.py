"""A model as tables of cells: a transition list or a matrix, with its states, parameters and settings."""

from collections.abc import Iterable, Mapping
from itertools import zip_longest

from relgui.assembly.assemble import assemble
from relgui.base.errors import ModelError
from relgui.base.numbers import Value, tidy
from relgui.formats.fields import Fields, arrow_fields, setting_fields, state_fields
from relgui.model.expressions.names import name_key
from relgui.model.model import Model

Cells = list[list[Value]]

MAX_MATRIX_STATES = 2000
_IN_PARAMETER_TABLE = ("parameters", "parameter_descriptions", "scenarios")


def list_tables(model: Model) -> dict[str, Cells]:
    arrows = _table(("from", "to", "rate", "kind"), map(arrow_fields, model.transitions))
    return {"Transitions": arrows} | _other_tables(model)


def matrix_tables(model: Model) -> dict[str, Cells]:
    """The generator in numbers, so that a spreadsheet can compute with it."""
    if len(model.graph) > MAX_MATRIX_STATES:
        raise ModelError(
            f"a table of the matrix is for at most {MAX_MATRIX_STATES:,} states. "
            "Write a transition list, or Matrix Market."
        )
    chain = assemble(model, model.scope())
    rows = zip(chain.names, chain.generator().toarray().tolist(), strict=True)
    matrix: Cells = [["", *chain.names]]
    for name, row in rows:
        matrix.append([name, *map(tidy, row)])
    return {"Matrix": matrix} | _other_tables(model)


def parameter_tables(model: Model) -> dict[str, Cells]:
    scenarios = {
        f"scenario: {scenario}": {name_key(name): value for name, value in values.items()}
        for scenario, values in model.scenarios.items()
    }
    rows = (
        {"parameter": name, "value": value, "description": model.parameter_descriptions.get(name, "")}
        | {header: values.get(name_key(name), "") for header, values in scenarios.items()}
        for name, value in model.parameters.items()
    )
    return {"Parameters": _table(("parameter", "value"), rows)}


def side_by_side(tables: Mapping[str, Cells]) -> Cells:
    """One rectangle with one header row, which any program can load, and an empty column between tables."""
    blanks: list[list[Value]] = [[""] * len(cells[0]) for cells in tables.values()]
    return [
        [cell for part, blank in zip(parts, blanks, strict=True) for cell in (*(part or blank), "")][:-1]
        for parts in zip_longest(*tables.values())
    ]


def _other_tables(model: Model) -> dict[str, Cells]:
    states = ({"state": state.id} | state_fields(state) for state in model.states)
    settings: Cells = [
        [key, value] for key, value in setting_fields(model).items() if key not in _IN_PARAMETER_TABLE
    ]
    return (
        {"States": _table(("state", "status"), states)}
        | (parameter_tables(model) if model.parameters else {})
        | {"Settings": [["setting", "value"], *settings]}
    )


def _table(leading: tuple[str, ...], records: Iterable[Fields]) -> Cells:
    rows = list(records)
    columns = list(dict.fromkeys([*leading, *(key for row in rows for key in row)]))
    return [[*columns], *([row.get(column, "") for column in columns] for row in rows)]
