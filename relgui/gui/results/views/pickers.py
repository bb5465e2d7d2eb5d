"""Small controls of the plot editor."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.fields import TextField, menu_text, plain_tooltip
from relgui.model.expressions.names import name_key
from relgui.model.expressions.typeset import plain

LIST_TIP = "A list such as 0, 1, 5, or START:STOP:STEP such as 0:100:5. Left empty, it is chosen to suit."


class _StayingMenu(QMenu):
    """Stays open after a click, for the next tick."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if action := self.actionAt(event.position().toPoint()):
            action.trigger()
        else:
            super().mouseReleaseEvent(event)


class Several(QToolButton):
    """A menu of things to tick."""

    committed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._options: Mapping[str, str] = {}
        self._ticked: Sequence[str] = ()
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setMenu(_StayingMenu(self))
        self.menu().aboutToShow.connect(self.fill_menu)

    def offer(self, options: Mapping[str, str], ticked: Sequence[str], when_none: str = "") -> None:
        self._options, self._ticked = options, ticked
        names = ", ".join(options.get(key, key) for key in ticked)
        self.setText(menu_text(names if len(names) <= 24 else f"{len(ticked)} chosen") or when_none)

    def value(self) -> Sequence[str]:
        return self._ticked

    def fill_menu(self) -> None:
        self.menu().clear()
        for key, text in (
            {key: key for key in self._ticked if key not in self._options} | {**self._options}
        ).items():
            action = self.menu().addAction(menu_text(text), partial(self._toggle, key))
            action.setData(key)
            action.setCheckable(True)
            action.setChecked(key in self._ticked)

    def _toggle(self, key: str) -> None:
        others = tuple(other for other in self._ticked if other != key)
        self.committed.emit(others if key in self._ticked else (*others, key))
        for action in self.menu().actions():
            action.setChecked(action.data() in self._ticked)


class _VaryRow(QWidget):
    def __init__(self, rows: "VaryRows", position: int) -> None:
        super().__init__()
        self.parameter = Choice()
        self.parameter.setAccessibleName("Parameter")
        self.values = TextField("auto values")
        self.values.setAccessibleName("Values of the parameter")
        self.values.setToolTip(plain_tooltip(LIST_TIP))
        self.remove = make_action(self, "Do not vary this", partial(rows.remove, position), icon_name="close")
        self.remove_button = tool_button(self.remove)
        self.parameter.committed.connect(partial(rows.choose, position))
        self.values.committed.connect(partial(rows.set_values, position))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        row.addWidget(self.parameter, 2)
        row.addWidget(self.values, 3)
        row.addWidget(self.remove_button)


class VaryRows(QWidget):
    """The parameters that a plot varies, each with its values."""

    committed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[_VaryRow] = []
        self._vary: list[tuple[str, str]] = []
        self._spellings: dict[str, str] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(2)

    def offer(self, vary: Mapping[str, str], titles: Mapping[str, str], removable: bool) -> None:
        """`titles` are those of all that may be varied, by name."""
        self._vary = list(vary.items())
        while len(self.rows) < len(vary):
            self.rows.append(_VaryRow(self, len(self.rows)))
            self._column.addWidget(self.rows[-1])
        for position, row in enumerate(self.rows):
            row.setVisible(position < len(vary))
        self._spellings = {name_key(name): name for name in titles}
        for row, (name, values) in zip(self.rows, self._vary, strict=False):
            options = {name_key(other): titles.get(other) or plain(other) for other in (*titles, name)}
            row.parameter.offer(options, name_key(name))
            row.values.show_text(values)
            row.remove_button.setVisible(removable)

    def value(self) -> dict[str, str]:
        return dict(self._vary)

    def choose(self, position: int, key: str) -> None:
        """Values belong to their parameter. Choosing one that another row has swaps the two."""
        vary = list(self._vary)
        other = next((index for index, (name, _) in enumerate(vary) if name_key(name) == key), None)
        if other is None:
            vary[position] = self._spellings[key], ""
        else:
            vary[position], vary[other] = vary[other], vary[position]
        self.committed.emit(dict(vary))

    def set_values(self, position: int, values: str) -> None:
        self.committed.emit(self.value() | {self._vary[position][0]: values})

    def remove(self, position: int) -> None:
        self.committed.emit(dict(self._vary[:position] + self._vary[position + 1 :]))
