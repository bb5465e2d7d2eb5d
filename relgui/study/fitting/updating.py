"""A handbook's failure rate, updated by the plant's own count of failures (gamma-Poisson)."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy  # Its subpackages load on first use.

from relgui.base.errors import ModelError
from relgui.base.notebook import ShownInNotebooks
from relgui.base.numbers import Value, counted, format_number
from relgui.base.units import time_unit as unit_named
from relgui.model.expressions.scope import Scope
from relgui.model.fit_record import FitRecord
from relgui.model.laws.scaling import rounded
from relgui.model.model import Model
from relgui.study.fitting.adopting import adopt, per, rate_estimate
from relgui.study.fitting.targets import Targets, find_targets
from relgui.study.views.plot_data import Axis, LinePlot, Series

_PLOTTED = (0.002, 0.9999)  # The shares between which a density is drawn.
_FACTORS = (1.001, 1000)
_OF_ALL_UNITS = re.compile(r"(?<=\d) ?(unit|component|device|item)[- ](?=[a-z]+$)")  # As in "40 unit-years".
_SHAPES = (0.02, 1e8)  # Those of gamma laws a little beyond these error factors.


@dataclass(frozen=True)
class UpdatedRate(ShownInNotebooks):
    """What is known of a rate after the update: a gamma law with `shape` and `scale`, per `time_unit`.

    Attributes:
        mean, p5, p50, p95: Its mean and percentiles.
        prior: The shape and the scale of the handbook's gamma law.
        summary, warnings: The result in a sentence, and any doubt about it.
    """

    shape: float
    scale: float
    time_unit: str
    mean: float
    p5: float
    p50: float
    p95: float
    prior: tuple[float, float]
    summary: str
    warnings: tuple[str, ...]

    def content(self) -> dict[str, Any]:
        return dict(vars(self))

    def plot(self) -> LinePlot:
        """The densities of the rate's logarithm, before and after the update."""
        series = []
        for name, (shape, scale) in (("Handbook", self.prior), ("Updated", (self.shape, self.scale))):
            low, high = scipy.special.gammaincinv(shape, _PLOTTED)
            x = np.geomspace(low, high, 200)
            series.append(Series(name, x * scale, np.exp(shape * np.log(x) - x - math.lgamma(shape))))
        rate = Axis(f"Failure rate (per {self.time_unit})", log=True)
        return LinePlot(rate, Axis("Density of the rate's logarithm"), tuple(series))

    def put_on(self, model: Model, target: Targets) -> list[str]:
        """Make the mean the rate of a block, a parameter or an arrow ("S0->S1"), with its uncertainty."""
        record = FitRecord(
            "Handbook rate, updated by the plant's failures", sample="life", unit=self.time_unit,
            summary=self.summary, warnings=self.warnings,
        )  # fmt: skip
        uncertainty = f"gamma({rounded(self.shape)}, {per(self.scale, self.time_unit)})"
        estimate = rate_estimate(self.mean, self.time_unit, record, uncertainty)
        targets = find_targets(model, target)
        for each in targets:
            if each.samples(["life"]) != ["life"]:
                raise ModelError(f"{each.title} is a repair, and this is a failure rate. Choose a failure.")
        return adopt(model, [(each, estimate) for each in targets])


def handbook(
    rate: Value, error_factor: Value, failures: Value, exposure: Value, time_unit: str = "h"
) -> UpdatedRate:
    """Update a handbook's `rate` by a count of `failures` in the total running time `exposure`.

    The prior is the gamma law whose median is `rate`, and whose 95th percentile is `error_factor` times
    that. With its shape a and rate b, the posterior is the gamma law with a + failures and b + exposure.
    Values may have units, as in "500 FIT" and "12 years"; plain numbers and the result are in `time_unit`.
    """
    unit = unit_named(time_unit).symbol
    scope = Scope({}, unit)
    median = _read(scope.rate, rate, "handbook rate")
    factor = _read(scope.number, error_factor, "error factor")
    exposure = _OF_ALL_UNITS.sub(" ", exposure) if isinstance(exposure, str) else exposure
    count, time = (
        _read(scope.number, failures, "count of failures"),
        _read(scope.duration, exposure, "running time"),
    )
    if not _FACTORS[0] <= factor <= _FACTORS[1]:
        raise ModelError("the error factor must be above 1 and at most 1000. Handbooks often give 3 or 10.")
    if count < 0 or count != round(count):
        raise ModelError("the count of failures must be a whole number, 0 or more.")
    if median <= 0 or time <= 0:
        raise ModelError("the handbook rate and the running time must be above 0.")
    quantile = scipy.special.gammaincinv
    shape = scipy.optimize.brentq(lambda a: math.log(quantile(a, 0.95) / quantile(a, 0.5) / factor), *_SHAPES)
    prior_time = quantile(shape, 0.5) / median
    scale = float(1 / (prior_time + time))
    p5, p50, p95 = (float(quantile(shape + count, share) * scale) for share in (0.05, 0.5, 0.95))
    mean = (shape + count) * scale
    old, new, low, high = (format_number(each, 3) for each in (median, mean, p5, p95))
    summary = (
        f"The handbook's {old} per {unit} (error factor {factor:g}), updated by "
        f"{counted(round(count), 'failure')} in {format_number(time)} {unit}, becomes a mean of "
        f"{new} per {unit}, with 90% between {low} and {high}."
    )
    # Before the data, the count is negative binomial. These are its two tails.
    share = prior_time * scale
    at_most = scipy.special.betainc(shape, count + 1, share)
    at_least = scipy.special.betainc(count, shape, 1 - share) if count else 1
    conflict = (
        f"The plant had far {'fewer' if at_most < at_least else 'more'} failures than the handbook allows "
        "for. Check that the handbook's equipment and duty are yours."
    )
    warnings = (conflict,) if min(at_most, at_least) < 0.025 else ()
    prior = shape, float(1 / prior_time)
    return UpdatedRate(shape + count, scale, unit, mean, p5, p50, p95, prior, summary, warnings)


def _read(read: Any, value: Value, what: str) -> float:
    try:
        return read(value)
    except ModelError as error:
        raise ModelError(f"the {what}: {error}") from None
