"""What the user may say about the table. A row shows only where it applies."""

from PySide6.QtCore import Signal

from relgui.base.units import TIME_UNITS
from relgui.formats.field_data.choices import Choices, Question
from relgui.formats.field_data.dates import DATE_ORDERS
from relgui.formats.field_data.reading import Examined
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.fields import TextField, plain_label, sentence
from relgui.gui.widgets.form import Field, Form

_TYPED = ("start", "end", "units")
# These are asked about, and then stay in the form so that an answer can be changed.
_ASKED = ("date_order", "decimal", "failed")


class ChoicesForm(Form):
    chosen = Signal(str, object)
    """The name of a field of `Choices`, and its value."""

    def __init__(self) -> None:
        units = {None: "As the table says"} | {unit.symbol: f"{unit.name}s" for unit in TIME_UNITS}
        orders = {order: sentence(title) for order, title in DATE_ORDERS.items()}
        start = Field("start", "Observed from", "When the watch began", TextField, {}, "the first outage")
        end = Field("end", "Observed until", "When it ended", TextField, {}, "the last entry")
        column = Field("only_column", "Only rows where", "Leaves out planned stops, for instance", Choice)
        values = Field("only_values", "Values", "One, or several with commas between", TextField)
        super().__init__(
            Field("sheet", "Sheet", control=Choice),
            Field("date_order", "Dates", control=Choice, choices=orders),
            Field("decimal", "Decimal mark", control=Choice, choices={".": "Point", ",": "Comma"}),
            Field("failed", "Flags", control=Choice),
            ("Observed from", start, plain_label(" until "), end),
            Field(
                "units", "Units watched", "With those that never failed", TextField, {}, "those in the log"
            ),
            ("Only rows where", column, plain_label(" is "), values),
            Field("time_unit", "Times in", "For the results, and for times without a unit", Choice, units),
        )
        self.edited.connect(self._pass_on)

    def start_afresh(self, choices: Choices) -> None:
        self.drop_typing()
        typed = {name: getattr(choices, name) or "" for name in _TYPED}
        self.show_values(typed | {"only_column": None, "only_values": ""})

    def show_choices(self, choices: Choices, examined: Examined) -> None:
        if isinstance(question := examined.error, Question) and question.name == "failed":
            self["failed"].offer({value: sentence(meaning) for value, meaning in question.answers.items()})
        self["sheet"].offer({name: name for name in examined.sheets}, choices.sheet or examined.sheet)
        if examined.columns:
            headings = {str(c.number): c.heading or f"Column {c.number}" for c in examined.columns}
            self["only_column"].offer({None: "(all rows)"} | headings, self["only_column"].value())
        self.show_values({name: getattr(choices, name) for name in (*_ASKED, "time_unit")})
        roles = {column.role for column in examined.columns}
        self.show_rows(
            {name: getattr(choices, name) for name in _ASKED}
            | {
                "sheet": examined.sheets[1:],
                "start": roles & {"start", "installed"} or choices.start or choices.end,
                "units": "start" in roles or choices.units,
                "only_column": examined.columns[1:] or choices.only,
            }
        )

    def _pass_on(self, name: str, value: object) -> None:
        if name.startswith("only"):
            column, values = self["only_column"].value(), self["only_values"].value()
            self.chosen.emit("only", {column: values} if column and values else {})
        else:
            self.chosen.emit(name, value or None)
