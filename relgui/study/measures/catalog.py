"""The table of measures. Menus, help, axis labels and error messages all read it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from relgui.assembly.statistics import (
    PER_STATE,
    Average,
    Combination,
    Curve,
    Entries,
    HazardRate,
    Instant,
    LifeQuantile,
    LongRun,
    Marked,
    MeanLife,
    MissionAverage,
    Passages,
    Quantity,
    Reliability,
    Share,
    Shortfall,
    Statistic,
    Total,
)
from relgui.base.errors import ModelError, choose_from, located
from relgui.base.units import HOURS_A_YEAR, time_unit
from relgui.model.expressions.names import name_key
from relgui.model.expressions.syntax import names_in, parse
from relgui.model.model import Model
from relgui.model.own_measures import measure_place
from relgui.model.targets import has_target
from relgui.solvers.process import Log
from relgui.study.measures.evaluation import Evaluation

Dimension = Literal[
    "probability", "time", "rate", "hourly rate", "count", "capacity", "money", "money rate", "yearly time",
    "yearly rate", "number",
]  # fmt: skip

WORKING, DOWN, CAPACITY = Quantity.WORKING, Quantity.DOWN, Quantity.CAPACITY
FAILURES, PROFIT, STATES, VISITS = Quantity.FAILURES, Quantity.PROFIT, Quantity.STATES, Quantity.VISITS
ALWAYS = 100
METHODS = ("exact", "published")

_DEEPEST_FORMULA = 8  # The work can double with each level.


@dataclass(frozen=True)
class Measure:
    """All that is known of a measure. Its `statistic` is enough to solve, simulate and differentiate it.

    convert         turns the statistic, linearly, into the measure's own unit
    undefined_when  why it can have no value
    complement      the measure that is 1 less this one, and has the digits where this one is near 1
    published       whether the published method defines it
    headline        whether `solve` gives it unasked, and a report's summary if it is one number
    strip           above 0 it stands in the window's strip; where room is short the lowest goes, never ALWAYS
    short_title     what the strip calls it
    yearly          for a share of time that is also shown as hours a year, what those hours mean
    sil_exponent    it has SIL bands, and SIL 1 ends at this power of ten
    sil_like        the measure whose bands are shaded behind its plots
    parts           the measures that its formula names
    own_unit        the unit that the user gave its formula
    """

    name: str
    title: str
    meaning: str
    dimension: Dimension
    statistic: Statistic
    convert: Callable[[Any, Model], Any] | None = None
    undefined_when: str = ""
    complement: str = ""
    published: bool = False
    headline: bool = False
    strip: int = 0
    short_title: str = ""
    yearly: str = ""
    sil_exponent: int | None = None
    sil_like: str = ""
    parts: tuple["Measure", ...] = ()
    own_unit: str = ""

    @property
    def over_time(self) -> bool:
        return isinstance(self.statistic, Curve | Shortfall)

    @property
    def per_state(self) -> bool:
        return getattr(self.statistic, "quantity", None) in PER_STATE

    @property
    def is_limit(self) -> bool:
        """Whether it looks infinitely far ahead, and so can jump when a rate leaves 0."""
        return isinstance(self.statistic, LongRun | MeanLife | Marked) or any(p.is_limit for p in self.parts)

    @property
    def is_share_of_runs(self) -> bool:
        """Whether each simulated run gives 0 or 1."""
        indicators = Instant(WORKING), Instant(DOWN), Instant(STATES)
        return isinstance(self.statistic, Reliability | Shortfall) or self.statistic in indicators

    def applies_to(self, model: Model) -> bool:
        if isinstance(self.statistic, Shortfall):
            return has_target(model)
        return not isinstance(self.statistic, MissionAverage) or model.mission_time not in (None, "")

    def compute(self, evaluation: Evaluation) -> Any:
        if isinstance(self.statistic, Combination):
            values = {part.name: part.compute(evaluation) for part in self.parts}
            return evaluation.combined(self.statistic.text, values)
        return self.converted(evaluation.of(self.statistic), evaluation.model)

    def margin(self, log: Log) -> float | None:
        """Its relative error if `log` marks it as an estimate. For a formula, the worst of its parts'."""
        if isinstance(self.statistic, Combination):
            return max((m for part in self.parts if (m := part.margin(log)) is not None), default=None)
        return log.margin(self.statistic)

    def converted(self, numbers: Any, model: Model) -> Any:
        return self.convert(numbers, model) if self.convert else numbers

    def unit(self, model_time_unit: str) -> str:
        symbol = time_unit(model_time_unit).symbol
        units = {"time": symbol, "rate": f"1/{symbol}", "hourly rate": "1/h", "money rate": f"per {symbol}"}
        return (units | {"yearly time": "h"}).get(self.dimension, self.own_unit)

    def label(self, model_time_unit: str) -> str:
        """The title with its unit, for an axis or a column."""
        unit = self.unit(model_time_unit)
        return f"{self.title} ({unit})" if unit else self.title


