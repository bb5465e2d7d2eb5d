"""A report as plain data, which is set as Word, PDF or LaTeX.

Every text is plain text, never markup, but for the scripts that `characters.marked` encloses.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from relgui.reports.figures.rendering import Draw
from relgui.reports.figures.style import POINTS_PER_MM, FigureStyle
from relgui.reports.listings import TABLE_SIZE, Listing
from relgui.study.equations.notation import Section

RULE_COLOUR = "#c9ced4"
HEADER_FILL = "#e8eff5"
HEADINGS = ("section", "subsection")


class Page(NamedTuple):
    """The paper and the text on it, in millimetres."""

    width: float
    height: float
    text_width: float
    text_height: float

    @property
    def room(self) -> float:
        """The text's width in points."""
        return self.text_width * POINTS_PER_MM

    @property
    def margin(self) -> float:
        return (self.width - self.text_width) / 2


class TextStyle(NamedTuple):
    """The font size and the space round a paragraph are in points."""

    size: float
    before: float = 0
    after: float = 0
    colour: str = "#1d2329"
    bold: bool = False


TEXT_STYLES = {
    "title": TextStyle(20, 0, 4, "#0b4a72", bold=True),
    "subtitle": TextStyle(11, 0, 10, "#5f6973"),
    "detail": TextStyle(9.5, 0, 1.5),
    "contents": TextStyle(13, 0, 5, "#0b4a72", bold=True),
    "entry": TextStyle(9.5, 4, 0),
    "subentry": TextStyle(9, 1, 0),
    "section": TextStyle(13, 16, 5, "#0b4a72", bold=True),
    "subsection": TextStyle(10.5, 14, 4, "#0b4a72", bold=True),
    "answer": TextStyle(10.5, 0, 6),
    "body": TextStyle(9.5, 0, 6),
    "note": TextStyle(8.5, 0, 6, "#5f6973"),
    "item": TextStyle(9.5, 0, 3),
    "caption": TextStyle(8.5, 10, 4, "#3c454e"),
    "cell": TextStyle(TABLE_SIZE, 1.5, 1.5),
    "footer": TextStyle(7.5, 0, 0, "#5f6973"),
}


@dataclass(frozen=True)
class Text:
    """An `answer` is a sentence of the summary, and of a paper's abstract. Headings get a `number`."""

    text: str
    role: Literal["section", "subsection", "answer", "body", "note", "item"] = "body"
    number: str = ""

    @property
    def numbered(self) -> str:
        return f"{self.number}\u2002{self.text}" if self.number else self.text


@dataclass(frozen=True)
class Picture:
    caption: str
    draw: Draw
    style: FigureStyle
    number: int = 0


@dataclass(frozen=True)
class Formulas:
    """The equations, the notation and the prose of one section of a derivation."""

    section: Section


@dataclass(frozen=True)
class Contents:
    """The table of contents, which starts a page."""


Part = Text | Listing | Picture | Formulas | Contents


class Logo(NamedTuple):
    """A PNG image, and its size in millimetres."""

    png: bytes
    width: float
    height: float


@dataclass(frozen=True)
class Report:
    """`details` stand under the title, each after its name. `template` is a Word file."""

    title: str
    subtitle: str
    author: str
    details: Sequence[tuple[str, str]]
    footer: str
    page: Page
    parts: list[Part]
    logo: Logo | None = None
    template: bytes | None = None

    @property
    def headings(self) -> list[Text]:
        return [part for part in self.parts if isinstance(part, Text) and part.role in HEADINGS]


def sentence(text: str) -> str:
    opening = text[:1].upper() if text[:1].isascii() else text[:1]
    return opening + text[1:] + ("" if text.endswith((".", "?")) else ".")


def listed(words: Sequence[str]) -> str:
    """Such as "A, B and C"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
