"""The availability target of a model."""

from relgui.base.errors import ModelError, Place, located
from relgui.base.numbers import Value, format_number
from relgui.model.expressions.dimensions import NUMBER
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model

TARGET_PLACE = Place("model", "availability_target", "availability target")


def has_target(model: Model) -> bool:
    return model.availability_target not in (None, "")


def allowed_downtime(model: Model) -> float:
    """The share of the time that the system may be down: 1 less the target."""
    with located(TARGET_PLACE):
        if model.availability_target is None or not has_target(model):
            raise ModelError(
                "the model has none, and the chance of missing it needs one. Give it one such as 99.5%, "
                'under Study > Availability contract or as "availability_target".'
            )
        return 1 - share_of(model.availability_target, model.scope())


def share_of(value: Value, scope: Scope) -> float:
    """A share above 0 and up to 1, typed as 0.995 or 99.5%."""
    share = scope.read(value, NUMBER)
    if not 0 < share <= 1:
        mend = f"Write {format_number(share, 10)}%." if 1 < share <= 100 else "Write one such as 99.5%."
        raise ModelError(f"{format_number(share, 10)} is no share above 0 and up to 1. {mend}")
    return share
