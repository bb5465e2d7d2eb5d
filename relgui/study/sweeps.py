"""Measures against parameters: the call behind `relgui sweep`."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from relgui.base.errors import ModelError, RelguiError
from relgui.base.numbers import Value, format_number
from relgui.base.parallel import map_in_order
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.number_names import standing_name
from relgui.model.plain_numbers import with_parameters_for
from relgui.study.grids import MAX_POINTS, Grid, parse_times
from relgui.study.horizon import common_horizon, times_until
from relgui.study.kinds.processes import has_general_times, require_sound
from relgui.study.measures.catalog import Measure, require_defined
from relgui.study.measures.plausibility import impossibilities, rising_in_sweep
from relgui.study.ranges import Vary, varied_values
from relgui.study.solving import Result, measures_named, public, published_numbers, solve_unchecked, with_gaps

MAX_NUMBERS = 50_000_000

_MAX_REPORTED = 5

Point = dict[str, float]


@dataclass(eq=False)
class Sweep(Result):
    """As a result of `solve`, with a first axis along the values of each parameter in `varied`.

    Where several parameters are varied in turn, each measure is a dict of such results by parameter.
    A point that could not be solved is masked, and `failures` gives its values and the reason.
    """

    varied: dict[str, np.ndarray] = field(default_factory=dict)
    failures: list[tuple[Point, str]] = field(default_factory=list)
    in_turn: bool = False
    derivative: bool | str = False
    elasticity: bool = False

    def pattern(self, varied: str) -> str:
        """Makes a heading of a measure's name, for its numbers along the parameter `varied`."""
        by = self.derivative if isinstance(self.derivative, str) else varied
        return (
            f"elasticity of {{}} by {by}"
            if self.elasticity
            else f"d {{}} / d {by}"
            if self.derivative
            else "{}"
        )


def sweep(
    model: Model,
    measures: str | Sequence[str],
    times: Grid | None = None,
    *,
    vary: Vary,
    grid: bool = False,
    derivative: bool | str = False,
    elasticity: bool = False,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    method: str = "exact",
    executor: Executor | None = None,
) -> Sweep:
    """Solve a model at each value of the parameters in `vary`: each in turn, or all together as a `grid`.

    Args:
        model, measures, times, parameters, scenario, method: As for `solve`.
        vary: For each parameter its values: numbers, text such as "1:9:2", or None for values that suit.
            An arrow whose rate is a plain number may stand for a parameter, as "S0->S1".
        grid: Whether to solve every combination of the values.
        derivative: Sweep the measures' derivative: by the varied parameter, or by the one named here.
        elasticity: Sweep their elasticity instead.
        executor: What solves the points. By default, this computer's cores share long work.

    Returns:
        The measures by name, with an axis for each parameter of a grid and then one for the times.
        Several parameters varied in turn give a dict by parameter. Points without a result are masked.

    Raises:
        ModelError, SolveError: An argument is at fault, or no point at all can be solved.
    """
    differentiated = [derivative] if isinstance(derivative, str) else []
    variant = with_parameters_for(model.variant(scenario, parameters), [*(vary or ()), *differentiated])
    chosen = measures_named(measures, model)
    require_defined(chosen, method)
    if not vary or not chosen:
        raise ModelError("a sweep needs a measure and a parameter to vary. Name at least one of each.")
    varied = varied_values(variant, {standing_name(name): values for name, values in vary.items()})
    groups = [varied] if grid else [{name: values} for name, values in varied.items()]
    points = [point for group in groups for point in _points(group)]
    warnings = _first_sound(variant, points) + overridden(model, vary, parameters)
    asked = _times(variant, chosen, times, groups, method)
    if len(points) * len(asked) > MAX_NUMBERS:
        raise ModelError(f"the sweep would hold over {MAX_NUMBERS:,} numbers. Take fewer values or times.")
    by = _differentiated_by(variant, derivative, elasticity, grid and len(varied) > 1)
    at_point = partial(_at_point, variant, chosen, asked, method, by, elasticity)
    outcomes = map_in_order(partial(_or_error, at_point), points, "Sweeping", executor)
    result = Sweep(
        {},
        asked,
        method,
        warnings=warnings,
        time_unit=model.time_unit,
        varied=varied,
        in_turn=len(groups) > 1,
        derivative=derivative,
        elasticity=elasticity,
    )
    _take_account(result, points, outcomes)
    for measure in chosen:
        result.measures[measure.name] = _gathered(measure, groups, outcomes, len(asked))
    if method == "published" and not by:
        result.warnings += _impossibilities(variant, chosen, result, groups)
    return result


def overridden(model: Model, varied: Iterable[str], parameters: Mapping[str, Value] | None) -> list[str]:
    """A warning for each given value that the varied ones replace."""
    given = {model.find_parameter(name) for name in parameters or ()}
    names = (name for name in map(model.find_parameter, varied) if name and name in given)
    return [f"{name} is varied, so the value that is set for it is not used." for name in names]


