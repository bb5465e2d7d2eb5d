"""What the side panels share."""

from collections.abc import Collection

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QInputDialog, QWidget

from relgui.base.errors import Place
from relgui.gui.document import Document
from relgui.gui.widgets.fields import show_error


class SidePanel(QWidget):
    """Follows the document while it can be seen, and catches up when it is shown."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        document.changed.connect(self._follow)
        document.variant_changed.connect(self._follow)
        document.reveal_requested.connect(self.reveal)

    def refresh(self) -> None:
        raise NotImplementedError

    def reveal(self, place: Place) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        super().showEvent(event)

    def _follow(self) -> None:
        if self.isVisible():
            self.refresh()


def ask_name(parent: QWidget, title: str, offered: str, taken: Collection[str]) -> str:
    """A name that is not taken, or the empty text if the user cancels or keeps the thing's own."""
    name, accepted = QInputDialog.getText(parent, title, "Name", text=offered)
    name = name.strip()
    if not accepted or (name == offered and name in taken):
        return ""
    if name in taken:
        show_error(parent, "That name cannot be used.", f"there is already a '{name}'. Choose another name.")
        return ""
    return name
