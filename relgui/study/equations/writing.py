"""Equations as plain text and as LaTeX, and the breaking of long ones into lines."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from relgui.model.expressions.names import GREEK_WORD
from relgui.model.expressions.typeset import Run, latex_text, plain_runs
from relgui.study.equations.notation import (
    MACRON,
    Brackets,
    Equation,
    Fraction,
    Letter,
    Math,
    Piece,
    Scripted,
    Section,
    Sign,
    Times,
    Word,
    as_factor,
)

# What fits the line of a standard article, in characters.
_LATEX_WIDTH = 70
_LATEX_SIGNS = {
    "−": "-", "·": r"\cdot", "×": r"\times", "∂": r"\partial", "∫": r"\int", "∞": r"\infty", "∑": r"\sum",
    "+": "+", "=": "=", "/": "/", "(": "(", ")": ")", ",": ",", "…": r"\dots", "≥": r"\geq", "≤": r"\leq",
}  # fmt: skip
_SHORT_DIVISOR = 0.15  # Of a line.
_OPENED_FROM = 0.9  # Of a line. A wider piece would leave no room for its sign and its factors.


def plain_text(sections: Iterable[Section]) -> str:
    blocks = (
        [
            section.title,
            section.lead,
            *(f"{plain(symbol)}: {meaning}" for symbol, meaning in section.glossary),
            *map(plain_equation, section.equations),
            section.note,
        ]
        for section in sections
    )
    return "\n".join("".join(f"{line}\n" for line in block if line) for block in blocks)


def plain_equation(equation: Equation) -> str:
    return f"{plain(equation.left)} = {plain(equation.right)}" + f"    ({equation.number})" * bool(
        equation.number
    )


def plain(math: Math) -> str:
    return "".join(map(_plain_piece, math))


def latex_source(sections: Iterable[Section]) -> str:
    """For a document that loads amsmath. Headings and notes are comments: the prose is its author's."""
    blocks = []
    for section in sections:
        lines = [f"% {line}" for line in plain_text([replace(section, equations=())]).splitlines()]
        if section.equations:
            rows = " \\\\\n".join(row for equation in section.equations for row in _latex_rows(equation))
            align = "align" if section.equations[0].number else "align*"
            lines += [rf"{{\allowdisplaybreaks\begin{{{align}}}", rows, rf"\end{{{align}}}}}%"]
        blocks.append("".join(f"{line}\n" for line in lines))
    return "".join(blocks)


def latex(math: Math, escape: Callable[[str], str] = latex_text) -> str:
    """For maths mode. `escape` writes a word for text mode."""
    return "".join(_latex_piece(piece, escape) for piece in math)


def equation_lines(
    equation: Equation, width_of: Callable[[Piece], float], width: float, em: float
) -> list[tuple[float, Math]]:
    """Each line with its indent: under the equals sign, unless the left side leaves too little room."""
    left = sum(map(width_of, equation.left))
    indent = left if left < width / 4 else 2 * em
    first, *rest = wrapped((*equation.left, Sign("="), *equation.right), width_of, width, indent)
    return [(0, first), *((indent, line) for line in rest)]


def wrapped(math: Math, width_of: Callable[[Piece], float], limit: float, indent: float = 0) -> list[Math]:
    """Lines that break before a sign. A fraction or bracket that is too wide for one is opened up.

    All lines but the first start at `indent`.
    """
    terms: list[list[Piece]] = [[]]
    for piece in _opened(math, width_of, limit - indent):
        if isinstance(piece, Sign) and piece.text != "×":
            terms.append([])
        terms[-1].append(piece)
    lines: list[list[Piece]] = [[]]
    used = 0.0
    for term in terms:
        widths = [*map(width_of, term)]
        # A term stays whole if any line can hold it.
        runs = (
            [(term, sum(widths))]
            if sum(widths) <= limit - indent
            else zip(([p] for p in term), widths, strict=True)
        )
        for run, width in runs:
            if used and used + width > limit:
                lines.append([])
                used = indent
            lines[-1] += run
            used += width
    return [tuple(line) for line in lines]


