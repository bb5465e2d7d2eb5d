"""The block editor: its palette, the strip of blocks, the state count and the way to a diagram."""

import math

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from relgui.base.errors import Place, RelguiError
from relgui.drawing.layout.arrange import MAX_DRAWN_STATES
from relgui.gui.document import Document
from relgui.gui.editors.blocks.forms import BlockInspector
from relgui.gui.editors.blocks.palette import BlockPalette
from relgui.gui.editors.blocks.strip import BlockStrip
from relgui.gui.theme import icon
from relgui.gui.widgets.fields import plain_label, show_error
from relgui.gui.widgets.later import later
from relgui.model.blocks.counts import MAX_STATES
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.study.kinds.processes import to_diagram


class BlockEditor(QWidget):
    diagram_made = Signal(object)
    """The Model of the system as an ordinary diagram, to open beside this one."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.strip = BlockStrip(document)
        self.inspector = BlockInspector(document, self.strip)
        self.block_palette = BlockPalette(self.strip)
        self.scroller = QScrollArea(widgetResizable=True)
        self.scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        self.scroller.setWidget(self.strip)
        self.count = plain_label()
        self.convert = QPushButton(icon("graph-outline"), "Open as a state diagram")
        self.convert.clicked.connect(self._make_diagram)
        bar = QHBoxLayout()
        bar.setContentsMargins(8, 4, 8, 4)
        bar.addWidget(self.count, 1)
        bar.addWidget(self.convert)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(bar)
        column.addWidget(self.scroller)

        document.changed.connect(self._follow)
        document.variant_changed.connect(self._follow)
        document.reveal_requested.connect(self._reveal)
        # Later, when the strip has its new width.
        self.strip.selection_changed.connect(lambda: later(self, self._scroll_to_selection))
        self.inspector.typed.connect(self._show_count)
        self._follow()

    def _variant(self) -> Model:
        return self.document.model.variant(self.document.scenario, self.document.trial_values)

    def _follow(self) -> None:
        if self.document.model.system is not None:
            self._show_count(self.document.model)

    def _show_count(self, model: Model) -> None:
        try:
            count = kind_of(model.variant(self.document.scenario, self.document.trial_values)).count_states()
        except RelguiError:
            count = 0
        shown = f"{count:,}" if count < 10**15 else f"Over 1e{int(math.log10(count))}"
        limit = f": more than the limit of {MAX_STATES:,}" if count > MAX_STATES else ""
        self.count.setText(f"{shown} states{limit}" if count else "No state count yet")
        self.convert.setEnabled(0 < count <= MAX_DRAWN_STATES)
        self.convert.setToolTip(
            f"For up to {MAX_DRAWN_STATES:,} states: a copy to edit further, as with general repair times"
        )

    def _make_diagram(self) -> None:
        try:
            self.diagram_made.emit(to_diagram(self._variant()))
        except RelguiError as error:
            show_error(self, "The system cannot become a diagram yet.", error)

    def _reveal(self, place: Place) -> None:
        if self.document.model.system is not None:
            self.strip.select(place)

    def _scroll_to_selection(self) -> None:
        for card in self.strip.cards:
            if card.place == self.strip.selected:
                centre = self.strip.rectangle_of(card).center().toPoint()
                self.scroller.ensureVisible(centre.x(), centre.y(), int(card.box.width / 2), 0)
