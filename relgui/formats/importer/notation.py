"""The notation of papers, where it would parse as something else: 2×10-3, λ′, λ⁽¹⁾, λΔt, λ(t), exp(λ)."""

import contextlib
import re
import unicodedata
from typing import NamedTuple

from relgui.base.errors import ModelError
from relgui.formats.graphs.markup import without_latex
from relgui.model.expressions.functions import FUNCTIONS
from relgui.model.expressions.names import NAME_PATTERN
from relgui.model.expressions.syntax import Sum, parse

_NAME = rf"(?<![^\W\d])({NAME_PATTERN}+)"
_LOST_MINUS = re.compile(r"(^|(?<=\d) ?[×xX*·⋅∙] ?)10 ?[-−–] ?(\d\d?)(?![\d.,])")
_LOST_POWER = re.compile(r"\d ?[×xX·⋅∙] ?10[1-9](?![\d.,])")
_UPPER_INDEX = re.compile(rf"{_NAME} ?(?:\^\(\((\w+)\)\)|⁽([^⁾]{{1,9}})⁾)")
_MARK_WORDS = {
    "+": "plus", "⁺": "plus", "-": "minus", "−": "minus", "⁻": "minus", "*": "star", "∗": "star",
    "ast": "star", "star": "star", "'": "prime", "′": "prime", "’": "prime", "prime": "prime",
    "''": "prime2", "′′": "prime2", "″": "prime2",
}  # fmt: skip
_MARK = "|".join(map(re.escape, sorted(_MARK_WORDS, key=len, reverse=True)))
_MARKED = re.compile(
    rf"{_NAME}(?: ?\^\( ?({_MARK}) ?\)|(?:\^([-+*])|([*∗]))(?= ?(?:$|[)+=]))"
    r"|(''|′′|['′’″⁺]|⁻(?![⁰-⁹¹²³]))(?![a-z]))"
)
_GLUED_SYMBOLS = re.compile(r"(?<=[α-ωµ][₀-₉])(?=[α-ωµ])")
_SMALL_ORDER = re.compile(r" ?\+ ?o ?\((?:Δ|∆|Delta )t\)")
_TIME_STEP = re.compile(r" ?[*·⋅×]? ?(?:[Δ∆δ] ?t|\b[Dd]elta t|(?<=[ *·α-ω)])dt)(?!\w)")
_FUNCTION_OF_TIME = re.compile(rf"{_NAME} ?\((?:t|x|y|τ|tau|age)\)")
_EXPONENTIAL = re.compile(rf"(?i:exp) ?\( ?([\d.]++(?:[eE][+-]?\d+)?|[\d.]* ?\*? ?{NAME_PATTERN}) ?\)")


class Plain(NamedTuple):
    """`remark` says what was assumed. Where only the user can tell, `text` is None and `remark` asks."""

    text: str | None
    remark: str = ""


def plain_formula(written: str) -> Plain:
    """The formula that a label or a cell shows, as the expression parser takes it."""
    text, remarks = _GLUED_SYMBOLS.sub(" ", without_latex(written)), []
    for rule in (_exponents, _marked_names, _time_steps, _functions_of_time, _exponential_law):
        found = rule(text)
        if found.text is None:
            return found
        remarks += [found.remark] * (found.text != text)
        text = found.text
    return Plain(text, remarks[0] if remarks else "")


def is_chance_of_staying(label: str) -> bool:
    """Whether it is the 1 − λΔt that textbooks write on a loop."""
    text = without_latex(label)
    return re.match(r"1 ?[-−–]", text) is not None and _TIME_STEP.search(text) is not None


def _exponents(text: str) -> Plain:
    if _LOST_POWER.search(text):
        return Plain(None, "These may have lost a superscript. Write a power of ten as in 2e3")
    return Plain(
        _LOST_MINUS.sub(r"\g<1>10^-\2", text), "These were read as powers of ten that lost their superscript"
    )


def _marked_names(text: str) -> Plain:
    def indexed(match: re.Match[str]) -> str:
        return f"{match[1]}_sup{unicodedata.normalize('NFKC', match[2] or match[3])} "

    def marked(match: re.Match[str]) -> str:
        return f"{match[1]}_{_MARK_WORDS[next(filter(None, match.groups()[1:]))]} "

    renamed = _MARKED.sub(marked, _UPPER_INDEX.sub(indexed, text)).strip()
    return Plain(renamed, "Symbols with a mark or an upper index became parameters of their own")


def _time_steps(text: str) -> Plain:
    """λΔt is the chance of a move in a short step, so the rate is λ."""
    rate, steps = _TIME_STEP.subn("", _SMALL_ORDER.sub("", text))
    if not steps:
        return Plain(text)
    with contextlib.suppress(ModelError):
        tree = parse(_TIME_STEP.sub("*1", _SMALL_ORDER.sub("", text)))
        if steps == (len(tree.terms) if isinstance(tree, Sum) else 1):
            return Plain(rate.strip(), "The time step was left out, to give the rate")
    return Plain(None, "These are chances within a time step. Type the rate, without the step")


def _functions_of_time(text: str) -> Plain:
    if any(name not in FUNCTIONS for name in _FUNCTION_OF_TIME.findall(text)):
        return Plain(
            None,
            "These name a function of time, but not its formula. Type a constant rate, a formula in t, "
            "or a time law such as weibull(2, 10)",
        )
    return Plain(text)


def _exponential_law(text: str) -> Plain:
    """Nobody writes a rate as e to the power of 0.002. A number from 1 up may be a rate or a mean."""
    law = _EXPONENTIAL.fullmatch(text)
    if not law:
        return Plain(text)
    with contextlib.suppress(ValueError):
        if float(law[1]) >= 1:
            return Plain(
                None, "These may be a power of e, or an exponential law by rate or by mean. Type the rate"
            )
    return Plain(law[1].strip(), "These were read as exponential laws with that rate, not as powers of e")
