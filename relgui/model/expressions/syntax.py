"""Expressions as engineers type them, parsed into trees. Nothing here reaches `eval`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, NoReturn

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, bare_number
from relgui.base.units import UNIT_NAMES, UNIT_WORDS, unit_constants
from relgui.model.expressions.functions import FUNCTIONS
from relgui.model.expressions.names import NAME_PATTERN, SUPERSCRIPTS, name_key
from relgui.model.expressions.numerals import (
    CURRENCY_SIGNS,
    ReadingError,
    grouped_number,
    quoted,
    require_superscripts,
)

MAX_LENGTH = 200_000
MAX_NESTING = 100

_LIVES = ("MTBF", "MTTF")
_MEAN_TIMES = (*_LIVES, "MTTR", "MDT", "MRT")


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Name:
    """`like_unit` marks a unit's word after a written number, as in `8 h` and `2/yr`."""

    key: str
    spelling: str
    start: int
    like_unit: bool = False

    @property
    def is_unit(self) -> bool:
        """Whether it is a unit, unless a parameter has its name."""
        return self.like_unit or self.key in UNIT_NAMES


@dataclass(frozen=True)
class Sum:
    """Terms with their signs, +1 or −1. A negation is a sum of one term."""

    terms: tuple[tuple[int, "Node"], ...]


@dataclass(frozen=True)
class Product:
    """Factors with their exponents: +1 multiplies, −1 divides. The first is always +1."""

    factors: tuple[tuple[int, "Node"], ...]


@dataclass(frozen=True)
class Power:
    base: "Node"
    exponent: "Node"


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Node", ...]


Node = Number | Name | Sum | Product | Power | Call


def parse(value: Value) -> Node:
    """The tree of a number or an expression. Raises ModelError if it is malformed."""
    return _parse_text(value) if isinstance(value, str) else Number(float(value))


def names_in(node: Node) -> Iterator[Name]:
    """Each use of a name, from left to right."""
    match node:
        case Name():
            yield node
        case Sum(parts) | Product(parts):
            for _, part in parts:
                yield from names_in(part)
        case Power(base, exponent):
            yield from names_in(base)
            yield from names_in(exponent)
        case Call(_, arguments):
            for argument in arguments:
                yield from names_in(argument)


def is_written_number(node: Node) -> bool:
    """Such as `8`, `10^6` and `(1/2)`."""
    return next(names_in(node), None) is None


@lru_cache(maxsize=8192)
def has_newer_syntax(text: str) -> bool:
    """Whether format version 1 had no such notation: `per`, a currency sign, grouped digits, `1 h 30 min`."""
    if bare_number(text) is not None:
        return False
    parser = _Parser(text)
    parser.whole()
    return parser.is_newer


@lru_cache(maxsize=8192)
def _parse_text(text: str) -> Node:
    if len(text) > MAX_LENGTH:
        raise ModelError(f"the expression has over {MAX_LENGTH:,} characters. Split it into parameters.")
    if not text.strip():
        raise ModelError("it has no value. Type a number or an expression.")
    try:
        number = bare_number(text)
    except ModelError as error:
        readings = (text.replace(",", ""), text.replace(",", ".")) if "," in text else ()
        raise ReadingError(error.message, text=text, readings=readings) from None
    require_superscripts(text)
    return _Parser(text).whole() if number is None else Number(number)


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


_TIMES_LETTER = rf"(?:(?<=[0-9])|(?<=[0-9] ))[xX](?=10[\^⁻{SUPERSCRIPTS}])"  # 5x10^-7 holds no name x10.
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    rf"|(?P<superscript>⁻?[{SUPERSCRIPTS}]+)"
    rf"|(?P<name>{_TIMES_LETTER}|{NAME_PATTERN})"
    r"|(?P<sign>\*\*|\S)"
)
_PLAIN_SIGNS = str.maketrans("−–·⋅×∙∗÷⁄[]", "--*****//()")
_PLAIN_DIGITS = str.maketrans("⁻" + SUPERSCRIPTS, "-0123456789")


def _is_quantity(node: Node) -> bool:
    """Whether it holds only written numbers and their units, so that a short unit may follow."""
    return all(name.like_unit for name in names_in(node))


def _is_time(node: Node) -> bool:
    return isinstance(node, Name) and node.like_unit and UNIT_WORDS[node.key].power == 1


