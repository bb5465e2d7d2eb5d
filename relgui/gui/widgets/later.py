"""A call that waits until Qt has handled the present event."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer


def later(owner: QObject, call: Callable[[], object], milliseconds: int = 0) -> None:
    """Make the call unless `owner` has gone by then.

    Before PySide6 6.10, an exception in `QTimer.singleShot` misses the crash handler; one in a slot does not.
    """
    timer = QTimer(owner, singleShot=True, interval=milliseconds)
    timer.timeout.connect(timer.deleteLater)
    timer.timeout.connect(call)
    timer.start()
