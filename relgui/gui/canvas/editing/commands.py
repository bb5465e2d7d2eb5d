"""What the canvas's menus and keys do. Each command is one undo step."""

from collections.abc import Iterator
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication

from relgui.drawing import frames, geometry
from relgui.drawing.geometry import GRID
from relgui.drawing.layout import arrange as layout
from relgui.drawing.layout.mending import bends_following
from relgui.gui.canvas.editing import clipboard
from relgui.gui.canvas.floating.arranger import Arranger
from relgui.gui.canvas.surface.marks import Marks
from relgui.gui.canvas.surface.paper import Paper
from relgui.gui.canvas.surface.scene import DiagramScene
from relgui.gui.document import Document, Selection
from relgui.model.diagram import editing, fragments
from relgui.model.elements import Note, Point, Status
from relgui.model.history import Step
from relgui.model.model import Model
from relgui.model.parameters import inspection_place

_CLEARANCE = 30
_FRAME_TITLE, _FRAME_SIZE = "Title", (320, 180)


class Commands(QObject):
    foreign_text_pasted = Signal(str)
    """The clipboard holds text that is no diagram, such as cells from a spreadsheet."""

    def __init__(self, document: Document, paper: Paper, diagram: DiagramScene, marks: Marks) -> None:
        super().__init__(paper)
        self.document, self.paper, self.diagram, self.marks = document, paper, diagram, marks
        self.arranger = Arranger(document, paper)
        self._last_nudge: tuple[Step, Selection, Selection] | None = None
        """Its undo step, what was selected, and what moved with that."""

    def selection_with_contents(self) -> Selection:
        """A frame is moved and copied with what lies within it."""
        selection = self.document.selection
        states, notes = frames.with_contents(self.document.model, selection.states, selection.notes)
        return Selection(frozenset(states), selection.transitions, frozenset(notes))

    def selected_part(self) -> Model:
        model, selection = self.document.model, self.selection_with_contents()
        return fragments.extract(model, selection.states, selection.transitions, selection.notes)

    def copy(self) -> None:
        QApplication.clipboard().setMimeData(clipboard.to_mime(self.selected_part(), as_text=True))

    def cut(self) -> None:
        whole = self.selection_with_contents()
        self.document.select(whole.states, whole.transitions, whole.notes)
        self.copy()
        self.delete("Cut")

    def paste(self, at: Point | None = None) -> None:
        mime = QApplication.clipboard().mimeData()
        if part := clipboard.from_mime(mime):
            self.place("Paste", part, at)
        elif mime is not None and mime.text().strip():
            self.foreign_text_pasted.emit(mime.text())

    def duplicate(self) -> None:
        self.place("Duplicate", self.selected_part())

    def add_state(self, status: Status, point: Point | None = None) -> None:
        self.place(f"Add {status} state", fragments.single_state(status), point)

    def add_frame(self, point: Point | None = None) -> None:
        """Round what is selected, or else empty at `point`."""
        box = geometry.Box.around(point or self.paper.visible_box().centre, *_FRAME_SIZE)
        if not point and (selected := self.diagram.bounds(self.document.selection)):
            box = frames.box_round([selected], _FRAME_TITLE)
        with self.document.edit("Add frame") as model:
            model.notes += (Note(_FRAME_TITLE, (round(box.left), round(box.top)), box[2:]),)
        self.document.select(notes=[len(model.notes) - 1])

    def place(self, label: str, part: Model, at: Point | None = None) -> None:
        """Add `part` with its middle `at` a point; without one, on free paper that is in view."""
        x, y = fragments.centre(part)
        sight = self.paper.visible_box()
        goal = at or ((x, y) if sight.overlaps(geometry.Box.around((x, y), 0, 0)) else sight.centre)
        offset: Point = GRID * round((goal[0] - x) / GRID), GRID * round((goal[1] - y) / GRID)
        self.insert(label, part, offset if at else self._free_offset(part, offset))

    def insert(self, label: str, part: Model, offset: Point) -> None:
        with self.document.edit(label) as model:
            added = fragments.insert(model, part, offset)
        self.document.select(added.states, notes=added.notes)
        self._show_selection()
        if added.notices:
            self.document.message.emit(" ".join(added.notices))

    def _free_offset(self, part: Model, offset: Point) -> Point:
        boxes = [geometry.state_shape(state).box for state in part.states]
        box = geometry.enclosing([*boxes, *(geometry.note_shape(note)[0] for note in part.notes)])
        taken = [state.shape.box for state in self.diagram.states.values()]
        taken += [figure.box for figure in self.diagram.notes.values()]

        def is_free(trial: Point) -> bool:
            moved = box._replace(left=box.left + trial[0], top=box.top + trial[1]).grown(_CLEARANCE)
            return not any(map(moved.overlaps, taken))

        return next(filter(is_free, _offsets_from(offset, sideways=len(part.graph) == 1)))

    def delete(self, label: str = "Delete") -> None:
        selection = self.document.selection
        self.document.select()  # The positions of the notes that stay are about to change.
        with self.document.edit(label) as model:
            editing.delete(model, selection.states, selection.transitions, selection.notes)

    def select_all(self) -> None:
        model = self.document.model
        self.document.select(model.graph, (arrow.key for arrow in model.transitions), range(len(model.notes)))

    def select_next(self, step: int) -> None:
        """Go round the states, each followed by the arrows that leave it, and then the notes."""
        model = self.document.model
        order: list[tuple[str, Any]] = []
        for state in model.graph:
            order.append(("states", state))
            order += [("transitions", key) for *_, key in model.graph.out_edges(state, keys=True)]
        order += [("notes", index) for index in range(len(model.notes))]
        chosen = (
            at for at, (group, key) in enumerate(order) if key in getattr(self.document.selection, group)
        )
        group, key = order[(next(chosen, -1 if step > 0 else 0) + step) % len(order)]
        self.document.select(**{group: [key]})
        self._show_selection()

    def _show_selection(self) -> None:
        if box := self.diagram.bounds(self.document.selection):
            self.paper.bring_into_view(box.grown(GRID))
        self.paper.setFocus()

    def move(self, moving: Selection, offset: Point, amend: bool = False) -> None:
        with self.document.edit("Move", amend) as model, bends_following(model, moving.states):
            editing.move(model, moving.states, moving.notes, offset)

    def nudge(self, offset: Point) -> None:
        """Nudges in a row of the same selection are one undo step, and a frame gathers nothing on its way."""
        selection, done, last = self.document.selection, self.document.history.done, self._last_nudge
        goes_on = bool(last and done and last[0] is done[-1] and last[1] == selection)
        moving = last[2] if last and goes_on else self.selection_with_contents()
        self.move(moving, offset, amend=goes_on)
        self._last_nudge = (done[-1], selection, moving) if done else None

    def align(self, axis: int, share: float) -> None:
        states = self.document.selection.states
        with self.document.edit("Align") as model, bends_following(model, states):
            editing.align(model, states, axis, share)

    def distribute(self, axis: int) -> None:
        states = self.document.selection.states
        with self.document.edit("Distribute") as model, bends_following(model, states):
            editing.distribute(model, states, axis)

    def arrange(self) -> None:
        self.arranger.start("Arrange", layout.arrange, then=self.fit)

    def fit(self) -> None:
        self.marks.clear()
        self.paper.fit_box(self.diagram.bounds() or geometry.Box(0, 0, 0, 0))
        self.marks.refresh()

    def route(self) -> None:
        self.arranger.start("Route arrows", layout.route, then=self.marks.refresh)

    def show_inspection(self, number: int) -> None:
        self.document.reveal_requested.emit(inspection_place(number, self.document.model.inspections[number]))

    def make_initial(self) -> None:
        with self.document.edit("Start here") as model:
            editing.make_initial(model, min(self.document.selection.states))

    def straighten(self, *keys: editing.ArrowKey) -> None:
        """These arrows, or else the selected ones."""
        with self.document.edit("Straighten") as model:
            for key in keys or self.document.selection.transitions:
                editing.shape_arrow(model, key)

    def reverse(self) -> None:
        with self.document.edit("Reverse") as model:
            for arrow in map(model.transition, sorted(self.document.selection.transitions)):
                editing.reattach(model, arrow.key, arrow.target, arrow.source)

    def remove_bend(self, key: editing.ArrowKey, bend: int) -> None:
        with self.document.edit("Remove bend") as model:
            bends = self.diagram.arrows[key].link.bends
            editing.shape_arrow(model, key, bends[:bend] + bends[bend + 1 :])


def _offsets_from(start: Point, sideways: bool) -> Iterator[Point]:
    """Single states line up in a row, with room for a label between them; larger parts stack."""
    x, y = start
    while True:
        yield x, y
        x, y = (x + 9 * GRID, y) if sideways else (x, y + 2 * GRID)
