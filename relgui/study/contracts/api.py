"""What can be promised of one period: the call behind `relgui contract`."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from relgui.base.errors import ModelError, Place, RelguiError, located
from relgui.base.notebook import ShownInNotebooks
from relgui.base.numbers import Value, format_number, percent, significant
from relgui.model.expressions.dimensions import DURATION
from relgui.model.model import Model
from relgui.model.targets import TARGET_PLACE, share_of
from relgui.simulation.moments import FEW_EVENTS
from relgui.solvers.process import Log
from relgui.study.contracts.distribution import Figure, distribution_of, sampled_chance
from relgui.study.contracts.downtime import Downtime
from relgui.study.kinds.processes import require_sound
from relgui.study.measures.catalog import MEASURES
from relgui.study.solving import solve_unchecked

USUAL_PERIOD, USUAL_CONFIDENCE = "1 year", "90%"

_WORSE = 1.2  # With so many times the first period's downtime in the long run, the first is no guide.
_SUREST = 1 - 1e-6  # Further out, the chances have too few digits to find a downtime by.


@dataclass(eq=False, kw_only=True)
class Contract(ShownInNotebooks):
    """The downtime of one period. Times are in the model's `time_unit`.

    Attributes:
        period, start, target, confidence: What was asked. No target leaves `miss_probability` None too.
        worsens: Whether no start was given, and later periods have clearly more downtime than this first.
        miss_probability: The chance that the period's availability is below the target.
        promised_target: The highest target that is met with the chance `confidence`.
        promised_downtime: The downtime that this target allows.
        mean_downtime, median_downtime, p90_downtime: The last is the 90th percentile.
        downtime_probability: The chance of any downtime at all.
        downtimes, exceedance: The distribution, as the chance of more downtime than each.
        intervals: By the name of each attribute that is an estimate, its 95% confidence interval.
        runs: How many periods were simulated; 0 if all is exact.
    """

    period: float
    target: float | None
    confidence: float
    start: float = 0.0
    worsens: bool = False
    promised_target: float
    promised_downtime: float
    mean_downtime: float
    median_downtime: float
    p90_downtime: float
    downtime_probability: float
    miss_probability: float | None = None
    downtimes: np.ndarray = field(repr=False)
    exceedance: np.ndarray = field(repr=False)
    intervals: dict[str, tuple]
    runs: int
    time_unit: str
    log: Log = field(repr=False)

    @property
    def warnings(self) -> list[str]:
        return self.log.warnings

    @property
    def allowed_downtime(self) -> float | None:
        """The most with which the target is met."""
        return None if self.target is None else significant(1 - self.target, 12) * self.period


def contract(
    model: Model,
    target: Value | None = None,
    *,
    period: Value | None = None,
    start: Value | None = None,
    confidence: Value | None = None,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
) -> Contract:
    """Work out the chance of missing an availability target, and the target that can be promised.

    Args:
        model: The model, which is left as it is.
        target: Such as 0.995 or "99.5%". By default the model's `availability_target`, if it has one.
        period: The time over which availability is measured, such as "1 month". By default the model's
            `contract_period`, or else a year.
        start: How long the system has run by then, such as "5 years". By default the model's
            `contract_start`, or else 0.
        confidence: The chance with which the promised target is to be met. By default the model's
            `contract_confidence`, or else 90%.
        parameters: Values or expressions that replace the model's own, on top of any scenario.
        scenario: The name of one of the model's scenarios.

    Returns:
        The figures and the distribution of the downtime. Those that are estimates have `intervals`.

    Raises:
        ModelError: The model or an argument is at fault.
    """
    variant = model.variant(scenario, parameters)
    log = Log(warnings=require_sound(variant))
    target, period, confidence = read_terms(variant, target, period, confidence)
    after = read_start(variant, start)
    downtime = Downtime(variant, np.array([period]), log, after or 0)
    allowed, figures = None if target is None else 1 - target, {}
    if allowed is not None:
        missed = float(downtime.miss_probability(allowed)[0])
        figures["miss_probability"] = (
            sampled_chance(missed, downtime.runs) if downtime.runs else Figure(missed)
        )
    found = distribution_of(downtime, (0.5, 0.9, confidence), allowed)
    median, p90, promised = found.quantiles
    shares = {"mean": found.mean, "median": median, "p90": p90, "promised": promised}
    figures |= {f"{name}_downtime": _scaled(share, period) for name, share in shares.items()}
    figures |= {"promised_target": _scaled(promised, -1, plus=1), "downtime_probability": found.any_downtime}
    intervals: dict[str, tuple] = {name: each.interval for name, each in figures.items() if each.interval}
    if found.band:
        intervals["exceedance"] = found.band
        _warn_of_few_runs(log, downtime.runs, confidence, found.any_downtime.value)
    worsens = after is None and _warn_of_later_periods(variant, found.mean, log)
    return Contract(
        start=after or 0.0, worsens=worsens,
        period=period, target=target, confidence=confidence, downtimes=found.shares * period,
        exceedance=found.exceedance.clip(0, 1), intervals=intervals, runs=downtime.runs,
        time_unit=model.time_unit, log=log, **{name: each.value for name, each in figures.items()},
    )  # fmt: skip


def read_terms(
    model: Model, target: Value | None = None, period: Value | None = None, confidence: Value | None = None
) -> tuple[float | None, float, float]:
    """The target, the period and the confidence as numbers. The model's own stand in for those left out."""
    scope = model.scope()
    with located(TARGET_PLACE):
        target = _first(target, model.availability_target)
        share = None if target == "" else share_of(target, scope)
    with located(Place("model", "contract_period", "contract period")):
        if (length := scope.read(_first(period, model.contract_period, USUAL_PERIOD), DURATION)) <= 0:
            raise ModelError("it must be above 0. Write one such as 1 month or 1 year.")
    with located(Place("model", "contract_confidence", "confidence")):
        chance = share_of(_first(confidence, model.contract_confidence, USUAL_CONFIDENCE), scope)
        if chance > _SUREST:
            raise ModelError(f"no promise is certain. Write one such as 95%, and at most {_SUREST:.4%}.")
    return share, length, chance


