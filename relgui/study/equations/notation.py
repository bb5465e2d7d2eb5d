"""Mathematics as plain data, which is written as text or LaTeX, and which the window typesets.

A piece of mathematics, `Math`, is a tuple of pieces from left to right, so `+` joins two of them.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count

from relgui.base.numbers import Value, value_text
from relgui.model.expressions.symbols import drawn_name
from relgui.model.expressions.syntax import Call, Name, Node, Number, Power, Product, Sum, parse
from relgui.model.expressions.typeset import copula_exponent


@dataclass(frozen=True)
class Letter:
    """A variable of one letter, set in italics."""

    text: str


@dataclass(frozen=True)
class Word:
    """Upright text: a number, a longer name, punctuation, ∂, ∫, ∞, or anything that a user typed."""

    text: str


@dataclass(frozen=True)
class Unit(Word):
    """The unit of the number before it."""


@dataclass(frozen=True)
class Sign:
    """One of + − = · × between two operands. A long line may break before it."""

    text: str


@dataclass(frozen=True)
class Times:
    """The thin space between two factors. Plain text has `sign` in its place."""

    sign: str = "·"


@dataclass(frozen=True)
class Scripted:
    base: "Math"
    below: "Math" = ()
    above: "Math" = ()


@dataclass(frozen=True)
class Fraction:
    numerator: "Math"
    denominator: "Math"


@dataclass(frozen=True)
class Brackets:
    inside: "Math"


Piece = Letter | Word | Sign | Times | Scripted | Fraction | Brackets
Math = tuple[Piece, ...]
Term = tuple[int, Math]

MACRON = "\N{COMBINING MACRON}"  # After a Letter, it marks a Laplace transform.


@dataclass(frozen=True)
class Equation:
    """`number` is its place in a derivation, or 0 if it has none."""

    left: Math
    right: Math
    number: int = 0


@dataclass(frozen=True)
class Section:
    """Equations under a heading.

    `lead` is plain prose that comes before them, and `note` after: what they mean, or why there are none.
    `glossary` is a table of symbols with their meanings.
    """

    title: str
    equations: tuple[Equation, ...] = ()
    note: str = ""
    lead: str = ""
    glossary: tuple[tuple[Math, str], ...] = ()


def numbered(sections: Iterable[Section]) -> tuple[Section, ...]:
    numbers = count(1)
    return tuple(
        replace(section, equations=tuple(replace(each, number=next(numbers)) for each in section.equations))
        for section in sections
    )


def symbol(text: str, below: str = "") -> Math:
    """A variable or a word, with a subscript if one is given."""
    piece = Letter(text) if len(text) == 1 and text.isalpha() else Word(text)
    return (Scripted((piece,), symbol(below)),) if below else (piece,)


def applied(function: Math, *arguments: Math) -> Math:
    """f(x, t)"""
    return (*function, Brackets(_joined(arguments, Word(", "))))


def probability(state_id: str, *arguments: Math, letter: str = "P") -> Math:
    """A state's probability, as a function of `arguments`: P₃(t) for S3. `letter` may be P̄."""
    function = (Scripted((Letter(letter),), (Word(state_index(state_id)),)),)
    return applied(function, *arguments) if arguments else function


def state_index(state_id: str) -> str:
    return re.sub(r"^S(?=[0-9]+$)", "", state_id)


def derivative(of: Math, by: str, partial: bool = False) -> Math:
    mark = Word("∂" if partial else "d")
    return (Fraction((mark, *of), (mark, Letter(by))),)


def integral(body: Math, over: str, low: Math = (Word("0"),), high: Math = (Word("∞"),)) -> Math:
    return (Scripted((Word("∫"),), low, high), Times(), *body, Times(), Word("d"), Letter(over))


def total(terms: Iterable[Term]) -> Math:
    """The sum of terms, each with its sign, +1 or −1. No terms give 0."""
    pieces: list[Piece] = []
    for sign, term in terms:
        if pieces:
            pieces += [Sign("+" if sign > 0 else "−"), *(term if sign > 0 else as_factor(term))]
        else:
            pieces += term if sign > 0 else (Word("−"), *as_factor(term))
    return tuple(pieces) or (Word("0"),)


def product(*factors: Math) -> Math:
    """Factors side by side. Sums get their brackets, and a factor of 1 is left out."""
    kept = [factor for factor in factors if factor != (Word("1"),)] or [(Word("1"),)]
    if len(kept) == 1:
        return kept[0]
    pieces: list[Piece] = []
    for factor in map(as_factor, kept):
        if pieces:
            is_quantity = isinstance(factor[0], Unit) and _starts_with_number(tuple(pieces))
            pieces.append(Sign("·") if _starts_with_number(factor) else Times(" " if is_quantity else "·"))
        pieces += factor
    return tuple(pieces)


def as_factor(math: Math) -> Math:
    """In brackets if it is a sum, or negative."""
    is_sum = any(piece in (Sign("+"), Sign("−"), Word("−")) for piece in math)
    return (Brackets(math),) if is_sum else math


def number(value: float) -> Math:
    digits, _, power = value_text(abs(value)).partition("e")
    pieces: Math = (Word(digits),)
    if power:
        ten = Scripted((Word("10"),), above=number(int(power)))
        pieces = (ten,) if digits == "1" else (*pieces, Sign("×"), ten)
    return (Word("−"), *pieces) if value < 0 else pieces


def expression(value: Value) -> Math:
    """An expression of the model. Raises ModelError if it is malformed."""
    return of_tree(parse(value))


def of_tree(node: Node) -> Math:
    match node:
        case Number(value):
            return number(value)
        case Name(_, spelling, is_unit=True):
            return (Unit(spelling),)
        case Name(_, spelling):
            return symbol(*drawn_name(spelling))
        case Sum(terms):
            return total((sign, of_tree(term)) for sign, term in terms)
        case Product(((_, Sum(((-1, first),))), *rest)):
            return total([(-1, of_tree(Product(((1, first), *rest))))])
        case Product(factors):
            above, below = ([of_tree(f) for power, f in factors if power == side] for side in (1, -1))
            return (Fraction(product(*above), product(*below)),) if below else product(*above)
        case Power(base, exponent):
            return raised(of_tree(base), of_tree(exponent))
        case Call("exp", (argument,)) if not any(isinstance(p, Fraction) for p in of_tree(argument)):
            return raised((Word("e"),), of_tree(argument))
        case Call("gumbel_hougaard", (theta, x, phi)):
            return applied((Word("exp"),), of_tree(copula_exponent(theta, x, phi)))
        case Call(function, arguments):
            return applied((Word(function),), *map(of_tree, arguments))


def raised(base: Math, exponent: Math) -> Math:
    match exponent:
        case (Fraction((_,) as above, (_,) as below),):
            exponent = (*above, Word("/"), *below)  # A stacked fraction would be too small to read.
    match base:
        case (Scripted(inner, below, ()),):
            return (Scripted(inner, below, exponent),)
        case (Letter() | Word(),):
            return (Scripted(base, above=exponent),)
    return (Scripted((Brackets(base),), above=exponent),)


def _starts_with_number(math: Math) -> bool:
    first = math[0]
    if isinstance(first, Scripted):
        return _starts_with_number(first.base)
    return isinstance(first, Fraction) or (isinstance(first, Word) and first.text[:1].isdigit())


def _joined(parts: Iterable[Math], separator: Piece) -> Math:
    return tuple(piece for part in parts for piece in (separator, *part))[1:]
