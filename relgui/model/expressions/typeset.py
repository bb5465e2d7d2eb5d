"""Expressions as they are shown: `2*lambda_1` as 2λ₁, in runs for painters, as Unicode and as LaTeX."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby
from typing import Literal, NamedTuple

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, value_text
from relgui.base.units import UNIT_WORDS
from relgui.model.expressions.names import GREEK_WORD, SUPERSCRIPTS
from relgui.model.expressions.numerals import CURRENCY_SIGNS
from relgui.model.expressions.symbols import drawn_name
from relgui.model.expressions.syntax import Call, Name, Node, Number, Power, Product, Sum, parse
from relgui.model.laws.catalog import Law, parse_law


class Run(NamedTuple):
    text: str
    script: Literal["", "sub", "super"] = ""


_SUBSCRIPT = dict(zip("0123456789aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True))
_SUPERSCRIPT = dict(zip("0123456789−", SUPERSCRIPTS + "⁻", strict=True))
_LATEX_SPECIALS = {sign: "\\" + sign for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}",
}  # fmt: skip


@lru_cache(maxsize=4096)
def runs(value: Value) -> tuple[Run, ...]:
    """An expression for a painter. Malformed text is shown as it was typed."""
    if isinstance(value, str) and any(sign in value for sign in CURRENCY_SIGNS):
        return (Run(value),)
    try:
        return _joined(_runs(parse(value)))
    except ModelError:
        return (Run(value_text(value)),)


def law_runs(text: str) -> tuple[Run, ...]:
    try:
        return _joined(_law_runs(parse_law(text)))
    except ModelError:
        return (Run(text),)


def plain_runs(pieces: Iterable[Run]) -> str:
    """Runs as one line of Unicode, with _ and ^ where Unicode has no small letter."""
    return "".join(map(_plain_run, pieces))


def plain(value: Value) -> str:
    return plain_runs(runs(value))


def latex(value: Value) -> str:
    """An expression for LaTeX's maths mode. Raises ModelError if it is malformed."""
    return _latex(parse(value))


def latex_text(text: str) -> str:
    """A user's text for LaTeX's text mode, in which it stays that text."""
    return "".join(
        f"${_latex_letter(sign)}$" if sign in GREEK_WORD else _LATEX_SPECIALS.get(sign, sign) for sign in text
    )


def copula_exponent(theta: Node, x: Node, phi: Node) -> Node:
    """Papers print `gumbel_hougaard` as the exponential of this."""
    inside = Sum(((1, Power(x, theta)), (1, Power(Call("ln", (phi,)), theta))))
    return Power(inside, Product(((1, Number(1)), (-1, theta))))


def _plain_run(run: Run) -> str:
    if not run.script:
        return run.text
    small, mark = (_SUBSCRIPT, "_") if run.script == "sub" else (_SUPERSCRIPT, "^")
    if all(sign in small for sign in run.text):
        return "".join(small[sign] for sign in run.text)
    return mark + (run.text if run.text.replace(".", "").isalnum() else f"({run.text})")


def _joined(pieces: Iterable[Run]) -> tuple[Run, ...]:
    groups = groupby(pieces, key=lambda run: run.script)
    return tuple(Run("".join(run.text for run in group), script) for script, group in groups)


def _law_runs(law: Law) -> Iterator[Run]:
    yield Run(f"{law.name}(")
    for position, part in enumerate(law.arguments.values()):
        yield Run(", " if position else "")
        yield from _law_runs(part) if isinstance(part, Law) else runs(part.text)
    yield Run(")")


