"""Progress of long work, passed to whoever is watching without an argument in every call."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[float, str], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def report(fraction: float, activity: str) -> None:
    """Say that `activity`, such as "Sweeping", is `fraction` done. Cheap enough for any loop."""
    if watcher := _watcher.get():
        watcher(fraction, activity)


@contextmanager
def watched_by(watcher: Watcher | None) -> Iterator[None]:
    """Send the reports made inside to `watcher`. An outer loop passes None to silence its steps."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