def _opened(math: Math, width_of: Callable[[Piece], float], limit: float) -> Iterator[Piece]:
    for piece in math:
        match piece:
            case Brackets(inside) if width_of(piece) > _OPENED_FROM * limit:
                yield from (Word("("), *_opened(inside, width_of, limit), Word(")"))
            case Fraction(above, below) if width_of(piece) > _OPENED_FROM * limit:
                yield from _opened(_inline(above, below, width_of, limit), width_of, limit)
            case Scripted((Brackets() as base,), below, above) if width_of(piece) > _OPENED_FROM * limit:
                *rest, last = _opened((base,), width_of, limit)
                yield from (*rest, Scripted((last,), below, above))
            case _:
                yield piece


def _inline(above: Math, below: Math, width_of: Callable[[Piece], float], limit: float) -> Math:
    """A long sum over a short divisor is written as papers do, with 1/D(s) in front."""
    divisor = Fraction((Word("1"),), below)
    if width_of(divisor) < _SHORT_DIVISOR * limit:
        return (divisor, Times(), Brackets(above))
    return (*as_factor(above), Sign("/"), *_as_divisor(below))


def _as_divisor(math: Math) -> Math:
    is_differential = math[0] in (Word("d"), Word("∂")) and len(math) == 2
    is_applied = len(math) == 2 and isinstance(math[0], Letter | Scripted) and isinstance(math[1], Brackets)
    is_single = is_applied or (len(math) == 1 and not isinstance(math[0], Fraction))
    return math if is_differential or is_single else (Brackets(math),)


def _plain_piece(piece: Piece) -> str:
    match piece:
        case Letter(text) | Word(text):
            return text
        case Sign(text):
            return text if text in "·×" else f" {text} "
        case Times(sign):
            return sign
        case Scripted(base, (), (Word("+" | "−" as side),)):
            return plain(base) + ("⁺" if side == "+" else "⁻")
        case Scripted(base, below, above):
            scripts = [Run(plain(below), "sub")] * bool(below) + [Run(plain(above), "super")] * bool(above)
            return plain(base) + plain_runs(scripts)
        case Fraction(above, below):
            return f"{plain(as_factor(above))}/{plain(_as_divisor(below))}"
        case Brackets(inside):
            return f"({plain(inside)})"


def _latex_rows(equation: Equation) -> Iterator[str]:
    room = max(_LATEX_WIDTH - _characters(Brackets(equation.left)), _LATEX_WIDTH // 2)
    first, *rest = wrapped(equation.right, _characters, min(room, _LATEX_WIDTH - 12))
    rows = [f"{latex(equation.left)} &= {latex(first)}", *(rf"&\quad {latex(line)}" for line in rest)]
    yield from (row + r" \notag" * bool(equation.number) for row in rows[:-1])
    yield rows[-1]


def _characters(piece: Piece) -> float:
    match piece:
        case Letter(text) | Word(text):
            return len(text) * (1.3 if isinstance(piece, Letter) else 1)
        case Scripted(base, below, above):
            return sum(map(_characters, base)) + 0.8 * max(sum(map(_characters, s)) for s in (below, above))
        case Fraction(above, below):
            return 0.5 + max(sum(map(_characters, side)) for side in (above, below))
        case Brackets(inside):
            return 2 + sum(map(_characters, inside))
    return 2.5 if isinstance(piece, Sign) else 0.3


def _latex_piece(piece: Piece, escape: Callable[[str], str]) -> str:
    match piece:
        case Letter(text) if text.endswith(MACRON):
            return rf"\bar{{{latex((Letter(text[:-1]),), escape)}}}"
        case Letter(text) if text in GREEK_WORD:
            return latex_text(text).strip("$") + " "
        case Letter(text) if text.isascii():
            return text
        case Sign(text):
            return f" {_LATEX_SIGNS[text]} "
        case Word(text) if text.strip() in _LATEX_SIGNS:
            sign = _LATEX_SIGNS[text.strip()]
            return sign + " " if sign[-1].isalpha() or text[-1] == " " else sign
        case Letter(text) | Word(text):
            is_number = text.isascii() and text.lstrip("-").replace(".", "").isdigit()
            return text if is_number else rf"\text{{{escape(text)}}}"
        case Times():
            return r"\,"
        case Scripted(base, below, above):
            scripts = (
                f"{mark}{{{latex(script, escape)}}}"
                for mark, script in (("_", below), ("^", above))
                if script
            )
            return latex(base, escape) + "".join(scripts)
        case Fraction(above, below):
            return rf"\frac{{{latex(above, escape)}}}{{{latex(below, escape)}}}"
        case Brackets(inside):
            is_tall = r"\frac" in (text := latex(inside, escape))
            return rf"\left({text}\right)" if is_tall else f"({text})"
