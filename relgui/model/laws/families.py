"""The table of time laws. A new law takes an entry in FAMILIES, and a sampler in `simulation/samplers.py`."""

import math
import re
from collections.abc import Callable

import numpy as np
import scipy  # Its subpackages load on first use.

from relgui.base.errors import ModelError
from relgui.base.numbers import format_number
from relgui.model.expressions.syntax import Product, Sum, parse
from relgui.model.laws.declaration import Family, LawKind, Parameter, Support
from relgui.model.laws.scaling import reciprocal, rounded, scaled

_WEIBULL_SHAPES = (0.05, 1e5)  # Beyond these the variation is too large, or is lost in rounding.
_NARROW_GAMMA = 500  # From this shape on, two terms of Stirling's series are exact to rounding.
_TYPED_SPREAD = 1e-5  # How far off a spread can be that was typed to five digits.
_LARGEST_EXPONENT = 700  # exp overflows a little above it.


def _uniform_fault(low: float, high: float) -> str:
    ends = f"{format_number(low)} to {format_number(high)}"
    return "" if low < high else f"uniform runs from {ends}. Put high above low, or use deterministic."


def _uniform(mean: str, variation: float) -> str:
    half = math.sqrt(3) * variation
    if half > 1 + _TYPED_SPREAD:
        raise ModelError(
            "a uniform law that wide would start below 0. Keep the spread under 57% of the mean."
        )
    return f"uniform({scaled(1 - half, mean) if half < 1 - _TYPED_SPREAD else 0}, {scaled(1 + half, mean)})"


def _gamma_pdf(t: np.ndarray, shape: float, scale: float) -> np.ndarray:
    """The plain formula loses a digit per digit of the shape, so a narrow law is expanded about its mode."""
    power, x = shape - 1, t / scale
    if power < _NARROW_GAMMA:
        return np.exp(scipy.special.xlogy(power, x) - x - scipy.special.gammaln(shape)) / scale
    offset = t / (power * scale) - 1
    exponent = power * (np.log1p(offset) - offset) - (1 / (12 * power) - 1 / (360 * power**3))
    return np.exp(exponent) / (math.sqrt(2 * math.pi * power) * scale)


def _weibull_variation(shape: float) -> float:
    return math.sqrt(math.expm1(math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape)))


def _weibull(mean: str, variation: float) -> str:
    widest, narrowest = map(_weibull_variation, _WEIBULL_SHAPES)
    if not narrowest < variation < widest:
        raise ModelError("no Weibull law is that narrow or that wide. Bring the spread nearer to the mean.")
    shape = rounded(scipy.optimize.brentq(lambda k: _weibull_variation(k) - variation, *_WEIBULL_SHAPES))
    return f"weibull({shape}, {scaled(1 / math.gamma(1 + 1 / float(shape)), mean)})"


def _lognormal_pdf(t: np.ndarray, mu: float, sigma: float) -> np.ndarray:
    x = t / math.exp(mu)
    exponent = -(np.log(x) ** 2) / (2 * sigma**2) - np.log(sigma * x * math.sqrt(2 * math.pi))
    return np.exp(exponent) / math.exp(mu)


def _lognormal(mean: str, variation: float) -> str:
    variance = math.log1p(variation**2)
    return f"lognormal(ln({scaled(math.exp(-variance / 2), mean)}), {rounded(math.sqrt(variance))})"


def _lognormal_mean(text: Callable[[str], str], mu: float, sigma: float) -> str:
    median = re.fullmatch(r"(?:ln|log)\((.*)\)", text("mu"))
    whole = median and not isinstance(parse(text("mu")), Sum | Product)
    return scaled(math.exp(sigma**2 / 2), median[1] if median and whole else f"exp({text('mu')})")


def _join(name: str, title: str) -> LawKind:
    """Two laws and an optional copula. In a newly chosen one, the mean is that of each."""
    parts = Parameter("a", title="One"), Parameter("b", title="Other"), Parameter("copula")
    each = FAMILIES["exponential"].written
    return LawKind(title, parts, lambda *moments: f"{name}({each(*moments)}, {each(*moments)}, gumbel(2))")


_RATE = Parameter(
    "rate", lambda rate: rate >= 0, "Make it 0 or more.",
    tip="Per unit time. In a rate that depends on age, write age for the time since the clock started",
)  # fmt: skip
_STAGES = Parameter(
    "stages", lambda n: n >= 1 and n == round(n), "Make it a whole number from 1, or use gamma.", whole=True
)
_SHAPE = Parameter("shape", tip="Below 1 the rate falls with age, at 1 it is constant, above 1 it rises")
_CHARACTERISTIC_LIFE = Parameter("scale", title="Scale η", tip="The time by which 63.2% have ended")
_MU = Parameter(
    "mu", math.isfinite, title="μ of ln", tip="The mean of the time’s logarithm: ln of the median"
)
_SIGMA = Parameter("sigma", title="σ of ln", tip="The standard deviation of the time’s logarithm")
MEAN = Parameter("mean", tip="A number, or an expression such as MTTR")

