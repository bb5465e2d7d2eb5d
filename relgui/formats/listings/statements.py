"""MATLAB, Python or R cut into statements, and bracketed lists into their items."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from relgui.base.errors import ModelError
from relgui.formats import limits

# An apostrophe after a name or a bracket is MATLAB's transpose, and opens no text.
STRING = r""""[^"\n]*+"|(?<![\w)\]}.'])'[^'\n]*+'"""
_BLOCK_COMMENT = re.compile(
    r'^[ \t]*+%\{[ \t]*+$.*?(?:^[ \t]*+%\}|\Z)|""".*?(?:"""|\Z)', re.MULTILINE | re.DOTALL
)
_COMMENT = re.compile(
    rf"({STRING}|%\*%)|(\.\.\.[^\n]*+\n?|\\\n)|[%#]++([^\n]*+)|^```[^\n]*+|^(?:>{{1,3}}) ", re.MULTILINE
)
_MARK = re.compile(rf"{STRING}|[][(){{}};,\n]|[ \t\v]++")
_CONTINUED = "\v"  # Stands for a line end that the code continues past, so that lines still count.
_OPERATORS = "+-*/^"


class Piece(NamedTuple):
    line: int
    text: str


def without_comments(text: str) -> tuple[str, dict[int, str]]:
    """The code, and the comment that ends each line."""
    text = _BLOCK_COMMENT.sub(lambda block: "\n" * block[0].count("\n"), text).replace(_CONTINUED, " ")
    comments: dict[int, str] = {}
    line, counted = 1, 0

    def replacement(match: re.Match[str]) -> str:
        nonlocal line, counted
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        if remark := (match[3] or match[2] or "").strip(".\\%# \n"):
            comments[line] = remark
        return match[1] or (_CONTINUED if match[2] else "")

    return _COMMENT.sub(replacement, text), comments


def split(whole: Piece, separators: str) -> list[Piece]:
    """The parts between those separators that no bracket encloses. A space parts cells as in MATLAB."""
    text, pieces, start, line = whole.text, [], 0, whole.line
    for mark in (*_outer_marks(whole), None):
        if mark is None or (
            _parts_cells(mark) and " " in separators if mark[0][0] in " \t\v" else mark[0] in separators
        ):
            part = text[start : mark.start() if mark else None]
            if part.strip():
                pieces.append(Piece(line + _line_ends(part[: len(part) - len(part.lstrip())]), part.strip()))
            line += _line_ends(part) + _line_ends(mark[0] if mark else "")
            start = mark.end() if mark else start
    return pieces


def enclosed(whole: Piece, opening: int) -> tuple[Piece, str]:
    """What the bracket at `opening` encloses, and the text after its partner."""
    rest = Piece(whole.line + _line_ends(whole.text[:opening]), whole.text[opening:])
    end = next(mark.start() for mark in _outer_marks(rest) if mark[0] in ")]}")
    return Piece(rest.line, rest.text[1:end]), rest.text[end + 1 :]


def _line_ends(text: str) -> int:
    return text.count("\n") + text.count(_CONTINUED)


def _outer_marks(whole: Piece) -> Iterator[re.Match[str]]:
    opened: list[int] = []
    for mark in _MARK.finditer(whole.text):
        if mark[0] in "([{":
            opened.append(mark.start())
            limits.NESTING.require(len(opened))
        elif mark[0] in ")]}" and opened:
            opened.pop()
        if not opened:
            yield mark
    if opened:
        line = whole.line + _line_ends(whole.text[: opened[0]])
        raise ModelError(f"line {line}: a bracket is never closed. Copy the matrix up to its end.")


def _parts_cells(space: re.Match[str]) -> bool:
    """`a -b` is two cells; `a - b` and `a* b` are one."""
    before, after = (
        space.string[space.start() - 1 : space.start()],
        space.string[space.end() : space.end() + 2],
    )
    return not (before and before in _OPERATORS) and not re.match(r"\.?[*/^]|[+-]\s", after)
