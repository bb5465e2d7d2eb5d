"""Fitting in the window: field data or a handbook rate above, and what takes the result below."""

from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QDialog, QTabWidget, QVBoxLayout, QWidget

from relgui.gui.document import Document
from relgui.gui.editors.blocks.plant import OpenPlant
from relgui.gui.fitting.adoption import AdoptionBar
from relgui.gui.fitting.data_page import DataPage
from relgui.gui.fitting.handbook_page import HandbookPage
from relgui.gui.results.study_dialog import show_only
from relgui.gui.widgets.room import resize_within_screen


def show_fitting(parent: QWidget, document: Document) -> "FitDialog":
    return show_only(FitDialog, parent, lambda: FitDialog(document, parent.findChild(OpenPlant), parent))


class FitDialog(QDialog):
    def __init__(self, document: Document, plant: OpenPlant | None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Fit to field data")
        self.setAcceptDrops(True)
        resize_within_screen(self, 1200, 660)
        self.data = DataPage(document)
        self.handbook = HandbookPage()
        self.adoption = AdoptionBar(document, plant)
        self.pages = QTabWidget()
        self.pages.addTab(self.data, "Field data")
        self.pages.addTab(self.handbook, "Handbook rate")
        column = QVBoxLayout(self)
        column.addWidget(self.pages, 1)
        column.addWidget(self.adoption)

        QShortcut(QKeySequence.StandardKey.Paste, self, self.paste)
        self.data.paste_wanted.connect(self.paste)
        self.data.changed.connect(self._follow)
        self.handbook.changed.connect(self._follow)
        self.pages.currentChanged.connect(self._follow)
        self.adoption.close_button.clicked.connect(self.reject)
        self.finished.connect(self.data.close_workers)
        self._follow()

    def paste(self) -> None:
        self.take(QApplication.clipboard().mimeData())

    def take(self, offered: QMimeData | None) -> None:
        """A file or cells, from the clipboard or a drop."""
        self.pages.setCurrentWidget(self.data)
        if files := _files(offered):
            self.data.open(files[0])
        else:
            self.data.take_text(offered.text() if offered else "")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files(event.mimeData()) or event.mimeData().hasText():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.take(event.mimeData())

    def _follow(self) -> None:
        self.adoption.offer((self.data if self.pages.currentWidget() is self.data else self.handbook).offer())


def _files(offered: QMimeData | None) -> list[Path]:
    return [Path(url.toLocalFile()) for url in (offered.urls() if offered else ()) if url.isLocalFile()]
