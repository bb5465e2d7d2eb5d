"""Runs an export in a worker process, behind a progress dialog that can cancel it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QProgressDialog, QWidget

from relgui.base.errors import RelguiError
from relgui.gui.widgets.fields import message_box, plain_label, sentence, show_error
from relgui.gui.worker import Worker
from relgui.reports.jobs import with_warnings

_MAX_SHOWN_WARNINGS = 6


def run_job(
    parent: QWidget | None, call: Callable[[], Any], failure: str, warm_worker: Worker | None = None
) -> tuple[Any, list[str]] | None:
    """What `call` returned, with its warnings. None if it was cancelled, or failed and the user was told."""
    dialog = QProgressDialog(parent, autoClose=False, autoReset=False, maximum=0)
    dialog.setWindowTitle("relgui")
    dialog.setLabel(plain_label("Exporting…"))
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.setMinimumWidth(340)
    outcomes: list[Any] = []

    def finish(outcome: Any) -> None:
        outcomes.append(outcome)
        dialog.accept()

    def show_progress(_: float, activity: str) -> None:
        dialog.setLabelText(f"{activity[:60]}…")

    worker = warm_worker or Worker()
    worker.progressed.connect(show_progress)
    worker.submit(partial(with_warnings, call), finish, finish)
    try:
        dialog.exec()
    finally:
        worker.close()
        dialog.deleteLater()
    if outcomes and isinstance(outcomes[0], RelguiError):
        show_error(parent, failure, outcomes.pop())
    return outcomes[0] if outcomes else None


def show_warnings(parent: QWidget | None, headline: str, warnings: list[str]) -> None:
    if warnings:
        lines = [sentence(warning) for warning in warnings[:_MAX_SHOWN_WARNINGS]]
        more = [f"… and {len(warnings) - len(lines)} more."] if len(warnings) > len(lines) else []
        message_box(parent, QMessageBox.Icon.Information, headline, "\n\n".join(lines + more)).exec()
