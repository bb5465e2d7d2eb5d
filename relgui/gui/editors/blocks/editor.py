"""The block editor: the paper under its bar, and the palette, inspector and table that go with it."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from relgui.base.errors import Place, RelguiError
from relgui.base.numbers import counted
from relgui.drawing.layout.arrange import MAX_DRAWN_STATES
from relgui.gui.document import Document
from relgui.gui.editors.blocks.commands import BlockCommands
from relgui.gui.editors.blocks.equipment import EquipmentTable
from relgui.gui.editors.blocks.inspector import BlockInspector
from relgui.gui.editors.blocks.palette import BlockPalette
from relgui.gui.editors.blocks.plant import OpenPlant
from relgui.gui.editors.blocks.view import PlantView
from relgui.gui.theme import icon
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.controls import ChoiceButtons
from relgui.gui.widgets.fields import Note, plain_label, show_error
from relgui.gui.widgets.room import shed_texts
from relgui.model.blocks.tree import blocks_of
from relgui.model.kinds import kind_of
from relgui.study.kinds.processes import to_diagram

_MOST_COUNTED = 60


class BlockEditor(QWidget):
    diagram_made = Signal(object)
    """The Model of the system as an ordinary diagram, to open beside this one."""
    foreign_text_pasted = Signal(str)
    """Text that was pasted or dropped and holds no blocks, such as an equipment list."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.plant = plant = OpenPlant(document, self)
        self.view = PlantView(plant)
        self.commands = BlockCommands(self.view)
        self.inspector = BlockInspector(self.commands)
        self.block_palette = BlockPalette(plant)
        self.equipment = EquipmentTable(plant)
        self.drawn_as = ChoiceButtons()
        self.drawn_as.offer({"blocks": "Block diagram", "tree": "Fault tree"})
        self.count = plain_label(muted=True)
        self.single_points = tool_button(
            make_action(
                self, "", self._select_single_points, tip="One failure there stops the system. Select them"
            ),
            with_text=True,
        )
        self.convert = tool_button(
            make_action(self, "Open as states", self._make_diagram, icon_name="graph-outline"), with_text=True
        )
        self.improve = tool_button(self.commands.improve, with_text=True)
        self.improve.setAutoRaise(False)
        self.refusal = Note(muted=False)
        self._lay_out()

        self.drawn_as.committed.connect(lambda way: plant.show_fault_tree(way == "tree"))
        self.commands.foreign_text_pasted.connect(self.foreign_text_pasted)
        self.equipment.foreign_text_pasted.connect(self.foreign_text_pasted)
        # Later, so that the program dragged from is not kept waiting for our dialogs.
        self.view.text_dropped.connect(self.foreign_text_pasted, Qt.ConnectionType.QueuedConnection)
        plant.reshaped.connect(self._follow)
        plant.refused.connect(self._refuse)
        plant.selection_changed.connect(self.refusal.hide)
        document.reveal_requested.connect(self._reveal)
        self._follow()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_bar()

    def _fit_bar(self) -> None:
        room = self.width() - self.count.sizeHint().width()
        shed_texts(self._bar, room, (self.convert, self.single_points, self.improve))

    def _lay_out(self) -> None:
        self.drawn_as.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.count.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.refusal.setMargin(6)
        self._bar = bar = QHBoxLayout()
        bar.setContentsMargins(6, 3, 6, 3)
        bar.setSpacing(8)
        for widget in (self.drawn_as, self.count, self.single_points, self.convert, self.improve):
            bar.addWidget(widget, widget is self.count)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(bar)
        column.addWidget(self.view, 1)
        column.addWidget(self.refusal)

    def _follow(self) -> None:
        if not self.plant.is_open:
            return
        blocks, points = len(blocks_of(self.plant.system)), len(self.view.single_points)
        self.drawn_as.show_value("tree" if self.document.as_fault_tree else "blocks")
        self.count.setText(counted(blocks, "block") if blocks else "")
        self.improve.setEnabled(bool(blocks))
        marked = self.single_points.defaultAction()
        marked.setText(f"{counted(points, 'single point')} of failure")
        marked.setIcon(icon("alert", "warning"))
        self.single_points.setVisible(bool(points))
        try:
            # Counting the states of a large plant would slow every edit.
            states = kind_of(self.plant.variant()).count_states() if 0 < blocks <= _MOST_COUNTED else 0
        except RelguiError:
            states = 0
        self.convert.setVisible(0 < states <= MAX_DRAWN_STATES)
        self.convert.setToolTip("Open the states that the blocks generate, as a diagram to edit further")
        self._fit_bar()

    def _refuse(self, reason: str) -> None:
        self.refusal.show_text(reason, "error")

    def _select_single_points(self) -> None:
        self.plant.select(self.plant.paths_of(self.view.single_points))
        self.plant.reveal(self.plant.selected)

    def _make_diagram(self) -> None:
        try:
            self.diagram_made.emit(to_diagram(self.plant.variant()))
        except RelguiError as error:
            show_error(self, "The system cannot become a diagram yet.", error)

    def _reveal(self, place: Place) -> None:
        if (path := self.plant.path_at(place)) is not None:
            self.plant.select([path])
            self.plant.reveal(self.plant.selected)
