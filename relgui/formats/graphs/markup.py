"""The text in a drawing's labels, without its HTML and LaTeX."""

import html
import re

from relgui.formats.importer.values import squeezed

_TAG = re.compile(r"<(/?)([a-zA-Z][\w:]*+)[^<>]*+>|<!--[^<>]*+>")
_LINE_BREAKING = frozenset(("br", "div", "p", "tr", "li", "hr", "h1", "h2", "h3", "h4"))
_IN_FORMULAS = {"sub": "_", "/sub": " ", "sup": "^(", "/sup": ")"}
_LATEX = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\$|`|\\[()\[\]]|\\(?:left|right|var(?=phi|theta|epsilon))", ""),
        (r"\\(?:mathrm|text|mathit|rm)\{([^{}]*)\}", r"\1"),
        (r"_\{([^{}]*)\}", r"_\1 "),
        (r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))"),
        (r"\\(?:cdot|times)", "*"),
        (r"\\[,;! ]|(?<=[a-zA-Z])\\(?=[a-zA-Z])", " "),
        (r"\\(?=[a-zA-Z])", ""),
        (r"\{", "("),
        (r"\}", ")"),
    )
]


def html_text(markup: str, formula: bool = False) -> str:
    """What an HTML label shows. In a `formula`, subscripts and powers become `_` and `^`."""

    def replacement(tag: re.Match[str]) -> str:
        name = (tag[2] or "").lower()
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
