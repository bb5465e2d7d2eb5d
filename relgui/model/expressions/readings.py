"""What an expression of the wrong dimension may have meant: texts to try, the likeliest first."""

import re
from collections.abc import Callable, Iterator

from relgui.base.numbers import value_text
from relgui.base.units import UNIT_WORDS
from relgui.model.expressions.dimensions import Dimension
from relgui.model.expressions.syntax import Name, Number, Product, names_in, parse

DimensionOf = Callable[[str], Dimension]


def inverse(text: str) -> str:
    """From a mean time to its rate, or back."""
    text = text.strip()
    match parse(text):
        case Name():
            return f"1/{text}"
        case Product(((1, Number(count)), (-1, Name(key, like_unit=True)))) if (
            count and len(repr(1 / count)) < 8
        ):
            if key in UNIT_WORDS and UNIT_WORDS[key].power == 1:
                return f"{value_text(1 / count)} {UNIT_WORDS[key].long}{'' if count == 1 else 's'}"
    return f"1/({text})"


def candidates(text: str, wanted: int, dimension_of: DimensionOf) -> Iterator[str]:
    """Rewritings of `text` that may have the dimension `wanted`. The caller keeps those that do."""
    parameters = (name for name in names_in(parse(text)) if not name.is_unit)
    yield with_inverted(text, [name for name in parameters if dimension_of(name.spelling) == -wanted])
    terms = _terms(text)
    if len(terms) > 1:
        yield " + ".join(inverse(term) if dimension_of(term) == -wanted else term for term in terms)
    yield inverse(text)


def in_unit(text: str, power: float, word: str) -> str:
    """`text` times a power of the model's time unit, which changes its dimension but not its number."""
    whole = text if len(_terms(text)) == 1 and "-" not in text and "−" not in text else f"({text})"
    unit = word if abs(power) == 1 else f"{word}^{value_text(abs(power))}"
    return f"{whole}{'*' if power > 0 else '/'}{unit}"


def with_inverted(text: str, names: list[Name]) -> str:
    """`2μ` becomes `2/μ`. The `names` are uses in `text`, from left to right."""
    for name in reversed(names):
        before, after = text[: name.start].rstrip(), text[name.start + len(name.spelling) :]
        if re.match(r"\s*[\w(^]|\s*\*\*", after):
            text = f"{text[: name.start]}(1/{name.spelling}){after}"
        elif before.endswith("/"):
            text = f"{before[:-1]}*{name.spelling}{after}"
        elif re.search(r"[\w)*·×]$", before):
            text = f"{before.rstrip('*·× ')}/{name.spelling}{after}"
        else:
            text = f"{text[: name.start]}1/{name.spelling}{after}"
    return text


def _terms(text: str) -> list[str]:
    """The pieces between the plus signs that no bracket encloses."""
    terms, depth, start = [], 0, 0
    for sign in re.finditer(r"[][()]|(?<![0-9.][eE])(?<![*/^])\+", text):
        depth += (sign[0] in "([") - (sign[0] in ")]")
        if sign[0] == "+" and not depth and text[start : sign.start()].strip():
            terms.append(text[start : sign.start()].strip())
            start = sign.end()
    return [*terms, text[start:].strip()]
