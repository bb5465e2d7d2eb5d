"""The questions about a timed arrow's clock: does the work carry over, and can it end in several ways?"""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QRadioButton, QVBoxLayout, QWidget

from relgui.base.numbers import typed_value
from relgui.gui.document import Document
from relgui.gui.editors.laws.argument_field import ArgumentField
from relgui.gui.widgets.fields import (
    Note,
    TextField,
    menu_text,
    plain_tooltip,
)
from relgui.gui.widgets.form import Field, Form
from relgui.model.diagram.editing import timing_text
from relgui.model.elements import Transition
from relgui.model.expressions.scope import Scope
from relgui.model.laws import clocks

_MOST_ARROWS = 30
_INDENT = 20
_NO_MATES = "Tick the arrows that are this same work in other states. Until then it starts again."


class ArrowChecklist(QWidget):
    toggled = Signal(int, bool)

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[int, QCheckBox] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(_INDENT, 0, 0, 0)
        self._column.setSpacing(1)

    def show_arrows(self, arrows: list[Transition], clock: str) -> None:
        arrows = arrows[:_MOST_ARROWS]
        if [arrow.key for arrow in arrows] != list(self.boxes):
            for box in self.boxes.values():
                box.hide()
                box.deleteLater()
            self.boxes = {arrow.key: QCheckBox() for arrow in arrows}
            for key, box in self.boxes.items():
                box.setMinimumWidth(1)
                box.clicked.connect(partial(self._report, key))
                self._column.addWidget(box)
        for arrow, box in zip(arrows, self.boxes.values(), strict=True):
            box.setText(menu_text(f"{arrow.source} → {arrow.target}"))
            box.setToolTip(plain_tooltip(f"Now {timing_text(arrow)}. Ticked, it takes this arrow’s law."))
            box.setChecked(bool(clock) and arrow.clock == clock)
        self.setVisible(bool(arrows))

    def _report(self, key: int, *_: bool) -> None:
        self.toggled.emit(key, self.boxes[key].isChecked())


class ClockForm(Form):
    def __init__(self, document: Document) -> None:
        self.document = document
        self._key = -1
        self._wants_to_carry = False
        self.again = QRadioButton("It starts again")
        self.carries = QRadioButton("It carries on where it was")
        self.again.setToolTip("The time spent so far is lost, as the papers’ equations assume")
        self.carries.setToolTip("As in real repair: the crew does not start again because another unit fails")
        self.hint = Note()
        self.hint.setContentsMargins(_INDENT, 0, 0, 0)
        self.mates, self.outcomes = ArrowChecklist(), ArrowChecklist()
        question = Note("If the state changes before this is done:", muted=False)
        self.outcomes_question = Note("It can also end in these outcomes:", muted=False)
        for label in (question, self.outcomes_question):
            label.setContentsMargins(0, 6, 0, 0)
        super().__init__(
            question,
            self.again,
            self.carries,
            self.hint,
            self.mates,
            Field("name", "Clock", "Arrows on one clock share their law and their running time", TextField),
            self.outcomes_question,
            self.outcomes,
            Field(
                "probability", "Probability", "The chance that it is this arrow that is taken", ArgumentField
            ),
        )
        self.again.clicked.connect(partial(self._answer, False))
        self.carries.clicked.connect(partial(self._answer, True))
        for checklist in (self.mates, self.outcomes):
            checklist.toggled.connect(self._toggle)
        self["name"].committed.connect(self._rename)
        self["probability"].committed.connect(self._set_probability)

    def show_arrow(self, arrow: Transition, scope: Scope) -> None:
        model = self.document.model
        self._wants_to_carry &= arrow.key == self._key and bool(arrow.clock)
        self._key = arrow.key
        mates, outcomes = clocks.clock_mates(model, arrow), clocks.other_outcomes(model, arrow)
        shared = len(mates) > len(outcomes)
        carries = shared or self._wants_to_carry or (bool(arrow.clock) and not outcomes)
        (self.carries if carries else self.again).setChecked(True)
        self.hint.show_text(
            "" if not carries else "Ticked arrows are this same work:" if shared else _NO_MATES
        )
        self.mates.show_arrows(self._neighbours(arrow, mates) if carries else [], arrow.clock)
        beside = [a for a in model.transitions if a.source == arrow.source and a.key != arrow.key]
        self.outcomes.show_arrows(beside, arrow.clock)
        self.outcomes_question.setVisible(bool(beside))
        self.show_values({"name": arrow.clock, "probability": arrow.probability}, scope)
        self.show_rows({"name": arrow.clock, "probability": outcomes or arrow.probability != 1})

    def _neighbours(self, arrow: Transition, mates: list[Transition]) -> list[Transition]:
        """The arrows that could be the same work in another state."""
        model = self.document.model
        near = {*model.graph.successors(arrow.source), *model.graph.predecessors(arrow.source)}
        keys = {mate.key for mate in mates}
        return [
            other
            for other in model.transitions
            if other.source != arrow.source
            and (other.key in keys or (other.source in near and (other.kind == arrow.kind or other.time)))
        ]

    def _edit(self, label: str, change: Callable[..., None], *arguments: Any) -> None:
        with self.document.edit(label) as model:
            change(model, *arguments)

    def _answer(self, carries: bool) -> None:
        self._wants_to_carry = carries
        self._edit("Change clock", clocks.carry_over if carries else clocks.start_again, self._key)
        self.show_arrow(self.document.model.transition(self._key), self.document.model.scope())

    def _toggle(self, other: int, ticked: bool) -> None:
        if ticked:
            self._edit("Share clock", clocks.join_clock, self._key, other)
        else:
            self._edit("Leave clock", clocks.leave_clock, other)

    def _rename(self, name: str) -> None:
        if name:
            self._edit("Rename clock", clocks.rename_clock, self._key, name)
        else:
            self._answer(carries=False)

    def _set_probability(self, text: str) -> None:
        self._edit("Change probability", clocks.set_probability, self._key, typed_value(text))
