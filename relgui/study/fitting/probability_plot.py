"""The share that has failed by each time, without assuming a law, on paper that makes a law straight."""

from collections.abc import Sequence

import numpy as np
import scipy  # Its subpackages load on first use.

from relgui.model.laws.families import FAMILIES
from relgui.study.fitting.likelihood import LAWS
from relgui.study.fitting.lives import Lives
from relgui.study.fitting.ranking import SAMPLE_TITLES
from relgui.study.views.plot_data import Axis, LinePlot, PlotData, Series, Table

_MOST_POINTS = 120
_TURNBULL_WORK = 30_000_000  # Rows times iterations.
_TURNBULL_ITERATIONS = 5000


def plotting_positions(lives: Lives) -> tuple[np.ndarray, np.ndarray]:
    """Times, and the share ended by each. Of many, those are kept that spread evenly on the paper."""
    is_ordered = not lives.interval.any() and (
        lives.upper[lives.left].max(initial=0) <= lives.lower[~lives.left].min(initial=np.inf)
    )
    times, shares = _median_ranks(lives) if is_ordered else _turnbull(lives)
    if len(times) > _MOST_POINTS:
        score = scipy.special.ndtri(shares)
        kept = np.unique(np.searchsorted(score, np.linspace(score[0], score[-1], _MOST_POINTS)))
        times, shares = times[kept], shares[kept]
    return times, shares


def _median_ranks(lives: Lives) -> tuple[np.ndarray, np.ndarray]:
    """Johnson's adjusted rank i, in Benard's formula (i - 0.3)/(n + 0.4). A tie stands at its middle.

    A failure with r units still at risk multiplies n + 1 - i by r/(r + 1).
    """
    times = np.where(lives.right, lives.lower, lives.upper)
    order = np.lexsort((lives.right, times))
    count, ended = lives.count[order], ~lives.right[order]
    at_risk = (lives.size - np.cumsum(count) + count)[ended]
    factor = (at_risk - count[ended] + 1) / (at_risk + 1)
    before = (lives.size + 1) * np.cumprod(factor) / factor
    rank = lives.size + 1 - before * (at_risk + 1 - (count[ended] + 1) / 2) / (at_risk + 1)
    return times[order][ended], (rank - 0.3) / (lives.size + 0.4)


def _turnbull(lives: Lives) -> tuple[np.ndarray, np.ndarray]:
    """Turnbull's self-consistent estimate: each row shares its count among the times that it allows."""
    lower = np.where(lives.exact, np.nextafter(lives.lower, 0), lives.lower)
    ends, starts = np.unique(lives.upper), np.sort(lower)
    ends = ends[np.diff(np.searchsorted(starts, ends), prepend=0) > 0]  # Only these can hold mass.
    first, last = np.searchsorted(ends, lower, "right"), np.searchsorted(ends, lives.upper, "right")
    mass = np.full(len(ends), 1 / len(ends))
    for _ in range(min(_TURNBULL_ITERATIONS, max(50, _TURNBULL_WORK // len(lower)))):
        total = np.append(0, np.cumsum(mass))
        weight = lives.count / lives.size / (total[last] - total[first])
        gain = np.cumsum(np.bincount(first, weight, len(total)) - np.bincount(last, weight, len(total)))[:-1]
        mass *= gain
        if gain.max() < 1 + 1e-7:
            break
    shares = np.cumsum(mass)
    shown = np.isfinite(ends) & (shares < 1 - 1e-9) & (mass > 1e-3 / lives.size)
    return ends[shown], shares[shown]


def probability_plot(
    sample: str, unit: str, times: np.ndarray, shares: np.ndarray, law: str, theta: Sequence[float]
) -> PlotData:
    """A lognormal law is drawn on its own paper, and the others on Weibull paper."""
    span = (times.min(), times.max()) if len(times) else (np.exp(theta[0]),) * 2
    line = np.geomspace(span[0] / 1.2, span[1] * 1.2, 60)
    with np.errstate(all="ignore"):
        hazards = [-np.log1p(-shares), -LAWS[law].log_sf(np.log(line), *theta)]
    if law == "lognormal":
        y = Axis("Normal score of the share ended")
        seen, fitted = (-scipy.special.ndtri_exp(-hazard) for hazard in hazards)
    else:
        y, (seen, fitted) = Axis("Cumulative hazard", log=True), hazards
    x, title = Axis(SAMPLE_TITLES[sample] + (f" ({unit})" if unit else ""), log=True), FAMILIES[law].title
    series = Series("Data", times, seen, "points"), Series(f"{title} fit", line, fitted)
    table = Table((x.label, "Share ended"), list(zip(times.tolist(), shares.tolist(), strict=True)))
    caption = "The points allow for censoring. The nearer they lie to the line, the better the law fits."
    return PlotData(f"{title} probability plot", LinePlot(x, y, series), table, caption)
