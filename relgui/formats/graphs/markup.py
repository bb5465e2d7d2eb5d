"""The text in a drawing's labels, without its HTML and LaTeX."""

import html
import re
from typing import Any

from relgui.formats.importer.values import squeezed


def _fraction(match: re.Match[str]) -> str:
    above, below = (part[1:-1] if part.startswith("{") else part for part in match.groups())
    return f"(({above})/({below}))"


_TAG = re.compile(r"<(/?)([a-zA-Z][\w:]*+)[^<>]*+>|<!--[^<>]*+>")
_LINE_BREAKING = frozenset(("br", "div", "p", "tr", "li", "hr", "h1", "h2", "h3", "h4"))
_IN_FORMULAS = {"sub": "_", "/sub": " ", "sup": "^(", "/sup": ")"}
_SHIFTED = re.compile(r"vertical-align: ?(sup|sub)", re.IGNORECASE)
_ARGUMENT = r"(\{(?:[^{}]|\{[^{}]*\})*+\}|\\[a-zA-Z]+|\w)"
_LATEX: list[tuple[re.Pattern[str], Any]] = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\$|`|\\[()\[\]]|\\(?:left|right|var(?=phi|theta|epsilon))", ""),
        (r"\\(?:math(?:rm|it|bf|sf)|text(?:bf|it|rm)?|boldsymbol|bm|rm|num)\{([^{}]*)\}", r"\1"),
        (r"(?<=\d)\{,\}(?=\d)", ","),
        (r"\\(?:wide)?(hat|bar|tilde|overline) ?(?:\{(\\?\w+)\}|(\\[a-zA-Z]+|\w))", r" \2\3_\1 "),
        (r"_\{([^{}]*)\}", lambda index: "_" + re.sub(r"\W", "", index[1].replace(",", "_")) + " "),
        (rf"\\[dt]?frac ?{_ARGUMENT} ?{_ARGUMENT}", _fraction),
        (r"\\(?:cdot|times)", "*"),
        (r"\\[,;! ]|\\q?quad|(?<=[a-zA-Z])\\(?=[a-zA-Z])", " "),
        (r"(_\w+)\\(?=[a-zA-Z])", r"\1 "),
        (r"\\(?=[%_])", ""),
        (r"\\(?=[a-zA-Z])", ""),
        (r"\{", "("),
        (r"\}", ")"),
    )
]


def html_text(markup: str, formula: bool = False) -> str:
    """What an HTML label shows. In a `formula`, subscripts and powers become `_` and `^`."""
    spans: list[str] = []  # What each open <span> or <font> stands for: its style may raise or lower it.

    def replacement(tag: re.Match[str]) -> str:
        name = (tag[2] or "").lower()
        if name in ("span", "font") and tag[1]:
            name = spans.pop() if spans else name
        elif name in ("span", "font"):
            spans.append(name := shift[1].lower() if (shift := _SHIFTED.search(tag[0])) else name)
        if name in _LINE_BREAKING:
            return "\n"
        return _IN_FORMULAS.get(f"{tag[1]}{name}", "") if formula else " " * (name == "td")

    return html.unescape(_TAG.sub(replacement, re.sub(r"&#\d{8,}+;?", "?", markup)))


def without_latex(text: str) -> str:
    r"""`$2\lambda_{1}$` as `2lambda_1`."""
    if re.search(r"[$\\`]|[_^]\{", text):
        for pattern, replacement in _LATEX:
            text = pattern.sub(replacement, text)
    return text.strip()


def label_lines(text: str) -> list[str]:
    return [line for line in map(squeezed, text.splitlines()) if line]
