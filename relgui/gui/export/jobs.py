"""Runs an export in a worker process, behind a progress dialog that can cancel it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMessageBox, QWidget

from relgui.base.errors import RelguiError
from relgui.gui.waiting import CancelledError, run_aside
from relgui.gui.widgets.fields import message_box, sentence, show_error
from relgui.gui.worker import Worker
from relgui.reports.jobs import with_warnings

_MAX_SHOWN_WARNINGS = 6


def run_job(
    parent: QWidget | None, call: Callable[[], Any], failure: str, warm_worker: Worker | None = None
) -> tuple[Any, list[str]] | None:
    """What `call` returned, with its warnings. None if it was cancelled, or failed and the user was told."""
    try:
        return run_aside(parent, "Exporting…", partial(with_warnings, call), warm_worker, names_steps=True)
    except CancelledError:
        return None
    except RelguiError as error:
        show_error(parent, failure, error)
        return None


def show_warnings(parent: QWidget | None, headline: str, warnings: list[str]) -> None:
    if warnings:
        lines = [sentence(warning) for warning in warnings[:_MAX_SHOWN_WARNINGS]]
        more = [f"… and {len(warnings) - len(lines)} more."] if len(warnings) > len(lines) else []
        message_box(parent, QMessageBox.Icon.Information, headline, "\n\n".join(lines + more)).exec()
