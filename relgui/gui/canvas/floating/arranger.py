"""Automatic layout, in another process, so that the window stays live."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton

from relgui.base.errors import RelguiError
from relgui.drawing.layout.arrange import laid_out
from relgui.gui.canvas.surface.paper import FloatingPanel, Paper
from relgui.gui.document import Document
from relgui.gui.widgets.fields import plain_label, sentence
from relgui.gui.worker import Worker
from relgui.model.model import Model

_AT_ONCE = 16  # So few states and arrows take a tenth of a second, far less than a process needs to start.
_OFF_TOP = 8


class Arranger(FloatingPanel):
    """Shows while a layout is worked out. An edit that comes first cancels it, or it would be undone."""

    landing = Signal()
    """A layout is ready. Typing that is finished now counts as an edit that came first."""

    def __init__(self, document: Document, paper: Paper) -> None:
        super().__init__(paper)
        self.document = document
        self._is_wanted = False
        self.worker = Worker(self)
        self.worker.busy_changed.connect(self.setVisible)
        self.button = QPushButton("Cancel")
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.button.clicked.connect(self.cancel)
        row = QHBoxLayout(self)
        row.addWidget(plain_label("Laying out the diagram…"))
        row.addWidget(self.button)
        self.adjustSize()
        paper.moved.connect(lambda: self.move((paper.viewport().width() - self.width()) // 2, _OFF_TOP))
        document.changed.connect(self.cancel)

    def start(self, label: str, lay_out: Callable[[Model], None], then: Callable[[], None]) -> None:
        model, take = self.document.model, partial(self._take, label, then)
        moves = sum(len(test.moves) for test in model.inspections)
        self._is_wanted = True
        if len(model.graph) + model.graph.number_of_edges() + moves <= _AT_ONCE:
            take(laid_out(lay_out, model.copy()))
        else:
            self.worker.submit(partial(laid_out, lay_out, model), take, self._fail)

    def cancel(self) -> None:
        if self._is_wanted:
            self._is_wanted = False
            self.worker.cancel()
            self.document.message.emit("The layout was cancelled.")

    def _take(self, label: str, then: Callable[[], None], result: Model) -> None:
        self.landing.emit()
        if self._is_wanted:
            self._is_wanted = False
            with self.document.edit(label) as model:
                model.restore(result.snapshot())
            then()

    def _fail(self, error: RelguiError) -> None:
        self._is_wanted = False
        self.document.message.emit(sentence(str(error)))
