"""The single-number measures of a model, each worked out as far as it can be."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from relgui.base.errors import RelguiError
from relgui.base.numbers import Value
from relgui.base.progress import report
from relgui.model.elements import Demand
from relgui.model.model import Model
from relgui.model.targets import allowed_downtime
from relgui.solvers.process import Log
from relgui.study.kinds.processes import process_of, require_sound
from relgui.study.measures.catalog import MEASURES, Measure, measures_of
from relgui.study.measures.evaluation import Evaluation
from relgui.study.measures.restating import RestatingEvaluation
from relgui.study.measures.showing import shown_time
from relgui.study.measures.sil import has_bands

MAX_LISTED_STATES = 20_000


@dataclass
class Overview:
    """`numbers` has a float for a measure, or an array in the order of `states`. NaN is undefined.

    `reasons` says why a measure is undefined, or is missing because it was refused.
    """

    time_unit: str
    log: Log
    numbers: dict[str, np.ndarray] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)
    states: Sequence[str] = ()
    measures: dict[str, Measure] = field(default_factory=dict)
    display_unit: str = ""
    demand: Demand | None = None
    allowed_downtime: float | None = None
    """The share of the time that the model's availability target allows, if it has one."""

    def shown(self, measure: Measure) -> tuple[float, str]:
        """A single number and its unit. A time has the unit that the user picked, or one that suits."""
        number = float(self.numbers[measure.name])
        if measure.dimension == "time":
            return shown_time(number, self.time_unit, self.display_unit)
        return number, measure.unit(self.time_unit)


def headline(model: Model, scenario: str | None, parameters: Mapping[str, Value]) -> Overview:
    """The few numbers that follow every edit."""
    measures = [measure for measure in MEASURES.values() if measure.strip and measure.applies_to(model)]
    measures = [m for m in measures if m.sil_exponent is None or has_bands(m.name, model.demand)]
    return overview_of(model.variant(scenario, parameters), measures)


def everything(model: Model, scenario: str | None, parameters: Mapping[str, Value]) -> Overview:
    """Every measure that needs no times; those of each state only if there are few enough to list."""
    measures = [measure for measure in measures_of(model).values() if not measure.over_time]
    return overview_of(model.variant(scenario, parameters), measures)


def own_measures(model: Model, scenario: str | None, parameters: Mapping[str, Value]) -> Overview:
    """Those that the model names."""
    measures = [measure for name, measure in measures_of(model).items() if name in model.measures]
    return overview_of(model.variant(scenario, parameters), measures)


def overview_of(model: Model, measures: list[Measure]) -> Overview:
    require_sound(model)
    overview = Overview(model.time_unit, Log(), display_unit=model.display_unit, demand=model.demand)
    with suppress(RelguiError):  # It has no target, or one that the checks report.
        overview.allowed_downtime = allowed_downtime(model)
    overview.measures = {measure.name: measure for measure in measures}
    process = process_of(model, "exact", overview.log)
    evaluation = RestatingEvaluation(model, process, np.zeros(0), (), overview.log)
    if any(measure.per_state for measure in measures) and len(process.state_names) <= MAX_LISTED_STATES:
        overview.states = list(process.state_names)
    for done, measure in enumerate(measures):
        if overview.states or not measure.per_state:
            report(done / len(measures), measure.title)
            _work_out(measure, evaluation, overview)
    return overview


def _work_out(measure: Measure, evaluation: Evaluation, overview: Overview) -> None:
    try:
        numbers = np.asarray(measure.compute(evaluation), dtype=float)
    except RelguiError as error:
        overview.reasons[measure.name] = str(error)
        return
    if np.isnan(numbers).any():
        overview.reasons[measure.name] = f"it is undefined: {measure.undefined_when}."
    overview.numbers[measure.name] = np.clip(numbers, 0, 1) if measure.dimension == "probability" else numbers
