"""A matrix needs no diagonal, but one that is given shows whether the rest was understood."""

import math
import re
import zlib

from relgui.base.errors import ModelError
from relgui.base.numbers import DecimalMark, Value, format_number, value_text
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.given_values import has_unit
from relgui.formats.importer.interpreting import PROBABILITIES
from relgui.formats.importer.notation import plain_formula
from relgui.formats.importer.values import ExactNumber, decimal_mark_in, read_value, with_suffix
from relgui.formats.tables.matrix import Matrix
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import names_in, parse

_TO_BEFORE_FROM = re.compile(r"to\W+from", re.IGNORECASE)
_TRANSPOSE = "So each column is the state that is left. Transpose it, or read it with --transpose."
_EXACT = 1e-9
_ROUNDED = 1e-2

ByState = dict[str, float]


class OrientationError(ModelError):
    """The matrix is a generator if it is read the other way: by columns, or else by rows."""


def check_row_sums(matrix: Matrix, draft: Draft, suffix: str) -> str:
    """Raises ModelError if the matrix is no generator. Returns what to tell the user, if anything.

    `suffix` is the unit that its rates were given.
    """
    cells = matrix.diagonal()
    if set(cells) == {"0"}:
        if draft.by_columns:
            return ""
        if matrix.header and any(map(_TO_BEFORE_FROM.fullmatch, matrix.header.cells)):
            raise OrientationError(f"the corner of the matrix names 'to' before 'from'. {_TRANSPOSE}")
        if matrix.says_columns:
            raise OrientationError(f"the code makes the columns of the matrix sum to zero. {_TRANSPOSE}")
        return "The matrix was read from row to column: each row is the state that is left."
    mark = decimal_mark_in({cell: None for row in matrix.rows for cell in row.cells})
    try:
        scope, entries = draft.settings.scope(), [_entry(cell, mark) for cell in cells]
        if suffix:
            entries = [e if not e or has_unit(e, scope) else with_suffix(e, suffix) for e in entries]
        entries += [arrow.rate for arrow in draft.arrows]
        values, is_trial = _trial_values(entries, draft)
    except ModelError:
        return "Some cells of the matrix have no value, so its row sums were not checked."
    diagonal = dict(zip(matrix.names, values, strict=False))
    leaving, entering = dict.fromkeys(diagonal, 0.0), dict.fromkeys(diagonal, 0.0)
    for arrow, rate in zip(draft.arrows, values[len(diagonal) :], strict=True):
        leaving[arrow.source] += rate
        entering[arrow.target] += rate
    inexact = _unbalanced(diagonal, leaving, _EXACT)
    if not inexact:
        return ""
    faulty = inexact if is_trial else _unbalanced(diagonal, leaving, _ROUNDED)
    _refuse_probabilities(diagonal, leaving, entering)
    if not _unbalanced(diagonal, entering, _ROUNDED if faulty and not is_trial else _EXACT):
        raise OrientationError(
            "the rows of the matrix sum to zero as it stands. Leave out --transpose."
            if draft.by_columns
            else f"the rows of the matrix do not sum to zero, but its columns do. {_TRANSPOSE}"
        )
    name = (faulty or inexact)[0]
    fault = f"the {'column' if draft.by_columns else 'row'} of {name} does not sum to zero"
    fault += "" if is_trial else f" but to {format_number(diagonal[name] + leaving[name])}"
    if faulty:
        where = matrix.sheet.where(matrix.rows[matrix.names.index(name)])
        raise ModelError(
            f"{where}: {fault}. Mend its rates, or empty the whole diagonal to have it worked out."
        )
    return f"In the matrix, {fault}. That was put down to rounding, and the diagonal worked out anew."


def _entry(cell: str, mark: DecimalMark | None) -> Value | None:
    return read_value(cell if isinstance(cell, ExactNumber) else plain_formula(cell).text or "", mark)


def _refuse_probabilities(diagonal: ByState, leaving: ByState, entering: ByState) -> None:
    for whole in (1, 100):
        for others in (leaving, entering):
            totals = (diagonal[name] + others[name] for name in diagonal)
            if all(math.isclose(total, whole, rel_tol=_ROUNDED) for total in totals):
                raise ModelError(PROBABILITIES)


def _unbalanced(diagonal: ByState, others: ByState, tolerance: float) -> list[str]:
    return [name for name in diagonal if not math.isclose(-diagonal[name], others[name], rel_tol=tolerance)]


def _trial_values(entries: list[Value | None], draft: Draft) -> tuple[list[float], bool]:
    """The entries' values, and whether a name was given an arbitrary one: rows must balance for any."""
    given = {name_key(name): value for name, value in draft.settings.parameters.items() if value != ""}
    texts = {value_text(value) for value in (*entries, *given.values()) if not isinstance(value, int | float)}
    unknown = {
        name.key for text in texts for name in names_in(parse(text)) if not name.is_unit
    } - given.keys()
    trial: dict[str, Value] = {key: 0.1 + zlib.crc32(key.encode()) / 2**34 for key in unknown}
    scope = Scope(trial | given, draft.settings.time_unit)
    return [scope.number("" if entry is None else entry) for entry in entries], bool(trial)
