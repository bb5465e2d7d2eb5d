"""What the dialogs of the Study menu share."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QDialog, QWidget

from relgui.gui.document import Document
from relgui.gui.export.on_demand import export_commands
from relgui.gui.worker import Worker
from relgui.study.views.plot_data import PlotData

Dialog = TypeVar("Dialog", bound=QDialog)


def show_only(kind: type[Dialog], window: QWidget, make: Callable[[], Dialog]) -> Dialog:
    """A window has one dialog of each kind, which keeps what was typed while it is closed."""
    dialog = window.findChild(kind) or make()
    dialog.show()
    dialog.raise_()
    return dialog


class StudyDialog(QDialog):
    """Runs a study in a worker of its own, which ends when it closes, and exports the resulting plot."""

    def __init__(self, title: str, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.document = document
        self.plot_data: PlotData | None = None
        self.worker = Worker(self)
        self.finished.connect(self.close_workers)

    def close_workers(self) -> None:
        self.worker.cancel()
        self.worker.close()

    def export_plot(self) -> None:
        export_commands().export_plot(self, self.document, self.plot_data)

    def export_table(self) -> None:
        export_commands().export_table(self, self.document, self.plot_data)
