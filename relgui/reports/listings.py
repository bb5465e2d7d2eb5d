"""A table for the page, and how it is made to fit: by wrapping its cells, and by splitting its columns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from relgui.drawing.lettering import runs_width
from relgui.reports.characters import script_runs

# In points.
TABLE_SIZE = 8
CELL_PADDING = 5

_WIDE_FONT = 1.18  # Allows for fonts that are wider than the table of widths.
_BOLD = 1.1
# In ems. A longer word is broken, and no text is wrapped to a narrower column.
_LONGEST_WORD, _NARROWEST_TEXT = 13, 7
_HEADING_LINES = 4
_ROWS_KEPT_WHOLE = 14
_WIDEST_GAP, _USUAL_GAP = 110, 50  # Points. Few columns are not spread so far that the eye loses the row.


@dataclass(frozen=True)
class Listing:
    """A table, with its numbers already written out. The columns in `numeric` are set flush right.

    The first `keys` columns say which row it is, and stand in every piece. A report gives it its `number`.
    """

    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[int] = ()
    keys: int = 1
    number: int = 0

    @property
    def stays_whole(self) -> bool:
        """Whether it is short enough to move to the next page rather than break."""
        return len(self.rows) <= _ROWS_KEPT_WHOLE

    def widths(self, room: float, size: float = TABLE_SIZE) -> list[float]:
        """In points, with padding. Short columns get all that they need, and long ones wrap."""
        least, wanted = self._spans(size)
        if (spare := (room - sum(wanted)) / len(wanted)) >= 0:
            return [width + (spare if spare < _WIDEST_GAP else _USUAL_GAP) for width in wanted]
        if sum(least) >= room:
            return [width * room / sum(least) for width in least]
        room -= sum(least)
        more = [high - low for low, high in zip(least, wanted, strict=True)]
        for done, column in enumerate(sorted(range(len(more)), key=more.__getitem__)):
            more[column] = min(more[column], room / (len(more) - done))
            room -= more[column]
        return [low + added for low, added in zip(least, more, strict=True)]

    def pieces(self, room: float, size: float = TABLE_SIZE) -> list["Listing"]:
        """Itself or, if its columns cannot be narrowed to `room`, the fewest tables that can."""
        least, others = self._spans(size)[0], range(self.keys, len(self.columns))
        room -= sum(least[: self.keys])
        if len(others) < 2 or sum(least[self.keys :]) <= room:
            return [self]
        groups = _packed(others, least, room, len(others))
        even = _packed(others, least, room, math.ceil(len(others) / len(groups)))
        groups = even if len(even) == len(groups) else groups
        subject = self.caption.partition(". ")[0].rstrip(".")
        return [
            replace(
                self.with_columns([*range(self.keys), *group]),
                caption=f"{subject}: further columns." if number else self.caption,
            )
            for number, group in enumerate(groups)
        ]

    def with_columns(self, kept: Sequence[int]) -> "Listing":
        return replace(
            self,
            columns=[self.columns[column] for column in kept],
            rows=[[row[column] for column in kept] for row in self.rows],
            numeric=[place for place, column in enumerate(kept) if column in self.numeric],
        )

    def _spans(self, size: float) -> tuple[list[float], list[float]]:
        """The least width of each column, and the width at which none of its cells wraps."""
        least, wanted = [], []
        for column, (heading, *cells) in enumerate(zip(self.columns, *self.rows, strict=True)):
            longest = max((cell_width(cell, size) for cell in set(cells)), default=0)
            words = [_BOLD * cell_width(word, size) for word in heading.split()]
            body = longest
            if column not in self.numeric:
                words += (cell_width(word, size) for cell in set(cells) for word in cell.split())
                body = min(longest, _NARROWEST_TEXT * size)
            whole = _BOLD * cell_width(heading, size)
            unbroken = min(max([*words, whole / _HEADING_LINES]), _LONGEST_WORD * size)
            least.append(max(body, unbroken) + 2 * CELL_PADDING)
            wanted.append(max(least[-1], max(longest, whole) + 2 * CELL_PADDING))
        return least, wanted


def cell_width(text: str, size: float) -> float:
    """In points, in any of the fonts in which a table may be set."""
    return _WIDE_FONT * runs_width(script_runs(text), size)


def _packed(columns: range, widths: Sequence[float], room: float, most: int) -> list[list[int]]:
    groups: list[list[int]] = []
    for column in columns:
        if not groups or len(groups[-1]) == most or sum(widths[c] for c in (*groups[-1], column)) > room:
            groups.append([])
        groups[-1].append(column)
    return groups
