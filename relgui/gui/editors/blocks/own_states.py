"""The dialog in which a block gets a state diagram of its own, drawn with the usual canvas."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from relgui.drawing.layout.arrange import place_missing
from relgui.gui.canvas.palette import Palette
from relgui.gui.canvas.view import CanvasView
from relgui.gui.document import Document
from relgui.gui.editors.blocks.plant import OpenPlant
from relgui.gui.editors.inspector.inspector import Inspector
from relgui.gui.editors.schedule.inspections import InspectionsPage
from relgui.gui.panels.parameters import ParametersPanel
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.fields import ask, commit_typing, plain_label
from relgui.gui.widgets.room import resize_within_screen
from relgui.model.blocks.outline import settings
from relgui.model.blocks.tree import Path
from relgui.model.elements import Subsystem
from relgui.model.model import Model

_Keys = QKeySequence.StandardKey


class OwnStatesDialog(QDialog):
    """It edits a model of its own, so that the plant changes in one step, or not at all."""

    def __init__(self, parent: QWidget, block: Subsystem, inner: Model) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"The states of {block.name}")
        place_missing(inner)
        self.document = document = Document(inner, self)
        self.canvas = CanvasView(document)
        tabs = QTabWidget(documentMode=True)
        tabs.setMinimumWidth(280)
        tabs.addTab(ParametersPanel(document), "Parameters")
        tabs.addTab(InspectionsPage(document), "Tests")
        side = QSplitter(Qt.Orientation.Vertical)
        side.addWidget(Inspector(document))
        side.addWidget(tabs)
        side.setSizes([300, 240])
        panes = QSplitter()
        for pane in (Palette(document, self.canvas), self.canvas, side):
            panes.addWidget(pane)
        panes.setSizes([170, 620, 290])
        panes.setStretchFactor(1, 1)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Use these states", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        bar = QHBoxLayout()
        for action in (
            make_action(self, "Undo", document.undo, _Keys.Undo, "undo"),
            make_action(self, "Redo", document.redo, _Keys.Redo, "redo"),
            self.canvas.menus.arrange,
        ):
            bar.addWidget(tool_button(action))
        hint = "The block works in its up and degraded states. Drag from a state's rim to draw an arrow."
        if block.units != 1:
            hint += " These are the states of one of its units."
        if lost := settings.lost_with_own_states(block):
            hint += f" They replace its rates and these options: {', '.join(lost)}."
        bar.addWidget(plain_label(hint, wrap=True, muted=True), 1)
        bar.addWidget(buttons)
        column = QVBoxLayout(self)
        column.addWidget(panes, 1)
        column.addLayout(bar)
        resize_within_screen(self, 1140, 600)
        self.canvas.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter and Esc end the typing in a field, and must not close the dialog as well."""
        event.accept()

    def accept(self) -> None:
        self._settle()
        super().accept()

    def reject(self) -> None:
        self._settle()
        answer = "destroy"
        if self.document.modified:
            answer = ask(self, "Use the states that you drew?", "", accept="Use them", destroy="Discard")
        if answer != "cancel":
            self.done(answer == "accept")

    def _settle(self) -> None:
        self.canvas.settle()
        commit_typing(self)


def edit_own_states(parent: QWidget, plant: OpenPlant, path: Path) -> None:
    block = plant.entry(path)
    dialog = OwnStatesDialog(parent, block, settings.own_states(plant.document.model, block))
    try:
        if dialog.exec():
            plant.edit("Draw a block's states", settings.set_own_states, path, dialog.document.model)
    finally:
        dialog.canvas.close_workers()
        dialog.deleteLater()
        plant.select([path])
