"""Ways to give way on a small screen, so that nothing is squashed or cut off."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QLayout, QScrollArea, QToolButton, QWidget

_WINDOW_FRAME = QSize(16, 40)  # With the title bar. Qt knows it only once the window is shown.


def resize_within_screen(dialog: QWidget, width: int, height: int) -> None:
    dialog.resize(QSize(width, height).boundedTo(dialog.screen().availableSize() - _WINDOW_FRAME))


def scrolling(content: QWidget) -> QScrollArea:
    """It gains a scroll bar where it is too low for its content."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def shed_texts(bar: QLayout, width: int, buttons: Sequence[QToolButton]) -> None:
    """The buttons keep only their icons, from the first on, until the bar is no wider than `width`."""
    for button in buttons:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    for button in buttons:
        bar.invalidate()
        if bar.sizeHint().width() > width:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
