"""The table of measures. Menus, help, axis labels and error messages all read it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from relgui.base.errors import ModelError, choose_from
from relgui.base.units import time_unit
from relgui.solvers.process import Quantity
from relgui.study.kinds.processes import METHODS
from relgui.study.measures.evaluation import Evaluation

Dimension = Literal["probability", "time", "rate", "hourly rate", "count", "capacity", "money", "money rate"]

WORKING, DOWN, CAPACITY = Quantity.WORKING, Quantity.DOWN, Quantity.CAPACITY
FAILURES, PROFIT, STATES = Quantity.FAILURES, Quantity.PROFIT, Quantity.STATES


@dataclass(frozen=True)
class Measure:
    """`values` and `integrals` are the quantities that `compute` reads, so that one pass can serve all."""

    name: str
    title: str
    meaning: str
    dimension: Dimension
    compute: Callable[[Evaluation], Any]
    over_time: bool = False
    per_state: bool = False
    values: tuple[Quantity, ...] = ()
    integrals: tuple[Quantity, ...] = ()
    undefined_when: str = ""

    def __reduce__(self) -> tuple[Any, ...]:
        """It goes to another process by name, since its formula does not pickle."""
        return measure_named, (self.name,)

    @property
    def is_limit(self) -> bool:
        """Whether it looks infinitely far ahead, and so can jump when a rate leaves 0."""
        return not self.over_time and self.name not in ("pfd_avg", "pfh", "b10_life")

    def unit(self, model_time_unit: str) -> str:
        symbol = time_unit(model_time_unit).symbol
        units = {"time": symbol, "rate": f"1/{symbol}", "hourly rate": "1/h", "money rate": f"per {symbol}"}
        return units.get(self.dimension, "")

    def label(self, model_time_unit: str) -> str:
        """The title with its unit, for an axis or a column."""
        unit = self.unit(model_time_unit)
        return f"{self.title} ({unit})" if unit else self.title


def _ratio(amount: Any, frequency: Any) -> Any:
    """Infinite over a zero frequency, and NaN for 0/0, which the result turns into "undefined"."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.divide(amount, frequency)


def _per_failure(evaluation: Evaluation, quantity: Quantity) -> Any:
    return _ratio(evaluation.process.long_run(quantity), evaluation.process.long_run(FAILURES))


