"""Users' text made safe for each kind of file, in which it stays that text."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import groupby
from typing import Literal

from relgui.model.expressions.names import GREEK_WORD
from relgui.model.expressions.typeset import Run, latex_text

_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LATEX_SIGNS = {
    "−": "$-$", "×": r"$\times$", "·": r"$\cdot$", "∂": r"$\partial$", "∞": r"$\infty$", "→": r"$\to$",
    "←": r"$\gets$", "≤": r"$\le$", "≥": r"$\ge$", "≈": r"$\approx$", "±": r"$\pm$", "µ": r"$\mu$",
    "…": r"\ldots{}", "[": "{[}", "]": "{]}", "*": "{*}", "-": "{-}", '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}", "\n": " ",
}  # fmt: skip
_KNOWN_TO_LATEX = "–—‘’“”°§£€ßøØæÆœŒłŁ¿¡"
_LATEX_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"


def printable(text: str) -> str:
    """Without the control characters that XML forbids and no font has."""
    return _UNPRINTABLE.sub(" ", text)


def spreadsheet_text(text: str) -> str:
    """For CSV and pasted text, which have no cell types: an apostrophe keeps a formula from running."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def script_runs(text: str) -> list[Run]:
    """Unicode's small raised and lowered signs as runs of ordinary ones, which every font has."""
    pieces = []
    for script, signs in groupby(text, _script):
        piece = "".join(signs)
        pieces.append(Run(unicodedata.normalize("NFKC", piece) if script else piece, script))
    return pieces


def tex(text: str) -> str:
    """For LaTeX's text mode, with no package."""
    return tex_runs(script_runs(unicodedata.normalize("NFC", printable(text))))


def tex_runs(pieces: Iterable[Run]) -> str:
    parts = []
    for text, script in pieces:
        body = "".join(map(_tex_sign, text)) if script or not any(map(_script, text)) else tex(text)
        parts.append(rf"\text{script}script{{{body}}}" if script else body)
    return "".join(parts)


def _script(sign: str) -> Literal["", "sub", "super"]:
    tag = unicodedata.decomposition(sign).partition(" ")[0]
    return "sub" if tag == "<sub>" else "super" if tag == "<super>" else ""


def _tex_sign(sign: str) -> str:
    if sign in _LATEX_SIGNS:
        return _LATEX_SIGNS[sign]
    letter, *accents = list(unicodedata.normalize("NFD", sign))
    accented = letter.isascii() and sign < "\u0180" and all(accent in _LATEX_ACCENTS for accent in accents)
    if accented or sign in GREEK_WORD or sign in _KNOWN_TO_LATEX:
        return latex_text(printable(sign))
    # pdfLaTeX would stop at a sign that it does not know; LuaLaTeX and XeLaTeX take any.
    return rf"\ifdefined\Umathchar {printable(sign)}\else(U+{ord(sign):04X})\fi{{}}"
