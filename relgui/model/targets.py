"""The availability target of a model."""

import math
from typing import Literal

from relgui.base.errors import ModelError, Place, located
from relgui.base.numbers import Value, format_number
from relgui.model.expressions.dimensions import NUMBER
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model

TARGET_PLACE = Place("model", "availability_target", "availability target")

Verdict = Literal["met", "just met", "not met", "too close to tell"]

_ROUNDING = 1e-9  # Relative. A result that equals its target may miss it by this much.


def has_target(model: Model) -> bool:
    return model.availability_target not in (None, "")


def allowed_downtime(model: Model) -> float:
    """The share of the time that the system may be down: 1 less the target."""
    with located(TARGET_PLACE):
        if model.availability_target is None or not has_target(model):
            raise ModelError(
                "the model has none, and the chance of missing it needs one. Give it one such as 99.5%, "
                'on the Model tab or as "availability_target".'
            )
        return 1 - share_of(model.availability_target, model.scope())


def share_of(value: Value, scope: Scope) -> float:
    """A share above 0 and up to 1, typed as 0.995 or 99.5%."""
    share = scope.read(value, NUMBER)
    if not 0 < share <= 1:
        mend = f"Write {format_number(share, 10)}%." if 1 < share <= 100 else "Write one such as 99.5%."
        raise ModelError(f"{format_number(share, 10)} is no share above 0 and up to 1. {mend}")
    return share


def verdict(down: float, allowed: float, margin: float | None) -> Verdict:
    """On the share of the time `down`, whose relative error is `margin` if it is an estimate."""
    if margin and abs(down - allowed) <= margin * down:
        return "too close to tell"
    if math.isclose(down, allowed, rel_tol=_ROUNDING):
        return "just met"
    return "met" if down < allowed else "not met"
