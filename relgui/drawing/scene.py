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
from relgui.model.elements import Point, System
from relgui.model.model import Model

_MARGIN = 8
_CARDS_A_ROW = 6
_ROW_GAP = 20


@dataclass(frozen=True)
class Scene:
    """`notes` start at the left of their boxes; `captions` are centred on their points."""

    states: list[StateShape] = field(default_factory=list)
    arrows: list[tuple[Link, ArrowShape]] = field(default_factory=list)
    initial_marks: list[ArrowShape] = field(default_factory=list)
    notes: list[tuple[Box, tuple[TextLine, ...]]] = field(default_factory=list)
    wires: list[tuple[Point, ...]] = field(default_factory=list)
    captions: list[tuple[Point, TextLine]] = field(default_factory=list)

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
    if model.system and (model.system.subsystems or model.system.shocks):
        return _block_scene(model, model.system)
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


def _block_scene(model: Model, system: System) -> Scene:
    """A long series is broken into rows, and the wire runs back between them."""
    cards = block_cards(model)
    across = math.ceil(len(cards) / math.ceil(len(cards) / _CARDS_A_ROW))
    width = across * CARD_WIDTH
    scene = Scene()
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
    for number, text in enumerate(wrapped(system_summary(system), LABEL_SIZE, max(width, 300), 4)):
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
