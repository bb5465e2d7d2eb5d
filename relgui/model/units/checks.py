"""Expressions whose dimension does not fit their field, or that can be read in two ways."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from relgui.base.errors import ModelError
from relgui.base.numbers import Value
from relgui.base.units import UNIT_NAMES, UNIT_WORDS
from relgui.model.expressions.dimensions import sort_of
from relgui.model.expressions.numerals import ReadingError, quoted
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import Name, names_in, parse
from relgui.model.laws.catalog import parse_law
from relgui.model.model import Model
from relgui.model.parameters import LAW_FIELDS, Use, setting_field, uses
from relgui.model.problems import Mend, Problem
from relgui.model.rewriting import arguments_of, replace_text
from relgui.model.units.money import mixed_currencies, odd_money


def unit_problems(model: Model, scope: Scope) -> Iterator[Problem]:
    """Other faults of an expression are left to the check of the part that holds it."""
    distinct = list(uses(model, repeats=False))
    yield from mixed_currencies(distinct, scope)
    if not any(found for use in _in_force(iter(distinct)) for found in problems_of(use, scope)):
        return
    verdicts: dict[tuple[str, object], list[Problem]] = {}
    for use in _in_force(uses(model)):
        if (use.field, use.value) not in verdicts:
            verdicts[use.field, use.value] = list(problems_of(use, scope))
        for found in verdicts[use.field, use.value]:
            yield Problem(found.severity, found.message, found.place or use.place, found.mends)


def _in_force(found: Iterator[Use]) -> Iterator[Use]:
    """A scenario's and a phase's values are judged where they are in force."""
    for use in found:
        if use.place.kind != "scenario" and (use.place.kind != "phase" or use.field == "duration"):
            yield use


def expressions_of(use: Use) -> list[tuple[str, str]]:
    """Each after the name under which a `Rule` sees it. Raises ModelError for a malformed law."""
    if use.field in LAW_FIELDS:
        return [(name, part.text) for name, part in arguments_of(parse_law(str(use.value)))]
    return [(setting_field(str(use.place.key)) if use.field == "value" else use.field, str(use.value))]


def text_mend(field: str, old: Value, new: str) -> Mend:
    return Mend(f"Write {quoted(new)[1:-1]}", partial(replace_text, field, old, new))


def problems_of(use: Use, scope: Scope) -> Iterator[Problem]:
    try:
        expressions = expressions_of(use)
    except ModelError as error:
        if isinstance(error, ReadingError):
            law = str(use.value)
            mends = (text_mend("law", law, law.replace(error.text, new)) for new in error.readings)
            yield Problem("error", error.message, mends=tuple(mends))
        return
    for field, text in expressions:
        with suppress(ModelError):
            try:
                scope.fitted(text, sort_of(field))
            except ReadingError as error:
                holder = setting_field(str(error.place.key)) if error.place else field
                mends = (text_mend(holder, error.text, new) for new in error.readings)
                yield Problem("error", error.message, error.place, tuple(mends))
            yield from _hidden_units(field, text, scope)
            yield from odd_money(field, text, scope)


def _hidden_units(field: str, text: str, scope: Scope) -> Iterator[Problem]:
    """A parameter that stands where a unit of its name would."""
    if "per" in scope.definitions and scope.spelled_out(text) != text:
        message = f"in {quoted(text)}, per is the parameter of that name. Rename it, or write / for the word."
        yield Problem("warning", message, mends=(text_mend(field, text, text.replace("per", "/")),))
    for name in names_in(parse(text)):
        is_hidden = name.like_unit and name.key in scope.definitions and UNIT_WORDS[name.key].long
        if is_hidden and scope.number(name.spelling) != scope.constants[name.key]:
            yield _hidden_unit(field, text, name, scope)


def _hidden_unit(field: str, text: str, name: Name, scope: Scope) -> Problem:
    before, after = text[: name.start].rstrip(), text[name.start + len(name.spelling) :]
    divides = before.endswith(("/", "per"))
    long = UNIT_WORDS[name.key].long
    words = [word for word in (long, long + "s") if word in UNIT_NAMES and word not in scope.definitions]
    as_parameter = (
        f"{text[: name.start]}({name.spelling}){after}" if divides else f"{before}*{name.spelling}{after}"
    )
    advice, readings = f"Write {as_parameter} to say so", [as_parameter]
    if words and UNIT_WORDS[name.key].factor == 1:
        gap = "" if before.endswith("/") else " "
        readings.insert(0, f"{before}{gap}{words[0 if divides else -1]}{after}")
        advice += f", or {readings[0]} for the unit"
    message = f"in {quoted(text)}, {name.spelling} is the parameter of that name, and not the unit. {advice}."
    return Problem("warning", message, mends=tuple(text_mend(field, text, new) for new in readings))
