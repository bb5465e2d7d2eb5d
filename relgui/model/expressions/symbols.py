"""How a name is drawn. Unlike `split_name`, this has no say in which names are one name."""

import re
from functools import lru_cache

from relgui.model.expressions.names import GREEK, split_name

# A Greek word, then one small letter or a few capitals, then any digits: muh, mus1, lambdaDU.
_RUN_TOGETHER = re.compile(rf"({'|'.join(GREEK)})([a-z]|[A-Z]{{1,3}})")
_ORDINARY_WORDS = frozenset(
    [
        "chin",
        "chip",
        "mud",
        "mug",
        "mum",
        "mux",
        "nub",
        "nun",
        "nut",
        "num",
        "pie",
        "pig",
        "pin",
        "pip",
        "pit",
        "psia",
        "psig",
    ]
)


@lru_cache(maxsize=4096)
def drawn_name(name: str) -> tuple[str, str]:
    """The stem and the subscript on the page: `mus1` gives ("μ", "s1"), and `n_w` ("n", "w")."""
    stem, subscript = split_name(name)
    if stem not in _ORDINARY_WORDS and (joined := _RUN_TOGETHER.fullmatch(stem)):
        return GREEK[joined[1]], joined[2] + subscript
    return stem, subscript