def _per_hour(rate: Any, model: Model) -> Any:
    return rate / time_unit(model.time_unit).hours


def _per_year(rate: Any, model: Model) -> Any:
    return _per_hour(rate, model) * HOURS_A_YEAR


def _lost_per_year(rate: Any, model: Model) -> Any:
    return 0 - _per_year(rate, model)  # A minus sign alone would make no cost −0.


def _hours_a_year(share: Any, model: Model) -> Any:
    return share * HOURS_A_YEAR


# fmt: off
_TABLE = (
    Measure("availability", "Availability", "probability of being in a working state", "probability",
            Instant(WORKING), complement="unavailability", published=True, headline=True),
    Measure("unavailability", "Unavailability", "probability of being in a down state", "probability",
            Instant(DOWN), sil_like="pfd_avg"),
    Measure("mean_availability", "Mean availability", "average availability from 0 to t", "probability",
            Average(WORKING), complement="mean_unavailability"),
    Measure("mean_unavailability", "Mean unavailability", "average unavailability from 0 to t", "probability",
            Average(DOWN), sil_like="pfd_avg"),
    Measure("reliability", "Reliability", "probability of no system failure by t; repairs go on meanwhile",
            "probability", Reliability(), complement="unreliability", headline=True),
    Measure("unreliability", "Unreliability", "probability of a system failure by t", "probability",
            Reliability(complement=True)),
    Measure("reliability_no_repair", "Reliability without repair",
            "reliability with every repair arrow removed", "probability",
            Reliability(repairs=False), published=True),
    Measure("failure_frequency", "Failure frequency", "flow from working to down states", "rate",
            Instant(FAILURES), sil_like="pfh"),
    Measure("expected_failures", "Expected failures", "mean number of system failures by t", "count",
            Total(FAILURES)),
    Measure("hazard_rate", "Hazard rate", "rate of the first system failure, given none so far", "rate",
            HazardRate(), undefined_when="the system has surely failed by then, or a rate is infinite"),
    Measure("miss_probability", "Chance of missing the target",
            "probability that the availability from 0 to t is below the target", "probability", Shortfall()),
    Measure("capacity", "Capacity", "expected capacity", "capacity", Instant(CAPACITY)),
    Measure("profit", "Profit", "revenue and rewards, less service and arrow costs, by t", "money",
            Total(PROFIT), published=True),
    Measure("state_probabilities", "State probabilities", "probability of each state", "probability",
            Instant(STATES), published=True),
    Measure("total_probability", "Total probability", "sum over all states", "probability",
            Instant(WORKING, plus=DOWN), published=True),
    Measure("steady_availability", "Steady availability", "long-run share of time working", "probability",
            LongRun(WORKING), complement="steady_unavailability", headline=True,
            strip=ALWAYS, short_title="Availability"),
    Measure("steady_unavailability", "Steady unavailability", "long-run share of time down", "probability",
            LongRun(DOWN), headline=True, strip=2, short_title="Downtime", yearly="long-run time down",
            sil_like="pfd_avg"),
    Measure("downtime_per_year", "Downtime per year", "long-run hours down in a year", "yearly time",
            LongRun(DOWN), _hours_a_year),
    Measure("failures_per_year", "Failures per year", "long-run number of system failures in a year",
            "yearly rate", LongRun(FAILURES), _per_year),
    Measure("steady_state_probabilities", "Steady state probabilities",
            "long-run share of time in each state", "probability", LongRun(STATES)),
    Measure("steady_capacity", "Steady capacity", "long-run expected capacity: production availability",
            "capacity", LongRun(CAPACITY)),
    Measure("profit_rate", "Profit rate", "long-run profit per unit time", "money rate", LongRun(PROFIT)),
    Measure("cost_per_year", "Cost per year", "long-run costs in a year, less any revenue and rewards",
            "money", LongRun(PROFIT), _lost_per_year),
    Measure("mttf", "MTTF", "mean time to the first system failure", "time",
            MeanLife(), headline=True, strip=3),
    Measure("mttf_no_repair", "MTTF without repair", "MTTF with every repair arrow removed", "time",
            MeanLife(repairs=False), published=True),
    Measure("mtbf", "MTBF", "long-run mean time between system failures", "time",
            LongRun(None, per=FAILURES), headline=True),
    Measure("mut", "MUT", "long-run mean length of a working spell", "time", LongRun(WORKING, per=FAILURES),
            undefined_when="in the long run the system never works", headline=True),
    Measure("mdt", "MDT", "long-run mean length of an outage", "time", LongRun(DOWN, per=FAILURES),
            undefined_when="in the long run the system is never down", headline=True, strip=1),
    Measure("repair_busy", "Busy with repair", "long-run share of time in states that a repair arrow leaves",
            "probability", Share()),
    Measure("repair_visits", "Repair visits", "long-run moves per unit time into the states under repair",
            "rate", Entries()),
    Measure("b10_life", "B10 life", "time at which reliability falls to 0.9", "time", LifeQuantile(0.1)),
    Measure("state_frequencies", "State frequencies", "long-run visits to each state per unit time", "rate",
            LongRun(VISITS)),
    Measure("state_stays", "State stays", "long-run mean length of a visit to each state", "time",
            LongRun(STATES, per=VISITS), undefined_when="in the long run the state is never visited"),
    Measure("pfd_avg", "PFDavg", "mean unavailability over the mission time", "probability",
            MissionAverage(DOWN), headline=True, strip=ALWAYS, sil_exponent=-1),
    Measure("pfh", "PFH", "undetected system failures per hour over the mission time", "hourly rate",
            MissionAverage(FAILURES, trips=False), _per_hour, headline=True, strip=4, sil_exponent=-5),
)
# fmt: on

