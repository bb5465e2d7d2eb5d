"""Finds any command of the menus by a few letters of its name."""

from collections.abc import Iterator
from typing import NamedTuple, cast

from PySide6.QtCore import QCoreApplication, QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QFrame,
    QHeaderView,
    QLineEdit,
    QMainWindow,
    QMenu,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from relgui.gui.widgets.fields import plain_label
from relgui.gui.widgets.later import later

_MOVING_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class Command(NamedTuple):
    action: QAction
    name: str
    place: str
    enabled: bool


def commands_of(menu: QWidget, place: str = "", enabled: bool = True) -> Iterator[Command]:
    for action in menu.actions():
        if action.isSeparator() or not action.isVisible():
            continue
        name = "&".join(part.replace("&", "") for part in action.text().split("&&"))
        if isinstance(inner := action.menu(), QMenu):
            inner.aboutToShow.emit()  # Some menus are filled only then.
            yield from commands_of(inner, f"{place} › {name}" if place else name, action.isEnabled())
        else:
            yield Command(action, name, place, enabled and action.isEnabled())


def matching(commands: list[Command], query: str) -> list[Command]:
    """Those that hold every word. A match in the name ranks above one in the menu's name or the tip."""
    words = _plain(query).split()

    def rank(command: Command) -> tuple[bool, ...]:
        name = _plain(command.name)
        in_name = all(word in name for word in words)
        return not in_name, not command.enabled, not name.startswith(" ".join(words))

    def holds(command: Command) -> bool:
        text = _plain(f"{command.name} {command.place} {command.action.statusTip()}")
        return all(word in text for word in words)

    return sorted(filter(holds, commands), key=rank)


def _plain(text: str) -> str:
    """So that "optimize" finds "Optimise", and "color" finds "Colour"."""
    return text.casefold().replace("z", "s").replace("our", "or")


class ArrowKeys(QObject):
    """Up and Down in a search field move through what it has found."""

    def __init__(self, field: QLineEdit, found: QWidget) -> None:
        super().__init__(field)
        self._found = found
        field.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and cast(QKeyEvent, event).key() in _MOVING_KEYS:
            QCoreApplication.sendEvent(self._found, event)
            return True
        return False


class CommandSearch(QFrame):
    def __init__(self, window: QMainWindow, commands: list[Command]) -> None:
        super().__init__(window, Qt.WindowType.Popup, frameShape=QFrame.Shape.StyledPanel)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.commands = commands
        self.found: list[Command] = []
        self.query = QLineEdit(placeholderText="Type a command, such as export or arrange")
        self.query.setAccessibleName("Command")
        self.list = QTreeWidget(columnCount=3)
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("Commands found")
        self.list.setHeaderHidden(True)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.note = plain_label(wrap=True, muted=True)
        column = QVBoxLayout(self)
        for widget in (self.query, self.list, self.note):
            column.addWidget(widget)
        ArrowKeys(self.query, self.list)
        self.query.textChanged.connect(self._search)
        self.query.returnPressed.connect(self._run)
        self.list.itemClicked.connect(self._run)
        self.list.currentItemChanged.connect(self._explain)
        self._search("")
        self.resize(min(660, window.width() - 40), min(380, window.height() - 60))
        self.move(window.mapToGlobal(QPoint((window.width() - self.width()) // 2, 36)))
        self.query.setFocus()

    def _search(self, query: str) -> None:
        self.list.clear()
        self.found = matching(self.commands, query)
        for command in self.found:
            keys = command.action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            item = QTreeWidgetItem(self.list, [command.name, command.place, keys])
            for column in range(int(command.enabled), 3):
                item.setForeground(column, self.palette().placeholderText())
        if first := self.list.topLevelItem(0):
            self.list.setCurrentItem(first)
        self._explain()

    def _current(self) -> Command | None:
        row = self.list.currentIndex().row()
        return self.found[row] if 0 <= row < len(self.found) else None

    def _explain(self) -> None:
        if (command := self._current()) is None:
            self.note.setText("No command has that name. F1 searches the manual.")
        elif command.enabled:
            self.note.setText(command.action.statusTip())
        else:
            self.note.setText("This does not apply to the model or the selection as they are now.")

    def _run(self) -> None:
        if (command := self._current()) and command.enabled:
            self.close()
            later(command.action, command.action.trigger)  # Once the focus is back where it was.
