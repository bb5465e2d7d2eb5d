"""From sheets to a draft: tells transition lists, matrices and parameter tables apart."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from relgui.base.errors import ModelError
from relgui.formats.importer.draft import Draft, some_of
from relgui.formats.importer.interpreting import interpret
from relgui.formats.importer.prose import values_in_prose
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.importer.values import unit_suffix
from relgui.formats.plants.equipment import read_equipment
from relgui.formats.plants.equipment_columns import find_columns
from relgui.formats.tables import lists
from relgui.formats.tables.headers import Table, Topic, find_tables
from relgui.formats.tables.matrix import Matrix, find_bare_matrix, find_named_matrix
from relgui.formats.tables.name_cleanup import join_spellings, remark_likely_typos
from relgui.formats.tables.row_sums import check_row_sums
from relgui.formats.tables.sheet import Row, Sheet
from relgui.formats.text import Source
from relgui.model.expressions.names import is_name
from relgui.model.expressions.syntax import quoted

_READERS = {
    "settings": lists.add_settings,
    "parameters": lists.add_parameters,
    "states": lists.add_states,
    "transitions": lists.add_transitions,
}
_NAMES_A_UNIT = re.compile(
    r"\bFIT\b|(?:\bper |\b1/)(?:year|yr|month|week|day|min|sec|million|10)|10\^-|\b1e-\d"
)
_STARTS_AS_NUMBER = re.compile(r"[+−-]?[.,]?\d")


@dataclass
class _Contents:
    sheet: Sheet
    matrix: Matrix | None = None
    tables: list[Table] = field(default_factory=list)
    assumed: str = ""

    @property
    def has_chain(self) -> bool:
        return self.matrix is not None or any(table.topic == "transitions" for table in self.tables)


def read_sheets(sheets: Sequence[Sheet], source: Source, prose: str = "") -> Draft:
    """One sheet gives the chain. Those that hold none may add states, parameters and settings.

    So may the `prose` around the tables of a paper, for the symbols in them.
    """
    equipment = {sheet.name: columns for sheet in sheets if (columns := find_columns(sheet))}
    contents = [_contents(sheet) for sheet in sheets if sheet.rows and sheet.name not in equipment]
    if equipment and not any(content.has_chain for content in contents):
        draft = read_equipment(equipment[page := source.choose_page(list(equipment))], source)
        if others := [sheet.name for sheet in sheets if sheet.rows and sheet.name != page]:
            draft.notices.append(f"These sheets were not read: {some_of(others)}.")
        return draft
    contents += [_contents(sheet) for sheet in sheets if sheet.name in equipment]
    if not any(content.has_chain for content in contents):
        contents = [content if content.tables else _without_headers(content.sheet) for content in contents]
    chains = {content.sheet.name: content for content in contents if content.has_chain}
    raw = RawModel("parameter values")
    chosen = [content for content in contents if not content.has_chain and content.tables]
    matrix = None
    if chains:
        chosen.append(chains[source.choose_page(list(chains))])
        matrix = chosen[-1].matrix
        raw.form = "a rate matrix" if matrix else "a transition list"
    if not chosen:
        raise ModelError(
            "no table was recognised. Head three columns from, to and rate; or give a square matrix with the "
            "states' names along its top and left; or head two columns parameter and value; or "
            "head an equipment list tag, parent, MTBF, MTTR, quantity and needed."
        )
    cells = (
        cell for content in chosen for row in content.sheet.rows if len(row.cells) > 1 for cell in row.cells
    )
    for value in values_in_prose(prose, cells) if prose else ():
        raw.parameters.append(value)
        raw.remark("Values were taken from the text", f"{value.name} = {value.text} {value.unit}".strip())
    _gather(chosen, raw)
    for content in contents:
        if not any(content is taken for taken in chosen):
            raw.remark("These sheets were not read", content.sheet.name)
    return read_matrix(matrix, raw, source) if matrix else interpret(raw)


def read_matrix(matrix: Matrix, raw: RawModel, source: Source) -> Draft:
    if matrix.is_negated():
        raise ModelError(
            "this is a rate matrix with its signs reversed, −Q: its diagonal is positive and its rates are "
            "negative. Reverse them; if each column is the state that is left, also use --transpose."
        )
    suffix = matrix.suffix(raw)
    matrix.add_to(raw, source.transpose, suffix)
    if source.transpose:
        raw.remark("The matrix was read transposed: each column is the state that is left")
    draft = interpret(raw)
    draft.by_columns = source.transpose
    if notice := check_row_sums(matrix, draft, suffix):
        draft.notices.append(notice)
    return draft


def _gather(contents: list[_Contents], raw: RawModel) -> None:
    """The chain comes last, so that the table of states sets their order."""
    tables = [table for content in contents for table in content.tables]
    for topic, add in _READERS.items():
        for table in tables:
            if table.topic == topic:
                add(table, raw)
    for table in tables:
        for header in table.ignored:
            raw.remark("These columns were not read", header)
    chain = contents[-1]
    if chain.assumed:
        raw.remark(chain.assumed)
    _remark_units(chain, raw)
    if chain.matrix:
        _remark_rows_below(chain.matrix, chain.tables, raw)
    elif not raw.is_own:
        join_spellings(raw)
        remark_likely_typos(raw)
    if any(table.topic == "states" for table in tables):
        for name in chain.matrix.names if chain.matrix else raw.states:
            if name not in raw.states or not raw.states[name].fields:
                raw.remark("These states are given no status, and count as up", name)


def _remark_units(content: _Contents, raw: RawModel) -> None:
    """A title may speak of some rates only, so a unit in it is pointed out rather than applied."""
    if content.matrix:
        end, names = (content.matrix.units or content.matrix.rows[0]).number, content.matrix.names
    else:
        end, names = min(table.header.number for table in content.tables), []
    claimed = {row.number for table in content.tables for row in (table.header, *table.rows[:20])}
    for row in content.sheet.rows[:20]:
        for title in row.cells if row.number < end and row.number not in claimed else ():
            if _NAMES_A_UNIT.search(title) and title not in names:
                raw.remark("This text names a unit that was not applied to the numbers", quoted(title))


def _remark_rows_below(matrix: Matrix, tables: list[Table], raw: RawModel) -> None:
    """They may hold a second matrix."""
    claimed = {row.number for table in tables for row in (table.header, *table.rows)}
    for row in matrix.sheet.rows:
        if row.number > matrix.rows[-1].number and row.number not in claimed and len(row.cells) > 1:
            raw.remark("These rows under the matrix were not read", matrix.sheet.where(row))


def _contents(sheet: Sheet) -> _Contents:
    tables = find_tables(sheet)
    if any(table.topic == "transitions" and table.columns.keys() & {"rate", "kind"} for table in tables):
        return _Contents(sheet, tables=tables)
    matrix = find_named_matrix(sheet)
    if matrix is None:
        return _Contents(sheet, tables=tables)
    beside = [table for table in find_tables(matrix.rest_of_sheet()) if table.topic != "transitions"]
    return _Contents(sheet, matrix, beside)


def _without_headers(sheet: Sheet) -> _Contents:
    if matrix := find_bare_matrix(sheet):
        return _Contents(sheet, matrix)
    rows = [row for row in sheet.rows if len(row.filled()) > 1]
    left = min((row.filled()[0] for row in rows), default=0)
    rows = [Row(row.number, row.cells[left:]) for row in rows]
    return (rows and (_bare_values(sheet, rows) or _bare_list(sheet, rows))) or _Contents(sheet)


def _bare_values(sheet: Sheet, rows: list[Row]) -> _Contents | None:
    """Names with their values, and perhaps units, beside them; or a row of names over a row of values."""
    if (
        len(rows) == 2
        and all(map(is_name, rows[0].cells))
        and all(map(_STARTS_AS_NUMBER.match, rows[1].cells))
    ):
        rows = [
            Row(rows[1].number, list(pair))
            for pair in zip_longest(rows[0].cells, rows[1].cells, fillvalue="")
        ]
    names = [row.cells[0] for row in rows]
    numbers = sum(bool(_STARTS_AS_NUMBER.match(row.cell(1))) for row in rows)
    width = max(len(row.cells) for row in rows)
    units = {row.cell(2) for row in rows}
    has_shape = width == 2 or (width == 3 and any(map(unit_suffix, units)) and units.isdisjoint(names))
    if has_shape and all(map(is_name, names)) and 2 * numbers >= len(rows):
        return _Contents(sheet, tables=[_headed(sheet, "parameters", ["parameter", "value", "unit"], rows)])
    return None


def _bare_list(sheet: Sheet, rows: list[Row]) -> _Contents | None:
    """Three columns, of which the first two share names. A first row that shares none is a header."""
    sources, targets = ([row.cell(column) for row in rows] for column in (0, 1))
    if max(len(row.cells) for row in rows) != 3 or (len(rows) > 1 and set(sources).isdisjoint(targets)):
        return None
    assumed = "No header was recognised, so the three columns were read as from, to and rate"
    first = rows[0]
    if {*sources[1:], *targets[1:]}.isdisjoint(first.cells[:2]) and not _STARTS_AS_NUMBER.match(
        first.cell(2)
    ):
        assumed, rows = f"The columns {', '.join(first.cells)} were read as from, to and rate", rows[1:]
    table = _headed(sheet, "transitions", ["from", "to", "value"], rows)
    return _Contents(sheet, tables=[table], assumed=assumed) if rows else None


def _headed(sheet: Sheet, topic: Topic, roles: list[str], rows: list[Row]) -> Table:
    return Table(topic, sheet, Row(0, roles), {role: column for column, role in enumerate(roles)}, rows=rows)
