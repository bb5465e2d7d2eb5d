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
    "…": r"\ldots{}", "∫": r"$\int$", "•": r"$\bullet$", "\u2002": r"\enspace{}", "\xa0": "~",
    "[": "{[}", "]": "{]}", "*": "{*}", "-": "{-}", '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}", "\n": " ",
}  # fmt: skip
# Unicode keeps these noncharacters for a program's own use. They enclose a script that it has no signs for.
_OPENERS: dict[str, Literal["sub", "super"]] = {"\ufdd0": "sub", "\ufdd1": "super"}
_CLOSER = "\ufdd2"
_MARKED = re.compile(f"([{''.join(_OPENERS)}])(.*?){_CLOSER}")
_LONGEST_WORD = 24  # Signs. A longer one, such as a web address, may break anywhere.
_KNOWN_TO_LATEX = "–—‘’“”°§£€ßøØæÆœŒłŁ¿¡"
_LATEX_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"


def printable(text: str) -> str:
    """Without the control characters that XML forbids and no font has."""
    return _UNPRINTABLE.sub(" ", text)


def spreadsheet_text(text: str) -> str:
    """For CSV and pasted text, which have no cell types: an apostrophe keeps a formula from running."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def marked(pieces: Iterable[Run]) -> str:
    """Runs as one text for a report, from which `script_runs` gets them back."""
    openers = {script: sign for sign, script in _OPENERS.items()}
    return "".join(openers[script] + text + _CLOSER if script else text for text, script in pieces)


def script_runs(text: str) -> list[Run]:
    """Marked scripts and Unicode's small signs, as runs of ordinary signs, which every font has."""
    pieces = []
    outside, *rest = _MARKED.split(text)
    for opener, inside, after in [("", "", outside), *zip(rest[::3], rest[1::3], rest[2::3], strict=True)]:
        if opener:
            pieces.append(Run(inside, _OPENERS[opener]))
        for script, signs in groupby(after, _script):
            piece = "".join(signs)
            pieces.append(Run(unicodedata.normalize("NFKC", piece) if script else piece, script))
    return pieces


def unmarked(text: str) -> str:
    """For where there is no typesetting, such as a bookmark."""
    return _MARKED.sub(r"\2", printable(text))


def breakable_tex(text: str, longest: int = _LONGEST_WORD) -> str:
    """As `tex`, but a word of more than `longest` signs may break anywhere, and so stays within its line."""
    parts = []
    for run in script_runs(unicodedata.normalize("NFC", printable(text))):
        for word in [run.text] if run.script else re.split("( )", run.text):
            signs = word if len(word) > longest and not run.script else [word]
            parts.append(r"\allowbreak{}".join(tex_runs([Run(sign, run.script)]) for sign in signs))
    return "".join(parts)


def tex(text: str) -> str:
    """For LaTeX's text mode, with no package."""
    return tex_runs(script_runs(unicodedata.normalize("NFC", printable(text))))


def tex_runs(pieces: Iterable[Run]) -> str:
    parts = []
    for text, script in pieces:
        body = _tex_signs(text) if script or not any(map(_script, text)) else tex(text)
        parts.append(rf"\text{script}script{{{body}}}" if script else body)
    return "".join(parts)


def _script(sign: str) -> Literal["", "sub", "super"]:
    tag = unicodedata.decomposition(sign).partition(" ")[0]
    return "sub" if tag == "<sub>" else "super" if tag == "<super>" else ""


def _tex_signs(text: str) -> str:
    """A hyphen needs its braces only before another, with which it would make a dash."""
    return re.sub(r"\{-\}(?!\{-\})", "-", "".join(map(_tex_sign, text)))


def _tex_sign(sign: str) -> str:
    if sign in _LATEX_SIGNS:
        return _LATEX_SIGNS[sign]
    letter, *accents = list(unicodedata.normalize("NFD", sign))
    accented = letter.isascii() and sign < "\u0180" and all(accent in _LATEX_ACCENTS for accent in accents)
    if accented or sign in GREEK_WORD or sign in _KNOWN_TO_LATEX:
        return latex_text(printable(sign))
    # pdfLaTeX would stop at a sign that it does not know; LuaLaTeX and XeLaTeX take any.
    return rf"\ifdefined\Umathchar {printable(sign)}\else(U+{ord(sign):04X})\fi{{}}"
