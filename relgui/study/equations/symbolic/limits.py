"""The limits of symbolic work: its size, and its time."""

import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

from relgui.base.errors import ModelError, SolveError

Outcome = TypeVar("Outcome")

MAX_REROUTED = 3000  # Each path around a removed state adds a term, and more would be too long to read.

_REPEAT_SECONDS = 0.2  # Long enough for the work to unwind, and too short for a user to notice.


class _Overtime(BaseException):
    """Not an Exception, so that no library's handler swallows it."""


def too_large(why: str) -> SolveError:
    return SolveError(
        f"the model is too large for a formula: {why}. Solve it in numbers, or use fewer states."
    )


def within(seconds: float, work: Callable[[], Outcome]) -> Outcome:
    """The outcome of `work`, or SolveError once it has taken too long.

    A watcher interrupts this thread as Ctrl+C would. Unlike a signal, that works in any thread and on
    Windows; unlike a child process, it works in a script that has no `if __name__ == "__main__"`.
    """
    if not 0 < seconds <= threading.TIMEOUT_MAX:
        raise ModelError("the time limit must be a number of seconds above 0.")
    worker, finished, deciding = threading.get_ident(), threading.Event(), threading.Lock()

    def watch() -> None:
        patience = seconds
        while not finished.wait(patience):
            with deciding:
                if not finished.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(worker), ctypes.py_object(_Overtime)
                    )
            patience = _REPEAT_SECONDS  # An exception that lands in a finalizer is lost.

    watcher = threading.Thread(target=watch, name="relgui time limit", daemon=True)
    try:
        try:
            watcher.start()
            return work()
        finally:
            with deciding:
                finished.set()
            watcher.join()
    except _Overtime:
        finished.set()
        raise too_large(f"none came within the time limit of {seconds:g} s") from None
