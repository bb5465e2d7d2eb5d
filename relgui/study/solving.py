"""Measures of one model: the call behind `relgui solve` and every plot."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from relgui.base.errors import SolveError
from relgui.base.notebook import ShownInNotebooks
from relgui.base.numbers import Value
from relgui.model.model import Model
from relgui.solvers.process import Log, Process
from relgui.study.grids import Grid, parse_times
from relgui.study.horizon import default_times
from relgui.study.kinds.processes import process_of, require_sound
from relgui.study.measures.catalog import Measure, headline_measures, measure_named, require_defined
from relgui.study.measures.plausibility import impossibilities
from relgui.study.measures.restating import RestatingEvaluation


@dataclass(eq=False)
class Result(Mapping[str, Any], ShownInNotebooks):
    """Measures by name: an array for a curve, a float for one number, a dict of these for each state.

    An undefined number is None, or masked in an array, and `undefined` says why. `estimates` gives the
    relative error of each measure that no exact method could give.
    """

    measures: dict[str, Any]
    times: np.ndarray
    method: str = "exact"
    solvers: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    undefined: dict[str, str] = field(default_factory=dict)
    error_estimates: dict[str, float] = field(default_factory=dict)
    estimates: dict[str, float] = field(default_factory=dict, kw_only=True)
    time_unit: str = field(default="", kw_only=True)

    def __getitem__(self, name: str) -> Any:
        return self.measures[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.measures)

    def __len__(self) -> int:
        return len(self.measures)

    @property
    def log(self) -> Log:
        """Its account. What is written there shows in this result's own attributes."""
        return Log(self.solvers, self.warnings, self.undefined, self.error_estimates)

    def account(self) -> str:
        """How the numbers came about: the method, the solvers and their estimated errors."""
        method = "" if self.method == "exact" and self.log.is_estimate else f"Method: {self.method}."
        return " ".join([method, self.log.provenance("\n")]).strip()


def solve(
    model: Model,
    measures: str | Sequence[str] | None = None,
    times: Grid | None = None,
    *,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    method: str = "exact",
) -> Result:
    """Work out measures of a model.

    Args:
        model: The model, which is left as it is.
        measures: A name or several, as `relgui measures` lists them. By default the headline numbers, and
            with `times` also availability and reliability.
        times: For curves, in the model's time unit: numbers, or text such as "0:100:5". By default, times
            that suit the model.
        parameters: Values or expressions that replace the model's own, on top of any scenario.
        scenario: The name of one of the model's scenarios.
        method: "exact", or "published" for the literature's method, which is for comparison only.

    Returns:
        The measures by name, with their `times`, and the `solvers`, `warnings` and `error_estimates`.

    Raises:
        ModelError: The model or an argument is at fault.
        SolveError: No solver can give a measure that was named.
    """
    variant = model.variant(scenario, parameters)
    warnings = require_sound(variant)
    chosen = measures_named(measures or _usual(model, times, method), model)
    result = solve_unchecked(variant, chosen, times, method, skip_refused=not measures)
    result.warnings[:0] = warnings
    result.warnings += impossibilities(variant, chosen, published_numbers(result), method)
    return result


def published_numbers(result: Result) -> dict[str, np.ndarray]:
    """Each measure's numbers by the published method, in one flat array, whatever they are grouped by."""

    def flat(item: Any) -> np.ndarray:
        is_grouped = isinstance(item, dict)
        return np.concatenate([*map(flat, item.values())]) if is_grouped else with_gaps(item).ravel()

    return {name: flat(item) for name, item in result.items()} if result.method == "published" else {}


def measures_named(names: str | Sequence[str], model: Model | None = None) -> list[Measure]:
    """With a `model`, its own measures may be named too."""
    names = [names] if isinstance(names, str) else names
    return list(dict.fromkeys(measure_named(name, model) for name in names))


def solve_unchecked(
    model: Model, measures: Sequence[Measure], times: Grid | None, method: str, skip_refused: bool = False
) -> Result:
    """As `solve`, for the many variants of a model whose structure has been checked once."""
    require_defined(measures, method)
    log = Log()
    process = process_of(model, method, log)
    asked = times_asked(model, measures, times, lambda: process)
    distinct, order = np.unique(asked, return_inverse=True)
    evaluation = RestatingEvaluation(
        model, process, distinct, [measure.statistic for measure in measures], log
    )
    result = Result({}, asked, method, log.solvers, log.warnings, log.undefined, log.error_estimates)
    result.time_unit = model.time_unit
    refused: dict[str, list[str]] = {}
    for measure in measures:
        try:
            numbers = np.asarray(measure.compute(evaluation), dtype=float)
        except SolveError as error:
            if not skip_refused or (not result and measure is measures[-1]):
                raise
            refused.setdefault(str(error), []).append(measure.name)
            continue
        if measure.dimension == "probability" and method == "exact":
            numbers = np.clip(numbers, 0, 1)  # Rounding must not show as 1.0000000000000002.
        if np.isnan(numbers).any():
            result.undefined[measure.name] = measure.undefined_when or "the solver gave no number"
        result.measures[measure.name] = shaped(measure, numbers, order, process.state_names)
    result.estimates = {m.name: margin for m in measures if (margin := m.margin(log)) is not None}
    result.warnings += [f"Left out ({', '.join(names)}): {reason}" for reason, names in refused.items()]
    return result


def times_asked(
    model: Model, measures: Sequence[Measure], times: Grid | None, process: Callable[[], Process]
) -> np.ndarray:
    """The given times or, if a measure needs some, those that suit."""
    if times is not None:
        return parse_times(times, model.scope())
    if any(measure.over_time for measure in measures):
        return default_times(model, process(), measures)
    return np.zeros(0)


def shaped(measure: Measure, numbers: np.ndarray, order: np.ndarray, states: Sequence[str]) -> Any:
    """A solver's array as results give it: curves at the times in `order`, and states by name."""
    numbers = numbers[order] if measure.over_time else numbers
    return dict(zip(states, map(public, numbers.T), strict=True)) if measure.per_state else public(numbers)


def _usual(model: Model, times: Grid | None, method: str) -> list[str]:
    if method == "published":
        return ["mttf_no_repair", *([] if times is None else ["availability", "total_probability"])]
    curves = [] if times is None else headline_measures(model, over_time=True)
    return [measure.name for measure in (*headline_measures(model), *curves)] + list(model.measures)


def public(numbers: Any) -> Any:
    """A number or an array as results give it, with no NaN in sight."""
    if np.ndim(numbers) == 0:
        return None if math.isnan(numbers) else float(numbers)
    undefined = np.isnan(numbers)
    return np.ma.masked_array(np.where(undefined, 0, numbers), undefined) if undefined.any() else numbers


def with_gaps(numbers: Any) -> np.ndarray:
    """The reverse of `public`: an array with NaN for what is undefined."""
    return np.array(np.nan) if numbers is None else np.ma.filled(np.ma.asarray(numbers, dtype=float), np.nan)


def by_state(measure: Measure, numbers: Any) -> Iterator[tuple[str, np.ndarray]]:
    """Each state's numbers, or the one set that a measure of the whole system has."""
    for state, own in numbers.items() if measure.per_state else [("", numbers)]:
        yield state, with_gaps(own)
