"""Parameters' names in a report, typeset as the diagram draws them."""

import re
from collections.abc import Callable

from relgui.base.numbers import Value
from relgui.model.expressions.typeset import plain, runs
from relgui.model.model import Model
from relgui.model.symbols import symbol_of
from relgui.reports.characters import marked
from relgui.study.measures.catalog import MEASURES


class Verbatim(str):
    """What a user wrote. No word of it is taken for a parameter's name."""


def typeset(value: Value) -> str:
    return marked(runs(value))


def name_setter(model: Model) -> Callable[[str], str]:
    """Typesets the names in a text from the study, which has them as typed or as `plain` writes them.

    A measure's name gives way to its title. A name that could be an ordinary word, such as `repair`, stays.
    """
    settings = {name: measure.title for name, measure in MEASURES.items() if "_" in name}
    for name in model.parameters:
        symbol = symbol_of(model, name)
        settings |= {plain(each): typeset(symbol) for each in (name, symbol) if "_" in plain(each)}
        if plain(name) != name:
            settings[name] = typeset(symbol)
    words = re.compile(r"\w+")
    return lambda text: (
        text if isinstance(text, Verbatim) else words.sub(lambda word: settings.get(word[0], word[0]), text)
    )
