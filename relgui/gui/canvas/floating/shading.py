"""Shading the states by their probability, at the time of a slider."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeyEvent, QLinearGradient, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QHBoxLayout, QSlider, QWidget

from relgui.base.errors import RelguiError
from relgui.base.numbers import format_number
from relgui.gui.canvas.surface import painting
from relgui.gui.canvas.surface.paper import FloatingPanel, Paper
from relgui.gui.canvas.surface.scene import DiagramScene
from relgui.gui.document import Document
from relgui.gui.widgets.fields import plain_label, plain_tooltip, sentence
from relgui.gui.worker import Worker
from relgui.study.measures.showing import suitable_unit, time_text
from relgui.study.solving import Result, solve

# From unlikely to certain. One hue, and never so strong that a state's text is hard to read.
_RAMPS = {"light": ((255, 255, 255), (74, 163, 223)), "dark": ((27, 29, 33), (28, 108, 172))}
_MAX_DECADES = 15

Moment = tuple[str, dict[str, float]]
"""What a position of the slider is called, and each state's probability then."""


def shade_colour(strength: float) -> QColor:
    low, high = _RAMPS[painting.scheme()]
    red, green, blue = (round(a + strength * (b - a)) for a, b in zip(low, high, strict=True))
    return QColor(red, green, blue)


class ShadingBar(FloatingPanel):
    """Lies along the bottom of the canvas. The slider's right end is the long run, where there is one."""

    def __init__(self, document: Document, paper: Paper, diagram: DiagramScene) -> None:
        super().__init__(paper, QFrame.Shape.NoFrame)
        self.document = document
        self.diagram = diagram
        self.worker = Worker(self)
        self.moments: list[Moment] = []
        self._solved_for: object = None
        self._decades = 1
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Time")
        self.slider.setMaximum(0)
        self.caption = plain_label()
        self.caption.setMinimumWidth(110)
        self.lowest = plain_label(muted=True)
        self.logarithmic = QCheckBox("Log scale")
        self.logarithmic.setChecked(True)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 3, 8, 3)
        legend = (self.lowest, _Ramp(), plain_label("1", muted=True), self.logarithmic)
        for widget in (plain_label("Probability"), self.caption, self.slider, *legend):
            row.addWidget(widget, stretch=int(widget is self.slider))
        self.slider.valueChanged.connect(self.shade)
        self.logarithmic.toggled.connect(self.shade)
        paper.moved.connect(self._place)
        document.variant_changed.connect(self.refresh)

    def set_active(self, active: bool) -> None:
        self.setVisible(active)
        self.paper.setViewportMargins(0, 0, 0, self.sizeHint().height() if active else 0)
        self._place()
        self._solved_for = None
        self.worker.cancel()
        self._show_nothing("")
        self.refresh()

    def refresh(self) -> None:
        """Solve again if the edit can change a probability. Until then there is no shade, not an old one."""
        if self.isHidden():
            return
        if (inputs := self._inputs()) == self._solved_for:
            self.shade()
            return
        self._solved_for = inputs
        self.worker.cancel()
        self._show_nothing("Solving…" if self.diagram.states else "")
        if self.diagram.states:
            self._submit("state_probabilities", self._take_curves, self._refuse)

    def shade(self) -> None:
        if not self.moments:
            return
        title, probabilities = self.moments[self.slider.value()]
        self.caption.setText(title)
        self.lowest.setText(f"1e-{self._decades}" if self.logarithmic.isChecked() else "0")
        for state_id, figure in self.diagram.states.items():
            probability = probabilities[state_id]
            figure.set_shade(shade_colour(self._strength(probability)), format_number(probability, 3))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.accept()  # Keys meant for the slider must not reach the selection.

    def _strength(self, probability: float) -> float:
        if not self.logarithmic.isChecked() or probability <= 0:
            return max(probability, 0)
        return max(1 + math.log10(probability) / self._decades, 0)

    def _inputs(self) -> object:
        snapshot = self.document.history.current
        return (
            [replace(state, position=None, label="", colour=None, size=None) for state in snapshot.states],
            [replace(arrow, bends=(), label_at=None, caption="") for arrow in snapshot.transitions],
            snapshot.settings | {"notes": (), "views": ()},
            self.document.scenario,
            dict(self.document.trial_values),
        )

    def _submit(
        self, measure: str, on_done: Callable[[Result], None], on_error: Callable[[RelguiError], None]
    ) -> None:
        document = self.document
        call = partial(
            solve, document.model, measure, scenario=document.scenario, parameters=document.trial_values
        )
        self.worker.submit(call, on_done, on_error)

    def _take_curves(self, result: Result) -> None:
        curves, model = result["state_probabilities"], self.document.model
        unit = suitable_unit(result.times.max(), model.time_unit, model.display_unit)
        moments = [
            (
                f"at {time_text(time, model.time_unit, unit.symbol, 4)}",
                {name: float(curve[at]) for name, curve in curves.items()},
            )
            for at, time in enumerate(result.times)
        ]
        # A second job, since a model that ages has curves but no long run.
        self._submit(
            "steady_state_probabilities",
            lambda steady: self._take([*moments, ("in the long run", steady["steady_state_probabilities"])]),
            lambda _: self._take(moments),
        )

    def _take(self, moments: list[Moment]) -> None:
        was_at_end = self.slider.value() == self.slider.maximum()
        smallest = min(p for _, probabilities in moments[-2:] for p in probabilities.values() if p > 0)
        self._decades = min(max(math.ceil(-math.log10(smallest)), 1), _MAX_DECADES)
        self.slider.setMaximum(len(moments) - 1)
        if was_at_end:
            self.slider.setValue(self.slider.maximum())
        self.moments = moments
        self.slider.setEnabled(True)
        self.shade()

    def _refuse(self, error: RelguiError) -> None:
        self._show_nothing("cannot be worked out yet; see Problems")
        self.caption.setToolTip(plain_tooltip(sentence(str(error))))

    def _show_nothing(self, reason: str) -> None:
        self.moments = []
        self.caption.setText(reason)
        self.caption.setToolTip("")
        self.slider.setEnabled(False)
        for figure in self.diagram.states.values():
            figure.set_shade(None)

    def _place(self) -> None:
        height = self.sizeHint().height()
        self.setGeometry(0, self.paper.height() - height, self.paper.width(), height)


class _Ramp(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedSize(70, 12)

    def paintEvent(self, event: QPaintEvent) -> None:
        gradient = QLinearGradient(0, 0, self.width(), 0)
        for end in (0, 1):
            gradient.setColorAt(end, shade_colour(end))
        with QPainter(self) as painter:
            painter.setPen(self.palette().mid().color())
            painter.setBrush(gradient)
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
