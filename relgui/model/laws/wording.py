"""Time laws in the words of data sheets, and rates in the notation of papers."""

import re
from contextlib import suppress

from relgui.base.errors import ModelError
from relgui.model.expressions.functions import FUNCTIONS
from relgui.model.expressions.names import NAME_PATTERN
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import parse
from relgui.model.laws.catalog import parse_law
from relgui.model.laws.families import LAWS
from relgui.model.laws.moments import law_with_spread, lognormal_with_median

_WORDS = {
    "shape": "shape|β|beta",
    "scale": "scale|η|eta|characteristic life",
    "median": "median",
    "factor": "error factor|EF",
    "mean": "mean",
    "spread": "spread|sd|standard deviation",
}
_GROUPS = "|".join(f"(?P<{name}>{words})" for name, words in _WORDS.items())
_ARGUMENT = re.compile(rf"(?:^|[,;]\s*|\s+)(?:and\s+)?(?:{_GROUPS})(?:\s*[=:]\s*|\s+(?=[0-9.]))", re.I)
_NAMED = re.compile(r"(?:(weibull|log-?normal|gamma)\b[\s:,]*)?(?:\((.*)\)|(.*))", re.I | re.S)
_FIXED = re.compile(r"(?:after|exactly|fixed)(?:\s+([0-9.].*)|\s*\(([0-9.][^()]*)\))", re.I)
_BARE_WEIBULL = re.compile(r"weibull[\s:]+([0-9.]+,\s+[0-9.][^,]*)", re.I)
_SO_OFTEN = re.compile(r"([0-9.]+)\s+(?:times\s+)?an?\s+(year|month|week|day|hour)")
_COPULA = re.compile(r"copula(?: repair)?|gumbel[-–_ ]hougaard(?: copula)?(?: repair)?", re.I)
_OF_ELAPSED_TIME = re.compile(rf"({NAME_PATTERN})\(\s*[xy]\s*\)")


def means_copula_repair(text: str) -> bool:
    return bool(_COPULA.fullmatch(text.strip()))


def with_per(text: str) -> str:
    """`3 a year` as `3 per year`, where the notation would see a parameter named a."""
    often = _SO_OFTEN.fullmatch(text.strip())
    return f"{often[1]} per {often[2]}" if often else text


def in_notation(text: str) -> str:
    """`β = 1.8, η = 3 yr` as `weibull(1.8, 3 yr)`, and `φ(x)` as `φ`. Other text stays as it is."""
    text = with_per(text).strip()
    with suppress(ModelError):
        parse_law(text)
        return text
    if fixed := _FIXED.fullmatch(text):
        return _if_sound(f"deterministic({fixed[1] or fixed[2]})") or text
    if bare := _BARE_WEIBULL.fullmatch(text):
        return _if_sound(f"weibull({bare[1]})") or text
    return _if_sound(_worded_law(text)) or _OF_ELAPSED_TIME.sub(_constant_rate, text)


def _constant_rate(call: re.Match[str]) -> str:
    """Papers write a general repair as φ(x), and then give φ a value. They never mean φ times x."""
    return call[0] if call[1] in FUNCTIONS or call[1].lower() in LAWS.keys() - {"gamma"} else call[1]


def _worded_law(text: str) -> str:
    named = _NAMED.fullmatch(text)
    assert named
    name, body = (named[1] or "").lower().replace("-", ""), (named[2] or named[3] or "").strip()
    words = list(_ARGUMENT.finditer(body))
    if len(words) != 2 or words[0].start():
        return ""
    given = {
        words[0].lastgroup: body[words[0].end() : words[1].start()].strip(),
        words[1].lastgroup: body[words[1].end() :].strip(),
    }
    try:
        for value in given.values():
            parse(value)
    except ModelError:
        return ""
    if given.keys() == {"shape", "scale"} and name in ("", "weibull"):
        return f"weibull({given['shape']}, {given['scale']})"
    if given.keys() == {"median", "factor"} and name in ("", "lognormal"):
        return lognormal_with_median(given["median"], given["factor"])
    with suppress(ModelError):
        if given.keys() == {"mean", "spread"} and name:
            return _with_spread(name, given["mean"], given["spread"])
    return ""


def _with_spread(name: str, mean: str, spread: str) -> str:
    """Only their ratio is worked out. If both have a unit or neither has, any time unit gives the same."""
    scope = Scope({}, "hours")
    return (
        law_with_spread(name, mean, spread, scope) if scope.dimension(mean) == scope.dimension(spread) else ""
    )


def _if_sound(law: str) -> str:
    try:
        parse_law(law)
    except ModelError:
        return ""
    return law
