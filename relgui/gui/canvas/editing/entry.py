"""Typing on the canvas: rates, the values of their new parameters, states' names, and notes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication, QWidget

from relgui.base.numbers import typed_value
from relgui.base.units import time_unit
from relgui.drawing.frames import TITLE_HEIGHT
from relgui.drawing.geometry import Box, enclosing
from relgui.gui.canvas.editing.inline import InlineEditor, Prompt
from relgui.gui.canvas.surface.paper import Paper
from relgui.gui.canvas.surface.scene import DiagramScene
from relgui.gui.document import Document
from relgui.gui.editors.inspector import properties
from relgui.gui.editors.inspector.properties import Property
from relgui.gui.widgets.later import later
from relgui.model.diagram import editing
from relgui.model.elements import Note, Point
from relgui.model.expressions.dimensions import ANYTHING, DURATION, RATE, Sort
from relgui.model.expressions.names import name_key
from relgui.model.expressions.syntax import Name, parse
from relgui.model.expressions.typeset import plain
from relgui.model.units.inference import parameter_powers
from relgui.model.units.read_outs import explained
from relgui.model.units.typed_values import kept_value

_RATE_EXAMPLES = {
    "failure": "2λ, 0.001, 2/year or 500 FIT",
    "repair": "μ, mu, or a mean time: 4 h",
    "other": "0.5 or 2/year",
}


class TextEntry(QObject):
    def __init__(self, document: Document, paper: Paper, diagram: DiagramScene) -> None:
        super().__init__(paper)
        self.document = document
        self.paper = paper
        self.diagram = diagram
        self.editor = InlineEditor(paper)
        self.editor.refused.connect(document.message)
        document.changed.connect(self._drop_stale_prompt)
        document.parameters_added.connect(self._ask_soon)

    def edit_selection(self, typed: str = "") -> None:
        selection = self.document.selection
        if len(selection) == 1 and (box := self.diagram.bounds(selection)):
            self.paper.bring_into_view(box)
            for state_id in selection.states:
                self.edit_state(state_id, properties.ID, typed)
            for key in selection.transitions:
                self.edit_rate(key, typed=typed)
            for index in selection.notes:
                self.edit_note(index, typed)

    def edit_state(self, state_id: str, item: Property, typed: str = "") -> None:
        figure = self.diagram.states[state_id]
        prompt = Prompt(
            f"{item.title} of the state",
            figure.shape.box,
            lambda text: item.edit(self.document, [state_id], text),
            item.text(self.document.model.state(state_id)),
            "Such as: One pump runs",
        )
        self.editor.open(prompt, typed)

    def edit_rate(self, key: int, is_new: bool = False, typed: str = "") -> None:
        """A new arrow and its rate are one undo step."""
        arrow = self.document.model.transition(key)

        def accept(text: str) -> None:
            if text.strip() != editing.timing_text(arrow):
                with self.document.edit("Change rate", amend=is_new) as model:
                    properties.TIMING.set_text(model, key, text)

        what = "Rate" if arrow.kind == "other" else f"{arrow.kind.title()} rate"
        prompt = Prompt(
            f"{what} {arrow.source} → {arrow.target}",
            self._around_label(key),
            accept,
            editing.timing_text(arrow),
            _RATE_EXAMPLES[arrow.kind],
            partial(self._explain, RATE),
            lambda: self._ask_for_values(key),
        )
        self.editor.open(replace(prompt, keys="Enter accepts, Esc skips") if is_new else prompt, typed)

    def add_arrow(self) -> None:
        """Ask where it leads, and then for its rate. It starts at the selected state or arrow's head."""
        model, selection = self.document.model, self.document.selection
        heads = [model.transition(key).target for key in sorted(selection.transitions)]
        source = [*sorted(selection.states), *heads, *self.diagram.states][0]
        other = next((state for state in self.diagram.states if state != source), source)
        added: list[int] = []

        def accept(text: str) -> None:
            if text.strip():
                with self.document.edit("Add arrow") as edited:
                    added.append(editing.connect(edited, *editing.typed_ends(edited, text, source)))
                self.document.select(transitions=added)

        def explain(text: str) -> str:
            return text and " → ".join(editing.typed_ends(model, text, source))

        def ask_for_rate() -> None:
            for key in added:
                self.paper.bring_into_view(self.diagram.arrows[key].shape.label_box)
                self.edit_rate(key, is_new=True)

        box, examples = self.diagram.states[source].shape.box, f"{other}, or both ends: {other} -> {source}"
        self.paper.bring_into_view(box)
        self.editor.open(Prompt(f"Arrow from {source} to", box, accept, "", examples, explain, ask_for_rate))

    def edit_note(self, index: int, typed: str = "") -> None:
        accept = partial(properties.edit_note, self.document, index)
        note, box = self.document.model.notes[index], self.diagram.notes[index].box
        title_bar = box._replace(height=TITLE_HEIGHT)
        prompt = Prompt("Title of the frame", title_bar, accept) if note.size else _note_prompt(box, accept)
        self.editor.open(replace(prompt, text=note.text), typed)

    def edit_caption(self, key: int) -> None:
        accept = partial(properties.CAPTION.edit, self.document, [key])
        text = self.document.model.transition(key).caption
        self.editor.open(
            Prompt("Caption of the arrow", self._around_label(key), accept, text, "Such as: Seal leaks")
        )

    def add_note(self, position: Point) -> None:
        def accept(text: str) -> None:
            if text.strip():
                with self.document.edit("Add note") as model:
                    model.notes += (Note(text.rstrip(), (round(position[0]), round(position[1]))),)
                self.document.select(notes=[len(model.notes) - 1])

        self.editor.open(_note_prompt(Box(*position, 0, 0), accept))

    def _ask_for_values(self, key: int, asked: tuple[str, ...] = (), back_to: QWidget | None = None) -> None:
        """Ask in turn for each parameter that the arrow needs and that has no value."""
        model = self.document.model
        arrow = model.transition(key)
        name = next((name for name in editing.unset_parameters(model, arrow) if name not in asked), None)
        if name is None:
            if back_to is not None:
                back_to.setFocus()
            return

        def accept(text: str) -> None:
            if text.strip():
                with self.document.edit(f"Set {plain(name)}") as edited:
                    edited.parameters[name] = kept_value(edited, name, typed_value(text))

        power = parameter_powers(model, model.scope()).get(name_key(name))
        unit = time_unit(model.time_unit).name
        sort, caption, examples = ANYTHING, "", "A number or an expression"
        if power == 1:
            sort, caption, examples = DURATION, f", in {unit}s", "8, 30 min or 2 years"
        elif power == -1:
            # Only a name that stands alone on its arrow can be a mean time.
            sort = (
                RATE if isinstance(parse(arrow.rate or 0), Name) else Sort(f"a rate for {plain(name)}", (-1,))
            )
            caption = f", per {unit}"
            examples = "0.1 or 1/(8 hours)" if arrow.kind == "repair" else "0.001, 2/year or 500 FIT"
        prompt = Prompt(
            f"Value of {plain(name)}{caption}",
            self._around_label(key),
            accept,
            placeholder=examples,
            explain=lambda text: self._explain(sort, str(kept_value(model, name, text))),
            then=lambda: self._ask_for_values(key, (*asked, name), back_to),
            keys="Enter accepts, Esc skips",
        )
        self.editor.open(prompt)

    def _around_label(self, key: int) -> Box:
        """A prompt keeps clear of states that are level with the label, since the next arrow starts there."""
        figure = self.diagram.arrows[key]
        label = figure.shape.label_box
        level = [
            end.box for end in self.diagram.ends(figure.link) if abs(end.centre[1] - label.centre[1]) < 70
        ]
        rows = enclosing([label, *level])
        return label._replace(top=rows.top, height=rows.height)

    def _ask_soon(self) -> None:
        """A rate typed in the inspector or a table asks too, once that field has finished with the key."""
        if not self.editor.is_accepting:
            later(self, self._ask_about_selected_arrow)

    def _ask_about_selected_arrow(self) -> None:
        keys = self.document.selection.transitions
        is_busy = self.editor.prompt or QApplication.mouseButtons() != Qt.MouseButton.NoButton
        if len(keys) == 1 and min(keys) in self.diagram.arrows and self.paper.isVisible() and not is_busy:
            self._ask_for_values(min(keys), back_to=QApplication.focusWidget())

    def _drop_stale_prompt(self) -> None:
        """The model changed under an open prompt, as by Undo, so its element may be gone."""
        if self.editor.prompt:
            self.editor.dismiss()

    def _explain(self, sort: Sort, text: str) -> str:
        return explained(text, sort, self.document.model.scope())


def _note_prompt(anchor: Box, accept: Callable[[str], None]) -> Prompt:
    return Prompt("Note", anchor, accept, keys="Enter accepts, Shift+Enter starts a line", multiline=True)