class _Parser:
    """Recursive descent: sum, product, signed, power, atom."""

    def __init__(self, text: str) -> None:
        self.text = text
        matches = _TOKEN.finditer(text.translate(_PLAIN_SIGNS))
        self.tokens = [_Token(match.lastgroup or "", match[0], match.start()) for match in matches]
        self.tokens.append(_Token("end", "", len(text)))
        self.position = 0
        self.depth = 0
        self.open_calls = 0
        self.is_newer = False
        self.life_start: int | None = None

    @property
    def ahead(self) -> _Token:
        return self.tokens[self.position]

    def take(self) -> _Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def accept(self, *signs: str) -> str | None:
        return self.take().text if self.ahead.kind == "sign" and self.ahead.text in signs else None

    def refuse(self, reason: str) -> NoReturn:
        raise ModelError(f"{quoted(self.text)} {reason}")

    def unexpected(self) -> NoReturn:
        token = self.ahead
        if token.kind == "end":
            self.refuse("ends too soon. Finish it, and close its brackets.")
        if token.text == ",":
            self.refuse("has a stray comma. Inside an expression, write decimals with a point.")
        if self.position == 1 and self.tokens[0].text.lower() == "every":
            time = self.text[token.start :][:20]
            self.refuse(
                f"can mean two things. For a fixed time in one state, type 'after {time}' on the arrow. "
                f"For fixed dates, add an inspection and give it the interval '{time}'."
            )
        self.refuse(f"has an unexpected '{token.text[:20]}' at character {token.start + 1}. Mend it there.")

    def whole(self) -> Node:
        node = self.sum()
        if self.ahead.kind != "end":
            self.unexpected()
        return node

    def sum(self) -> Node:
        terms = [(1, self.product())]
        while sign := self.accept("+", "-"):
            terms.append((1 if sign == "+" else -1, self.product()))
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0][1]

    def product(self) -> Node:
        factors = [(1, self.signed())]
        divisor_start = 0
        while True:
            last_exponent, last = factors[-1]
            if sign := self.accept("*", "/"):
                divisor_start = self.ahead.start
                if sign == "*":
                    factors.append((1, self.signed()))
                elif self.ahead.kind == "number" and self.follows_count():
                    factors.append((-1, self.quantity(after_count=True)))
                else:
                    factors.append((-1, self.unit_or_signed(_is_quantity(last))))
            elif self.ahead.text in ("x", "X") and self.peek(1).text == "10" and isinstance(last, Number):
                self.take()  # The letter stands for × in 2 x 10^-6.
                self.is_newer = True
                factors.append((1, self.signed()))
            elif self.at_per():
                self.take()
                self.is_newer = True
                divisor_start = self.ahead.start
                factors.append((-1, self.quantity()))
            elif self.ahead.kind == "name" or self.ahead.text == "(":
                if last_exponent < 0:
                    self.ambiguous(divisor_start)
                factors.append((1, self.unit_or_signed(_is_quantity(last) and not _is_time(last))))
            elif self.ahead.text == "1" and self.peek(1).text == "/" and self.is_unit_word(2):
                self.take()  # Data sheets write 2e-7 1/h.
                self.is_newer = True
            elif self.ahead.kind == "number" and self.is_unit_word(1):
                factors = self.with_smaller_unit(factors)
            else:
                return Product(tuple(factors)) if len(factors) > 1 else factors[0][1]

    def peek(self, offset: int) -> _Token:
        return self.tokens[min(self.position + offset, len(self.tokens) - 1)]

    def is_unit_word(self, offset: int = 0) -> bool:
        word = self.peek(offset).text
        return word in UNIT_WORDS and not (word in FUNCTIONS and self.peek(offset + 1).text == "(")

    def at_per(self) -> bool:
        return self.ahead.text == "per" and (
            self.peek(1).kind in ("name", "number") or self.peek(1).text == "("
        )

    def follows_count(self) -> bool:
        """Whether the slash just taken stands for `per`, as in `0.5 %/1000 h` and `3 failures/1e6 h`."""
        return self.peek(-2).text in ("%", "failure", "failures", *CURRENCY_SIGNS)

    def unit_or_signed(self, after_number: bool) -> Node:
        like_unit = after_number and self.is_unit_word()
        node = self.signed()
        match node:
            case Name() if like_unit:
                return replace(node, like_unit=True)
            case Power(Name() as base, exponent) if like_unit:
                return Power(replace(base, like_unit=True), exponent)
        return node

    def quantity(self, after_count: bool = False) -> Node:
        """What `per` divides by: `year`, `1e6 h`, `2×10⁶ h` or `million hours`."""
        factors = [self.unit_or_signed(True)]
        if not after_count and self.ahead.text == "*" and self.peek(1).text == "10":
            self.take()
            factors.append(self.signed())
        while self.is_unit_word() and _is_quantity(factors[-1]) and not _is_time(factors[-1]):
            self.is_newer = True
            factors.append(self.unit_or_signed(True))
        return Product(tuple((1, factor) for factor in factors)) if len(factors) > 1 else factors[0]

    def with_smaller_unit(self, factors: list[tuple[int, Node]]) -> list[tuple[int, Node]]:
        """`1 h 30 min` is 90 min."""
        match factors:
            case [(1, Number(count)), (1, Name() as larger)] if _is_time(larger):
                seconds, smaller = unit_constants("s"), self.peek(1).text
                if UNIT_WORDS[smaller].power == 1 and seconds[smaller] < seconds[larger.key]:
                    self.is_newer = True
                    count = count * seconds[larger.key] / seconds[smaller] + float(self.take().text)
                    return [(1, Number(count)), (1, self.unit_or_signed(True))]
        return self.unexpected()

    def ambiguous(self, divisor_start: int) -> NoReturn:
        """Refuse `1/500 hours`, and offer both readings."""
        text, split, is_unit = self.text, self.ahead.start, self.is_unit_word()
        self.signed()
        end = len(text[: self.ahead.start].rstrip())
        readings = [f"{text[:divisor_start]}({text[divisor_start:end]}){text[end:]}"]
        if simple := re.search(
            r"(?:^|(?<=[-+(,] )|(?<=[(,]))[\w.]+\s*/\s*[\w.]+(?=\s*$)", text[:split][:1000]
        ):
            readings.append(f"{text[: simple.start()]}({simple[0]}){text[simple.end() :]}")
        else:
            readings.append(f"{text[:split].rstrip()}*{text[split:]}")
        short = is_unit and len(text) < 40
        advice = f"Write {readings[0]} or {readings[1]}" if short else "Add brackets, as in 1/(2λ) or (1/2)λ"
        raise ReadingError(f"{quoted(text)} is ambiguous. {advice}.", text=text, readings=tuple(readings))

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.refuse(f"is nested more than {MAX_NESTING} deep. Split it into parameters.")
        sign = self.accept("+", "-")
        node = self.signed() if sign else self.power()
        self.depth -= 1
        return Sum(((-1, node),)) if sign == "-" else node

    def power(self) -> Node:
        base = self.atom()
        if self.ahead.kind == "superscript":
            return Power(base, Number(float(self.take().text.translate(_PLAIN_DIGITS))))
        return Power(base, self.signed()) if self.accept("^", "**") else base

    def atom(self) -> Node:
        if self.ahead.text in CURRENCY_SIGNS and self.peek(1).kind == "number":
            self.take()
            self.is_newer = True
        if self.ahead.kind == "number":
            return self.number()
        if self.at_mean_time():
            return self.mean_time()
        if self.ahead.kind == "name":
            name = self.take()
            if name.text in FUNCTIONS and self.accept("("):
                return self.call(name.text)
            return Name(name_key(name.text), name.text, name.start)
        if not self.accept("("):
            self.unexpected()
        node = self.sum()
        if not self.accept(")"):
            self.unexpected()
        return node

    def at_mean_time(self) -> bool:
        is_first = self.position == 0 or self.peek(-1).text == "("
        value = self.peek(2 if self.peek(1).text in ("=", ":") else 1)
        return is_first and self.ahead.text.upper() in _MEAN_TIMES and value.kind == "number"

    def mean_time(self) -> Node:
        """`MTBF 250,000 hours` is that duration."""
        label = self.take().text
        self.accept("=", ":")
        self.is_newer = True
        if label.upper() in _LIVES:
            self.life_start = self.ahead.start
        match node := self.product():
            case Product((*counts, (1, unit))) if _is_time(unit) and all(power > 0 for power, _ in counts):
                return node
        return self.refuse(f"needs a unit of time, as in {label} 500 h.")

    def number(self) -> Number:
        # Between a function's brackets, a comma parts the arguments.
        start = self.ahead.start
        grouped = None if self.open_calls else grouped_number(self.text, start, start == self.life_start)
        number = float(self.take().text)
        if grouped:
            number, end = grouped
            self.is_newer = True
            while self.ahead.start < end:
                self.take()
        if self.accept(*CURRENCY_SIGNS):
            self.is_newer = True
        return Number(number / 100 if self.accept("%") else number)

    def call(self, function: str) -> Call:
        self.open_calls += 1
        arguments = [self.sum()]
        while self.accept(","):
            arguments.append(self.sum())
        self.open_calls -= 1
        if not self.accept(")"):
            self.unexpected()
        wanted = FUNCTIONS[function].arguments
        if len(arguments) != len(wanted) if wanted else len(arguments) < 2:
            usage = ", ".join(wanted or ("a", "b", "…"))
            self.refuse(f"gives {function} the wrong number of arguments. Write {function}({usage}).")
        return Call(function, tuple(arguments))
