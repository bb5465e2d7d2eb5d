"""The Window menu: the open models, to switch between."""

from typing import Any

from PySide6.QtWidgets import QMenu

from relgui.gui.widgets.actions import make_action


class WindowMenu(QMenu):
    def __init__(self, window: Any) -> None:
        super().__init__("&Window", window)
        self.addAction(make_action(self, "&New window", window.open_another, "Ctrl+Shift+N"))
