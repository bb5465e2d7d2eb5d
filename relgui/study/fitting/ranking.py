"""The laws fitted to one sample, best first, and what they say in plain words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from relgui.base.errors import ModelError, SolveError, choose_from
from relgui.base.numbers import counted, format_number, percent
from relgui.base.progress import report
from relgui.model.laws.families import FAMILIES
from relgui.study.fitting.estimation import LawFit, fit_law
from relgui.study.fitting.likelihood import LAWS, Likelihood
from relgui.study.fitting.lives import Lives
from relgui.study.views.plot_data import Table

_FEW = 10  # With fewer events than this, no ranking of two-parameter laws is worth much.
_CLOSE = 2  # Laws whose AICc differ by less are about equally well supported.
SAMPLE_TITLES = {"life": "Life", "repair": "Repair time"}
_EVENTS = {"life": "failure", "repair": "finished repair"}
# What a Weibull shape above 1, below 1, or not clearly either says.
_AGEING = {
    "life": ("Wears out", "Fails early, and less often with age", "No clear sign of wear"),
    "repair": (
        "Repairs are more regular than at a constant rate",
        "The longer a repair has lasted, the longer it goes on",
        "A constant repair rate cannot be ruled out",
    ),
}


@dataclass(frozen=True, eq=False)
class Ranking:
    """The laws for the lives, or for the repair times.

    Attributes:
        fits: By the law's name, the best first.
        unfitted: Why each other law could not be fitted.
        summary: What the data say, in sentences.
        rate_upper_bound: If no time ended, the one-sided bound of a constant rate.
    """

    sample: str
    lives: Lives = field(repr=False)
    unit: str
    confidence: float
    fits: dict[str, LawFit]
    unfitted: dict[str, str]
    summary: list[str]
    rate_upper_bound: float | None = None

    @property
    def best(self) -> str | None:
        return next(iter(self.fits), None)

    def chosen(self, law: str | None = None) -> LawFit:
        """The fit of that law, by default the best."""
        name = law_names([law])[0] if law else self.best
        if name not in self.fits:
            reason = self.unfitted.get(name or "") or ("it was not asked for" if self.fits else "no law fits")
            raise ModelError(f"there is no such fit of the {SAMPLE_TITLES[self.sample].lower()}: {reason}.")
        return self.fits[name]

    def content(self) -> dict[str, Any]:
        """Scripts rely on these keys."""
        keys = ("parameters", "log_likelihood", "aicc", "intervals", "correlation", "mean")
        return {
            "best": self.best,
            "fits": {name: {key: getattr(fit, key) for key in keys} for name, fit in self.fits.items()},
            "unfitted": self.unfitted,
            "summary": " ".join(self.summary),
            "observations": self.lives.kinds(),
            "rate_upper_bound": self.rate_upper_bound,
        }

    def table(self) -> Table:
        """For reading: one row a law."""
        mean = f"Mean ({self.unit})" if self.unit else "Mean"
        columns = ("Law", f"Parameters, with {percent(self.confidence)} intervals", mean, "AICc")
        rows: list[Any] = [
            (
                FAMILIES[name].title,
                _described(fit),
                _shown(fit.mean, 4),
                f"{fit.aicc:.1f}".replace("inf", "∞"),
            )
            for name, fit in self.fits.items()
        ]
        return Table(columns, rows)


def law_names(laws: str | Sequence[str] | None) -> list[str]:
    words = [laws] if isinstance(laws, str) else laws or LAWS
    names = [name.strip().lower() for word in words for name in word.split(",")]
    for name in names:
        if name not in LAWS:
            raise ModelError(f"the law '{name}' cannot be fitted. {choose_from(name, LAWS)}")
    return [name for name in LAWS if name in names]


def rank_laws(sample: str, lives: Lives, laws: Sequence[str], unit: str, confidence: float) -> Ranking:
    if not lives.size:
        return Ranking(sample, lives, unit, confidence, {}, {}, [f"The data hold no {_EVENTS[sample]}."])
    if not lives.events:
        bound = (
            -math.log1p(-confidence) / lives.exposure
        )  # At this rate, no event has the chance 1 - confidence.
        sentence = (
            f"No {_EVENTS[sample]} in {_time(lives.exposure, unit, 6)}, so no law can be fitted. With "
            f"{percent(confidence)} confidence a constant rate is below {_shown(bound)} per "
            f"{unit or 'unit of time'}, and the mean time above {_time(1 / bound, unit)}."
        )
        return Ranking(sample, lives, unit, confidence, {}, {}, [sentence], bound)
    full, condensed = Likelihood(lives), Likelihood(lives, condensed=True)
    fitted, unfitted = [], {}
    for done, name in enumerate(laws):
        report(done / len(laws), "Fitting")
        try:
            fitted.append(fit_law(name, lives, full, condensed, confidence))
        except SolveError as error:
            unfitted[name] = str(error)
    fits = {fit.law: fit for fit in sorted(fitted, key=lambda fit: fit.aicc)}
    summary = [*_ageing(sample, fits), *_choice(sample, lives, fits, unit)]
    for reason in dict.fromkeys(unfitted.values()):
        summary.append(f"Not fitted: {_titles([n for n in unfitted if unfitted[n] == reason])}; {reason}.")
    return Ranking(sample, lives, unit, confidence, fits, unfitted, summary)


def _ageing(sample: str, fits: dict[str, LawFit]) -> list[str]:
    """Only where the Weibull law is not beaten by one whose hazard first rises and then falls."""
    fit = fits.get("weibull")
    if not fit or (next(iter(fits)) == "lognormal" and fit.aicc > fits["lognormal"].aicc + _CLOSE):
        return []
    low, high = fit.intervals["shape"]
    rising, falling, unclear = _AGEING[sample]
    verdict = rising if low > 1 else falling if high < 1 else unclear
    shape = fit.parameters["shape"]
    digits = next((d for d in range(1, 5) if len({f"{x:.{d}f}" for x in (0, 1, low, shape, high)}) == 5), 2)
    return [f"{verdict}: Weibull shape {shape:.{digits}f}, between {low:.{digits}f} and {high:.{digits}f}."]


def _choice(sample: str, lives: Lives, fits: dict[str, LawFit], unit: str) -> list[str]:
    if not fits:
        return []
    best, *others = fits.values()
    title, events = _titles([best.law]), counted(lives.events, _EVENTS[sample])
    censored = lives.size - lives.events
    basis = f"{events} and {counted(censored, 'censored time')}" if censored else events
    sentences = [f"The {title} law {'fits best' if others else 'is fitted'}, with a mean of "
                 f"{_time(best.mean, unit)}, from {basis}."]  # fmt: skip
    if lives.events < _FEW:
        sentences.append(f"With only {events}, the data cannot tell the laws apart.")
    elif close := [fit.law for fit in others if fit.aicc < best.aicc + _CLOSE]:
        sentences.append(f"The data cannot tell it apart from {_titles(close)}.")
    longest = max(lives.lower.max(), lives.upper[~lives.right].max())
    if best.mean > longest and censored:
        sentences.append(f"That mean is extrapolated: the longest time seen is {_time(longest, unit)}.")
    return sentences


def _titles(laws: Sequence[str]) -> str:
    *first, last = (law.replace("weibull", "Weibull") for law in laws)
    return f"{', '.join(first)} or {last}" if first else last


def _shown(number: float, digits: int = 3) -> str:
    return format_number(number, digits)


def _time(number: float, unit: str, digits: int = 3) -> str:
    return f"{_shown(number, digits)} {unit}".strip()


def _described(fit: LawFit) -> str:
    return ", ".join(
        f"{name} {_shown(value, 4)} ({' to '.join(map(_shown, fit.intervals[name]))})"
        for name, value in fit.parameters.items()
    )
