"""The question put to the optimiser: what to improve, by changing what, within which limits."""

import re
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
)

from relgui.base.errors import RelguiError
from relgui.base.numbers import value_text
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
from relgui.model.plain_numbers import MAX_OFFERED, adjustable, plain_numbers, with_parameters_for
from relgui.study.measures.catalog import MEASURES, measures_of
from relgui.study.optimization.spelling import as_typed

_NAME = Qt.ItemDataRole.UserRole
_SENSES = {"maximize": "Maximise", "minimize": "Minimise"}
_FIRST_GOAL = MEASURES["steady_availability"].title
_HINT = (
    "2, 3, 4 is a list, 1:9:2 takes steps of 2, and 100:9000 searches the whole interval. "
    "To vary another number, type a name in its place in the model."
)
_DESIGN_FIELDS = ("units", "crews", "shared_crews", "replace_at", "test_every", "every")
_COST_TIP = "The plot's other axis. Without it, the first constraint's quantity is taken"
_CONSTRAINTS = "one a line, such as\n400n <= 2000\nPFDavg <= 1e-3"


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
        self._goals: dict[str, str] = {}

    def show_model(self, model: Model) -> None:
        """List the model's parameters, keeping what has been entered for those that remain."""
        self._model = model
        entered, objective = self._vary(), self.objective.currentText() or _FIRST_GOAL
        titles = _choices(model)
        measures = [measure for measure in measures_of(model).values() if not measure.per_state]
        self._goals = {measure.title: measure.name for measure in measures}
        with QSignalBlocker(self.objective), QSignalBlocker(self.varied):
            self.objective.clear()
            self.objective.addItems(list(self._goals))
            self.objective.insertSeparator(self.objective.count())
            self.objective.addItems(list(map(plain, model.parameters)))
            self._goals |= {plain(name): name for name in model.parameters}
            self.objective.setCurrentText(objective)
            self.varied.setRowCount(len(titles))
            for row, (name, title) in enumerate(titles.items()):
                item = QTableWidgetItem(title)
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
            values["sense"]: self._with_names(self.objective.currentText()),
            "subject_to": [
                self._with_names(line) for line in values["constraints"].splitlines() if line.strip()
            ],
            "cost": values["cost"] and self._with_names(values["cost"]),
            "times": values["times"],
        }

    def try_values(self, name: str, text: str) -> None:
        for parameter, values in map(self._items, range(self.varied.rowCount())):
            if parameter.data(_NAME) == name:
                values.setText(text)

    def with_titles(self, message: str) -> str:
        """A message as the window words it: PFDavg for pfd_avg."""
        titles = {name: title for title, name in self._goals.items()} | _choices(self._model)
        # A name of one plain word, such as "profit", may as well be a word of the sentence.
        coded = {name: title for name, title in titles.items() if "_" in name or title.isupper()}
        return re.sub(r"[^\W\d]\w*", lambda word: coded.get(word[0], word[0]), message)

    def _with_names(self, text: str) -> str:
        """The user may write titles, such as "Downtime per year". A parameter of that name wins."""
        if text.strip() in self._goals and not self._model.find_parameter(text):
            return self._goals[text.strip()]
        for title in sorted(self._goals, key=len, reverse=True):
            if not self._model.find_parameter(title):
                text = re.sub(rf"(?<![^\W\d]){re.escape(title)}(?!\w)", self._goals[title], text)
        return text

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


def _choices(model: Model) -> dict[str, str]:
    """The title of all that may change, by name: what any study varies, and what a designer decides."""
    numbers = plain_numbers(model) if kind_of(model).blocks() or model.inspections else []
    decided = {number.name: number.title for number in numbers if number.path[-1] in _DESIGN_FIELDS}
    return adjustable(model) | (decided if len(decided) <= MAX_OFFERED else {})


def _around_its_value(model: Model, name: str) -> str:
    try:
        model = with_parameters_for(model, [name])
        value, is_count = model.scope().number(name), name in kind_of(model).count_parameters()
    except RelguiError:
        value, is_count = 0, False
    if is_count:
        return f"{max(1, round(value) - 2)}:{round(value) + 2}:1"
    low, high = sorted([value / 5, value * 5] if value else [0, 1])
    return range_text(model, name, low, high)


def range_text(model: Model, name: str, low: float, high: float) -> str:
    """In the parameter's own unit."""
    return ":".join(value_text(as_typed(model.scope(), name, end, digits=3)) for end in (low, high))
