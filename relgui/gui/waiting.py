"""Waiting for long work with the window alive, and with a way to cancel."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QApplication, QProgressBar, QProgressDialog, QWidget

from relgui.base.errors import RelguiError
from relgui.base.progress import watched_by
from relgui.gui.widgets.fields import plain_label
from relgui.gui.worker import Worker

Outcome = TypeVar("Outcome")

_FULL = 1000
_SECONDS_BETWEEN_EVENTS = 0.05


class CancelledError(Exception):
    """The user pressed Cancel."""


def run_aside(
    parent: QWidget | None,
    activity: str,
    call: Callable[[], Outcome],
    warm_worker: Worker | None = None,
    names_steps: bool = False,
) -> Outcome:
    """The result of `call`, a partial that runs in a worker process.

    With `names_steps`, the dialog says what is being done and not how far it is: each step counts from 0.
    """
    outcomes: list[Any] = []
    worker, loop = warm_worker or Worker(), QEventLoop()

    def finish(outcome: Any) -> None:
        outcomes.append(outcome)
        loop.quit()

    with _progress_dialog(parent, activity) as dialog:
        dialog.canceled.connect(loop.quit)
        dialog.rejected.connect(loop.quit)
        if names_steps:
            worker.progressed.connect(lambda _, step: dialog.setLabelText(f"{step[:60]}…"))
        else:
            worker.progressed.connect(lambda fraction, _: _show(dialog, fraction))
        try:
            worker.submit(call, finish, finish)
            loop.exec()
        finally:
            worker.close()
    if not outcomes:
        raise CancelledError
    if isinstance(outcomes[0], RelguiError):
        raise outcomes[0]
    return outcomes[0]


def run_here(parent: QWidget, activity: str, call: Callable[[], Outcome]) -> Outcome:
    """For work that reports often, and whose result takes longer to send between processes than to make."""
    due = 0.0

    def breathe(fraction: float, _: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            _show(dialog, fraction)
            QApplication.processEvents()
            due = time.monotonic() + _SECONDS_BETWEEN_EVENTS
            if dialog.wasCanceled():
                raise CancelledError

    with _progress_dialog(parent, activity) as dialog, watched_by(breathe):
        return call()


@contextmanager
def _progress_dialog(parent: QWidget | None, activity: str) -> Iterator[QProgressDialog]:
    dialog = QProgressDialog("", "Cancel", 0, 0, parent, autoReset=False)
    dialog.setLabel(plain_label(activity))
    dialog.setWindowTitle("relgui")
    dialog.setMinimumWidth(360)
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.show()
    try:
        yield dialog
    finally:
        dialog.reset()
        dialog.deleteLater()


def _show(dialog: QProgressDialog, fraction: float) -> None:
    """Through the bar, since the dialog's own setValue runs the event loop from inside the caller."""
    if bar := dialog.findChild(QProgressBar):
        bar.setMaximum(_FULL)
        bar.setValue(int(fraction * _FULL))