MEASURES = {measure.name: measure for measure in _TABLE}
PUBLISHED_MEASURES = tuple(measure.name for measure in _TABLE if measure.published)
COMPLEMENTS = {measure.name: measure.complement for measure in _TABLE if measure.complement}


def headline_measures(model: Model, over_time: bool = False) -> list[Measure]:
    """The single numbers, or the curves, that are given of this model unasked."""
    return [m for m in MEASURES.values() if m.headline and m.over_time == over_time and m.applies_to(model)]


def measure_named(name: str, model: Model | None = None) -> Measure:
    """A measure of the table or, with a `model`, one of those that it names."""
    key, own = name.strip().lower().replace("-", "_"), model.measures if model else {}
    if key in MEASURES:
        return MEASURES[key]
    if model and (found := name.strip() if name.strip() in own else {n.lower(): n for n in own}.get(key)):
        return own_measure(model, found)
    raise ModelError(f"there is no measure '{name}'. {choose_from(name, [*own, *MEASURES])}")


def measures_of(model: Model) -> dict[str, Measure]:
    """The table, and those of the model's own measures that can be read."""
    own = {}
    for name in model.measures:
        with suppress(ModelError):  # The checks report it.
            own[name] = own_measure(model, name)
    return MEASURES | {name: measure for name, measure in own.items() if name not in MEASURES}


def own_measure(model: Model, name: str, within: tuple[str, ...] = ()) -> Measure:
    """A measure that the model names. `within` are those whose formulas have led to it."""
    own = model.measures[name]
    title = own.title or own_title(name)
    if own.states:
        meaning = f"long-run share of time in {', '.join(own.states)}"
        return Measure(name, title, meaning, "probability", Share(own.states))
    if own.transitions:
        meaning = f"long-run frequency of {', '.join(map(' → '.join, own.transitions))}"
        return Measure(name, title, meaning, "rate", Passages(own.transitions))
    with located(measure_place(name)):
        parts = tuple(_parts(model, own.formula, (*within, name)))
    return Measure(
        name, title, own.formula, "number", Combination(own.formula), parts=parts, own_unit=own.unit,
        undefined_when="its formula has no value, as with 0/0", published=all(p.published for p in parts),
    )  # fmt: skip


def own_title(name: str) -> str:
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:] if words.isascii() else name


def _parts(model: Model, formula: str, within: tuple[str, ...]) -> Iterator[Measure]:
    known = {name_key(name): name for name in (*model.measures, *MEASURES)}
    for name in dict.fromkeys(known[used.key] for used in names_in(parse(formula)) if used.key in known):
        if name in within and name not in MEASURES:
            ring = " → ".join([*within[within.index(name) :], name])
            raise ModelError(f"it is defined through itself ({ring}). Change one of these formulas.")
        if len(within) > _DEEPEST_FORMULA:
            raise ModelError(f"formulas can be nested {_DEEPEST_FORMULA} deep. Write some of them out.")
        part = MEASURES.get(name) or own_measure(model, name, within)
        if part.over_time or part.per_state:
            raise ModelError(f"{name} is not one number. Use a measure that is, such as steady_availability.")
        yield part


def require_defined(measures: Iterable[Measure], method: str) -> None:
    if method not in METHODS:
        raise ModelError(f"there is no method '{method}'. {choose_from(method, METHODS)}")
    for measure in measures:
        if method == "published" and not measure.published:
            raise ModelError(
                f"the published method does not define {measure.name}. "
                f"Use the exact method, or choose from {', '.join(PUBLISHED_MEASURES)}."
            )


def method_mark(method: str) -> str:
    """What follows a title or a column's name, so that no published number passes for an exact one."""
    return "" if method == "exact" else f" ({method} method)"
