"""A whole diagram as shapes, ready to be drawn into a file."""

import math
from dataclasses import dataclass, field

from relgui.base.errors import ModelError
from relgui.drawing import geometry
from relgui.drawing.blocks import CARD_WIDTH, Card, block_cards, system_summary
from relgui.drawing.geometry import ArrowShape, Box, Link, StateShape, TextLine
from relgui.drawing.layout.arrange import MAX_DRAWN_STATES, place_missing
from relgui.drawing.lettering import text_width, wrapped
from relgui.drawing.style import LABEL_SIZE
from relgui.model.elements import Point
from relgui.model.kinds import BlockSystem, StateDiagram, kind_of
from relgui.model.model import Model
from relgui.model.symbols import in_symbols

_MARGIN = 8
_CARDS_A_ROW = 6
_ROW_GAP = 20
_STATE_KEY = {
    "up": "up states have round ends",
    "degraded": "degraded states have rounded corners",
    "down": "down states are square",
}
_BLOCK_KEY = {
    "up": "running units have round ends",
    "degraded": "spares on standby have rounded corners",
    "down": "shocks are square",
}


@dataclass(frozen=True)
class Scene:
    """`notes` start at the left of their boxes; `captions` are centred on their points.

    `title` and `key`, which says what the shape of each status means, are for a caption.
    """

    states: list[StateShape] = field(default_factory=list)
    arrows: list[tuple[Link, ArrowShape]] = field(default_factory=list)
    initial_marks: list[ArrowShape] = field(default_factory=list)
    notes: list[tuple[Box, tuple[TextLine, ...]]] = field(default_factory=list)
    wires: list[tuple[Point, ...]] = field(default_factory=list)
    captions: list[tuple[Point, TextLine]] = field(default_factory=list)
    title: str = "State diagram"
    key: dict[str, str] = field(default_factory=_STATE_KEY.copy)

    @property
    def bounds(self) -> Box:
        arrows = [*(shape for _, shape in self.arrows), *self.initial_marks]
        boxes = [state.box for state in self.states] + [box for box, _ in self.notes]
        boxes += [arrow.label_box for arrow in arrows]
        boxes += [Box(point.real, point.imag, 0, 0) for arrow in arrows for point in arrow.polyline()]
        boxes += [Box(*point, 0, 0) for wire in self.wires for point in wire]
        boxes += [Box.around(at, text_width(line.text, line.size), line.size) for at, line in self.captions]
        return geometry.enclosing(boxes).grown(_MARGIN)


def scene_of(model: Model) -> Scene:
    """The state diagram, or the block diagram of a system of blocks. The model is left as it is."""
    return _SCENES[type(kind_of(model))](in_symbols(model))


def _diagram_scene(model: Model) -> Scene:
    if not model.graph:
        raise ModelError("the model has nothing to draw. Add a state first.")
    if len(model.graph) > MAX_DRAWN_STATES:
        raise ModelError(
            f"the model has {len(model.graph):,} states, and at most {MAX_DRAWN_STATES:,} can be drawn. "
            "Export its plots and tables, or a report, instead."
        )
    model = model.copy()
    place_missing(model)
    states = {state.id: geometry.state_shape(state) for state in model.states}
    arrows = [
        (link, geometry.arrow_shape(link, states[link.source], states[link.target]))
        for link in geometry.links(model)
    ]
    marks = [geometry.initial_mark(states[state_id]) for state_id in sorted(geometry.initial_states(model))]
    notes = [geometry.note_shape(note) for note in model.notes if note.text.strip()]
    return Scene(list(states.values()), arrows, marks, notes)


def _block_scene(model: Model) -> Scene:
    """A long series is broken into rows, and the wire runs back between them."""
    if model.system is None or not (cards := block_cards(model)):
        return _diagram_scene(model)
    across = math.ceil(len(cards) / math.ceil(len(cards) / _CARDS_A_ROW))
    width = across * CARD_WIDTH
    scene = Scene(title="Block diagram", key=_BLOCK_KEY)
    top = 0.0
    for first in range(0, len(cards), across):
        row = cards[first : first + across]
        for card in row:
            _add_card(scene, card, -first * CARD_WIDTH, top)
        wire = row[0].wires[0][0][1]
        bottom = top + max(text.centre[1] for card in row for text in card.texts) + _ROW_GAP
        if first + across < len(cards):
            corners = (width, top + wire), (width, bottom), (0, bottom), (0, bottom + wire)
            scene.wires.append(corners)
        top = bottom
    for number, text in enumerate(wrapped(system_summary(model.system), LABEL_SIZE, max(width, 300), 4)):
        scene.captions.append(((width / 2, top + 10 + 16 * number), TextLine(text, 0, LABEL_SIZE)))
    return scene


def _add_card(scene: Scene, card: Card, right: float, down: float) -> None:
    def moved(point: Point) -> Point:
        return point[0] + right, point[1] + down

    scene.wires.extend(tuple(map(moved, wire)) for wire in card.wires)
    for box, status in card.units:
        radius = {"up": box.height / 2, "degraded": 4, "down": 0}[status]
        scene.states.append(StateShape(moved(box.centre), box.width, box.height, radius, status, ()))
    scene.captions.extend(
        (moved(text.centre), TextLine(text.text, 0, text.size, text.bold)) for text in card.texts
    )


_SCENES = {StateDiagram: _diagram_scene, BlockSystem: _block_scene}