FAMILIES = {
    "exponential": Family(
        "Exponential", (_RATE,), lambda mean, _: f"exponential({reciprocal(mean)})",
        cdf=lambda t, rate: -np.expm1(-rate * t),
        sf=lambda t, rate: np.exp(-rate * t),
        pdf=lambda t, rate: rate * np.exp(-rate * t),
        mean=lambda text: reciprocal(text("rate")),
        log_mean=lambda rate: 0,  # Any rate is allowed, as on an arrow without a law.
    ),
    "deterministic": Family(
        "Fixed time", (Parameter("time"),), lambda mean, _: f"deterministic({mean})",
        cdf=lambda t, time: 1.0 * (t >= time),
        sf=lambda t, time: 1.0 * (t < time),
        pdf=lambda t, time: np.zeros_like(t),
        mean=lambda text: text("time"),
        log_mean=math.log,
        support=lambda time: Support(time, time, (time,)),
    ),
    "uniform": Family(
        "Uniform", (Parameter("low", _RATE.holds, _RATE.mend), Parameter("high", math.isfinite)), _uniform,
        cdf=lambda t, low, high: np.clip((t - low) / (high - low), 0, 1),
        sf=lambda t, low, high: np.clip((high - t) / (high - low), 0, 1),
        pdf=lambda t, low, high: ((low <= t) & (t < high)) / (high - low),
        mean=lambda text, low, high: scaled((low + high) / 2 / high, text("high")),
        log_mean=lambda low, high: math.log(high),
        variation=lambda low, high: (high - low) / (high + low) / math.sqrt(3),
        usual=0.5 / math.sqrt(3), support=Support, fault=_uniform_fault,
    ),
    "erlang": Family(
        "Erlang", (_STAGES, MEAN), lambda mean, cv: f"erlang({max(round(cv**-2), 1)}, {mean})",
        cdf=lambda t, stages, mean: scipy.special.gammainc(stages, t / (mean / stages)),
        sf=lambda t, stages, mean: scipy.special.gammaincc(stages, t / (mean / stages)),
        pdf=lambda t, stages, mean: _gamma_pdf(t, stages, mean / stages),
        mean=lambda text, stages, mean: text("mean"),
        log_mean=lambda stages, mean: math.log(mean),
        variation=lambda stages, mean: stages**-0.5,
    ),
    "gamma": Family(
        "Gamma", (_SHAPE, Parameter("scale")),
        lambda mean, cv: f"gamma({rounded(cv**-2)}, {scaled(cv**2, mean)})",
        cdf=lambda t, shape, scale: scipy.special.gammainc(shape, t / scale),
        sf=lambda t, shape, scale: scipy.special.gammaincc(shape, t / scale),
        pdf=_gamma_pdf,
        mean=lambda text, shape, scale: scaled(shape, text("scale")),
        log_mean=lambda shape, scale: math.log(shape) + math.log(scale),
        variation=lambda shape, scale: shape**-0.5,
    ),
    "weibull": Family(
        "Weibull", (_SHAPE._replace(title="Shape β"), _CHARACTERISTIC_LIFE), _weibull,
        cdf=lambda t, k, scale: -np.expm1(-((t / scale) ** k)),
        sf=lambda t, k, scale: np.exp(-((t / scale) ** k)),
        pdf=lambda t, k, scale: k * (t / scale) ** (k - 1) * np.exp(-((t / scale) ** k)) / scale,
        mean=lambda text, k, scale: scaled(math.gamma(1 + 1 / k), text("scale")),
        log_mean=lambda k, scale: math.log(scale) + math.lgamma(1 + 1 / max(k, 1e-9)),
        variation=lambda k, scale: _weibull_variation(k),
        usual=_weibull_variation(2), hazard="({shape})/({scale}) * (age/({scale}))^(({shape}) - 1)",
    ),
    "lognormal": Family(
        "Lognormal", (_MU, _SIGMA), _lognormal,
        cdf=lambda t, mu, sigma: scipy.special.ndtr(np.log(t / math.exp(mu)) / sigma),
        sf=lambda t, mu, sigma: scipy.special.ndtr(-np.log(t / math.exp(mu)) / sigma),
        pdf=_lognormal_pdf,
        mean=_lognormal_mean,
        log_mean=lambda mu, sigma: mu + sigma * sigma / 2,
        variation=lambda mu, sigma: math.sqrt(math.expm1(min(sigma**2, _LARGEST_EXPONENT))),
        usual=math.sqrt(math.expm1(0.25)),
    ),
}  # fmt: skip
LAWS: dict[str, LawKind] = {
    **FAMILIES,
    "hazard": LawKind(
        "Rate that depends on age", (_RATE,), lambda mean, _: f"hazard({reciprocal(mean)})", hazard="{rate}"
    ),
    "first_of": _join("first_of", "First of two times"),
    "last_of": _join("last_of", "Last of two times"),
}
