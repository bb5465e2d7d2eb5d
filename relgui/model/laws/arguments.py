"""A time law's arguments as numbers, and the values that each law can take."""

import math

import numpy as np

from relgui.base.errors import ModelError, SolveError
from relgui.base.numbers import format_number
from relgui.model.expressions.dimensions import sort_of
from relgui.model.expressions.landmarks import Landmarks
from relgui.model.expressions.names import AGE
from relgui.model.expressions.scope import Scope
from relgui.model.laws.catalog import Law, parameters_of
from relgui.model.laws.copulas import COPULAS, Copula, Independence
from relgui.model.laws.declaration import Support
from relgui.model.laws.families import FAMILIES

_LAST_CUMULATIVE_HAZARD = 690.0  # exp(−690) is near the smallest float, so a law ends here.
_SPENT = 40  # A cumulative hazard past which so little survives that a formula may break down.
_LARGEST_LOG_MEAN = 230  # A mean of 1e±100 leaves room for the solver's products.
_STEPS_PER_OCTAVE = 4  # Enough for an outline. The offset below keeps the ages off round numbers.
_AGES = 2.0 ** (np.arange(-900 * _STEPS_PER_OCTAVE, 900 * _STEPS_PER_OCTAVE) / _STEPS_PER_OCTAVE + 0.1)
_MANY_SEASONS = 1000  # Fewer are followed one by one as quickly.
_MOST_SEASONS, _SAME_SEASON = 1e8, 1e-5  # After so many, rounding the angle still changes the rate by less.
_PROBES = 98  # Ages in a season, and seasons, that are compared. A prime count of steps falls on no harmonic.

TOO_MANY_TURNS = (
    "its hazard turns too often within the longest lives to be followed. If its seasons go by the "
    "calendar, write it as a rate in t. Otherwise use its average."
)


def law_numbers(law: Law, scope: Scope) -> tuple[float, ...]:
    """The arguments of a copula, or of a law of FAMILIES. Raises ModelError if they are impossible."""
    numbers = tuple(scope.read(law.text(name), sort_of(name)) for name in law.arguments)
    for (name, parameter), number in zip(parameters_of(law.name).items(), numbers, strict=True):
        if not parameter.holds(number):
            raise ModelError(f"{law.name} cannot have {name} = {format_number(number)}. {parameter.mend}")
    if family := FAMILIES.get(law.name):
        if fault := family.fault(*numbers):
            raise ModelError(fault)
        if abs(log_mean := family.log_mean(*numbers)) > _LARGEST_LOG_MEAN:
            size = "infinite" if log_mean > 0 else "0"
            raise ModelError(f"the mean of {law} is as good as {size}. Look at its spread and its scale.")
    return numbers


def copula_of(law: Law, scope: Scope) -> Copula:
    """Raises ModelError if θ is impossible. At independence a copula's own formulas may be 0/0."""
    family, (theta,) = COPULAS[law.name], law_numbers(law, scope)
    return Independence() if abs(theta - family.independent) < 1e-15 else family(theta)


def hazard_rates(law: Law, scope: Scope, ages: np.ndarray) -> np.ndarray:
    return scope.varying(law.text("rate"), AGE, ages)


def require_hazard(ages: np.ndarray, rates: np.ndarray) -> None:
    """Raise ModelError at the first age whose rate is negative or no number."""
    if (bad := np.flatnonzero(~(rates.ravel() >= 0))).size:
        fault = "is negative" if rates.flat[bad[0]] < 0 else "has no real value"
        age = float(ages.flat[bad[0]])
        where = "from the start" if age < 1e-29 else f"at age {format_number(age, 3)}"
        raise ModelError(f"its hazard {fault} {where}. Keep it at 0 or more, as max(0, …) does.")


def hazard_outline(law: Law, scope: Scope) -> tuple[np.ndarray, np.ndarray]:
    """A rough cumulative hazard at ages of every magnitude, until nothing survives."""
    rates = hazard_rates(law, scope, _AGES)
    # A formula such as a density over a survival can be 0/0 by underflow alone, at ages that do not matter.
    rates[np.isnan(rates) & (_AGES < 1e-30)] = 0
    with np.errstate(over="ignore", invalid="ignore"):
        cumulative = np.cumsum(np.fmax(rates, 0) * _AGES) * math.log(2) / _STEPS_PER_OCTAVE
    count = int(np.searchsorted(cumulative, _LAST_CUMULATIVE_HAZARD)) + 1
    if (spent := np.flatnonzero(~(rates >= 0) & (cumulative > _SPENT))).size:
        count = min(count, int(spent[0]))
    require_hazard(_AGES[:count], rates[:count])
    if cumulative[0] > 1e-12:
        raise ModelError(
            "its hazard is so large near age 0 that the time would be 0. Let it grow more slowly than 1/age."
        )
    return _AGES[:count], cumulative[:count]


def hazard_landmarks(law: Law, scope: Scope, last: float) -> np.ndarray:
    """The ages before `last` at which a hazard has a kink, a peak or a turn."""
    try:
        return Landmarks(law.text("rate"), scope, AGE).between(0, last)
    except SolveError:  # A law is followed to its end, so earlier times would not help.
        raise SolveError(TOO_MANY_TURNS) from None


def hazard_season(law: Law, scope: Scope) -> float | None:
    """The period of a hazard that repeats exactly, and very often within the longest lives."""
    landmarks, last = Landmarks(law.text("rate"), scope, AGE), hazard_outline(law, scope)[0][-1]
    if landmarks.drifts or not (season := landmarks.season) or last < _MANY_SEASONS * season:
        return None
    # An angle may change its pace late in life, as min(age, …) does.
    starts = season * np.round(np.geomspace(1, min(last / season, _MOST_SEASONS), _PROBES))
    ages = season * np.linspace(0, 1, _PROBES)[1:]
    early, later = hazard_rates(law, scope, ages), hazard_rates(law, scope, starts[:, None] + ages)
    return season if (abs(later - early) <= _SAME_SEASON * early.max()).all() else None


def has_finite_mean(law: Law, scope: Scope) -> bool:
    """Raises ModelError for impossible arguments, at any depth."""
    if parts := law.nested:
        finite = [has_finite_mean(part, scope) for part in parts]
        return {"first_of": any, "last_of": all}[law.name](finite[:2])
    if law.name == "hazard":
        ages, cumulative = hazard_outline(law, scope)
        log_share = np.log(ages) - cumulative  # What each octave of ages adds to the mean.
        return bool(log_share[-1] < log_share.max() - 10)
    return law_numbers(law, scope) != (0,) or law.name != "exponential"


def support(law: Law, scope: Scope) -> Support:
    if parts := law.nested:
        a, b = (support(part, scope) for part in parts[:2])
        pick = {"first_of": min, "last_of": max}[law.name]
        low, high = pick(a.low, b.low), pick(a.high, b.high)
        return Support(low, high, tuple(time for time in a.fixed + b.fixed if low <= time <= high))
    return Support() if law.name == "hazard" else FAMILIES[law.name].support(*law_numbers(law, scope))
