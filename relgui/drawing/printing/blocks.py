"""A block diagram or fault tree for a page: cards and gaps give up the width that no text needs."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from relgui.drawing.geometry import Box, StateShape, TextLine, enclosing
from relgui.drawing.lettering import text_width
from relgui.drawing.printing.room import Room, smallest_text
from relgui.drawing.printing.spacing import Stretch
from relgui.drawing.scene import Scene
from relgui.drawing.style import BOLD_WIDENING
from relgui.model.elements import Point

_TIGHTEST = 0.5  # Of a gap's width, so that wires and frames stay apart.
_PADDING = 10  # Pixels, on both sides of a card's text together.


def fitted_blocks(scene: Scene, room: Room) -> Scene:
    bounds = scene.bounds
    excess = bounds.width - room.pixels(smallest_text(scene))[0]
    if excess <= 0:
        return scene
    # Each stretch of x, with the share of its width that it must keep.
    needs = [(s.box, (_width(s.lines) + _PADDING) / s.width) for s in scene.states if s.lines]
    needs += [(Box(box.left, 0, _width(lines), 0), 1) for box, lines in scene.notes]
    needs += [(enclosing(Box(*p, 0, 0) for p in outline), 1) for outline in (*scene.symbols, *scene.heads)]
    drawing = enclosing(state.box for state in scene.states)
    needs += [(Box.around(at, _width([line]), 0), 1) for at, line in scene.captions if at[1] < drawing.bottom]
    old = np.unique([bounds.left, bounds.right, *(x for box, _ in needs for x in (box.left, box.right))])
    shares = np.full(len(old) - 1, _TIGHTEST)
    for box, share in needs:
        covered = slice(*np.searchsorted(old, [box.left, box.right]))
        shares[covered] = np.maximum(shares[covered], min(share, 1))
    spare = np.diff(old) * (1 - shares)
    # The margins do not shrink, so a little more is taken.
    widths = np.diff(old) - spare * min(1, (excess + _PADDING) / max(spare.sum(), 1))
    return _stretched(scene, Stretch(old.tolist(), [0, *widths.cumsum()]))


def _width(lines: Iterable[TextLine]) -> float:
    return max(text_width(line.text, line.size) * (BOLD_WIDENING if line.bold else 1) for line in lines)


def _stretched(scene: Scene, stretch: Stretch) -> Scene:
    def point(at: Point) -> Point:
        return stretch(at[0]), at[1]

    def box(old: Box) -> Box:
        return old._replace(left=stretch(old.left), width=stretch(old.right) - stretch(old.left))

    def card(shape: StateShape) -> StateShape:
        return replace(shape, centre=box(shape.box).centre, width=box(shape.box).width)

    return replace(
        scene,
        states=list(map(card, scene.states)),
        notes=[(box(place), lines) for place, lines in scene.notes],
        captions=[(point(at), line) for at, line in scene.captions],
        frames=list(map(box, scene.frames)),
        wires=[tuple(map(point, wire)) for wire in scene.wires],
        symbols=[tuple(map(point, outline)) for outline in scene.symbols],
        heads=[tuple(map(point, outline)) for outline in scene.heads],
    )
