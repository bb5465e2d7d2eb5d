"""Automatic layout, in another process, so that the window stays live."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt

from relgui.base.errors import RelguiError
from relgui.drawing.layout.arrange import laid_out
from relgui.gui.canvas.surface.paper import Paper
from relgui.gui.document import Document
from relgui.gui.widgets.fields import sentence
from relgui.gui.worker import Worker
from relgui.model.model import Model

_AT_ONCE = 8  # So few states and arrows are laid out in a blink, far sooner than a process starts.


class Arranger(QObject):
    """An edit that comes first cancels the layout, which would otherwise undo it."""

    def __init__(self, document: Document, paper: Paper) -> None:
        super().__init__(paper)
        self.document, self.paper = document, paper
        self.worker = Worker(self)
        self.worker.busy_changed.connect(self._show_busy)
        document.changed.connect(self.cancel)

    def start(self, label: str, lay_out: Callable[[Model], None], then: Callable[[], None]) -> None:
        model = self.document.model
        moves = sum(len(test.moves) for test in model.inspections)
        if len(model.graph) + model.graph.number_of_edges() + moves <= _AT_ONCE:
            self._take(label, then, laid_out(lay_out, model.copy()))
        else:
            self.document.message.emit("Laying out the diagram… Esc cancels.")
            self.worker.submit(
                partial(laid_out, lay_out, model), partial(self._take, label, then), self._fail
            )

    def cancel(self) -> None:
        if self.worker.busy:
            self.worker.cancel()
            self.document.message.emit("The layout was cancelled.")

    def _take(self, label: str, then: Callable[[], None], result: Model) -> None:
        self.document.message.emit("")
        with self.document.edit(label) as model:
            model.restore(result.snapshot())
        then()

    def _fail(self, error: RelguiError) -> None:
        self.document.message.emit(sentence(str(error)))

    def _show_busy(self, busy: bool) -> None:
        self.paper.window().setCursor(Qt.CursorShape.BusyCursor if busy else Qt.CursorShape.ArrowCursor)
        self.paper.viewport().unsetCursor()
