"""The toolbar, which shares the menu bar's row wherever both fit."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QToolBar, QToolButton, QWidget

from relgui.gui.widgets.actions import fill
from relgui.gui.widgets.later import later

_GAP = 8


class Toolbar(QObject):
    """There are two bars with the same actions, and one of them shows."""

    def __init__(self, window: QMainWindow, plain: Iterable[QAction | None], titled: list[QAction]) -> None:
        super().__init__(window)
        self.window = window
        self._no_corner = QWidget(window.menuBar())
        self._no_corner.setFixedSize(0, 0)
        self.own_row, self.in_menu_bar = bars = QToolBar("Toolbar"), QToolBar("Toolbar")
        entries = [*plain, *titled]
        for bar in bars:
            bar.setMovable(False)
            bar.setIconSize(QSize(20, 20))
            fill(bar, entries)
            for button in map(bar.widgetForAction, titled):
                if isinstance(button, QToolButton):
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
                    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.own_row.toggleViewAction().setVisible(False)
        window.addToolBar(self.own_row)
        self.in_menu_bar.setParent(window.menuBar())
        window.installEventFilter(self)
        for action in filter(None, entries):  # The menu bar does not notice that its corner changes width.
            action.visibleChanged.connect(self._place_later)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.place()
        elif event.type() == QEvent.Type.StyleChange:  # A change of theme gives the bar its margins back.
            self._place_later()
        return False

    def _place_later(self) -> None:
        later(self, self.place)

    def place(self) -> None:
        if layout := self.in_menu_bar.layout():
            layout.setContentsMargins(0, 0, 0, 0)
        menus = self.window.menuBar()
        taken = sum(menus.fontMetrics().horizontalAdvance(a.iconText()) + 2 * _GAP for a in menus.actions())
        needed = taken + self.in_menu_bar.sizeHint().width() + 3 * _GAP
        fits = not menus.isNativeMenuBar() and needed <= self.window.width()
        # A hidden corner would still make the menu bar as high as itself.
        menus.setCornerWidget(self.in_menu_bar if fits else self._no_corner)
        self.in_menu_bar.setVisible(fits)
        self.own_row.setVisible(not fits)
