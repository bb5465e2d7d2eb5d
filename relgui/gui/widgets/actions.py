"""One way to make a menu or toolbar action."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton

from relgui.gui.theme import icon

Shortcut = str | QKeySequence.StandardKey
Entry = QAction | QMenu | None
"""None is a separator."""


def make_action(
    parent: QObject,
    text: str,
    run: Callable[[], object],
    shortcut: Shortcut | None = None,
    icon_name: str = "",
    tip: str = "",
) -> QAction:
    action = QAction(text, parent)
    action.triggered.connect(lambda: run())
    if isinstance(shortcut, str):
        action.setShortcut(QKeySequence(shortcut))
    elif shortcut is not None:
        action.setShortcuts(shortcut)
    if icon_name:
        action.setIcon(icon(icon_name))
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip((tip or action.iconText()) + (f" ({keys})" if keys else ""))
    action.setStatusTip(tip)
    return action


def fill(target: QMenu | QToolBar, entries: Iterable[Entry]) -> None:
    for entry in entries:
        if entry is None:
            target.addSeparator()
        else:
            target.addAction(entry.menuAction() if isinstance(entry, QMenu) else entry)


def tool_button(action: QAction, with_text: bool = False) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setDefaultAction(action)
    if with_text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button