def _impossibilities(
    model: Model, measures: list[Measure], result: Sweep, groups: list[dict[str, np.ndarray]]
) -> list[str]:
    found = impossibilities(model, measures, published_numbers(result), "published")
    if (lives := result.get("mttf_no_repair")) is not None:
        for [(name, values)] in (group.items() for group in groups if len(group) == 1):
            found += rising_in_sweep(
                model, name, values, with_gaps(lives[name] if len(groups) > 1 else lives)
            )
    return found


def point_text(point: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {format_number(value, 10)}" for name, value in point.items())


def corner_variants(model: Model, groups: Sequence[Mapping[str, np.ndarray]]) -> list[Model]:
    """The model at the first and last values of each group's parameters."""
    corners = [{name: values[[0, -1]] for name, values in group.items()} for group in groups]
    return [model.variant(None, point) for group in corners for point in _points(group)]


def _points(group: Mapping[str, np.ndarray]) -> list[Point]:
    if math.prod(map(len, group.values())) > MAX_POINTS:
        raise ModelError(f"the grid has more than {MAX_POINTS:,} points. Take fewer values.")
    return [dict(zip(group, row, strict=True)) for row in product(*(v.tolist() for v in group.values()))]


def _first_sound(model: Model, points: list[Point]) -> list[str]:
    """The model's warnings. A fault that no point is free of is the model's own, and is raised."""
    errors = []
    for point in points:
        try:
            return require_sound(model.variant(None, point))
        except RelguiError as error:
            errors.append(error)
    raise errors[0]


def _times(
    model: Model,
    measures: list[Measure],
    times: Grid | None,
    groups: list[dict[str, np.ndarray]],
    method: str,
) -> np.ndarray:
    if times is not None:
        return parse_times(times, model.scope())
    if not any(measure.over_time for measure in measures):
        return np.zeros(0)
    return times_until(common_horizon(corner_variants(model, groups), measures, method))


def _differentiated_by(model: Model, derivative: bool | str, elasticity: bool, is_grid: bool) -> bool | str:
    if isinstance(derivative, str):
        return model.parameter_name(standing_name(derivative))
    if (derivative or elasticity) and is_grid:
        raise ModelError("a grid varies several parameters. Name the one to differentiate by.")
    return derivative or elasticity


def _at_point(
    model: Model,
    measures: list[Measure],
    times: np.ndarray,
    method: str,
    by: bool | str,
    elasticity: bool,
    point: Point,
) -> Result:
    variant, asked = model.variant(None, point), times if len(times) else None
    if not kind_of(model).is_drawn or model.inspections or model.phases or has_general_times(model):
        require_sound(variant)  # A plain diagram's numbers are checked as it is assembled.
    if not by:
        return solve_unchecked(variant, measures, asked, method)
    from relgui.study.sensitivity.api import sensitivity_unchecked

    name = by if isinstance(by, str) else next(iter(point))
    result = sensitivity_unchecked(variant, measures, asked, method, [name], elasticity)
    result.measures = {measure: by_parameter[name] for measure, by_parameter in result.items()}
    return result


def _or_error(at_point: Callable[[Point], Result], point: Point) -> Result | RelguiError:
    try:
        return at_point(point)
    except RelguiError as error:
        return error


def _take_account(result: Sweep, points: list[Point], outcomes: list[Result | RelguiError]) -> None:
    errors = [outcome for outcome in outcomes if isinstance(outcome, RelguiError)]
    if len(errors) == len(outcomes):
        raise errors[0]
    for point, outcome in zip(points, outcomes, strict=True):
        if isinstance(outcome, RelguiError):
            result.failures.append((point, str(outcome)))
        else:
            result.log.include(outcome.log)
            result.estimates |= {n: max(m, result.estimates.get(n, 0)) for n, m in outcome.estimates.items()}
    for point, reason in result.failures[:_MAX_REPORTED]:
        result.warnings.append(f"No result at {point_text(point)}: {reason}")
    if len(errors) > _MAX_REPORTED:
        result.warnings.append(f"{len(errors) - _MAX_REPORTED:,} more points have no result.")


def _gathered(
    measure: Measure, groups: list[dict[str, np.ndarray]], outcomes: list[Result | RelguiError], times: int
) -> Any:
    items = iter([outcome[measure.name] if isinstance(outcome, Result) else None for outcome in outcomes])
    item_shape = (times,) if measure.over_time else ()
    by_parameter = {}
    for group in groups:
        shape = tuple(map(len, group.values()))
        own = [next(items) for _ in range(math.prod(shape))]
        if measure.per_state:
            # A swept count of units changes which states there are.
            states = dict.fromkeys(state for item in own for state in item or ())
            stacked: Any = {
                s: _stacked([(item or {}).get(s) for item in own], shape, item_shape) for s in states
            }
        else:
            stacked = _stacked(own, shape, item_shape)
        by_parameter[next(iter(group))] = stacked
    return by_parameter if len(groups) > 1 else stacked


def _stacked(items: list[Any], shape: tuple[int, ...], item_shape: tuple[int, ...]) -> Any:
    rows = [np.broadcast_to(with_gaps(item), item_shape) for item in items]
    return public(np.reshape(rows, shape + item_shape))
