"""A parameter's new value, written as the user wrote the old one."""

import math
import re
from contextlib import suppress

from relgui.base.errors import ModelError
from relgui.base.numbers import Value, format_number, significant, tidy, value_text
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import Scope

_NUMBER = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_ALL_DIGITS = 15  # An optimum may lie on a constraint, so it must not be rounded across it.


def as_typed(scope: Scope, name: str, value: float, digits: int = _ALL_DIGITS) -> Value:
    """26280 becomes "3 years" where the parameter is "1 year", and 0.004 "1/(250 h)" for "1/(500 h)"."""
    rounded = tidy(significant(value, digits))
    with suppress(ModelError, ZeroDivisionError):
        old = scope.definitions[name_key(name)]
        if isinstance(old, str) and scope.dependencies(old).isdisjoint(scope.definitions):
            ratio = value / scope.number(old)
            # In 1/(500 h) it is the mean time that the user thinks of.
            for match in sorted(_NUMBER.finditer(old), key=lambda match: old[match.end() :].startswith("/(")):
                for number in (float(match[0]) * ratio, float(match[0]) / (ratio or math.inf)):
                    before, after = old[: match.start()], old[match.end() :]
                    if _gives(scope, before + value_text(number) + after, value):
                        return before + format_number(significant(number, digits), _ALL_DIGITS) + after
    return scope.in_place_of(name, rounded)


def _gives(scope: Scope, text: str, value: float) -> bool:
    with suppress(ModelError):
        return math.isclose(scope.number(text), value, rel_tol=1e-13)
    return False