# fmt: off
_TABLE = (
    Measure("availability", "Availability", "probability of being in a working state", "probability",
            lambda e: e.value(WORKING), over_time=True, values=(WORKING,)),
    Measure("unavailability", "Unavailability", "probability of being in a down state", "probability",
            lambda e: e.value(DOWN), over_time=True, values=(DOWN,)),
    Measure("mean_availability", "Mean availability", "average availability from 0 to t", "probability",
            lambda e: e.average(WORKING), over_time=True, values=(WORKING,), integrals=(WORKING,)),
    Measure("mean_unavailability", "Mean unavailability", "average unavailability from 0 to t", "probability",
            lambda e: e.average(DOWN), over_time=True, values=(DOWN,), integrals=(DOWN,)),
    Measure("reliability", "Reliability", "probability of no system failure by t; repairs go on meanwhile",
            "probability", lambda e: e.survival().reliability, over_time=True),
    Measure("unreliability", "Unreliability", "probability of a system failure by t", "probability",
            lambda e: e.survival().unreliability, over_time=True),
    Measure("reliability_no_repair", "Reliability without repair",
            "reliability with every repair arrow removed", "probability",
            lambda e: e.survival(repairs=False).reliability, over_time=True),
    Measure("failure_frequency", "Failure frequency", "flow from working to down states", "rate",
            lambda e: e.value(FAILURES), over_time=True, values=(FAILURES,)),
    Measure("expected_failures", "Expected failures", "mean number of system failures by t", "count",
            lambda e: e.integral(FAILURES), over_time=True, integrals=(FAILURES,)),
    Measure("hazard_rate", "Hazard rate", "rate of the first system failure, given none so far", "rate",
            lambda e: e.hazard(), over_time=True,
            undefined_when="the system has surely failed by then, or a rate is infinite"),
    Measure("capacity", "Capacity", "expected capacity", "capacity",
            lambda e: e.value(CAPACITY), over_time=True, values=(CAPACITY,)),
    Measure("profit", "Profit", "revenue and rewards, less service and arrow costs, by t", "money",
            lambda e: e.integral(PROFIT), over_time=True, integrals=(PROFIT,)),
    Measure("state_probabilities", "State probabilities", "probability of each state", "probability",
            lambda e: e.value(STATES), over_time=True, per_state=True, values=(STATES,)),
    Measure("total_probability", "Total probability", "sum over all states", "probability",
            lambda e: e.value(WORKING) + e.value(DOWN), over_time=True, values=(WORKING, DOWN)),
    Measure("steady_availability", "Steady availability", "long-run share of time working", "probability",
            lambda e: e.process.long_run(WORKING)),
    Measure("steady_unavailability", "Steady unavailability", "long-run share of time down", "probability",
            lambda e: e.process.long_run(DOWN)),
    Measure("steady_state_probabilities", "Steady state probabilities",
            "long-run share of time in each state", "probability",
            lambda e: e.process.long_run_probabilities(), per_state=True),
    Measure("profit_rate", "Profit rate", "long-run profit per unit time", "money rate",
            lambda e: e.process.long_run(PROFIT)),
    Measure("mttf", "MTTF", "mean time to the first system failure", "time", lambda e: e.mttf()),
    Measure("mttf_no_repair", "MTTF without repair", "MTTF with every repair arrow removed", "time",
            lambda e: e.mttf(repairs=False)),
    Measure("mtbf", "MTBF", "long-run mean time between system failures", "time",
            lambda e: _ratio(1.0, e.process.long_run(FAILURES))),
    Measure("mut", "MUT", "long-run mean length of a working spell", "time",
            lambda e: _per_failure(e, WORKING), undefined_when="in the long run the system never works"),
    Measure("mdt", "MDT", "long-run mean length of an outage", "time",
            lambda e: _per_failure(e, DOWN), undefined_when="in the long run the system is never down"),
    Measure("b10_life", "B10 life", "time at which reliability falls to 0.9", "time", lambda e: e.life(0.1)),
    Measure("state_frequencies", "State frequencies", "long-run visits to each state per unit time", "rate",
            lambda e: e.process.long_run_visits(), per_state=True),
    Measure("state_stays", "State stays", "long-run mean length of a visit to each state", "time",
            lambda e: _ratio(e.process.long_run_probabilities(), e.process.long_run_visits()),
            per_state=True, undefined_when="in the long run the state is never visited"),
    Measure("pfd_avg", "PFDavg", "mean unavailability over the mission time", "probability",
            lambda e: e.mission_average(DOWN)),
    Measure("pfh", "PFH", "system failures per hour over the mission time", "hourly rate",
            lambda e: e.mission_average(FAILURES) / time_unit(e.model.time_unit).hours),
)
# fmt: on

MEASURES = {measure.name: measure for measure in _TABLE}
PUBLISHED_MEASURES = (
    "availability",
    "total_probability",
    "state_probabilities",
    "profit",
    "reliability_no_repair",
    "mttf_no_repair",
)
COMPLEMENTS = {
    "availability": "unavailability",
    "mean_availability": "mean_unavailability",
    "reliability": "unreliability",
    "steady_availability": "steady_unavailability",
}


def measure_named(name: str) -> Measure:
    key = name.strip().lower().replace("-", "_")
    if key not in MEASURES:
        raise ModelError(f"there is no measure '{name}'. {choose_from(name, MEASURES)}")
    return MEASURES[key]


def require_defined(measures: Iterable[Measure], method: str) -> None:
    if method not in METHODS:
        raise ModelError(f"there is no method '{method}'. {choose_from(method, METHODS)}")
    for measure in measures:
        if method == "published" and measure.name not in PUBLISHED_MEASURES:
            raise ModelError(
                f"the published method does not define {measure.name}. "
                f"Use the exact method, or choose from {', '.join(PUBLISHED_MEASURES)}."
            )


def method_mark(method: str) -> str:
    """What follows a title or a column's name, so that no published number passes for an exact one."""
    return "" if method == "exact" else f" ({method} method)"
