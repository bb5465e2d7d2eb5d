"""The question put to the optimiser: what to improve, by changing what, within which limits."""

from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
)

from relgui.base.errors import RelguiError
from relgui.base.numbers import format_number
from relgui.gui.widgets.controls import Choice, Paragraphs
from relgui.gui.widgets.fields import (
    LiveText,
    Note,
    plain_label,
    plain_tooltip,
)
from relgui.gui.widgets.form import Field, Form
from relgui.model.expressions.typeset import plain
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.study.measures.catalog import MEASURES

_NAME = Qt.ItemDataRole.UserRole
_SENSES = {"maximize": "Maximise", "minimize": "Minimise"}
_HINT = "2, 3, 4 is a list, 1:9:2 takes steps of 2, and 100:9000 searches the whole interval."
_COST_TIP = "The plot's other axis. Without it, the first constraint's quantity is taken"
_CONSTRAINTS = "one a line, such as\n400n <= 2000\npfd_avg <= 1e-3"


class GoalForm(Form):
    def __init__(self) -> None:
        self.objective = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.objective.setAccessibleName("Objective")
        self.objective.setToolTip("A measure, a parameter, or an expression of both")
        self.objective.setMinimumContentsLength(16)
        self.objective.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.varied = QTableWidget(0, 2)
        self.varied.setHorizontalHeaderLabels(["Parameter", "Values to try"])
        self.varied.verticalHeader().hide()
        self.varied.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.varied.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers)
        self.varied.setAccessibleName("Parameters to change")
        super().__init__(
            (Field("sense", "Goal", control=Choice, choices=_SENSES), self.objective),
            plain_label("by changing"),
            self.varied,
            Note(_HINT),
            Field("constraints", "Subject to", control=Paragraphs, placeholder=_CONSTRAINTS),
            Field("cost", "Cost", _COST_TIP, LiveText, placeholder="optional, such as 400n", blank=None),
            Field(
                "times", "At time", "", LiveText, placeholder="only for curves, such as 1 year", blank=None
            ),
        )
        self["sense"].show_value("maximize")
        self["sense"].setFixedWidth(self.fontMetrics().horizontalAdvance("Maximise") + 36)
        self["constraints"].setMaximumHeight(72)
        self.varied.itemChanged.connect(self._suggest_values)
        self.varied.itemChanged.connect(lambda: self.edited.emit("vary", self._vary()))
        self.objective.currentTextChanged.connect(lambda text: self.edited.emit("objective", text))
        self._model = Model()

    def show_model(self, model: Model) -> None:
        """List the model's parameters, keeping what has been entered for those that remain."""
        self._model = model
        entered, objective = self._vary(), self.objective.currentText() or "steady_availability"
        with QSignalBlocker(self.objective), QSignalBlocker(self.varied):
            self.objective.clear()
            self.objective.addItems([name for name, measure in MEASURES.items() if not measure.per_state])
            self.objective.insertSeparator(self.objective.count())
            self.objective.addItems(list(model.parameters))
            self.objective.setCurrentText(objective)
            self.varied.setRowCount(len(model.parameters))
            for row, name in enumerate(model.parameters):
                item = QTableWidgetItem(plain(name))
                item.setData(_NAME, name)
                item.setToolTip(plain_tooltip(model.parameter_descriptions.get(name, "")))
                item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsUserCheckable)
                item.setCheckState(Qt.CheckState.Checked if name in entered else Qt.CheckState.Unchecked)
                self.varied.setItem(row, 0, item)
                self.varied.setItem(row, 1, QTableWidgetItem(entered.get(name, "")))

    def keywords(self) -> dict[str, Any]:
        """The question as arguments of `relgui.optimize`."""
        values = self.values()
        return {
            "vary": self._vary(),
            values["sense"]: self.objective.currentText(),
            "subject_to": [line for line in values["constraints"].splitlines() if line.strip()],
            "cost": values["cost"],
            "times": values["times"],
        }

    def _items(self, row: int) -> tuple[Any, Any]:
        return self.varied.item(row, 0), self.varied.item(row, 1)

    def _vary(self) -> dict[str, str]:
        rows = map(self._items, range(self.varied.rowCount()))
        return {
            name.data(_NAME): values.text()
            for name, values in rows
            if name.checkState() == Qt.CheckState.Checked
        }

    def _suggest_values(self, item: QTableWidgetItem) -> None:
        name, values = self._items(item.row())
        if item.column() == 1:
            name.setCheckState(Qt.CheckState.Checked if values.text().strip() else Qt.CheckState.Unchecked)
        elif name.checkState() == Qt.CheckState.Checked and not values.text():
            values.setText(_around_its_value(self._model, name.data(_NAME)))


def _around_its_value(model: Model, name: str) -> str:
    try:
        value, is_count = model.scope().number(name), name in kind_of(model).count_parameters()
    except RelguiError:
        value, is_count = 0, False
    if is_count:
        return f"{max(1, round(value) - 2)}:{round(value) + 2}:1"
    return ":".join(format_number(end, 3) for end in sorted([value / 5, value * 5] if value else [0, 1]))
