"""The states and templates that can be dragged onto the canvas."""

from typing import get_args

from PySide6.QtCore import QEvent, QPoint, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QDrag, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QWidget

from relgui.drawing import geometry, style
from relgui.formats.native.model_file import SUFFIX, load
from relgui.gui.canvas.editing import clipboard
from relgui.gui.canvas.surface import painting
from relgui.gui.canvas.view import CanvasView
from relgui.gui.document import Document
from relgui.gui.widgets.fields import plain_tooltip
from relgui.model.diagram import fragments
from relgui.model.elements import Status
from relgui.model.model import Model
from relgui.shipped_files import RESOURCES

_ICON_SIZE = QSize(34, 24)
_MEANINGS = {
    "up": "The system works.",
    "degraded": "The system works, with something failed.",
    "down": "The system has failed.",
}


def templates() -> list[Model]:
    """Those without inspections first, and the smallest first among equals."""
    models = [load(path) for path in sorted((RESOURCES / "templates").glob(f"*{SUFFIX}"))]
    return sorted(models, key=lambda model: (bool(model.inspections), len(model.transitions)))


class Palette(QListWidget):
    """A drag drops an entry where the user likes; a double click or Enter adds it on free paper."""

    def __init__(self, document: Document, canvas: CanvasView, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.canvas = canvas
        self.parts: dict[int, Model] = {}
        self._add_heading("States")
        for status in get_args(Status):
            self._add_part(status.title(), fragments.single_state(status), _MEANINGS[status])
        self._add_heading("Templates")
        for template in templates():
            self._add_part(template.title, template, template.description)
        self._draw_icons()
        self.setDragEnabled(True)
        self.setIconSize(_ICON_SIZE)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("Palette")
        self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)
        self.itemActivated.connect(self._add_to_canvas)
        self.itemClicked.connect(self._explain)
        self.document = document
        document.changed.connect(self._follow)

    def sizeHint(self) -> QSize:
        return QSize(min(self.sizeHintForColumn(0) + 24, 200), super().sizeHint().height())

    def startDrag(self, actions: Qt.DropAction) -> None:
        if part := self.parts.get(self.currentRow()):
            drag = QDrag(self)
            drag.setMimeData(clipboard.to_mime(part, as_text=False))
            drag.setPixmap(self.currentItem().icon().pixmap(_ICON_SIZE))
            drag.setHotSpot(QPoint(-10, -10))  # Beside the pointer: the canvas draws the part under it.
            drag.exec(Qt.DropAction.CopyAction)
            self.clearSelection()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "parts"):
            self._draw_icons()
        super().changeEvent(event)

    def _add_heading(self, text: str) -> None:
        item = QListWidgetItem(text, self)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 8))
        font = item.font()
        font.setBold(True)
        item.setFont(font)

    def _add_part(self, text: str, part: Model, meaning: str) -> None:
        self.parts[self.count()] = part
        QListWidgetItem(text, self).setToolTip(plain_tooltip(f"{meaning}\nDrag it onto the canvas."))

    def _draw_icons(self) -> None:
        for row in range(self.count()):
            if row in self.parts:
                self.item(row).setIcon(_thumbnail(self.parts[row]))
            else:
                self.item(row).setForeground(self.palette().placeholderText())

    def _add_to_canvas(self, item: QListWidgetItem) -> None:
        if part := self.parts.get(self.row(item)):
            self.canvas.settle()
            self.canvas.commands.place(f"Add {part.title}", part)
            self.clearSelection()

    def _explain(self, item: QListWidgetItem) -> None:
        if self.row(item) in self.parts:
            self.document.message.emit(f"Drag {item.text()} onto the canvas, or double-click it.")

    def _follow(self) -> None:
        self.setEnabled(self.canvas.is_drawable)


def _thumbnail(part: Model) -> QIcon:
    """The part's states as small shapes in their places, joined by lines."""
    scale, scheme = 4, painting.scheme()
    pixmap = QPixmap(_ICON_SIZE * scale)
    pixmap.setDevicePixelRatio(scale)
    pixmap.fill(Qt.GlobalColor.transparent)
    shapes = {state.id: geometry.state_shape(state) for state in part.states}
    spread = geometry.enclosing(geometry.Box.around(shape.centre, 1, 1) for shape in shapes.values())
    size = 19 if len(shapes) == 1 else 8 if len(shapes) < 5 else 5
    across, down = (
        (_ICON_SIZE.width() - size - 2) / spread.width,
        (_ICON_SIZE.height() - size - 4) / spread.height,
    )
    places = {
        name: (
            _ICON_SIZE.width() / 2 + across * (shape.centre[0] - spread.centre[0]),
            _ICON_SIZE.height() / 2 + down * (shape.centre[1] - spread.centre[1]),
        )
        for name, shape in shapes.items()
    }
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(painting.pen(style.arrow_style("other", scheme).colour, 0.8))
        for arrow in part.transitions:
            painter.drawPolyline(painting.polygon([places[arrow.source], places[arrow.target]]))
        for name, shape in shapes.items():
            looks, radius = style.state_style(shape.status, scheme), shape.radius * size / shape.height
            painter.setPen(painting.pen(looks.outline, looks.outline_width * min(size / 22 + 0.2, 0.9)))
            painter.setBrush(QColor(looks.fill))
            painter.drawRoundedRect(QRectF(*geometry.Box.around(places[name], size, size)), radius, radius)
    return QIcon(pixmap)
