"""A whole diagram as shapes, ready to be drawn into a file."""

from dataclasses import dataclass, field, replace

from relgui.base.errors import ModelError
from relgui.drawing import geometry
from relgui.drawing.blocks.block_diagram import block_diagram
from relgui.drawing.blocks.fault_tree import as_events, fault_tree
from relgui.drawing.blocks.items import Item, items_of, system_summary
from relgui.drawing.blocks.shapes import Drawing, Polyline
from relgui.drawing.blocks.sheets import Sheet, sheets
from relgui.drawing.frames import FrameShape, frame_shape
from relgui.drawing.geometry import ArrowShape, Box, StateShape, TextLine
from relgui.drawing.layout.arrange import MAX_DRAWN_STATES, place_missing
from relgui.drawing.lettering import text_width, wrapped
from relgui.drawing.links import Link, links_of
from relgui.drawing.style import LABEL_SIZE
from relgui.model.blocks.tree import require_shallow
from relgui.model.elements import Point
from relgui.model.kinds import BlockSystem, StateDiagram, kind_of
from relgui.model.model import Model
from relgui.model.symbols import in_symbols, subscripted_names

_MARGIN = 8
_STATE_KEY = {
    "up": "up states have round ends",
    "degraded": "degraded states have rounded corners",
    "down": "down states are square",
}
_BLOCKS, _FAULT_TREE = "Block diagram", "Fault tree"
_OTHER_BLOCKS = {"degraded": "spares on standby have rounder corners", "down": "shocks are square"}
_KEYS = {
    _BLOCKS: {"up": "the system works while working blocks join its two ends", **_OTHER_BLOCKS},
    _FAULT_TREE: {
        "up": "each box is a failure; circles are basic events, and triangles are drawn elsewhere",
        **_OTHER_BLOCKS,
    },
}


@dataclass(frozen=True)
class Scene:
    """`notes` start at the left of their boxes; `captions` are centred on their points.

    `title` and `key`, which says what the shape of each status means, are for a caption.
    `frames` surround groups of blocks. `symbols` are hollow outlines, and `heads` solid ones.
    """

    states: list[StateShape] = field(default_factory=list)
    arrows: list[tuple[Link, ArrowShape]] = field(default_factory=list)
    initial_marks: list[ArrowShape] = field(default_factory=list)
    notes: list[tuple[Box, tuple[TextLine, ...]]] = field(default_factory=list)
    wires: list[tuple[Point, ...]] = field(default_factory=list)
    captions: list[tuple[Point, TextLine]] = field(default_factory=list)
    title: str = "State diagram"
    key: dict[str, str] = field(default_factory=_STATE_KEY.copy)
    frames: list[Box] = field(default_factory=list)
    symbols: list[Polyline] = field(default_factory=list)
    heads: list[Polyline] = field(default_factory=list)
    subscripted: frozenset[str] = frozenset()
    """The parameters, such as n_w, that are to be typeset where the lines of text name them."""
    titled_frames: list[FrameShape] = field(default_factory=list)
    """Those of a state diagram, which lie behind everything else."""

    @property
    def bounds(self) -> Box:
        arrows = [*(shape for _, shape in self.arrows), *self.initial_marks]
        boxes = [state.box for state in self.states] + [box for box, _ in self.notes] + self.frames
        boxes += [frame.box for frame in self.titled_frames] + [arrow.label_box for arrow in arrows]
        boxes += [Box(point.real, point.imag, 0, 0) for arrow in arrows for point in arrow.polyline()]
        boxes += [Box(*point, 0, 0) for wire in (*self.wires, *self.symbols) for point in wire]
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
        for link in links_of(model)
    ]
    marks = geometry.initial_marks(
        (states[state] for state in sorted(geometry.initial_states(model))), arrows
    )
    notes = [geometry.note_shape(note) for note in model.notes if note.text.strip() and not note.size]
    frames = sorted((frame_shape(note) for note in model.notes if note.size), key=lambda frame: frame.depth)
    return Scene(list(states.values()), arrows, marks, notes, titled_frames=frames)


def fault_tree_scene(model: Model) -> Scene:
    if model.system is None:
        raise ModelError("a state diagram has no fault tree. Only a system of blocks can be drawn as one.")
    return _scene_of_blocks(fault_tree(as_events(_items(model))), model, _FAULT_TREE)


def report_scenes(model: Model) -> tuple[list[Scene], list[Scene]]:
    """The sheets of the model's own diagram, and those of its fault tree, if that has more to tell.

    A state diagram is never split. A drawing that would take too many sheets has none.
    """
    if model.system is None:
        return [scene_of(model)], []
    root = _items(model)
    # Groups in series only add OR gates to an OR gate.
    has_logic = any(item.children and item.logic != "series" for item in root.walk())
    trees = sheets(as_events(root), fault_tree) if has_logic else []
    return _sheet_scenes(sheets(root, block_diagram), model, _BLOCKS), _sheet_scenes(
        trees, model, _FAULT_TREE
    )


def _sheet_scenes(parts: list[Sheet], model: Model, title: str) -> list[Scene]:
    if len(parts) == 1:
        return [_scene_of_blocks(parts[0].drawing, model, title)]
    return [
        replace(
            _scene_of_blocks(drawing, model, title, is_first=number == 1),
            title=f"{title}, sheet {number} of {len(parts)}{subject and ': '}{subject}",
        )
        for number, (subject, drawing) in enumerate(parts, 1)
    ]


def _items(model: Model) -> Item:
    require_shallow(model.system)
    if not (root := items_of(in_symbols(model))).children:
        raise ModelError("the model has nothing to draw. Add a block first.")
    return root


def _block_scene(model: Model) -> Scene:
    return _scene_of_blocks(block_diagram(_items(model)), model, _BLOCKS)


def _scene_of_blocks(drawing: Drawing, model: Model, title: str, is_first: bool = True) -> Scene:
    """The first sheet carries the key, and says what holds for all the blocks."""
    scene = Scene(
        states=[shape for card in drawing.cards for shape in card.shapes()],
        notes=[(Box(f.title_left - 12, f.box.top, 0, 0), (f.title,)) for f in drawing.frames],
        wires=[*drawing.wires, *(link.points for link in drawing.links)],
        captions=list(drawing.captions),
        title=title,
        key=_KEYS[title] if is_first else {},
        frames=[frame.box for frame in drawing.frames],
        symbols=drawing.symbols,
        heads=[link.head for link in drawing.links],
        subscripted=subscripted_names(model),
    )
    bounds = drawing.bounds
    summary = system_summary(model.system) if model.system and is_first else ""
    for row, text in enumerate(wrapped(summary, LABEL_SIZE, max(bounds.width, 300), 4)):
        scene.captions.append(
            ((bounds.centre[0], bounds.bottom + 18 + 16 * row), TextLine(text, 0, LABEL_SIZE))
        )
    return scene


_SCENES = {StateDiagram: _diagram_scene, BlockSystem: _block_scene}
