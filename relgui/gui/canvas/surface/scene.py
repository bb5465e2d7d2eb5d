"""The figures of a model, kept in step with it by comparing its immutable elements with what they show."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QGraphicsScene

from relgui.base.errors import RelguiError
from relgui.drawing import geometry
from relgui.drawing.geometry import ArrowShape, Box, StateShape
from relgui.drawing.layout.arrange import MAX_DRAWN_STATES
from relgui.drawing.links import Link, links_of
from relgui.gui.canvas.surface import painting
from relgui.gui.canvas.surface.figures import ArrowFigure, Figure, Look, NoteFigure, StateFigure
from relgui.gui.document import Selection
from relgui.gui.widgets.fields import sentence
from relgui.model.checks import arrow_rate, uses_time
from relgui.model.diagram.editing import ArrowKey, shifted
from relgui.model.elements import Point, State, Transition
from relgui.model.expressions.scope import Scope
from relgui.model.laws.catalog import parse_law
from relgui.model.model import Model

MAX_DRAWN_ARROWS = 10 * MAX_DRAWN_STATES


def too_large(model: Model) -> bool:
    return len(model.graph) > MAX_DRAWN_STATES or model.graph.number_of_edges() > MAX_DRAWN_ARROWS


def timing_fault(arrow: Transition, scope: Scope) -> str:
    """Why the arrow's rate or law cannot be read, if so. The problems list goes deeper."""
    try:
        if arrow.time is not None:
            parse_law(arrow.time)
        elif not uses_time(arrow, scope):
            arrow_rate(arrow, scope)
    except RelguiError as error:
        return sentence(error.message if error.place in (None, arrow.place) else str(error))
    return ""


class DiagramScene(QGraphicsScene):
    """A gesture may show a draft with the `preview` methods; the next `follow` takes it back."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        # Keeping an index costs more while dragging than it saves while painting.
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.look = Look(painting.scheme())
        self.states: dict[str, StateFigure] = {}
        self.arrows: dict[ArrowKey, ArrowFigure] = {}
        self.notes: dict[int, NoteFigure] = {}
        self._selected: set[Figure] = set()
        self._drafted: set[ArrowKey] = set()

    def figures(self) -> Iterator[Figure]:
        yield from (*self.states.values(), *self.arrows.values(), *self.notes.values())

    def follow(self, model: Model) -> None:
        if too_large(model):
            model = Model()
        reshaped = self._follow_states(model)
        self._follow_arrows(model, reshaped)
        self._mark_starts(geometry.initial_states(model))
        self._keep_only(self.notes, range(len(model.notes)))
        for index, note in enumerate(model.notes):
            if index in self.notes:
                self.notes[index].show(note)
            else:
                self.notes[index] = NoteFigure(self, self.look, note)

    def _follow_states(self, model: Model) -> set[str]:
        self._keep_only(self.states, model.graph)
        reshaped = set()
        for state in model.states:
            if state.id not in self.states:
                self.states[state.id] = StateFigure(self, self.look, state)
            elif self.states[state.id].show(state):
                reshaped.add(state.id)
        return reshaped

    def _mark_starts(self, starts: set[str]) -> None:
        arrows: dict[str, list[ArrowShape]] = {state_id: [] for state_id in starts}
        for arrow in self.arrows_at(starts):
            for end in starts & {arrow.link.source, arrow.link.target}:
                arrows[end].append(arrow.shape)
        for state_id, figure in self.states.items():
            figure.set_initial(
                geometry.free_side(figure.shape, arrows[state_id]) if state_id in starts else None
            )

    def _follow_arrows(self, model: Model, reshaped: set[str]) -> None:
        links = {link.key: link for link in links_of(model)}
        self._keep_only(self.arrows, links)
        for key, link in links.items():
            figure = self.arrows.get(key)
            if figure is None:
                self.arrows[key] = ArrowFigure(self, self.look, link, *self.ends(link))
            elif (
                link != figure.link
                or link.source in reshaped
                or link.target in reshaped
                or key in self._drafted
            ):
                figure.show(link, *self.ends(link))
                figure.root.show()
        self._drafted.clear()
        scope = model.scope()
        for arrow in model.transitions:
            self.arrows[arrow.key].set_faulty(bool(timing_fault(arrow, scope)))

    def _keep_only(self, figures: dict[Any, Any], keys: Collection[Any]) -> None:
        for key in [key for key in figures if key not in keys]:
            self._selected.discard(figures[key])
            figures.pop(key).remove()

    def ends(self, link: Link) -> tuple[StateShape, StateShape]:
        return self.states[link.source].shape, self.states[link.target].shape

    def set_look(self, **changes: Any) -> None:
        if (look := replace(self.look, **changes)) != self.look:
            self.look = look
            for figure in self.figures():
                figure.set_look(look)

    def show_selection(self, selection: Selection) -> None:
        groups: list[tuple[Mapping[Any, Figure], Iterable[Any]]] = [
            (self.states, selection.states),
            (self.arrows, selection.transitions),
            (self.notes, selection.notes),
        ]
        selected = {figures[key] for figures, keys in groups for key in keys if key in figures}
        for figure in selected ^ self._selected:
            figure.set_selected(figure in selected)
        self._selected = selected

    def preview_link(self, link: Link) -> None:
        self._drafted.add(link.key)
        self.arrows[link.key].show(link, *self.ends(link))

    def preview_state(self, state: State) -> None:
        self.states[state.id].show(state)
        for figure in self.arrows_at([state.id]):
            self.preview_link(figure.link)

    def preview_without(self, key: ArrowKey) -> None:
        self._drafted.add(key)
        self.arrows[key].root.hide()

    def preview_move(self, model: Model, moving: Selection, arrows: list[ArrowFigure], offset: Point) -> None:
        """`arrows` are those at the moving states, which the caller finds once for the whole drag."""
        for state in map(model.state, moving.states):
            self.states[state.id].preview_at(shifted(state.position or (0, 0), offset))
        for index in moving.notes:
            self.notes[index].root.setPos(*shifted(model.notes[index].position, offset))
        for figure in arrows:
            self._drafted.add(figure.link.key)
            if figure.link.source in moving.states and figure.link.target in moving.states:
                figure.root.setPos(*offset)
            else:
                figure.reshape(*self.ends(figure.link))

    def arrows_at(self, state_ids: Collection[str]) -> list[ArrowFigure]:
        arrows = self.arrows.values()
        return [arrow for arrow in arrows if arrow.link.source in state_ids or arrow.link.target in state_ids]

    def bounds(self, selection: Selection | None = None) -> Box | None:
        """The box round everything, or round what is selected; None if that is nothing."""
        if selection is None:
            rect = self.itemsBoundingRect() if self.states or self.notes else None
            return Box(rect.x(), rect.y(), rect.width(), rect.height()) if rect else None
        boxes = [self.states[key].shape.box for key in selection.states if key in self.states]
        boxes += [self.arrows[key].shape.label_box for key in selection.transitions if key in self.arrows]
        boxes += [self.notes[key].box for key in selection.notes if key in self.notes]
        return geometry.enclosing(boxes) if boxes else None
