"""A state diagram for a page: tighter, turned, or with ids and a key, rather than smaller."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from string import ascii_lowercase

from relgui.drawing import frames, geometry
from relgui.drawing.geometry import Box, StateShape
from relgui.drawing.layout.arrange import routed
from relgui.drawing.links import Link
from relgui.drawing.printing import key
from relgui.drawing.printing.clashes import clashes, is_clear
from relgui.drawing.printing.room import Room
from relgui.drawing.printing.spacing import Spacing, spacing
from relgui.drawing.scene import Scene, scene_of
from relgui.drawing.style import ID_SIZE, LABEL_SIZE
from relgui.model.elements import Point
from relgui.model.expressions.typeset import Run, plain_runs
from relgui.model.model import Model
from relgui.model.symbols import subscripted_names

# A larger diagram cannot be read on a page however it is spaced, and each try would take seconds.
_MOST_STATES, _MOST_ARROWS = 60, 150
_KEYED_FROM = 70, 28  # Pixels. Long labels of arrows may move to the key, and then all but the shortest.
_MENDABLE = 5  # Routing afresh takes seconds, and does not clear more clashes than this.
_FOR_ROUTES = 70  # Pixels first allowed, each way, for what passes outside the states.
_TRIES = 3
_BARE_ROWS = 0.8  # States with ids alone are lower, so their rows can be closer.
_TURNED_COLUMNS, _TURNED_ROWS = 1.8, 0.55  # States are wider than high, so turning changes the spacing.


@dataclass(frozen=True)
class _Way:
    """The labels of arrows that are longer than `keyed_from` pixels move to the key."""

    ids: bool
    keyed_from: float
    turned: bool


def fitted_states(model: Model, room: Room, labels: str = "") -> Scene:
    """The first of the ways that fits with no more clashes than were drawn, or else the nearest to that.

    `labels` is "full", "ids", or nothing for either. Only a diagram that has no positions is ever turned.
    """
    may_turn = not any(state.position for state in model.states)
    drawn = scene_of(model)
    is_large = len(drawn.states) > _MOST_STATES or len(drawn.arrows) > _MOST_ARROWS
    if labels != "ids" and (is_large or room.share(drawn) >= 1):
        return drawn
    fitter = _Fitter(model, drawn, room)
    if is_large:
        return fitter.in_place()
    allowed = clashes(drawn)
    tried = [] if labels == "ids" else [(0, drawn)]
    ways = list(fitter.ways(labels, may_turn))
    ways = [way for way in ways if fitter.tightest(way) >= 1] or [max(ways, key=fitter.tightest)]
    for way in ways:
        for scene in fitter.scenes(way):
            tried.append((max(0, clashes(scene) - allowed), scene))
            if not tried[-1][0] and room.share(scene) >= 1:
                return scene
            if tried[-1][0] > _MENDABLE and way is not ways[-1]:
                break
    # A clash is as bad as lettering that is a tenth too small.
    return max(tried, key=lambda entry: min(room.share(entry[1]), 1) - 0.1 * entry[0])[1]


class _Fitter:
    def __init__(self, model: Model, drawn: Scene, room: Room) -> None:
        self.model, self.drawn, self.room = model, drawn, room
        self.shapes = {state.id: shape for state, shape in zip(model.states, drawn.states, strict=True)}
        self.labels = {state.id: state.label for state in model.states}
        self.starts = sorted(geometry.initial_states(model))

    def ways(self, labels: str, may_turn: bool) -> Iterator[_Way]:
        """From the least change to the greatest."""
        has_labels = any(map(str.strip, self.labels.values()))
        ids = {"": [False, True][: 1 + has_labels], "full": [False], "ids": [True]}[labels]
        by_count = {len(self._letters(length)): length for length in reversed((math.inf, *_KEYED_FROM))}
        keyed = [math.inf] if labels == "full" else sorted(by_count.values(), reverse=True)
        return (_Way(*way) for way in product(ids, keyed, [False, True][: 1 + may_turn]))

    def tightest(self, way: _Way) -> float:
        """About the share of the wanted lettering that this way can reach."""
        shapes, links = self._parts(way)
        move = spacing(shapes, links, (0, 0), (1, 1))
        box = geometry.enclosing(shape.moved_to(move(shape.centre)).box for shape in shapes.values())
        width, height = self._size(way)
        return min(width / (box.width + _FOR_ROUTES), height / box.height)

    def scenes(self, way: _Way) -> Iterator[Scene]:
        """With the arrows bent as they were drawn, and then routed afresh."""
        width, height = self._size(way)
        for keeps_bends in (False,) if way.turned else (True, False):
            size = width - _FOR_ROUTES, height - _FOR_ROUTES
            for _ in range(_TRIES):
                scene = self._scene(way, size, keeps_bends)
                box, states = scene.bounds, geometry.enclosing(state.box for state in scene.states)
                excess = box.width - width, box.height - height
                if max(excess) <= 0 or states.width > size[0] + 1 or states.height > size[1] + 1:
                    break
                size = (
                    states.width - excess[0] - 4 if excess[0] > 0 else size[0],
                    states.height - excess[1] - 4 if excess[1] > 0 else size[1],
                )
            yield scene

    def in_place(self) -> Scene:
        """Ids alone, with nothing moved."""
        way = _Way(ids=True, keyed_from=math.inf, turned=False)
        scene = self._drawn(*self._parts(way))
        return self._with_key(replace(scene, notes=self.drawn.notes), way)

    def _letters(self, length: float) -> dict[tuple[Run, ...], str]:
        """What stands for each label that is longer."""
        long = (link.label for link, _ in self.drawn.arrows if geometry.label_size(link)[0] > length)
        free = (
            sign
            for sign in ascii_lowercase
            if sign not in self.shapes and not self.model.find_parameter(sign)
        )
        return dict(zip(dict.fromkeys(long), (f"({sign})" for sign in free), strict=False))

    def _size(self, way: _Way) -> Point:
        has_labels = any(self.labels.values()) and not way.ids
        has_captions = any(link.caption for link, _ in self.drawn.arrows)
        return self.room.pixels(LABEL_SIZE if has_labels or has_captions else ID_SIZE)

    def _parts(self, way: _Way) -> tuple[dict[str, StateShape], list[Link]]:
        shapes = {
            state: key.bare(shape) if way.ids else key.narrow(shape, self.labels[state])
            for state, shape in self.shapes.items()
        }
        if way.turned:
            shapes = {
                state: shape.moved_to((_TURNED_COLUMNS * shape.centre[1], _TURNED_ROWS * shape.centre[0]))
                for state, shape in shapes.items()
            }
        letters = self._letters(way.keyed_from)
        return shapes, [
            replace(link, label=(Run(letters[link.label]),)) if link.label in letters else link
            for link, _ in self.drawn.arrows
        ]

    def _scene(self, way: _Way, size: Point, keeps_bends: bool) -> Scene:
        shapes, links = self._parts(way)
        move = spacing(shapes, links, size, (1, _BARE_ROWS if way.ids else 1))
        shapes = {state: shape.moved_to(move(shape.centre)) for state, shape in shapes.items()}
        links = [replace(link, bends=self._bends(link, shapes, move), label_at=None) for link in links]
        scene = self._drawn(shapes, routed(shapes, links, self.starts, keeps_bends))
        framed = frames.refitted(self.drawn.titled_frames, self.drawn.states, scene.states)
        scene = replace(scene, titled_frames=list(filter(None, framed)))
        for box, lines in map(key.as_large_as_ids, self.drawn.notes):
            box = Box(*move(box[:2]), box.width, box.height)
            bounds = scene.bounds
            if way.turned or box.left < bounds.left or box.right > bounds.right or not is_clear(box, scene):
                box = box._replace(left=bounds.centre[0] - box.width / 2, top=bounds.bottom)
            scene.notes.append((box, lines))
        return self._with_key(scene, way)

    def _bends(self, link: Link, shapes: dict[str, StateShape], move: Spacing) -> tuple[Point, ...]:
        """An arc keeps its bow. A corner moves with the states, and one outside them all stays outside."""
        if len(link.bends) < 2:
            return link.bends
        old, new = (
            [each[end].centre for end in (link.source, link.target)] for each in (self.shapes, shapes)
        )
        return tuple(geometry.to_frame(move(geometry.from_frame(bend, *old)), *new) for bend in link.bends)

    def _drawn(self, shapes: dict[str, StateShape], links: list[Link]) -> Scene:
        arrows = [(k, geometry.arrow_shape(k, shapes[k.source], shapes[k.target])) for k in links]
        return replace(
            self.drawn,
            states=list(shapes.values()),
            arrows=arrows,
            initial_marks=geometry.initial_marks((shapes[state] for state in self.starts), arrows),
            notes=[],
        )

    def _with_key(self, scene: Scene, way: _Way) -> Scene:
        entries = [(state, label) for state, label in self.labels.items() if way.ids and label.strip()]
        entries += [(letter, plain_runs(label)) for label, letter in self._letters(way.keyed_from).items()]
        bounds = scene.bounds
        width = max(bounds.width, min(self._size(way)[0], 2 * bounds.width)) - 20
        notes = [*scene.notes, *key.key_below(entries, bounds, width)]
        return replace(scene, notes=notes, subscripted=subscripted_names(self.model))
