"""The controls of a form, other than lines of text.

Each has `show_value` and `value`, and sends `committed` with the value when the user changes it.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QRectF, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QPlainTextEdit,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QToolButton,
    QWidget,
)


class Choice(QComboBox):
    """Takes the width that it is given, opens as wide as its entries, and leaves the wheel to scrolling."""

    committed = Signal(object)

    def __init__(self) -> None:
        super().__init__(maxVisibleItems=30)
        self._choices: dict[Any, str] = {}
        self._shown: object = None
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.activated.connect(self._commit)

    def offer(self, choices: Mapping[Any, str], current: object = None) -> None:
        """`choices` gives the title of each key, which is a text or None."""
        if list(choices.items()) != list(self._choices.items()):
            self._choices = dict(choices)
            self.clear()
            for key, title in choices.items():
                self.addItem(title, key)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 40)
        self.show_value(current)

    def show_value(self, key: object) -> None:
        self._shown = key
        self.setCurrentIndex(self.findData(key) if key in self._choices else -1)

    def value(self) -> Any:
        return self.currentData()

    def paintEvent(self, event: QPaintEvent) -> None:
        """A text that is too long ends in an ellipsis, where Qt would cut it through a letter."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        room = self.width() - self.height() - 4
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, room
        )
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _commit(self, index: int) -> None:
        if (key := self.itemData(index)) != self._shown:
            self._shown = key
            self.committed.emit(key)


class _Segment(QToolButton):
    """Painted by hand when pressed, since a style sheet keeps the colours of the theme it was set in."""

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.isChecked():
            super().paintEvent(event)
            return
        colours = self.palette()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(colours.text().color() if self.hasFocus() else colours.highlight().color())
            painter.setBrush(colours.highlight())
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 3, 3)
            painter.setPen(colours.highlightedText().color())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.text())


class ChoiceButtons(QWidget):
    """A few words side by side, of which one is pressed, or none if the selection is mixed."""

    committed = Signal(object)

    def offer(self, choices: Mapping[str, str]) -> None:
        self.buttons = {key: _Segment() for key in choices}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        self._group = QButtonGroup(self)
        for key, button in self.buttons.items():
            button.setText(choices[key])
            button.setCheckable(True)
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            button.clicked.connect(partial(self.committed.emit, key))
            self._group.addButton(button)
            row.addWidget(button)

    def show_value(self, pressed: str) -> None:
        self._group.setExclusive(False)
        for key, button in self.buttons.items():
            button.setChecked(key == pressed)
        self._group.setExclusive(True)

    def value(self) -> str:
        return next((key for key, button in self.buttons.items() if button.isChecked()), "")


class Switch(QCheckBox):
    committed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.clicked.connect(lambda: self.committed.emit(self.value()))

    def show_value(self, on: bool) -> None:
        self.setChecked(on)

    def value(self) -> bool:
        return self.isChecked()


class Number(QDoubleSpinBox):
    """A plain number within limits. `properties` are Qt's, such as `suffix` and `singleStep`."""

    committed = Signal(object)

    def __init__(self, low: float, high: float, decimals: int = 0, **properties: Any) -> None:
        super().__init__(decimals=decimals, **properties)
        self.setRange(low, high)
        self.valueChanged.connect(lambda: self.committed.emit(self.value()))

    def show_value(self, number: float) -> None:
        with QSignalBlocker(self):
            self.setValue(number)

    def value(self) -> float:
        return super().value() if self.decimals() else round(super().value())


class Paragraphs(QPlainTextEdit):
    """Commits every keystroke, so that saving in the middle of a sentence loses nothing."""

    committed = Signal(object)
    left = Signal()

    def __init__(self) -> None:
        super().__init__(tabChangesFocus=True)
        self.carrying_on = False
        """Whether the text being committed carries on from the last one, and so belongs to its undo step."""
        self.textChanged.connect(self._commit)

    def sizeHint(self) -> QSize:
        """Qt's dozen lines would push the fields below out of sight. It grows where there is room."""
        return QSize(super().sizeHint().width(), self.minimumSizeHint().height())

    def show_value(self, text: str) -> None:
        if text != self.value():
            self.carrying_on = False
            with QSignalBlocker(self):
                self.setPlainText(text)

    def value(self) -> str:
        return self.toPlainText()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.carrying_on = False
        super().focusOutEvent(event)
        self.left.emit()

    def _commit(self) -> None:
        self.committed.emit(self.value())
        self.carrying_on = True
