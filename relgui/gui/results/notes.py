"""A line of words that go with a result, such as its caption or its warnings."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from relgui.gui.theme import Tone, icon, tone
from relgui.gui.widgets.fields import plain_tooltip


class Notice(QWidget):
    """An icon and one line, cut to the room that there is. The tooltip has all of the text."""

    def __init__(self) -> None:
        super().__init__()
        self.text = ""
        self._icon = ""
        self._tone: Tone = "muted"
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def say(self, text: str, icon_name: str = "", colour: Tone = "muted") -> None:
        self.text, self._icon, self._tone = text, icon_name, colour
        self.setToolTip(plain_tooltip(text))
        self.setAccessibleName(text)
        self.setVisible(bool(text))
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height() + 4)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        QToolTip.showText(event.globalPosition().toPoint(), self.toolTip(), self)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.text:
            return
        side = self.height()
        first, *rest = self.text.splitlines()
        line = f"(1 of {len(rest) + 1}) {first}" if rest else first
        area = self.rect().adjusted(side + 2, 0, 0, 0)
        with QPainter(self) as painter:
            icon(self._icon, self._tone).paint(painter, QRect(2, 2, side - 4, side - 4))
            painter.setPen(tone(self._tone))
            line = self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, area.width())
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, line)
