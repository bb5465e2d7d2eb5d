"""A study of the uncertainty in words and tables, as the window and reports show it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from relgui.base.numbers import format_number, percent, significant
from relgui.model.model import Model
from relgui.study.measures.catalog import Measure
from relgui.study.measures.showing import factor, suitable_unit
from relgui.study.solving import with_gaps
from relgui.study.uncertainty.api import Uncertainty
from relgui.study.views.plot_data import Cell, Table

_MOST_DIGITS = 10
_FIGURES = {"p5": "5th percentile", "p50": "Median", "p95": "95th percentile", "mean": "Mean"}
_WORTH_NAMING = 0.05  # A smaller share is within the sampling error of a usual run.


def verdicts(result: Uncertainty) -> Iterator[str]:
    """A sentence on each target that has one chance. The SIL bands of one figure share theirs."""
    bands: dict[str, dict[int, float]] = {}
    for target in result.targets:
        chance = with_gaps(result.chances[target.name])
        if chance.size > 1 or np.isnan(chance).all():
            continue
        if target.level:
            bands.setdefault(target.measures[0].title, {})[target.level] = chance.item()
        else:
            yield f"{target.title} is met with {_percentage(result, chance.item())} confidence."
    for title, chances in bands.items():
        # Bands beyond the last that is sure, and the first that is out of reach, tell nothing more.
        sure = max((level for level, chance in chances.items() if chance == 1), default=1)
        telling = [level for level in sorted(chances) if level >= sure and (chances[level] or level == sure)]
        first, *higher = (f"SIL {level} with {_percentage(result, chances[level])}" for level in telling)
        yield f"{title} reaches {', '.join([f'{first} confidence', *higher])}."


def _percentage(result: Uncertainty, chance: float) -> str:
    """Never 0% or 100%, which samples cannot show."""
    finest = 10.0 ** math.ceil(math.log10(1 / (result.samples - len(result.failures))))
    if not finest <= chance <= 1 - finest:
        side, limit = ("under", finest) if chance < 0.5 else ("over", 1 - finest)
        return f"{side} {percent(limit, 10)}"
    decimals = max(0, -math.floor(math.log10(100 * min(chance, 1 - chance))))
    return f"{100 * chance:.{decimals}f}%"


def interval(result: Uncertainty, measure: Measure, model: Model) -> str:
    """Such as "MTTF lies between 2.1 and 14 yr with 90% confidence.", for a measure that is one number."""
    size, unit = shown_unit(result, measure, model)
    low, high = (result[measure.name][name] for name in ("p5", "p95"))
    if low is None or high is None:
        return f"{measure.title} is undefined."
    unit = f" {unit}".rstrip()
    if math.isclose(low, high, rel_tol=1e-12):
        return f"{measure.title} is {format_number(low / size)}{unit} in at least 90% of the samples."
    # Enough digits to tell the ends apart, and to show how far a probability falls short of 1.
    gaps = [high - low, *([1 - high] if measure.dimension == "probability" and high < 1 else [])]
    digits = _digits(high, min(gaps), least=3) if math.isfinite(high - low) else 3
    ends = (format_number(significant(end / size, digits), _MOST_DIGITS) for end in (low, high))
    return f"{measure.title} lies between {' and '.join(ends)}{unit} with 90% confidence."


def advice(measure: Measure, ranked: Table) -> Iterator[str]:
    """What to measure better, from the table of shares. One that its errors cannot part is named too."""
    rows = [(name, float(share or 0), float(error or 0)) for name, share, error in ranked.rows]
    if len(rows) > 1 and rows[0][1] > _WORTH_NAMING:
        (first, most, error), (second, next_most, other_error) = rows[:2]
        is_close = most - next_most < 2 * math.hypot(error, other_error)
        rival = f" About as much depends on {second}." * is_close
        whose = "their" if " and " in str(first) else "its"
        yield f"Measure {first} first: {whose} share in the variance of {measure.title} is {most:.0%}.{rival}"


def percentile_table(result: Uncertainty, measures: Sequence[Measure], model: Model) -> Table:
    """For measures that are one number. A figure has the digits that its sampling error supports."""
    rows: list[tuple[Cell, ...]] = []
    for measure in measures:
        size, unit = shown_unit(result, measure, model)
        own, errors = result[measure.name], result.standard_errors[measure.name]
        figures = (with_error(own[name], errors[name], size) for name in _FIGURES)
        rows.append((measure.title, unit, *figures))
    return Table(("Measure", "Unit", *_FIGURES.values()), rows)


def percentile_numbers(result: Uncertainty, measures: Sequence[Measure], model: Model) -> Table:
    """The same for a spreadsheet: numbers, each with its standard error in the next column."""
    rows: list[tuple[Cell, ...]] = []
    for measure in measures:
        size, unit = shown_unit(result, measure, model)
        both = result[measure.name], result.standard_errors[measure.name]
        numbers = (own[name] for name in _FIGURES for own in both)
        rows.append((measure.title, unit, *(number and number / size for number in numbers)))
    titles = (each for title in _FIGURES.values() for each in (title, f"{title} ±"))
    return Table(("Measure", "Unit", *titles), rows)


def with_error(number: float | None, error: float | None, size: float = 1) -> str:
    """Such as "0.9931 ± 0.0002"."""
    if number is None or not error or not math.isfinite(number + error) or error < 1e-12 * abs(number):
        return format_number(number and number / size)
    number, error = number / size, significant(error / size, 1)
    rounded = significant(number, _digits(number, error, least=1, more=0))
    return f"{format_number(rounded, _MOST_DIGITS)} ± {format_number(error)}"


def shown_unit(result: Uncertainty, measure: Measure, model: Model) -> tuple[float, str]:
    """What to divide the measure by, and the symbol of the unit that this gives."""
    if measure.dimension != "time":
        return 1.0, measure.unit(model.time_unit)
    unit = suitable_unit(result[measure.name]["p50"] or 0, model.time_unit, model.display_unit)
    return factor(unit, model.time_unit), unit.symbol


def _digits(number: float, step: float, least: int, more: int = 1) -> int:
    """The significant digits of `number` that reach `more` places beyond the first digit of `step`."""
    places = math.floor(math.log10(abs(number) or step)) - math.floor(math.log10(step))
    return min(_MOST_DIGITS, max(least, places + 1 + more))
