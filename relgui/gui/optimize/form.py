"""The question put to the optimiser: what to improve, by changing what, within which limits."""

from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from relgui.base.errors import RelguiError
from relgui.base.numbers import format_number
from relgui.gui.widgets.fields import plain_label, plain_tooltip
from relgui.model.blocks.counts import count_parameters
from relgui.model.expressions.typeset import plain
from relgui.model.model import Model
from relgui.study.measures.catalog import MEASURES

_NAME = Qt.ItemDataRole.UserRole


class GoalForm(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.sense = QComboBox()
        self.sense.addItem("Maximise", "maximize")
        self.sense.addItem("Minimise", "minimize")
        self.objective = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.objective.setToolTip("A measure, a parameter, or an expression of both")
        self.objective.setMinimumContentsLength(16)
        self.objective.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.varied = QTableWidget(0, 2)
        self.varied.setHorizontalHeaderLabels(["Parameter", "Values to try"])
        self.varied.verticalHeader().hide()
        self.varied.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.varied.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers)
        self.constraints = QPlainTextEdit(tabChangesFocus=True)
        self.constraints.setMaximumHeight(72)
        self.constraints.setPlaceholderText("one a line, such as\n400n <= 2000\npfd_avg <= 1e-3")
        self.cost = QLineEdit(placeholderText="optional, such as 400n")
        self.cost.setToolTip("The plot's other axis. Without it, the first constraint's quantity is taken")
        self.time = QLineEdit(placeholderText="only for curves, such as 1 year")

        goal = QHBoxLayout()
        goal.addWidget(self.sense)
        goal.addWidget(self.objective, 1)
        rows = QFormLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.addRow(goal)
        rows.addRow(plain_label("by changing"))
        rows.addRow(self.varied)
        hint = "2, 3, 4 is a list, 1:9:2 takes steps of 2, and 100:9000 searches the whole interval."
        rows.addRow(plain_label(hint, wrap=True, muted=True))
        rows.addRow("Subject to", self.constraints)
        rows.addRow("Cost", self.cost)
        rows.addRow("At time", self.time)

        self.varied.itemChanged.connect(self._suggest_values)
        for signal in (
            self.sense.currentIndexChanged, self.objective.currentTextChanged, self.varied.itemChanged,
            self.constraints.textChanged, self.cost.textChanged, self.time.textChanged,
        ):  # fmt: skip
            signal.connect(lambda *_: self.edited.emit())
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
        return {
            "vary": self._vary(),
            self.sense.currentData(): self.objective.currentText(),
            "subject_to": [line for line in self.constraints.toPlainText().splitlines() if line.strip()],
            "cost": self.cost.text().strip() or None,
            "times": self.time.text().strip() or None,
        }

    def _cells(self, row: int) -> tuple[Any, Any]:
        return self.varied.item(row, 0), self.varied.item(row, 1)

    def _vary(self) -> dict[str, str]:
        rows = map(self._cells, range(self.varied.rowCount()))
        return {
            name.data(_NAME): values.text()
            for name, values in rows
            if name.checkState() == Qt.CheckState.Checked
        }

    def _suggest_values(self, item: QTableWidgetItem) -> None:
        name, values = self._cells(item.row())
        if item.column() == 1:
            name.setCheckState(Qt.CheckState.Checked if values.text().strip() else Qt.CheckState.Unchecked)
        elif name.checkState() == Qt.CheckState.Checked and not values.text():
            values.setText(_around_its_value(self._model, name.data(_NAME)))


def _around_its_value(model: Model, name: str) -> str:
    try:
        value, is_count = model.scope().number(name), name in count_parameters(model)
    except RelguiError:
        value, is_count = 0, False
    if is_count:
        return f"{max(1, round(value) - 2)}:{round(value) + 2}:1"
    return ":".join(format_number(end, 3) for end in sorted([value / 5, value * 5] if value else [0, 1]))
