"""An unexpected exception is logged and shown, and the window lives on, so that the model can be saved."""

import contextlib
import logging
import sys
import traceback
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox

from relgui import __version__
from relgui.base.errors import RelguiError
from relgui.gui.settings import home
from relgui.gui.widgets.fields import message_box, sentence

_BOX_NAME = "unexpected error"


def log_path() -> Path:
    return home() / "relgui.log"


def install() -> None:
    logger = logging.getLogger("relgui")
    logger.addHandler(logging.StreamHandler())
    with contextlib.suppress(OSError):  # A read-only home must not keep the window shut.
        home().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=10**6, backupCount=1, encoding="utf-8", delay=True)
        handler.setFormatter(logging.Formatter(f"%(asctime)s relgui {__version__} %(message)s"))
        logger.addHandler(handler)
    sys.excepthook = show_exception


def show_exception(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    details = "".join(traceback.format_exception(kind, error, trace))
    logging.getLogger("relgui").error("Unexpected error:\n%s", details)
    # A fault in painting comes again with every frame; one box is enough.
    if any(w.objectName() == _BOX_NAME and w.isVisible() for w in QApplication.topLevelWidgets()):
        return
    if isinstance(error, RelguiError):
        headline, detail = "That could not be done.", sentence(str(error))
    else:
        headline = "relgui met an unexpected error. Your model is still open and can be saved."
        detail = f"{kind.__name__}: {error}\n\nThe details are logged in {log_path()}."
    windows = [QApplication.activeWindow(), *filter(lambda w: w.isVisible(), QApplication.topLevelWidgets())]
    box = message_box(next(filter(None, windows), None), QMessageBox.Icon.Critical, headline, detail)
    box.setObjectName(_BOX_NAME)
    box.setDetailedText(details)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setModal(False)
    box.show()
