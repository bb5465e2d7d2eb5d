"""Expressions as engineers type them, parsed into trees. Nothing here reaches `eval`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, NoReturn

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, bare_number
from relgui.model.expressions.functions import FUNCTIONS
from relgui.model.expressions.names import NAME_PATTERN, SUPERSCRIPTS, name_key

MAX_LENGTH = 200_000
MAX_NESTING = 100


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Name:
    key: str
    spelling: str
    start: int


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


def quoted(text: str) -> str:
    """Text in quotes for a message, shortened if it is long."""
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}…'"


@lru_cache(maxsize=8192)
def _parse_text(text: str) -> Node:
    if len(text) > MAX_LENGTH:
        raise ModelError(f"the expression has over {MAX_LENGTH:,} characters. Split it into parameters.")
    if not text.strip():
        raise ModelError("it has no value. Type a number or an expression.")
    number = bare_number(text)
    return _Parser(text).whole() if number is None else Number(number)


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    rf"|(?P<superscript>⁻?[{SUPERSCRIPTS}]+)"
    rf"|(?P<name>{NAME_PATTERN})"
    r"|(?P<sign>\*\*|\S)"
)
_PLAIN_SIGNS = str.maketrans("−–·⋅×∙∗÷⁄[]", "--*****//()")
_PLAIN_DIGITS = str.maketrans("⁻" + SUPERSCRIPTS, "-0123456789")


class _Parser:
    """Recursive descent: sum, product, signed, power, atom."""

    def __init__(self, text: str) -> None:
        self.text = text
        matches = _TOKEN.finditer(text.translate(_PLAIN_SIGNS))
        self.tokens = [_Token(match.lastgroup or "", match[0], match.start()) for match in matches]
        self.tokens.append(_Token("end", "", len(text)))
        self.position = 0
        self.depth = 0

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
        while True:
            if sign := self.accept("*", "/"):
                factors.append((1 if sign == "*" else -1, self.signed()))
            elif self.ahead.kind == "name" or self.ahead.text == "(":
                if factors[-1][0] < 0:
                    self.refuse("is ambiguous. Add brackets, as in 1/(2λ) or (1/2)λ.")
                factors.append((1, self.signed()))
            else:
                return Product(tuple(factors)) if len(factors) > 1 else factors[0][1]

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
        if self.ahead.kind == "number":
            number = float(self.take().text)
            return Number(number / 100 if self.accept("%") else number)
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

    def call(self, function: str) -> Call:
        arguments = [self.sum()]
        while self.accept(","):
            arguments.append(self.sum())
        if not self.accept(")"):
            self.unexpected()
        wanted = FUNCTIONS[function].arguments
        if len(arguments) != len(wanted) if wanted else len(arguments) < 2:
            usage = ", ".join(wanted or ("a", "b", "…"))
            self.refuse(f"gives {function} the wrong number of arguments. Write {function}({usage}).")
        return Call(function, tuple(arguments))
