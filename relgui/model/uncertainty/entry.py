"""Help with typing a distribution: short forms, a start for each family, and how the text reads."""

import math
import re

from relgui.base.numbers import format_number
from relgui.model.expressions.names import name_key
from relgui.model.model import Model
from relgui.model.uncertainty.distributions import NORMAL_P95
from relgui.model.uncertainty.inputs import uncertain_parameter
from relgui.model.units.read_outs import unit_suffix

_NUMBER = r"(\d+(?:\.\d+)?)"


def written_out(text: str, name: str) -> str:
    """`×3`, `±20%` and `4 h to 24 h` as the distributions that they stand for. Other text is left alone."""
    text = text.strip()
    if factor := re.fullmatch(rf"(?:[x×*]|EF|factor)\s*{_NUMBER}", text, re.IGNORECASE):
        return f"factor({factor[1]})"
    if share := re.fullmatch(rf"(?:±|\+/?-)?\s*{_NUMBER}\s*%", text):
        low, high = (f"{1 + sign * float(share[1]) / 100:.10g}*{name}" for sign in (-1, 1))
        return f"uniform({low}, {high})"
    if ends := re.fullmatch(r"([^()]+?)\s+to\s+([^()]+)", text):
        low, high = ends.groups()
        unit = re.fullmatch(r"[\d.]+(?:[eE][+-]?\d+)?(.*)", high)
        is_bare = re.fullmatch(r"[\d.]+(?:[eE][+-]?\d+)?", low)
        return f"uniform({low}{unit[1] if unit and is_bare else ''}, {high})"  # As in "4 to 8 days".
    return text


def starts(model: Model, name: str) -> dict[str, str]:
    """By family, a distribution round the parameter's value, for the user to change."""
    value = model.scope().number(name)
    unit = unit_suffix(model.scope().dimension(name), model.time_unit)

    def times(multiple: float) -> str:
        return format_number(multiple * value, 3) + unit

    found = {"factor": "factor(3)"}
    if value > 0:
        found |= {
            "uniform": f"uniform({times(0.5)}, {times(1.5)})",
            "triangular": f"triangular({times(0.5)}, {times(1)}, {times(2)})",
            "normal": f"normal({times(1)}, {times(0.1)})",
            "lognormal": f"lognormal({math.log(value):.4g}, {math.log(2) / NORMAL_P95:.2g})",
            "gamma": f"gamma(4, {times(0.25)})",
        }
    if 0 < value < 1 and not unit:
        size = 2 / min(value, 1 - value)
        found["beta"] = f"beta({size * value:.3g}, {size * (1 - value):.3g})"
    return found


def reading(model: Model, name: str, text: str, power: float | None) -> str:
    """Such as "90% between 4.9 h and 20 h". Raises ModelError if `text` does not suit the parameter."""
    scope = model.scope()
    ends = sorted(uncertain_parameter(model, name, text, scope).quantile([0.05, 0.95]))
    unit = unit_suffix(scope.dimension(name) or power, model.time_unit)
    digits = next((n for n in range(3, 10) if len({format_number(end, n) for end in ends}) > 1), 3)
    return f"90% between {' and '.join(format_number(end, digits) + unit for end in ends)}"


def distribution_of(model: Model, name: str) -> str:
    """However the file spells the parameter's name."""
    return next((text for own, text in model.uncertainty.items() if name_key(own) == name_key(name)), "")


def correlations_of(model: Model, name: str) -> dict[str, float | str]:
    """By the other parameter."""
    pairs = [(a, b, value) for a, row in model.correlations.items() for b, value in row.items()]
    both_ways = [*pairs, *((b, a, value) for a, b, value in pairs)]
    return {other: value for own, other, value in both_ways if name_key(own) == name_key(name)}
