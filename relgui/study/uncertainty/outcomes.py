"""The measures of every sample: in batches where that can be done, and else one by one."""

from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from relgui.base.errors import RelguiError
from relgui.base.parallel import map_in_order
from relgui.base.progress import watched_by
from relgui.model.expressions.names import name_key
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.uncertainty.inputs import Inputs
from relgui.solvers.process import Log
from relgui.study.kinds.processes import has_general_times, require_sound
from relgui.study.measures.catalog import Measure
from relgui.study.solving import Result, by_state, solve_unchecked
from relgui.study.uncertainty.batches.evaluation import Assembly, BatchEvaluation
from relgui.study.uncertainty.batches.probing import Batch

_ACTIVITY = "Solving samples"
_MOST_IN_A_BATCH, _NUMBERS_IN_A_BATCH = 2048, 50_000  # The second is samples × times.


@dataclass
class Outcomes:
    """`numbers` has (samples, [times], [states]) for each measure, with NaN where there is no value.

    `failures` says, by its position, why a sample could not be solved.
    """

    numbers: dict[str, np.ndarray] = field(default_factory=dict)
    failures: dict[int, RelguiError] = field(default_factory=dict)
    states: Sequence[str] = ()
    log: Log = field(default_factory=Log)


def outcomes_of(
    model: Model,
    names: Sequence[str],
    values: np.ndarray,
    measures: Sequence[Measure],
    times: np.ndarray,
    executor: Executor | None = None,
) -> Outcomes:
    """`values` is (samples, parameters), for the parameters with these `names`. `times` are sorted."""
    solver = _Solver(model, names, np.median(values, axis=0), times)
    found = Outcomes()
    again = np.zeros(len(values), dtype=bool)
    if batched := solver.batched(measures):
        size = min(_MOST_IN_A_BATCH, 1 + _NUMBERS_IN_A_BATCH // max(1, len(times)))
        jobs = [(batched, values[start : start + size]) for start in range(0, len(values), size)]
        batches = map_in_order(solver.batch, jobs, _ACTIVITY, executor)
        for column, measure in enumerate(batched):
            found.numbers[measure.name] = numbers = np.concatenate([each[column] for each, _ in batches])
            again |= np.isnan(numbers).reshape(len(values), -1).any(axis=1)
        found.log.include(*(log for _, log in batches))
    others = [measure for measure in measures if measure not in batched]
    rows = range(len(values)) if others else np.flatnonzero(again).tolist()
    singles = [(measures if again[row] else others, values[row]) for row in rows]
    for row, (asked, _), outcome in zip(
        rows, singles, map_in_order(solver.one, singles, _ACTIVITY, executor), strict=True
    ):
        if isinstance(outcome, RelguiError):
            found.failures[row] = outcome
        else:
            _take(found, outcome, asked, row, len(values))
    for numbers in found.numbers.values():
        numbers[list(found.failures)] = np.nan
    return found


def batched_measures(model: Model, measures: Sequence[Measure]) -> list[Measure]:
    """Those whose samples can be solved together."""
    inputs = Inputs(model)
    medians = inputs.at(np.full((1, len(inputs.names)), 0.5))[0]
    return _Solver(model, inputs.names, medians, np.zeros(1)).batched(measures)


def _take(found: Outcomes, result: Result, measures: Sequence[Measure], row: int, samples: int) -> None:
    found.log.include(result.log)
    for measure in measures:
        states, columns = zip(*by_state(measure, result[measure.name]), strict=True)
        numbers = np.stack(columns, axis=-1) if measure.per_state else columns[0]
        found.states = states if measure.per_state else found.states
        if measure.name not in found.numbers:
            found.numbers[measure.name] = np.full((samples, *numbers.shape), np.nan)
        found.numbers[measure.name][row] = numbers


@dataclass
class _Solver:
    """It travels to the workers without its assembly, which each builds once from the `typical` values."""

    model: Model
    names: Sequence[str]
    typical: np.ndarray
    times: np.ndarray

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_assembly"}

    def _at(self, values: np.ndarray) -> Model:
        return self.model.variant(None, dict(zip(self.names, values.tolist(), strict=True)))

    @cached_property
    def _assembly(self) -> Assembly:
        return Assembly(self._at(self.typical), self.names, Log())

    def batched(self, measures: Sequence[Measure]) -> list[Measure]:
        """Those that a batch can give."""
        able: list[Measure] = []
        try:
            require_sound(self._assembly.model)
        except RelguiError:
            return able
        for measure in measures:
            with suppress(RelguiError), watched_by(None):
                self._numbers([measure], self.typical[None])
                able.append(measure)
        return able

    def _numbers(self, measures: Sequence[Measure], values: np.ndarray) -> list[np.ndarray]:
        columns = dict(zip(map(name_key, self.names), np.ascontiguousarray(values.T), strict=True))
        batch = Batch(self._assembly.probe, columns)
        evaluation = BatchEvaluation(self._assembly, batch, self.times)
        found = []
        with np.errstate(all="ignore"):
            for measure in measures:
                shape = (len(self.times), len(values)) if measure.over_time else (len(values),)
                numbers = np.broadcast_to(measure.compute(evaluation), shape).T
                found.append(numbers.clip(0, 1) if measure.dimension == "probability" else numbers.copy())
        for numbers in found:
            numbers[batch.doubtful] = np.nan
        return found

    def batch(self, job: tuple[Sequence[Measure], np.ndarray]) -> tuple[list[np.ndarray], Log]:
        """NaN marks the samples that are left to `one`."""
        measures, values = job
        try:
            return self._numbers(measures, values), self._assembly.log
        except RelguiError:  # A function refuses the argument that some sample gives it.
            shapes = [(len(values), *[len(self.times)] * measure.over_time) for measure in measures]
            return [np.full(shape, np.nan) for shape in shapes], Log()

    def one(self, job: tuple[Sequence[Measure], np.ndarray]) -> Result | RelguiError:
        measures, model = job[0], self._at(job[1])
        try:
            if not kind_of(model).is_drawn or model.inspections or model.phases or has_general_times(model):
                require_sound(model)  # A plain diagram's numbers are checked as it is assembled.
            return solve_unchecked(model, measures, self.times if len(self.times) else None, "exact")
        except RelguiError as error:
            return error
