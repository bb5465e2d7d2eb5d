"""Starts Qt and the first window."""

import signal
import sys
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from relgui import __version__
from relgui.gui import crashes
from relgui.gui.main_window import MainWindow
from relgui.gui.theme import apply_theme, chosen_theme
from relgui.gui.widgets.later import later
from relgui.shipped_files import RESOURCES


class FileOpener(QObject):
    """Finder asks for a file by an event, where other systems pass an argument."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.window.files.open_path(Path(event.file()))
        return isinstance(event, QFileOpenEvent)


def create_application() -> QApplication:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("relgui")
    application.setDesktopFileName("relgui")
    application.setApplicationVersion(__version__)
    application.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
    apply_theme(chosen_theme())
    application.styleHints().colorSchemeChanged.connect(lambda: apply_theme(chosen_theme()))
    crashes.install()
    return application


def run_window(path: Path | None, scenario: str | None, parameters: Mapping[str, str]) -> int:
    application = create_application()
    # Python cannot handle Ctrl+C while Qt's loop waits. Unsaved work is safe in the recovery folder.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = MainWindow()
    if path is not None:
        window.start.dismiss()
    window.show()
    if sys.platform == "darwin":
        application.installEventFilter(FileOpener(window))

    def open_first() -> None:
        if path is not None and window.files.open_path(path):
            window.files.apply_variant(scenario, parameters)
        window.offer_recovery()

    later(window, open_first)
    return application.exec()
