"""Names that are not yet taken."""

from collections.abc import Container
from itertools import chain, count


def unused_name(wish: str, taken: Container[str], numbered: str = "{} ({})") -> str:
    """`wish`, or else the first of "wish (2)", "wish (3)" and so on, in the form `numbered`."""
    others = (numbered.format(wish, number) for number in count(2))
    return next(name for name in chain([wish], others) if name not in taken)
