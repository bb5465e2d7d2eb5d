"""Units in a field of money that give a number, but hardly the one that was meant."""

import re
from collections.abc import Iterable, Iterator

from relgui.base.units import CURRENCY_CODES, UNIT_WORDS
from relgui.model.expressions.dimensions import AMOUNT, AMOUNT_PER_TIME, sort_of
from relgui.model.expressions.fitting import is_bare
from relgui.model.expressions.numerals import CURRENCY_SIGNS, quoted
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import names_in, parse
from relgui.model.parameters import Use
from relgui.model.problems import Problem

_CODES = "|".join(CURRENCY_CODES)
_CURRENCY = re.compile("|".join([*map(re.escape, CURRENCY_SIGNS), rf"(?<![^\W\d])(?:{_CODES})\b"]))
_SIGNS = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "CNY": "¥", "INR": "₹"}


def odd_money(field: str, text: str, scope: Scope) -> Iterator[Problem]:
    """These are warnings, since a cost may be counted in hours of work."""
    if (sort := sort_of(field)) not in (AMOUNT, AMOUNT_PER_TIME):
        return
    node = parse(text)
    if sort is AMOUNT and is_bare(node) and scope.dimension(text) == 1:
        yield Problem(
            "warning",
            f"{quoted(text)} is a duration, and its number of {scope.unit_word}s is taken for the cost. "
            f"Multiply it by a price, as in 50/hour*{text}.",
        )
    units = {name.key for name in names_in(node) if name.is_unit and name.key not in scope.definitions}
    if any(UNIT_WORDS[unit].long == "FIT" for unit in units) and is_bare(node):
        yield Problem(
            "warning", f"{quoted(text)} is a failure rate, where money belongs. Write such as 50/hour."
        )


def mixed_currencies(found: Iterable[Use], scope: Scope) -> Iterator[Problem]:
    first = ""
    for use in found:
        for currency in _CURRENCY.findall(str(use.value)):
            if currency not in scope.definitions:
                first = first or currency
                if _SIGNS.get(currency, currency) != _SIGNS.get(first, first):
                    message = (
                        f"the model has both {first} and {currency}, and nothing is exchanged. Keep to one."
                    )
                    yield Problem("warning", message, use.place)
                    return
