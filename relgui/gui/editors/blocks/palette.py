"""The blocks that can be dragged into the series."""

from collections.abc import Sequence

from PySide6.QtCore import QMimeData, QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from relgui.gui.editors.blocks.strip import NEW_BLOCK, BlockStrip
from relgui.gui.theme import icon
from relgui.gui.widgets.fields import plain_tooltip
from relgui.model.blocks.editing import BLOCK_KINDS

_ICONS = (
    "rectangle-outline",
    "view-agenda-outline",
    "view-sequential-outline",
    "power-standby",
    "flash-outline",
)


class BlockPalette(QListWidget):
    """A drag drops a block into a gap; a double click or Enter adds it at the end."""

    def __init__(self, strip: BlockStrip) -> None:
        super().__init__()
        self.setDragEnabled(True)
        self.setIconSize(QSize(28, 28))
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.setSpacing(2)
        self.setAccessibleName("Blocks")
        self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)
        for kind, icon_name in zip(BLOCK_KINDS, _ICONS, strict=True):
            item = QListWidgetItem(icon(icon_name), kind.title, self)
            item.setToolTip(plain_tooltip(f"{kind.tip}.\nDrag it into the series."))
        self.itemActivated.connect(lambda item: strip.add(self.row(item)))
        strip.block_added.connect(self.clearSelection)

    def mimeData(self, items: Sequence[QListWidgetItem]) -> QMimeData:
        content = QMimeData()
        content.setData(NEW_BLOCK, str(self.row(items[0])).encode())
        return content