def read_start(model: Model, start: Value | None = None) -> float | None:
    """None if neither the call nor the model gives one."""
    if (start := _first(start, model.contract_start)) == "":
        return None
    with located(Place("model", "contract_start", "start of the period")):
        if (time := model.scope().read(start, DURATION)) < 0:
            raise ModelError("it must be 0 or more. Write one such as 5 years.")
    return time


def _warn_of_later_periods(model: Model, mean: Figure, log: Log) -> bool:
    """Units that wear hardly fail in their first month, which then says nothing of the others."""
    measure, most = MEASURES["steady_unavailability"], max(mean.interval or (mean.value,))
    with suppress(RelguiError):  # There may be no long run.
        down = solve_unchecked(model, [measure], None, "exact")[measure.name] or 0
        if max(most, _WORSE * mean.value) < down < 1:
            times = f"about {format_number(down / mean.value, 2)} times as much" if mean.value else "more"
            log.warn(
                f"These figures are for the first period of a new system. In the long run a period has "
                f"{times} downtime. For a later one, let it start after a time such as 5 years."
            )
            return True
    return False


def _first(*values: Value | None) -> Value:
    return next((value for value in values if value is not None and value != ""), "")


def _scaled(figure: Figure, factor: float, plus: float = 0) -> Figure:
    ends = [plus + factor * end for end in figure.interval or ()]
    return Figure(plus + factor * figure.value, (min(ends), max(ends)) if ends else None)


def _warn_of_few_runs(log: Log, runs: int, confidence: float, with_downtime: float) -> None:
    if runs * (1 - confidence) < FEW_EVENTS:
        log.warn(
            f"{runs:,} simulated periods are too few for a confidence of {percent(confidence, 10)}, so the "
            "target that can be promised is rough. Go by the low end of its interval."
        )
    if (count := round(runs * with_downtime)) < FEW_EVENTS:
        log.warn(f"Of {runs:,} simulated periods, {count} had any downtime, so the mean downtime is rough.")
