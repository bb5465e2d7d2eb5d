"""A contract in words, as a table and as a plot: for the window, the command line and reports."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from relgui.base.numbers import format_number, percent, significant
from relgui.base.units import TIME_UNITS, time_unit
from relgui.study.contracts.api import Contract
from relgui.study.measures.showing import factor, shown_downtime, time_text
from relgui.study.views.charts import cells
from relgui.study.views.curve_styles import parse_style
from relgui.study.views.plot_data import Axis, Cell, LinePlot, PlotData, Series, Table

TITLE = "Distribution of downtime"

_MARKS = tuple(map(parse_style, ("orange diamonds", "red squares", "green triangles", "black circles")))
_DIGITS = 3  # Of what is quoted: more would be lost in any real system's data.


def promise_sentences(contract: Contract) -> Iterator[str]:
    period = period_text(contract)
    if contract.start:
        period += f" (after {_span_text(contract, contract.start)} in service)"
    if contract.target is not None and contract.miss_probability is not None:
        chance = _chance_in_words(contract, "miss_probability")
        yield f"The chance of missing {_percent(contract.target)} over {period} is {chance}."
    confidence = _percent(contract.confidence)
    if contract.promised_target < 1:
        promise = "about " * ("promised_target" in contract.intervals) + _promise_text(
            contract.promised_target
        )
        yield f"With {confidence} confidence, {promise} can be promised over {period}."
    else:
        many = "Most" if contract.downtime_probability < 0.5 else "Some"
        yield (
            f"{many} periods of {period} have no outage at all: the chance of one is "
            f"{_chance_in_words(contract, 'downtime_probability')}. So any target is met with {confidence} "
            "confidence."
        )
    if contract.worsens:
        yield "That holds only while the system is new: later periods are worse."


def remarks(contract: Contract) -> str:
    """What must be read with the figures."""
    when = f"{_span_text(contract, contract.start)} after" if contract.start else "in"
    start = f"The period starts {when} the model's initial state."
    if not contract.runs:
        return start
    return f"{start} The estimates come from {contract.runs:,} simulated periods, with 95% intervals."


def figures_table(contract: Contract) -> Table:
    """For reading: its numbers are text, with their units."""
    downtime, confidence = partial(_downtime_text, contract), _percent(contract.confidence)
    figures: dict[str, tuple[str, Callable[[float], str]]] = {
        "miss_probability": ("Chance of missing the target", _chance_text),
        "allowed_downtime": ("Downtime that the target allows", downtime),
        "promised_target": (f"Promise with {confidence} confidence", _promise_text),
        "promised_downtime": ("Downtime that this promise allows", downtime),
        "mean_downtime": ("Mean downtime", downtime),
        "median_downtime": ("Median downtime", downtime),
        "p90_downtime": ("90th percentile of the downtime", downtime),
        "downtime_probability": ("Chance of any downtime", _chance_text),
    }
    columns = (f"Over {period_text(contract)}", "Value", *["95% interval"] * bool(contract.intervals))
    rows: list[tuple[Cell, ...]] = []
    for name, (title, text) in figures.items():
        if (value := getattr(contract, name)) is not None:
            interval = " to ".join(map(text, contract.intervals.get(name, ())))
            rows.append((title, "≈ " * bool(interval) + text(value), interval or "exact")[: len(columns)])
    return Table(columns, rows)


def downtime_plot_data(contract: Contract, unit: str = "") -> PlotData:
    """The chance of more downtime than each amount, which counts in hours unless a `unit` is given."""
    shown = time_unit(unit or "h")
    size, downtime = factor(shown, contract.time_unit), partial(_downtime_text, contract)
    x = np.array([significant(time / size, 12) for time in contract.downtimes])  # Round ones stay round.
    band = contract.intervals.get("exceedance")
    axes = Axis(f"Downtime in {period_text(contract)} ({shown.symbol})"), Axis("Chance of more downtime")
    series = [Series("Estimate" if band else "Exact", x, contract.exceedance, band=band)]
    mean = contract.mean_downtime
    marks = [
        (f"Mean: {downtime(mean)}", mean, float(np.interp(mean, contract.downtimes, contract.exceedance))),
        (f"Median: {downtime(contract.median_downtime)}", contract.median_downtime, 0.5),
        (f"90th percentile: {downtime(contract.p90_downtime)}", contract.p90_downtime, 0.1),
    ]
    if contract.target is not None and (allowed := contract.allowed_downtime) is not None:
        name = f"Target {_percent(contract.target)}: {downtime(allowed)}"
        marks.append((name, allowed, contract.miss_probability or 0))
    for (name, time, chance), look in zip(marks, _MARKS, strict=False):
        if contract.downtimes[0] <= time <= contract.downtimes[-1] * (1 + 1e-9):
            height = min(chance, contract.downtime_probability)  # A percentile of 0 lies on the curve too.
            series.append(Series(name, np.array([time / size]), np.array([height]), "points", look=look))
    columns = (axes[0].label, axes[1].label, *(("95% low", "95% high") if band else ()))
    table = Table(columns, list(zip(*map(cells, (x, contract.exceedance, *(band or ()))), strict=True)))
    plot = LinePlot(*axes, tuple(series), legend="top-right")
    return PlotData(TITLE, plot, table, remarks(contract), contract.log)


def period_text(contract: Contract) -> str:
    return _span_text(contract, contract.period)


def _span_text(contract: Contract, span: float) -> str:
    """Such as "3 months": in the longest unit of which it is a small whole number."""
    for unit in reversed(TIME_UNITS):
        count = span / factor(unit, contract.time_unit)
        if math.isclose(count, round(count)) and (count < 100 or unit.name == "year"):
            return f"{round(count)} {unit.name}{'s' * (round(count) != 1)}"
    return time_text(span, contract.time_unit)


def _downtime_text(contract: Contract, time: float) -> str:
    number, unit = shown_downtime(time * time_unit(contract.time_unit).seconds)
    return f"{format_number(number, _DIGITS)} {unit.symbol}"


def _percent(share: float) -> str:
    """With every digit that was typed."""
    return percent(share, 12)


def _chance_in_words(contract: Contract, name: str) -> str:
    """What no simulated period showed is not called impossible."""
    chance, interval = getattr(contract, name), contract.intervals.get(name)
    if not interval:
        return _chance_text(chance)
    return f"about {_chance_text(chance)}" if chance else f"below {_chance_text(interval[1])}"


def _chance_text(chance: float) -> str:
    """A chance just short of 1 is not shown as a certainty."""
    if 0.999 < chance < 1:
        return "over 99.9%"
    # Always in per cent, so that the two ends of an interval compare.
    return f"{format_number(100 * chance, _DIGITS)}%"


def _promise_text(target: float) -> str:
    """Rounded down, so that what is shown can be promised too."""
    if target >= 1:
        return "100%"
    scale = 10 ** min(12, _DIGITS - 1 - math.floor(math.log10(1 - target)))
    return _percent(math.floor(round(target * scale, 6)) / scale)
