"""The syntax of time laws such as `weibull(2, 10)`. `families.py` and `copulas.py` hold the tables."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from relgui.base.errors import ModelError, choose_from
from relgui.model.expressions.names import name_key
from relgui.model.expressions.syntax import MAX_LENGTH, Name, names_in, parse, quoted
from relgui.model.laws.copulas import COPULAS
from relgui.model.laws.declaration import Parameter
from relgui.model.laws.families import LAWS

MAX_NESTING = 8  # Each level doubles the work of evaluating the law.
_NESTED_ARGUMENTS: dict[str, Collection[str]] = {"a": LAWS, "b": LAWS, "copula": COPULAS}


@dataclass(frozen=True)
class Argument:
    """An argument's expression, and where it starts in the whole law's text."""

    text: str
    start: int = 0


@dataclass(frozen=True)
class Law:
    """A law or a copula with its arguments by name, in the table's order. Only `copula` may be absent."""

    name: str
    arguments: Mapping[str, "Argument | Law"]

    def __str__(self) -> str:
        return f"{self.name}({', '.join(map(self.text, self.arguments))})"

    def text(self, argument: str) -> str:
        part = self.arguments[argument]
        return str(part) if isinstance(part, Law) else part.text

    @property
    def nested(self) -> list["Law"]:
        """The two times of `first_of` or `last_of`, then their copula if there is one. Else nothing."""
        return [part for part in self.arguments.values() if isinstance(part, Law)]

    def names(self) -> Iterator[Name]:
        """Each use of a name, placed in the whole law's text."""
        for part in self.arguments.values():
            if isinstance(part, Law):
                yield from part.names()
            else:
                yield from (replace(n, start=n.start + part.start) for n in names_in(parse(part.text)))


def parameters_of(name: str) -> dict[str, Parameter]:
    """The declared arguments of a law or a copula, by name."""
    return {parameter.name: parameter for parameter in (LAWS.get(name) or COPULAS[name]).parameters}


@lru_cache(maxsize=1024)
def parse_law(text: str) -> Law:
    """Raises ModelError if the law or one of its arguments is malformed."""
    if len(text) > MAX_LENGTH:
        raise ModelError(f"the law has over {MAX_LENGTH:,} characters. Split it into parameters.")
    return _parse_call(Argument(text), LAWS, depth=0)


def _parse_call(call: Argument, table: Collection[str], depth: int) -> Law:
    if depth > MAX_NESTING:
        raise ModelError(f"laws are nested more than {MAX_NESTING} deep. Use fewer.")
    match = re.fullmatch(r"\s*(\w+)\s*\((.*)\)\s*", call.text, re.DOTALL)
    if not call.text.strip() and table is not COPULAS:
        raise ModelError("it has no time law. Choose one, or type one such as weibull(2, 3 years).")
    if not match or match[1].lower() not in table:
        what = "a copula" if table is COPULAS else "a time law, such as weibull(shape, scale)"
        mend = "Give its arguments in brackets." if call.text.strip() in table else None
        mend = mend or choose_from(call.text.partition("(")[0], table)
        raise ModelError(f"{quoted(call.text)} is not {what}. {mend}")
    name = match[1].lower()
    given = _by_name(name, tuple(parameters_of(name)), _split(match[2], call.start + match.start(2)))
    arguments: dict[str, Argument | Law] = {}
    for argument_name, argument in given.items():
        if nested_table := _NESTED_ARGUMENTS.get(argument_name):
            arguments[argument_name] = _parse_call(argument, nested_table, depth + 1)
        else:
            parse(argument.text)
            arguments[argument_name] = argument
    return Law(name, arguments)


def call_arguments(call: str) -> list[str]:
    """The texts of the arguments of `name(a, b, …)`."""
    return [piece.text.strip() for piece in _split(call[call.find("(") + 1 : call.rfind(")")], 0)]


def _split(text: str, offset: int) -> Iterator[Argument]:
    """The pieces between the commas that no bracket encloses."""
    depth = start = 0
    for position, character in enumerate(text):
        depth += (character in "([") - (character in ")]")
        if character == "," and depth == 0:
            yield Argument(text[start:position], offset + start)
            start = position + 1
    yield Argument(text[start:], offset + start)


def _by_name(law: str, wanted: tuple[str, ...], pieces: Iterator[Argument]) -> dict[str, Argument]:
    usage = f"Write {law}({', '.join(wanted)})."
    by_key = {name_key(name): name for name in wanted}
    given: dict[str, Argument] = {}
    for position, piece in enumerate(pieces):
        keyword = re.match(r"\s*(\w+)\s*=", piece.text)
        if keyword:
            name = by_key.get(name_key(keyword[1].lower()))
            if name is None:
                raise ModelError(f"{law} has no argument '{keyword[1]}'. {usage}")
        elif position < len(wanted):
            name = wanted[position]
        else:
            raise ModelError(f"{law} has too many arguments. {usage} Decimals take a point here.")
        if name in given:
            raise ModelError(f"{law} is given its {name} twice. {usage}")
        text = piece.text[keyword.end() if keyword else 0 :].lstrip()
        if text:
            given[name] = Argument(text.rstrip(), piece.start + len(piece.text) - len(text))
    if missing := [name for name in wanted if name not in given and name != "copula"]:
        raise ModelError(f"{law} lacks its {missing[0]}. {usage}")
    return {name: given[name] for name in wanted if name in given}
