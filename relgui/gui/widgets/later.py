"""A call that waits until Qt has handled the present event."""

import sys
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer


def later(owner: QObject, call: Callable[[], object], milliseconds: int = 0) -> None:
    """Make the call unless `owner` has gone by then."""

    def reported() -> None:
        try:
            call()
        except Exception as error:  # PySide6 6.8 and 6.9 would print it, and skip the crash handler.
            sys.excepthook(type(error), error, error.__traceback__)

    QTimer.singleShot(milliseconds, owner, reported)  # noqa: TID251
