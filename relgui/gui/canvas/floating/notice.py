"""What the canvas says when it has little or nothing to show."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel

from relgui.drawing.layout.arrange import MAX_DRAWN_STATES
from relgui.gui.canvas.surface.paper import Paper
from relgui.gui.canvas.surface.scene import MAX_DRAWN_ARROWS, too_large
from relgui.model.model import Model

_EMPTY = """<h3>Draw how your system fails and is repaired</h3>
<p>Drag <b>Up</b>, <b>Degraded</b> and <b>Down</b> states here from the palette, or double-click.</p>
<p>Drag from a state's rim to another state, and type the rate, such as 2λ or 2 lambda.</p>
<p>Or start from a template. The results appear below as you draw.</p>"""
_FIRST_ARROW = "<p>Drag from a state's <b>rim</b> to another state to draw an arrow.</p>"
_TOO_LARGE = """<h3>This chain is too large to draw</h3>
<p>It has {states:,} states and {arrows:,} arrows; the canvas takes {max_states:,} and {max_arrows:,}.</p>
<p>It is solved all the same. Edit it in the <b>States</b> and <b>Transitions</b> tables.</p>"""


class Notice(QLabel):
    def __init__(self, paper: Paper) -> None:
        super().__init__(paper, wordWrap=True, margin=10, textFormat=Qt.TextFormat.RichText)
        self.paper = paper
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        paper.moved.connect(lambda: self.setGeometry(paper.viewport().geometry()))

    def explain(self, model: Model) -> None:
        text, height = "", Qt.AlignmentFlag.AlignVCenter
        if too_large(model):
            sizes = {"states": len(model.graph), "arrows": model.graph.number_of_edges()}
            text = _TOO_LARGE.format(max_states=MAX_DRAWN_STATES, max_arrows=MAX_DRAWN_ARROWS, **sizes)
        elif not model.graph and not model.notes:
            text = _EMPTY
        elif model.graph and not model.graph.number_of_edges():
            text, height = _FIRST_ARROW, Qt.AlignmentFlag.AlignBottom
        self.setText(text)
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter | height)
        self.setVisible(bool(text))
