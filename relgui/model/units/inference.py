"""The dimension that a parameter with a plain value must have, by the fields that use it.

The λ of an arrow's `2λ` is a rate, and the MTTR of its `1/MTTR` a duration. No result depends on this: it
labels values, and says which numbers a change of the time unit converts.
"""

from contextlib import suppress

from relgui.base.errors import ModelError
from relgui.base.units import UNIT_WORDS
from relgui.model.expressions.dimensions import (
    DURATION,
    RATE,
    MismatchError,
    Open,
    Sort,
    dimension_of,
    sort_of,
)
from relgui.model.expressions.names import RESERVED, name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import (
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    is_written_number,
    names_in,
    parse,
)
from relgui.model.model import Model
from relgui.model.parameters import uses
from relgui.model.units.checks import expressions_of
from relgui.model.units.mean_times import shown_rate

LOGARITHMS = ("ln", "log")


def parameter_powers(model: Model, scope: Scope, guess: bool = False) -> dict[str, float]:
    """The power of time of each parameter where that is clear, by key. With `guess`, also where it is not."""
    inference = _Inference(scope)
    fields: dict[tuple[Node, float], None] = {}
    for use in {(use.field, use.value): use for use in uses(model)}.values():
        with suppress(ModelError):
            for field, text in expressions_of(use):
                if field != "mu" and (powers := sort_of(field).powers):
                    meant = shown_rate(text, scope) if sort_of(field) is RATE else text
                    fields[parse(meant), powers[0]] = None
                elif field == "mu" and isinstance(tree := parse(text), Call) and tree.function in LOGARITHMS:
                    fields[tree.arguments[0], 1] = None
    for inference.guesses in (False, True) if guess else (False,):
        known = -1
        while known < (known := len(inference.powers)):
            for tree, power in fields:
                inference.require(tree, power)
            for key, power in list(inference.powers.items()):
                with suppress(ModelError):
                    inference.require(parse(scope.definitions[key]), power)
    return inference.powers


def parameter_sort(model: Model, name: str) -> Sort:
    """What the values of a sweep over this parameter must be."""
    power = parameter_powers(model, model.scope()).get(name_key(name))
    nouns: dict[float | None, str] = {1: DURATION.noun, -1: RATE.noun}
    # A sort of its own, since a duration is no mean time here.
    return (
        Sort(f"{nouns[power]} for {name}", (round(power),)) if power and power in nouns else Sort("a value")
    )


class _Inference:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.guesses = False
        self.powers: dict[str, float] = {}
        for key, name in scope.spellings.items():
            with suppress(ModelError):
                if isinstance(scope.definitions[key], str) and (power := scope.dimension(name)) is not None:
                    self.powers[key] = power

    def is_open(self, node: Node) -> bool:
        return any(
            name.key in self.scope.definitions and name.key not in self.powers for name in names_in(node)
        )

    def require(self, node: Node, power: float) -> None:
        if not self.is_open(node):
            return
        match node:
            case Name(key):
                self.powers[key] = power
            case Sum(terms):
                for _, term in terms:
                    self.require(term, power)
            case Call(function, arguments):
                for argument in arguments:
                    self.require(argument, power * {"abs": 1, "min": 1, "max": 1, "sqrt": 2}.get(function, 0))
            case Power(base, exponent):
                self.require(exponent, 0)
                self.require(
                    base, power / exponent.value if isinstance(exponent, Number) and exponent.value else 0
                )
            case Product(factors):
                self._share(factors, power)

    def _share(self, factors: tuple[tuple[int, Node], ...], power: float) -> None:
        """One open factor takes what the others leave. By custom that is the last, as in `c*λ`."""
        for _, factor in factors:
            if isinstance(factor, Sum) and any(term == Number(1) for _, term in factor.terms):
                self.require(factor, 0)
        waiting = [(exponent, factor) for exponent, factor in factors if self.is_open(factor)]
        # In 0.001*k the written number may be the rate.
        has_fraction = any(isinstance(factor, Number) and factor.value % 1 for _, factor in factors)
        if not waiting or (not self.guesses and (len(waiting) > 1 or has_fraction)):
            return
        for _, factor in waiting[:-1]:
            self.require(factor, 0)
        exponent, factor = waiting[-1]
        rest = [(e, self._power_of(other)) for e, other in factors if other is not factor]
        if all(found is not None for _, found in rest):
            self.require(factor, (power - sum(e * (found or 0) for e, found in rest)) * exponent)

    def _power_of(self, node: Node) -> float | None:
        return 0 if is_written_number(node) else scaling_power(node, self.powers, self.scope)


def scaling_power(node: Node, powers: dict[str, float], scope: Scope) -> float | None:
    """The p for which an expression grows by f^p when each time in it grows by f, if there is one."""

    def of_name(name: Name) -> float:
        if name.key in scope.definitions:
            return powers.get(name.key, 0)
        return UNIT_WORDS[name.key].power if name.is_unit else name.key in RESERVED

    try:
        found = dimension_of(node, of_name, scope.value_of, numbers=0)
    except MismatchError:
        return None
    return {Open.UNKNOWN: None, Open.PLAIN: 0}[found] if isinstance(found, Open) else found
