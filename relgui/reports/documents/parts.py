"""A report as plain data, which is set as Word or as PDF. Every text is plain text, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from relgui.drawing.lettering import text_width
from relgui.reports.figures.rendering import Draw
from relgui.reports.figures.style import POINTS_PER_MM, FigureStyle

# In millimetres: A4, with room for a figure of two columns.
PAGE_SIZE = (210, 297)
MARGIN = 20
TEXT_WIDTH = PAGE_SIZE[0] - 2 * MARGIN
# In points.
TABLE_SIZE = 8
CELL_PADDING = 5

RULE_COLOUR = "#c9ced4"
HEADER_FILL = "#e8eff5"

# Allows for fonts that are wider than the table of widths.
_WIDE_FONT = 1.18


class TextStyle(NamedTuple):
    """The font size and the space round a paragraph are in points."""

    size: float
    before: float = 0
    after: float = 0
    colour: str = "#1d2329"
    bold: bool = False


TEXT_STYLES = {
    "title": TextStyle(20, 0, 4, "#0b4a72", bold=True),
    "subtitle": TextStyle(11, 0, 12, "#5f6973"),
    "section": TextStyle(13, 16, 5, "#0b4a72", bold=True),
    "subsection": TextStyle(10.5, 14, 4, "#0b4a72", bold=True),
    "body": TextStyle(9.5, 0, 6),
    "note": TextStyle(8.5, 0, 6, "#5f6973"),
    "item": TextStyle(9.5, 0, 3),
    "caption": TextStyle(8.5, 10, 4, "#3c454e"),
    "cell": TextStyle(TABLE_SIZE, 1.5, 1.5),
    "footer": TextStyle(7.5, 0, 0, "#5f6973"),
}


@dataclass(frozen=True)
class Text:
    text: str
    role: Literal["title", "subtitle", "section", "subsection", "body", "note", "item"] = "body"


@dataclass(frozen=True)
class Listing:
    """A table, with its numbers already written out. The columns in `numeric` are set flush right."""

    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[int] = ()

    @property
    def stays_whole(self) -> bool:
        """Whether it is short enough to move to the next page rather than break."""
        return len(self.rows) <= 14

    def widths(self) -> list[float]:
        """In points. Short columns get all that they need, and long ones share the rest and wrap."""
        widths = []
        for heading, *cells in zip(self.columns, *self.rows, strict=True):
            longest = max((text_width(cell, TABLE_SIZE) for cell in cells), default=0)
            words = [1.1 * text_width(word, TABLE_SIZE) for word in heading.split()]
            widths.append(_WIDE_FONT * max(longest, *words, min(sum(words), 60)) + 2 * CELL_PADDING)
        room = TEXT_WIDTH * POINTS_PER_MM
        if (spare := (room - sum(widths)) / len(widths)) >= 0:
            return [width + (spare if spare < 110 else 50) for width in widths]
        for done, column in enumerate(sorted(range(len(widths)), key=widths.__getitem__)):
            widths[column] = min(widths[column], room / (len(widths) - done))
            room -= widths[column]
        return widths


@dataclass(frozen=True)
class Picture:
    caption: str
    draw: Draw
    style: FigureStyle


Part = Text | Listing | Picture


@dataclass(frozen=True)
class Report:
    title: str
    footer: str
    parts: list[Part]
