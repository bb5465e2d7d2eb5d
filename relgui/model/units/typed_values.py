"""What a parameter keeps of a typed value, so that it stays the rate or the duration that it is."""

import re
from contextlib import suppress

from relgui.base.errors import ModelError
from relgui.base.numbers import Value
from relgui.model.expressions.fitting import is_bare
from relgui.model.expressions.names import name_key, split_name
from relgui.model.expressions.numerals import HOURS
from relgui.model.expressions.readings import inverse
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import parse
from relgui.model.model import Model
from relgui.model.units.inference import parameter_powers

_FAILURE_RATE = "λ"
_RATES = (_FAILURE_RATE, "μ", "φ")  # The customary letters.
_THOUSANDS_OF_HOURS = re.compile(rf"[1-9][0-9]{{0,2}},[0-9]{{3}}\s*(?:{'|'.join(HOURS)})")


def kept_value(model: Model, name: str, value: Value) -> Value:
    """A duration's plain number gets its unit, and a rate's mean time becomes the rate."""
    scope = model.scope()
    with suppress(ModelError):
        if isinstance(value, str):
            return _from_mean_time(model, name, value)
        if scope.dimension(name) == 1:  # Or else a mean time on an arrow would become a rate.
            return scope.in_place_of(name, value)
    return value


def _from_mean_time(model: Model, name: str, text: str) -> str:
    is_life = split_name(name)[0] == _FAILURE_RATE and _THOUSANDS_OF_HOURS.fullmatch(text)
    time = text.replace(",", "") if is_life else text  # No MTBF is 8.760 hours.
    is_mean_time = is_bare(parse(time)) and model.scope().dimension(time) == 1
    return inverse(time) if is_mean_time and _is_rate(model, name) else text


def _is_rate(model: Model, name: str) -> bool:
    """It is used as one, and its unit, or else its letter, agrees. MTTR alone on an arrow is not."""
    is_meant = split_name(name)[0] in _RATES
    with suppress(ModelError):
        if (power := model.scope().dimension(name)) is not None:
            is_meant = power == -1
    without_unit = Scope(model.parameters | {name: 1}, model.time_unit)
    return is_meant and parameter_powers(model, without_unit).get(name_key(name)) == -1
