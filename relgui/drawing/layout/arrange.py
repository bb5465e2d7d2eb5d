"""Automatic layout: first the states, then the arrows round them, then the labels between those."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from relgui.drawing import geometry
from relgui.drawing.frames import frames_following
from relgui.drawing.geometry import Box, StateShape
from relgui.drawing.links import Link, in_lanes, links_of
from relgui.model.diagram.editing import shape_arrow
from relgui.model.model import Model

MAX_DRAWN_STATES = 1000

# Up to these numbers of arrows, many routes and many places for a label are compared.
_COMPARED_ROUTES = 120
_COMPARED_LABELS = 500
_MARGIN = 260  # Pixels round the states, for the routes and labels that go outside them.
_OFF_MARK = 6  # Keeps lines and labels off the mark of an initial state.
_GAP_ACROSS, _GAP_DOWN, _INDENT = 100, 44, 60  # Room for arrows round the states that had no position.
_MIN_ROW = 4  # A few such states stand in one row, and more in a square.
_ABOVE_NOTES, _BETWEEN_NOTES = 90, 12  # The first note clears the routes that pass below the states.


def arrange(model: Model) -> None:
    """Give every state a position, and every arrow its bends and the place of its label."""
    from relgui.drawing.layout.placement import positions

    if not model.graph:
        return
    _straighten(model)
    shapes = {state.id: geometry.state_shape(state) for state in model.states}
    starts = geometry.initial_states(model)
    placed = positions(shapes, links_of(model), [s for s in shapes if s in starts])
    with frames_following(model):
        for state, position in placed.items():
            model.update_state(state, position=position)
        route(model)
        _move_notes_below(model)


def route(model: Model) -> None:
    """Leave the states where they are, and bend the arrows and place the labels afresh."""
    shapes = {state.id: geometry.state_shape(state) for state in model.states}
    for link in routed(shapes, links_of(model), geometry.initial_states(model)):
        shape_arrow(model, link.key, link.bends, link.label_at)


def laid_out(lay_out: Callable[[Model], None], model: Model) -> Model:
    """For another process, which gets a copy of the model and must send it back."""
    lay_out(model)
    return model


def routed(
    shapes: Mapping[str, StateShape],
    links: Sequence[Link],
    starts: Iterable[str],
    keeps_bends: bool = False,
    among: Sequence[Link] = (),
) -> list[Link]:
    """The arrows with new places for their labels and, unless they keep their own, with new bends.

    They keep clear of the arrows `among` which they lie.
    """
    from relgui.drawing.layout.labelling import labelled
    from relgui.drawing.layout.occupancy import Occupancy
    from relgui.drawing.layout.routing import Router

    space = Occupancy(geometry.enclosing(shape.box for shape in shapes.values()).grown(_MARGIN))
    for state in starts:
        x, y = geometry.initial_mark(shapes[state]).start
        space.block(Box(x - _OFF_MARK, y - _OFF_MARK, geometry.INITIAL_MARK_LENGTH, 2 * _OFF_MARK))
    for link in among:
        arrow = geometry.arrow_shape(link, shapes[link.source], shapes[link.target])
        space.mark(space.trace(arrow.polyline()))
        space.labels[space.window(arrow.label_box)] += 1
    if keeps_bends:
        for link in links:
            space.mark(
                space.trace(geometry.arrow_shape(link, shapes[link.source], shapes[link.target]).polyline())
            )
    else:
        straight = in_lanes([replace(link, bends=(), lane=0) for link in links])
        links = Router(shapes, space, len(links) <= _COMPARED_ROUTES).routed(straight)
    # An arrow whose opposite was bent has left its lane.
    links = in_lanes([replace(link, lane=0, label_at=None) for link in links])
    return labelled(links, shapes, space, len(links) <= _COMPARED_LABELS)


def place_missing(model: Model) -> None:
    """Give a position to each state that has none, and leave the others where they are."""
    missing = [state for state in model.states if state.position is None]
    if len(missing) == len(model.graph):
        arrange(model)
    elif missing:
        bounds = _bounds(model)
        shapes = [geometry.state_shape(state) for state in missing]
        width, height = max(s.width for s in shapes) + _GAP_ACROSS, max(s.height for s in shapes) + _GAP_DOWN
        across = max(_MIN_ROW, round(len(missing) ** 0.5))
        for count, state in enumerate(missing):
            row, column = divmod(count, across)
            x, y = bounds.left + _INDENT + width * column, bounds.bottom + height * (row + 1)
            model.update_state(state.id, position=(round(x, -1), round(y, -1)))


def _straighten(model: Model) -> None:
    for link in links_of(model):
        if link.bends or link.label_at:
            shape_arrow(model, link.key)


def _bounds(model: Model) -> Box:
    return geometry.enclosing(geometry.state_shape(state).box for state in model.states if state.position)


def _move_notes_below(model: Model) -> None:
    bounds = _bounds(model)
    notes, top = [], bounds.bottom + _ABOVE_NOTES
    for note in model.notes:
        notes.append(replace(note, position=(bounds.left, round(top))))
        top += geometry.note_shape(note)[0].height + _BETWEEN_NOTES
    model.notes = tuple(notes)
