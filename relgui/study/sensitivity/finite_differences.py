"""Derivatives by differences with a checked step, for the models that are not solved in dual numbers.

The step is halved again and again, and Richardson's extrapolation removes its leading errors. How far the
last estimates disagree is the reported error. Where they never settle, the measure jumps or has a kink, or
the solver is too coarse, and no number is given.

With D₀(h) = (m(θ + h) − m(θ − h))/2h, the tableau is Dₖ(h) = Dₖ₋₁(h) + (Dₖ₋₁(h) − Dₖ₋₁(2h))/(4ᵏ − 1).
One-sided differences have 2ᵏ for 4ᵏ. Every array has its measure's shape, as in `Derivatives.values`.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from relgui.assembly.statistics import Derived, Quantity
from relgui.base.errors import ModelError, RelguiError
from relgui.base.parallel import map_in_order
from relgui.model.expressions.names import name_key
from relgui.model.expressions.syntax import names_in, parse
from relgui.model.model import Model
from relgui.model.parameters import uses
from relgui.solvers.process import Log
from relgui.study.kinds.processes import require_sound
from relgui.study.measures.catalog import COMPLEMENTS, Measure, measure_named
from relgui.study.ranges import typical_size
from relgui.study.sensitivity.forward_mode import Derivatives
from relgui.study.solving import Result, solve_unchecked, with_gaps

NAME = "differences with a checked step"
TOLERANCE = 1e-4  # The relative error that is promised; a larger one is warned of.

_UNSETTLED = "differences do not settle, as at a jump or a kink{}. Sweep the parameter to see how it moves"
_FIRST_STEP = 1 / 200  # Of the parameter: small beside a measure's curvature, large beside a solver's error.
# The first halvings aim higher, which gives a smooth measure ten digits or more. Each costs two solutions.
_EAGER_HALVINGS, _EAGER_TOLERANCE = 3, 1e-6
_MAX_HALVINGS = 16  # The step is then about 1e-7 of the parameter, where a solver's error swamps it.
_MAX_ORDER = 3  # Higher orders mostly amplify a solver's error.
_ROUNDING = 1e-15  # Of a measure, relative.
_USELESS = 0.01  # Past this relative error a derivative is withheld.
_WIDE_STEP, _USELESS_SIMULATED = 0.15, 0.5  # Likewise for a simulated measure, whose noise needs a wide step.
_MAX_SHRINKS = 12  # Each quarters the step, so together they span seven decades.
# An elasticity this small cannot be told from 0 by differences, so errors are judged against it at least.
_SMALL_ELASTICITY = 1e-5
# Curvature is harmless below these shares of the value and of its change.
_NOISE, _NEARLY_LINEAR = 1e-9, 0.01

_MONEY_FIELDS = ("reward", "cost", "revenue", "service_cost")

Numbers = dict[str, np.ndarray]


@dataclass
class _Estimate:
    derivatives: Numbers
    errors: Numbers
    reasons: dict[str, str]


def difference(
    model: Model,
    measures: Sequence[Measure],
    times: np.ndarray,
    method: str,
    names: Sequence[str],
    account: Result,
    executor: Executor | None,
) -> Derivatives:
    """How the derivatives came about is added to `account`."""
    complements = [measure_named(COMPLEMENTS[m.name]) for m in measures if m.name in COMPLEMENTS]
    solved = list(dict.fromkeys([*measures, *(complements if method == "exact" else [])]))
    centre = solve_unchecked(model, solved, times if len(times) else None, method)
    log = account.log.include(centre.log)
    values, states = _numbers(centre)
    noise = centre.estimates if any(solver.startswith("simulation") for solver in centre.solvers) else {}
    by_parameter = partial(_estimate, model, solved, times, method, values, noise)
    idle = set() if any(map(_may_count_money, solved)) else _prices(model)
    moving = [name for name in names if name not in idle]
    found = dict(zip(moving, map_in_order(by_parameter, moving, "Differentiating", executor), strict=True))
    zeros = {key: np.zeros(numbers.shape) for key, numbers in values.items()}
    estimates = [found.get(name) or _Estimate(zeros, zeros, {}) for name in names]
    result = Derivatives(values, {}, states)
    for name in (measure.name for measure in measures):
        derivatives, errors = map(np.array, zip(*(_finer(name, values, e) for e in estimates), strict=True))
        result.derivatives[name] = derivatives
        for position, estimate in enumerate(estimates):
            is_known = errors[position] <= (_USELESS_SIMULATED if noise else _USELESS)
            if (lacking := ~is_known & np.isfinite(values[name])).any():
                result.withhold(position, estimate.reasons[name], name, lacking)
            if is_known.any():
                _report_error(log, f"{name} by {names[position]}", float(errors[position][is_known].max()))
    log.used(NAME)
    return result


def _may_count_money(measure: Measure) -> bool:
    statistic = measure.statistic
    return isinstance(statistic, Derived) or Quantity.PROFIT in vars(statistic).values()


def _prices(model: Model) -> set[str]:
    """The parameters that stand in sums of money, and nowhere else."""
    found: dict[bool, set[str]] = {True: set(), False: set()}
    for use in uses(model, repeats=False):
        with suppress(ModelError):  # What cannot be read is not in use, or the model would not be solved.
            found[use.field in _MONEY_FIELDS].update(name.key for name in use.names())
    return {name for name in model.parameters if name_key(name) in found[True] - found[False]}


def _report_error(log: Log, derivative: str, error: float) -> None:
    log.estimate("derivatives, relative", error)
    if error > TOLERANCE:
        log.warn(f"The derivative of {derivative} is right only to {error:.0e}, relative.")


def _finer(name: str, values: Numbers, estimate: _Estimate) -> tuple[np.ndarray, np.ndarray]:
    """A probability near 1 has few digits left for a difference, and its complement has them all."""
    if (other := COMPLEMENTS.get(name)) not in values or other is None:
        return estimate.derivatives[name], estimate.errors[name]
    near_one = values[name] > 0.5
    return (
        np.where(near_one, -estimate.derivatives[other], estimate.derivatives[name]),
        np.where(near_one, estimate.errors[other], estimate.errors[name]),
    )


def _numbers(result: Result) -> tuple[Numbers, list[str]]:
    numbers, states = {}, []
    for name, item in result.items():
        if isinstance(item, dict):
            numbers[name], states = np.stack([*map(with_gaps, item.values())], axis=-1), list(item)
        else:
            numbers[name] = with_gaps(item)
    return numbers, states


def _estimate(
    model: Model,
    measures: Sequence[Measure],
    times: np.ndarray,
    method: str,
    centre: Numbers,
    noise: dict[str, float],
    name: str,
) -> _Estimate:
    value, definition = model.scope().number(name), model.parameters[name]
    is_derived = any(names_in(parse(definition)))

    def at(shift: float) -> Numbers:
        if not shift:
            return centre
        # A derived parameter keeps its formula, through which a phase may change it.
        variant = model.variant(None, {name: f"({definition}) + {shift!r}" if is_derived else value + shift})
        require_sound(variant)
        numbers, _ = _numbers(solve_unchecked(variant, measures, times if len(times) else None, method))
        if any(numbers[key].shape != centre[key].shape for key in centre):
            raise RelguiError("the states change with it")
        return numbers

    size = abs(value) or typical_size(model, value)
    # Both sides if the model allows, or else the one that it does.
    for sides in ((1, -1), (1, 0), (0, -1)):
        try:
            with np.errstate(all="ignore"):
                if noise:
                    return _over_wide_step(at, sides, size * _WIDE_STEP, noise)
                step = size * _FIRST_STEP if value else _step_off_zero(at, sides, size * _FIRST_STEP)
                return _extrapolated(at, sides, step)
        except RelguiError as error:
            reason = f"the model cannot be solved beside this value ({str(error).rstrip('.')})"
    return _unknown(centre, reason)


def _over_wide_step(
    at: Callable[[float], Numbers], sides: tuple[int, int], step: float, noise: dict[str, float]
) -> _Estimate:
    """Small steps would settle on a wrong slope: that of runs whose events never change their order."""
    centre, high, low = at(0), at(sides[0] * step), at(sides[1] * step)
    found = _unknown(centre, "its effect is lost in the simulation's error. Sweep the parameter widely")
    for key, numbers in centre.items():
        change = high[key] - low[key]
        margin = noise.get(key, 0) * np.max(abs(numbers), where=np.isfinite(numbers), initial=0)
        bend = (high[key] - 2 * numbers + low[key]) / change
        found.derivatives[key] = change / (step * (1 + all(sides)))
        found.errors[key] = np.nan_to_num(2**0.5 * margin / abs(change) + bend**2, nan=np.inf)
    return found


def _unknown(centre: Numbers, reason: str) -> _Estimate:
    missing, errors = ({key: np.full(a.shape, x) for key, a in centre.items()} for x in (np.nan, np.inf))
    return _Estimate(missing, errors, dict.fromkeys(centre, reason))


def _step_off_zero(at: Callable[[float], Numbers], sides: tuple[int, int], step: float) -> float:
    """A parameter at 0 has no size of its own, so the step shrinks until the measures are nearly linear."""
    sign = sides[0] or sides[1]
    centre, far = at(0), at(sign * step)
    for _ in range(_MAX_SHRINKS):
        near = at(sign * step / 4)
        change = {key: far[key] - centre[key] for key in centre}
        curvature = {k: abs(4 * (near[k] - centre[k]) - change[k]) - _NOISE * abs(centre[k]) for k in centre}
        if not any(
            np.nanmax(curvature[key], initial=0) > _NEARLY_LINEAR * np.nanmax(abs(change[key]), initial=0)
            for key in centre
        ):
            break
        step, far = step / 4, near
    return step


def _extrapolated(at: Callable[[float], Numbers], sides: tuple[int, int], step: float) -> _Estimate:
    centre = at(0)
    tableaus = {key: _Tableau(numbers, sides, step) for key, numbers in centre.items()}
    for halvings in range(_MAX_HALVINGS):
        high, low = at(sides[0] * step), at(sides[1] * step)
        for key, tableau in tableaus.items():
            tableau.add(high[key], low[key], step)
        # The error is that of the estimate before, so a smooth measure is far nearer than this.
        worst = max(tableau.worst_error for tableau in tableaus.values())
        if worst <= (_EAGER_TOLERANCE if halvings < _EAGER_HALVINGS else TOLERANCE):
            break
        step /= 2
    derivatives = {key: t.derivatives for key, t in tableaus.items()}
    reasons = {key: _UNSETTLED.format(t.sides_text) for key, t in tableaus.items()}
    return _Estimate(derivatives, {key: t.errors for key, t in tableaus.items()}, reasons)


def _sides_text(below: float, above: float) -> str:
    noise = 0.005 * max(abs(below), abs(above))
    below, above = (derivative if abs(derivative) > noise else 0 for derivative in (below, above))
    return f" (the slope is about {below:.2g} just below and {above:.2g} just above)"


class _Tableau:
    """Richardson's extrapolation for one measure, which keeps each entry's best estimate so far."""

    def __init__(self, centre: np.ndarray, sides: tuple[int, int], first_step: float) -> None:
        self.centre = centre
        self.is_central = all(sides)
        self.derivatives = np.full(centre.shape, np.nan)
        self.errors = np.full(centre.shape, np.inf)
        largest = np.max(abs(centre), where=np.isfinite(centre), initial=0)
        self._smallest_scale = _SMALL_ELASTICITY * largest * _FIRST_STEP / first_step
        self.sides_text = ""
        self._row: list[np.ndarray] = []
        self._curvature = np.zeros(centre.shape)

    @property
    def worst_error(self) -> float:
        return float(np.max(self.errors, where=np.isfinite(self.centre), initial=0))

    def add(self, high: np.ndarray, low: np.ndarray, step: float) -> None:
        """Take in the values at half the last step."""
        row = [(high - low) / (step * (1 + self.is_central))]
        # A central difference averages a kink away. One-sided derivatives must close in as the step does.
        curvature = (high - 2 * self.centre + low) / step * self.is_central
        if self.is_central and curvature.size == 1:
            self.sides_text = _sides_text(*((row[0] + sign * curvature / 2).item() for sign in (-1, 1)))
        uncertainty = abs(curvature - self._curvature / 2) + _ROUNDING * abs(self.centre) / step
        # Where a curve's derivative passes through 0, its error is judged against the rest of the curve.
        scale = max(self._smallest_scale, float(np.median(np.nan_to_num(abs(row[0])))))
        for order, coarser in enumerate(self._row[:_MAX_ORDER], 1):
            # Central differences have only even powers of the step in their error.
            row.append(row[-1] + (row[-1] - coarser) / ((4 if self.is_central else 2) ** order - 1))
            change = np.maximum(abs(row[-1] - coarser), uncertainty)
            error = np.where(change == 0, 0, change / np.maximum(abs(row[-1]), scale))
            self.derivatives = np.where(error < self.errors, row[-1], self.derivatives)
            self.errors = np.fmin(error, self.errors)
        self._row, self._curvature = row, curvature
