"""Durations in rate fields, which stand for their inverses."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from relgui.base.errors import ModelError
from relgui.base.numbers import Value
from relgui.model.elements import Transition
from relgui.model.expressions.dimensions import RATE, sort_of
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model
from relgui.model.parameters import Use, uses
from relgui.model.rewriting import rewrite
from relgui.model.units.checks import expressions_of


def shown_rate(value: Value, scope: Scope) -> Value:
    """The rate that a field stands for, or what was typed if that has a fault."""
    try:
        return scope.as_rate(value)
    except ModelError:
        return value


def is_mean_time(field: str, value: Value, scope: Scope) -> bool:
    return sort_of(field) is RATE and shown_rate(value, scope) not in (value, scope.spelled_out(value))


def mean_times(model: Model, scope: Scope) -> Iterator[tuple[Use, str]]:
    """Each field or law that holds a mean time, with the text of that time."""
    found: dict[tuple[str, Value], list[str]] = {}
    for use in uses(model):
        if (key := (use.field, use.value)) not in found:
            found[key] = []
            with suppress(ModelError):
                found[key] = [text for field, text in expressions_of(use) if is_mean_time(field, text, scope)]
        yield from ((use, text) for text in found[key])


def with_rates(model: Model) -> Model:
    """The model with each mean time written as its rate, for whatever copies a rate's text. Only read it."""
    scope = model.scope()
    if next(mean_times(model, scope), None) is None:
        return model
    plain = model.copy()
    rewrite(plain, lambda field, value: shown_rate(value, scope) if sort_of(field) is RATE else value)
    return plain


def with_rate(arrow: Transition, scope: Scope) -> Transition:
    """As `with_rates`, for the `rate` of one arrow."""
    rate = arrow.rate and shown_rate(arrow.rate, scope)
    return arrow if rate == arrow.rate else replace(arrow, rate=rate)
