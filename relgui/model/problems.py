"""What a check finds, and the edits that would mend it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from relgui.base.errors import Place, RelguiError
from relgui.model.model import Model


@dataclass(frozen=True)
class Mend:
    """An edit on offer. `title` is the text of its button, and `apply(model)` changes the model in place.

    Problems come from another process, so `apply` is a module's function or a `partial` of one.
    """

    title: str
    apply: Callable[[Model], object] = field(repr=False, compare=False)


@dataclass(frozen=True)
class Problem:
    """One finding of `check`. An error stops solving, and a warning does not.

    `place` is where it lies. Any one of its `mends` would remove it; the likeliest comes first.
    """

    severity: Literal["error", "warning"]
    message: str
    place: Place | None = None
    mends: tuple[Mend, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        return f"{self.place.text}: {self.message}" if self.place else self.message


def attempt(check: Callable[..., object], *arguments: object) -> Iterator[Problem]:
    """The error that `check(*arguments)` raises, as a problem."""
    try:
        check(*arguments)
    except RelguiError as error:
        yield Problem("error", error.message, error.place)
