"""Expressions scaled and inverted as text, as a person would write them."""

import re

from relgui.base.numbers import typed_value, value_text
from relgui.model.expressions.syntax import Name, Number, Product, Sum, names_in, parse

DIGITS = 7  # Of a factor written into a law: more than field data has, and short enough to read.
_FACTOR = re.compile(r"([0-9.]+(?:e-?[0-9]+)?)\s*([*/])(?!\*)(.+)")


def scaled(factor: float, text: str) -> str:
    """An expression times a number, which joins the number that already leads it."""
    tree = parse(text)
    if isinstance(tree, Number):
        return rounded(factor * tree.value)
    sign, rest = "*", f"({text})" if isinstance(tree, Sum) else text
    if isinstance(tree, Product) and (led := _FACTOR.fullmatch(text)):
        factor, sign, rest = factor * float(led[1]), led[2], led[3].strip()
    if abs(factor - 1) < 10 ** (1 - DIGITS):
        return _without_brackets(rest) if sign == "*" else f"1/{rest}"
    return f"{rounded(factor)}{sign}{rest}"


def reciprocal(text: str) -> str:
    """From a rate to a mean time, or back."""
    match parse(text):
        case Number(value) if value:
            return rounded(1 / value, 15)
        case Product(((1, Number(value)), (-1, Name(_, unit, like_unit=True)))) if value:
            return f"{rounded(1 / value, 15)} {unit}"
        case Product(((1, Number(1)), (-1, Product(((1, Number(count)), *units))))) if all(
            power > 0 and isinstance(unit, Name) and unit.like_unit for power, unit in units
        ):
            # Written afresh, since a law's argument cannot hold the label or the comma of MTBF 50,000 h.
            return " ".join([rounded(count, 15), *(name.spelling for name in names_in(parse(text)))])
        case Product(((1, Number(value)), (-1, _))) if value and "/" in text and text[0] != "(":
            rest = text.partition("/")[2].strip()
            return scaled(1 / value, _without_brackets(rest))
        case Name():
            return f"1/{text}"
    return f"1/({text})"


def _without_brackets(text: str) -> str:
    return enclosed[1] if (enclosed := re.fullmatch(r"\(([^()]*)\)", text)) else text


def rounded(number: float, digits: int = DIGITS) -> str:
    return value_text(typed_value(f"{number:.{digits}g}"))
