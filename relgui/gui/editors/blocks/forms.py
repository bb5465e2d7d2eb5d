"""The forms of a block, a group, a shock and the whole system. Their fields follow from the options."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCompleter, QPushButton, QToolButton, QWidget

from relgui.gui.editors.blocks.laws import BlockLaw
from relgui.gui.widgets.controls import Choice, ChoiceButtons, Switch
from relgui.gui.widgets.fields import ExpressionField, Note, TextField, heading
from relgui.gui.widgets.form import Field, Form
from relgui.model.blocks.options import Option, options_of
from relgui.model.blocks.outline.nodes import logic_of
from relgui.model.blocks.outline.settings import way_of
from relgui.model.elements import Group, Subsystem, System
from relgui.model.laws.copula_repair import COPULA_FACTS
from relgui.model.model import Model

_CONTROLS: dict[str, Callable[[], QWidget]] = {
    "text": TextField,
    "law": TextField,
    "team": TextField,
    "choice": ChoiceButtons,
    "switch": Switch,
}
_WAYS = {
    "failure": "A constant rate",
    "life": "A time law, as with wear",
    "probability": "A constant probability",
    "diagram": "Its own states",
}
_LOGICS = {
    "series": "All work: series, OR gate",
    "parallel": "One works: parallel, AND gate",
    "voting": "k work: voting gate",
    "network": "Links join in to out: network",
}
_FAILS_WHILE_DOWN = {
    True: "The other units keep running during an outage, and may fail too. Block diagrams and fault trees "
    "usually assume this.",
    False: "An outage stops all units, and none fails until the system works again. That ties all the blocks "
    "together, so a large plant is slow to solve.",
}
_LINKING = (
    "Drag from a blue dot to a block, or to out, to draw a link. Click a link and press Del to remove it."
)


def field_of(option: Option) -> Field:
    control = _CONTROLS.get(option.holds, ExpressionField)
    choices = {word: word.title() for word in option.choices}
    return Field(option.name, option.title, option.tip, control, choices, option.placeholder, option.blank)


class OptionForm(Form):
    """The options of one type of block, in their order. A subclass adds its own rows `after` some."""

    def __init__(self, title: str, block_type: type, first: tuple[str, ...] = (), **after: Any) -> None:
        self.heading = heading(title)
        super().__init__(self.heading)
        options = {option.name: option for option in options_of(block_type)}
        self.options = [*map(options.pop, first), *options.values()]
        for option in self.options:
            self.add(field_of(option))
            for row in after.get(option.name, ()):
                self.add(row)

    def is_shown(self, option: Option, block: Any, system: System) -> bool:
        return option.applies(block, system)

    def show_block(self, block: Any, model: Model) -> None:
        system = model.system or System()
        shown = {option.name: self.is_shown(option, block, system) for option in self.options}
        values = {name: getattr(block, name) for name in shown}
        self.show_rows(shown)
        self.show_values(values, model.scope())
        for name, value in values.items():
            if value == "" and isinstance(self[name], ExpressionField):
                self[name].show_fault("It needs a value.")


class BlockForm(OptionForm):
    """The usual options come first. The others show once they are set, or on asking for more."""

    USUAL = (
        "name", "failure", "life", "probability", "repair", "units", "needed", "standby", "standby_failure",
        "crews", "team",
    )  # fmt: skip

    def __init__(self) -> None:
        self.more = QToolButton(autoRaise=True)
        self.more.setText("More options: tests, ageing, cost…")
        self.more.setCheckable(True)
        self.states = QPushButton("Draw its states…")
        self.shared = Note()
        way = Field("way", "Fails by", "What you know about its failures", Choice, _WAYS)
        team_crews = Field(
            "team_crews", "Team's crews", "How many units the whole team repairs at once", blank=1
        )
        self.laws = {"life": BlockLaw("Choose one"), "repair_time": BlockLaw("None: a constant rate")}
        super().__init__(
            "Block",
            Subsystem,
            self.USUAL,
            name=[self.shared, way, ("", self.states)],
            team=[team_crews, self.more],
            **{name: [editor] for name, editor in self.laws.items()},
        )
        for name, editor in self.laws.items():
            editor.committed.connect(partial(self._set_law, name))
        self._teams: list[str] = []

    def is_shown(self, option: Option, block: Any, system: System) -> bool:
        name, value = option.name, getattr(block, option.name)
        if name in _WAYS:
            return name == way_of(block) or value not in (None, "")
        if name == "standby" and value == "active" and block.units == block.needed:
            return False
        is_wanted = name in self.USUAL or self.more.isChecked() or value != option.blank
        return is_wanted and option.applies(block, system)

    def show_block(self, block: Any, model: Model) -> None:
        super().show_block(block, model)
        teams = (model.system or System()).teams
        self.show_rows({self.states: block.diagram is not None, "team_crews": block.team in teams})
        self.show_values({"way": way_of(block)})
        self["team_crews"].show_value(teams.get(block.team), model.scope())
        for (name, editor), rate in zip(self.laws.items(), (block.failure, block.repair), strict=True):
            self.show_rows({editor: (is_shown := self[name].isVisibleTo(self))})
            if is_shown:
                editor.show_law(getattr(block, name), rate, model.scope())
        if list(teams) != self._teams:
            self._teams = list(teams)
            self["team"].setCompleter(QCompleter(self._teams, self))

    def _set_law(self, name: str, law: str | None) -> None:
        """A block without its life still fails by one, and waits for it."""
        self.edited.emit(name, law or ("" if name == "life" else None))


class GroupForm(OptionForm):
    def __init__(self, *buttons: QWidget) -> None:
        self.shared, self.linking = Note(), Note(_LINKING)
        logic = Field("logic", "Works if", "How the members keep the group working", Choice, _LOGICS)
        super().__init__("Group", Group, name=[self.shared, logic, self.linking])
        self.add(buttons)

    def is_shown(self, option: Option, block: Any, system: System) -> bool:
        is_void = (
            option.name != "name" and block.needed is None and getattr(block, option.name) in (None, "active")
        )
        return option.applies(block, system) and not is_void

    def show_block(self, block: Any, model: Model) -> None:
        super().show_block(block, model)
        self.show_values({"logic": logic_of(block)})
        self.show_rows({self.linking: block.links})


class SystemForm(OptionForm):
    def __init__(self) -> None:
        self.copula = QPushButton("Restore by copula repair")
        self.copula.setToolTip(f"<qt>{COPULA_FACTS}</qt>")
        self.meaning = Note()
        super().__init__(
            "Whole system",
            System,
            ("fails_while_down",),
            fails_while_down=[self.meaning],
            restoration=[("", self.copula)],
        )

    def show_block(self, block: Any, model: Model) -> None:
        super().show_block(block, model)
        self.meaning.show_text(_FAILS_WHILE_DOWN[bool(block.fails_while_down)])
        self.show_rows({self.copula: block.shocks or block.restoration is not None})


def teams_form(names: list[str]) -> Form:
    """A field for the crews of each team, under the team's name."""
    tip = "How many units this team repairs at once"
    fields = (Field(name, name.replace("&", "&&"), tip, placeholder="1", blank=1) for name in names)
    return Form(heading("Crews of each team"), *fields)
