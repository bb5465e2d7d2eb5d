"""The blocks and groups that can be dragged into a plant, and those of its own that can be drawn again."""

from collections.abc import Sequence

from PySide6.QtCore import QMimeData, QSize, Qt
from PySide6.QtGui import QDrag
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from relgui.gui.editors.blocks.plant import OpenPlant
from relgui.gui.theme import icon
from relgui.gui.widgets.fields import plain_tooltip
from relgui.model.blocks.outline.nodes import Entry
from relgui.model.blocks.outline.parts import BLOCKS, GROUPS
from relgui.model.blocks.tree import blocks_of
from relgui.model.elements import SameAs

_PART = "application/x-relgui-part"
_SAME_BLOCK = "application/x-relgui-same-block"
_PARTS = (*BLOCKS, *GROUPS)
_ICONS = (
    "rectangle-outline", "view-agenda-outline", "view-sequential-outline", "power-standby", "flash-outline",
    "gate-or", "gate-and", "vote-outline", "bridge",
)  # fmt: skip
_ROLE = Qt.ItemDataRole.UserRole
_AGAIN = "The very same block, drawn in one more place, as a supply that feeds two trains."


class BlockPalette(QListWidget):
    """A drag drops an entry where the user likes; a double click or Enter adds it at the end."""

    def __init__(self, plant: OpenPlant) -> None:
        super().__init__()
        self.plant = plant
        self._names: list[str] = []
        self.setDragEnabled(True)
        self.setIconSize(QSize(20, 20))
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("Blocks")
        self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)
        for at, (part, icon_name) in enumerate(zip(_PARTS, _ICONS, strict=True)):
            if title := {0: "Blocks", len(BLOCKS): "Groups"}.get(at):
                self._add_heading(title)
            self._add_entry(part.title, icon_name, f"{part.tip}.", at)
        self._again = self._add_heading("Same block again")
        self.itemActivated.connect(self._add_to_plant)
        self.itemClicked.connect(self._explain)
        plant.reshaped.connect(self._follow)
        self._follow()

    @staticmethod
    def entry_in(content: QMimeData) -> Entry | None:
        if content.hasFormat(_PART):
            return _PARTS[int(content.data(_PART).toStdString())].entry
        if content.hasFormat(_SAME_BLOCK):
            return SameAs(content.data(_SAME_BLOCK).toStdString())
        return None

    def mimeData(self, items: Sequence[QListWidgetItem]) -> QMimeData:
        content, key = QMimeData(), items[0].data(_ROLE)
        if key is not None:
            content.setData(_SAME_BLOCK if isinstance(key, str) else _PART, str(key).encode(errors="replace"))
        return content

    def startDrag(self, actions: Qt.DropAction) -> None:
        """Without Qt's picture of the row, which would hide the mark of where the block lands."""
        drag = QDrag(self)
        drag.setMimeData(self.mimeData([self.currentItem()]))
        drag.exec(Qt.DropAction.CopyAction)
        self.clearSelection()

    def _add_heading(self, text: str) -> QListWidgetItem:
        item = QListWidgetItem(text, self)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 6))
        font = item.font()
        font.setBold(True)
        item.setFont(font)
        return item

    def _add_entry(self, title: str, icon_name: str, tip: str, key: int | str) -> None:
        item = QListWidgetItem(icon(icon_name), title, self)
        item.setToolTip(plain_tooltip(f"{tip}\nDrag it onto the diagram."))
        item.setData(_ROLE, key)

    def _add_to_plant(self, item: QListWidgetItem) -> None:
        if entry := self.entry_in(self.mimeData([item])):
            self.clearSelection()
            self.plant.add(entry)

    def _explain(self, item: QListWidgetItem) -> None:
        if item.data(_ROLE) is not None:
            self.plant.document.message.emit(f"Drag {item.text()} onto the diagram, or double-click it.")

    def _follow(self) -> None:
        names = sorted((block.name for block in blocks_of(self.plant.system)), key=str.casefold)
        self._again.setHidden(not names)
        if names != self._names:
            self._names = names
            while self.count() > self.row(self._again) + 1:
                self.takeItem(self.count() - 1)
            for name in names:
                self._add_entry(name, "link-variant", _AGAIN, name)
