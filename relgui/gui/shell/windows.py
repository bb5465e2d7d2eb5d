"""The Window menu: the open models, to switch between and to compare with."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from relgui.gui.results.comparison import Comparison
from relgui.gui.results.live_results import LiveResults
from relgui.gui.widgets.actions import make_action
from relgui.gui.widgets.fields import menu_text


class OpenModel(NamedTuple):
    name: str
    window: QWidget
    results: LiveResults


class WindowMenu(QMenu):
    def __init__(
        self,
        window: QWidget,
        comparison: Comparison,
        open_models: Callable[[], Sequence[OpenModel]],
        open_window: Callable[[], object],
        open_to_compare: Callable[[], object],
    ) -> None:
        super().__init__("&Window", window)
        self._comparison, self._open_models = comparison, open_models
        self.addAction(make_action(self, "&New window", open_window, "Ctrl+Shift+N"))
        self.compare_menu = self.addMenu("&Compare with")
        tip = "Open a model in another window, and show its results beside this one's"
        self.compare_menu.addAction(make_action(self, "Another &file…", open_to_compare, tip=tip))
        self.addSeparator()
        self._listed: list[tuple[QMenu, QAction]] = []
        self.aboutToShow.connect(self._list_models)

    def _list_models(self) -> None:
        while self._listed:
            menu, action = self._listed.pop()
            menu.removeAction(action)
            action.deleteLater()
        comparison = self._comparison
        for number, (name, window, results) in enumerate(self._open_models(), 1):
            text, is_own = f"&{number} {menu_text(name)}", results is comparison.results
            self._add(self, text, partial(bring_forward, window), is_own)
            if not is_own and not results.is_empty:
                compared = results is comparison.other
                run = comparison.stop if compared else partial(comparison.follow, results)
                self._add(self.compare_menu, text, run, compared)

    def _add(self, menu: QMenu, text: str, run: Callable[[], object], checked: bool) -> None:
        action = make_action(menu, text, run)
        action.setCheckable(True)
        action.setChecked(checked)
        self._listed.append((menu, action))
        menu.addAction(action)


def bring_forward(window: QWidget) -> None:
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.raise_()
    window.activateWindow()
