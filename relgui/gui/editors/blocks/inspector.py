"""The inspector for a plant: the selected block, group or shock, or else the system as a whole."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QScrollArea, QToolButton, QVBoxLayout, QWidget

from relgui.gui.editors.blocks.commands import BlockCommands
from relgui.gui.editors.blocks.forms import BlockForm, GroupForm, OptionForm, SystemForm, teams_form
from relgui.gui.widgets.fields import heading, plain_label
from relgui.gui.widgets.form import Form
from relgui.gui.widgets.later import later
from relgui.model.blocks.outline import edits, settings
from relgui.model.blocks.tree import walk
from relgui.model.elements import Group, Shock, Subsystem, System
from relgui.model.laws.copula_repair import copula_rate

# Enter leads through these while they are empty, so that a new block is typed in without the mouse.
_FIRST_THINGS = ("name", "failure", "life", "probability", "repair", "rate")


def _button(action: QAction) -> QToolButton:
    button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextOnly)
    button.setDefaultAction(action)
    return button


class BlockInspector(QScrollArea):
    def __init__(self, commands: BlockCommands) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.commands, self.plant = commands, commands.plant
        self.block, self.system = BlockForm(), SystemForm()
        self.group = GroupForm(_button(commands.ungroup), _button(commands.collapse))
        self.forms: dict[type, OptionForm] = {
            Subsystem: self.block,
            Group: self.group,
            Shock: OptionForm("Shock", Shock),
            System: self.system,
        }
        self.count = heading()
        self.several = Form(self.count, *map(_button, (*commands.groupings, commands.duplicate)))
        self.teams = teams_form([])
        self.hint = plain_label(wrap=True, muted=True)
        self._subject: object = None
        content = QWidget()
        self._column = QVBoxLayout(content)
        for widget in (*self.forms.values(), self.teams, self.several, self.hint):
            self._column.addWidget(widget)
        self._column.addStretch()
        self.setWidget(content)
        for block_type, form in self.forms.items():
            form.edited.connect(self._commit_system if block_type is System else self._commit)
            for name in form.fields.keys() & _FIRST_THINGS:
                form[name].returnPressed.connect(partial(self._go_on, form, name))
        self.block.more.toggled.connect(self._follow)
        self.block.states.clicked.connect(commands.own_states.trigger)
        self.system.copula.clicked.connect(self._restore_by_copula)
        self.plant.selection_changed.connect(self._follow)
        self.plant.block_added.connect(self._ask_for_name)
        commands.rename_wanted.connect(self._ask_for_name)
        self._follow()

    def _follow(self) -> None:
        plant, model = self.plant, self.plant.document.model
        if not plant.is_open:
            return
        entry = plant.entry(plant.selected[0]) if len(plant.selected) == 1 else None
        shown = {type(entry): entry}
        # A shock is of no use without restoration, so the system's fields stand beside it.
        if not plant.selected or isinstance(entry, Shock):
            shown[System] = plant.system
        for block_type, form in self.forms.items():
            if plant.selected != self._subject:
                form.drop_typing()
            if block_type in shown:
                form.show_block(shown[block_type], model)
            form.setVisible(block_type in shown)
        self._subject = plant.selected
        places = sum(member.name == entry.name for _, member in walk(plant.system)) if entry else 0
        for note in (self.block.shared, self.group.shared):
            note.show_text(f"It is one and the same in {places} places." if places > 1 else "")
        self._show_teams(System in shown)
        self.count.setText(f"{len(plant.selected):,} selected")
        self.several.setVisible(len(plant.selected) > 1)
        self.hint.setText("Click a block to edit it, or drag round several to group them.")
        self.hint.setVisible(not plant.selected and bool(plant.system.subsystems))

    def _show_teams(self, visible: bool) -> None:
        teams = self.plant.system.teams
        if list(teams) != list(self.teams.fields):
            old, self.teams = self.teams, teams_form(list(teams))
            self.teams.edited.connect(self._set_crews)
            self._column.replaceWidget(old, self.teams)
            old.hide()
            old.deleteLater()
        self.teams.show_values(teams, self.plant.document.model.scope())
        self.teams.setVisible(visible and bool(teams))

    def _ask_for_name(self) -> None:
        if self.plant.selected and (form := self.forms.get(type(self.plant.entry(self.plant.selected[0])))):
            self.ensureVisible(0, 0)
            form["name"].setFocus()
            form["name"].selectAll()

    def _go_on(self, form: OptionForm, name: str) -> None:
        def go_on() -> None:
            later = (
                form[each] for each in _FIRST_THINGS[_FIRST_THINGS.index(name) + 1 :] if each in form.fields
            )
            waiting: QLineEdit | None = next((f for f in later if f.isVisible() and not f.text()), None)
            if form[name].hasFocus():
                (waiting or self.commands.view).setFocus()

        later(self, go_on)  # Once the value is committed, which may ask for a new parameter.

    def _commit(self, name: str, value: Any) -> None:
        plant = self.plant
        if len(plant.selected) != 1:
            return
        [path] = plant.selected
        if name == "team_crews":
            self._set_crews(plant.entry(path).team, value)
        elif name == "logic":
            plant.edit("Change group", edits.set_logic, path, value)
        elif (name, value) == ("way", "diagram"):
            self.commands.open(path)
        elif name == "way":
            plant.edit("Change block", settings.update, [(path, {value: ""})])
            self.block[value].setFocus()
        else:
            plant.edit(
                "Rename" if name == "name" else "Change block", settings.update, [(path, {name: value})]
            )

    def _commit_system(self, name: str, value: Any) -> None:
        self.plant.edit("Change system", settings.update_system, **{name: value})

    def _set_crews(self, team: str, crews: Any) -> None:
        self._commit_system("teams", {**self.plant.system.teams, team: crews})

    def _restore_by_copula(self) -> None:
        with self.plant.document.edit("Restore by copula") as model:
            settings.update_system(model, restoration=copula_rate(model))