def _runs(node: Node) -> Iterator[Run]:
    match node:
        case Number(value):
            yield Run(value_text(value).replace("-", "−"))
        case Name(_, spelling):
            stem, subscript = drawn_name(spelling)
            yield from [Run(stem), Run(subscript, "sub")] if subscript else [Run(stem)]
        case Sum(terms):
            for position, (sign, term) in enumerate(terms):
                yield Run((" + " if sign > 0 else " − ") if position else ("" if sign > 0 else "−"))
                yield from _bracketed(term, isinstance(term, Sum))
        case Product(factors):
            for position, (exponent, factor) in enumerate(factors):
                if position:
                    yield Run("/" if exponent < 0 else _times_sign(factors[position - 1], factor))
                inner_product = isinstance(factor, Product) and (position > 0 or _divides(factor))
                negation = position == 0 and isinstance(factor, Sum) and len(factor.terms) == 1
                yield from _bracketed(factor, inner_product or (isinstance(factor, Sum) and not negation))
        case Power(base, exponent_tree):
            yield from _bracketed(base, not isinstance(base, Name | Number))
            yield Run(plain_runs(_runs(exponent_tree)), "super")
        case Call("gumbel_hougaard", (theta, x, phi)):
            yield from _runs(Call("exp", (copula_exponent(theta, x, phi),)))
        case Call(function, arguments):
            yield Run(f"{function}(")
            for position, argument in enumerate(arguments):
                yield Run(", " if position else "")
                yield from _runs(argument)
            yield Run(")")


def _bracketed(node: Node, needed: bool) -> Iterator[Run]:
    yield from (Run("("), *_runs(node), Run(")")) if needed else _runs(node)


def _divides(product: Product) -> bool:
    return any(exponent < 0 for exponent, _ in product.factors)


def _times_sign(before: tuple[int, Node], factor: Node) -> str:
    """Nothing where the product reads well without a sign, as in 2λ or (n − 1)λ."""
    exponent, previous = before
    leading = factor.base if isinstance(factor, Power) else factor
    if exponent > 0 and isinstance(leading, Name) and leading.like_unit:
        return " "
    if exponent < 0 or not isinstance(previous, Number | Sum) or isinstance(leading, Number):
        return "·"
    if isinstance(leading, Name):
        if leading.key in UNIT_WORDS and not leading.is_unit:
            return "·"  # 8·h, since 8 h would be hours.
        stem = drawn_name(leading.spelling)[0]
        return "" if len(stem) == 1 and stem not in "eE" else " "
    return " " if isinstance(leading, Call) else ""


def _latex_letter(letter: str) -> str:
    return "o" if letter == "ο" else "\\" + GREEK_WORD[letter]


def _latex_word(word: str) -> str:
    if word in GREEK_WORD:
        return _latex_letter(word) + " "
    if word.isascii() and (len(word) == 1 or word.isdigit()) and word != "_":
        return word
    letters = (_latex_letter(s) + " " if s in GREEK_WORD else s.replace("_", r"\_") for s in word)
    return rf"\mathrm{{{''.join(letters)}}}"


def _latex(node: Node, bracket: bool = False) -> str:
    if bracket:
        return rf"\left({_latex(node)}\right)"
    match node:
        case Number(value):
            digits, _, power = value_text(value).partition("e")
            return rf"{digits} \times 10^{{{power}}}" if power else digits
        case Name(_, spelling, like_unit=True):
            return rf"\mathrm{{{spelling}}}"
        case Name(_, spelling):
            stem, subscript = drawn_name(spelling)
            return _latex_word(stem) + (f"_{{{_latex_word(subscript)}}}" if subscript else "")
        case Sum(terms):
            signed = (f" {'+' if sign > 0 else '-'} {_latex(t, isinstance(t, Sum))}" for sign, t in terms)
            return "".join(signed).removeprefix(" + ").strip()
        case Product(factors):
            above, below = ([factor for power, factor in factors if power == side] for side in (1, -1))
            if below:
                return rf"\frac{{{_latex_factors(above)}}}{{{_latex_factors(below)}}}"
            return _latex_factors(above)
        case Power(base, exponent):
            return f"{{{_latex(base, not isinstance(base, Name | Number))}}}^{{{_latex(exponent)}}}"
        case Call("sqrt", (argument,)):
            return rf"\sqrt{{{_latex(argument)}}}"
        case Call("gumbel_hougaard", (theta, x, phi)):
            return _latex(Call("exp", (copula_exponent(theta, x, phi),)))
        case _:
            return rf"{_latex_word(node.function)}\left({', '.join(map(_latex, node.arguments))}\right)"


def _latex_factors(factors: list[Node]) -> str:
    text = ""
    for factor in factors:
        piece = _latex(factor, isinstance(factor, Sum) and len(factors) > 1)
        text += (r" \cdot " if piece.lstrip("{")[0].isdigit() else r"\,") + piece if text else piece
    return text
