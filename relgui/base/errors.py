"""Errors and warnings written for the user. Each names the place and the mend."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

PlaceKind = Literal[
    "state", "transition", "note", "parameter", "scenario", "subsystem", "shock", "inspection", "phase",
    "view", "model",
]  # fmt: skip


@dataclass(frozen=True)
class Place:
    """A part of a model. `key` is its id, name or list position; `text` is how a message calls it."""

    kind: PlaceKind
    key: str | int
    text: str


class RelguiError(Exception):
    """The base of every error whose text is meant for the user."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message, place)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return f"{self.place.text}: {self.message}" if self.place else self.message


class ModelError(RelguiError, ValueError):
    """The model, a file or an argument is wrong."""


class SolveError(RelguiError):
    """The model is sound, but the method cannot give a trustworthy number."""


class NeedsSimulationError(SolveError):
    """No solver covers this model; simulation does."""


class TooFewFailuresError(SolveError):
    """The runs of a simulation showed too few failures for a value to be trusted."""


class RelguiWarning(UserWarning):
    """Something in a file was skipped or guessed."""


class located:
    """Give `place` to an error raised inside that has none yet. (A class is quicker than a generator.)"""

    def __init__(self, place: Place) -> None:
        self.place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, RelguiError) and error.place is None:
            placed = type(error)(error.message, self.place)
            vars(placed).update(vars(error) | {"place": self.place})
            raise placed from None


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is most likely a slip for."""
    by_lowercase = {candidate.lower(): candidate for candidate in known}
    matches = get_close_matches(word[:100].lower(), by_lowercase, n=1)
    return by_lowercase[matches[0]] if matches else None


def choose_from(word: str, known: Iterable[str]) -> str:
    """The mend for an unknown word: its nearest neighbour, or else the choices."""
    choices = list(known)
    if match := nearest(word, choices):
        return f"Did you mean '{match}'?"
    if not choices:
        return "The model has none."
    return f"Choose from {', '.join(choices[:30])}{', …' if len(choices) > 30 else '.'}"
