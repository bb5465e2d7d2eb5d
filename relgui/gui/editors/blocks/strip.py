"""The blocks in series: click one to select it, drag it to reorder, drop new ones between."""

from functools import partial

from PySide6.QtCore import QLineF, QMimeData, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QDrag,
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QFont,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from relgui.base.errors import Place
from relgui.drawing import style
from relgui.drawing.blocks import CARD_WIDTH, Card, Text, block_cards, system_summary
from relgui.gui.canvas.surface import painting
from relgui.gui.document import Document
from relgui.gui.theme import tone
from relgui.model.blocks import editing
from relgui.model.blocks.editing import BLOCK_KINDS

NEW_BLOCK = "application/x-relgui-block"

_MOVED_BLOCK = "application/x-relgui-moved-block"
_MARGIN = 16
_SUMMARY_HEIGHT = 24
_HINT = (
    "Drag blocks here from the palette.\nThey join in series: the system works while every one of them does."
)


def _same(one: Place | None, other: Place | None) -> bool:
    return one is not None and other is not None and (one.kind, one.key) == (other.kind, other.key)


class BlockStrip(QWidget):
    selection_changed = Signal()
    block_added = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.cards: list[Card] = []
        self.selected: Place | None = None
        self._pressed_at: QPointF | None = None
        self._gap: int | None = None
        self.setAcceptDrops(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        document.changed.connect(self._follow)
        document.replaced.connect(lambda: self.select(None))
        self._follow()

    def select(self, place: Place | None) -> None:
        self.selected = next((card.place for card in self.cards if _same(card.place, place)), None)
        self.update()
        self.selection_changed.emit()

    def add(self, kind: int, gap: int | None = None) -> None:
        with self.document.edit("Add block") as model:
            place = editing.add_block(model, BLOCK_KINDS[kind], len(self.cards) if gap is None else gap)
        self.select(place)
        self.block_added.emit()

    def move_selected(self, gap: int) -> None:
        if self.selected:
            with self.document.edit("Move block") as model:
                place = editing.move_block(model, self.selected, gap)
            self.select(place)

    def remove_selected(self) -> None:
        if place := self.selected:
            self.select(None)
            with self.document.edit("Delete block") as model:
                editing.remove_block(model, place)

    def rectangle_of(self, card: Card) -> QRectF:
        return QRectF(*card.box).translated(self._origin())

    def minimumSizeHint(self) -> QSize:
        height = self.cards[0].box.height + _SUMMARY_HEIGHT if self.cards else 60
        return QSize(len(self.cards) * CARD_WIDTH + 2 * _MARGIN, int(height))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        hit = (card.place for card in self.cards if self.rectangle_of(card).contains(event.position()))
        self.select(next(hit, None))
        self._pressed_at = event.position() if event.button() == Qt.MouseButton.LeftButton else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        moved = (event.position() - self._pressed_at).manhattanLength() if self._pressed_at else 0
        if self.selected and moved >= QApplication.startDragDistance():
            self._pressed_at = None
            drag, content = QDrag(self), QMimeData()
            content.setData(_MOVED_BLOCK, b"")
            drag.setMimeData(content)
            drag.exec(Qt.DropAction.MoveAction)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()))
        position = next((at for at, card in enumerate(self.cards) if card.place == self.selected), -1)
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.remove_selected()
        elif step and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.move_selected(position + (2 if step > 0 else -1))
        elif step and self.cards:
            self.select(self.cards[min(max(position + step, 0), len(self.cards) - 1)].place)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu, gap = QMenu(self), self._gap_at(event.pos().x())
        for index, kind in enumerate(BLOCK_KINDS):
            menu.addAction(f"Add here: {kind.title}", partial(self.add, index, gap))
        menu.addSeparator()
        menu.addAction("Delete", self.remove_selected).setEnabled(self.selected is not None)
        menu.exec(event.globalPos())
        menu.deleteLater()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasFormat(NEW_BLOCK) or event.source() is self:
            event.acceptProposedAction()

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        self._show_gap(self._gap_at(event.position().x()))

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self._show_gap(None)

    def dropEvent(self, event: QDropEvent) -> None:
        self._show_gap(None)
        event.acceptProposedAction()
        gap = self._gap_at(event.position().x())
        if event.source() is self:
            self.move_selected(gap)
        else:
            self.add(int(event.mimeData().data(NEW_BLOCK).toStdString()), gap)

    def paintEvent(self, event: QPaintEvent) -> None:
        scheme = painting.scheme()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(style.paper_colour(scheme)))
            if not self.cards or self.document.model.system is None:
                painter.setPen(tone("muted"))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, _HINT)
                return
            painter.translate(self._origin())
            for card in self.cards:
                _paint_card(painter, card, scheme, card.place == self.selected)
            last = self.cards[-1].box
            painter.setPen(tone("muted"))
            _paint_text(
                painter, Text(system_summary(self.document.model.system), (last.right / 2, last.bottom + 10))
            )
            if self._gap is not None:
                painter.setPen(QPen(tone("accent"), 3))
                painter.drawLine(QLineF(self._gap * CARD_WIDTH, 0, self._gap * CARD_WIDTH, last.bottom))

    def _follow(self) -> None:
        self.cards = block_cards(self.document.model)
        self.updateGeometry()
        self.select(self.selected)

    def _origin(self) -> QPointF:
        spare = self.size() - self.minimumSizeHint()
        return QPointF(max(0, spare.width() // 2) + _MARGIN, max(0, spare.height() // 2))

    def _gap_at(self, x: float) -> int:
        return min(max(round((x - self._origin().x()) / CARD_WIDTH), 0), len(self.cards))

    def _show_gap(self, gap: int | None) -> None:
        self._gap = gap
        self.update()


def _paint_card(painter: QPainter, card: Card, scheme: style.Scheme, selected: bool) -> None:
    if selected:
        painter.setPen(QPen(painting.accent(), 1.5))
        painter.setBrush(painting.accent(0.07))
        painter.drawRoundedRect(QRectF(*card.box.grown(-2)), 8, 8)
    ink = QColor(style.text_colour(scheme))
    painter.setPen(QPen(ink, 1.3))
    for start, end in card.wires:
        painter.drawLine(QLineF(*start, *end))
    for unit in card.units:
        look = style.state_style(unit.status, scheme)
        dashes = Qt.PenStyle.DashLine if unit.status == "degraded" else Qt.PenStyle.SolidLine
        painter.setPen(QPen(QColor(look.outline), look.outline_width, dashes))
        painter.setBrush(QColor(look.fill))
        painter.drawRoundedRect(QRectF(*unit.box), 3, 3)
    painter.setPen(ink)
    for text in card.texts:
        _paint_text(painter, text)


def _paint_text(painter: QPainter, text: Text) -> None:
    font = QFont(list(style.FONT_FAMILIES))
    font.setPixelSize(round(text.size))
    font.setBold(text.bold)
    painter.setFont(font)
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
    painter.drawText(QRectF(*text.centre, 0, 0), flags, text.text)
