"""What a drag on the block editor's paper does. One of these owns the mouse until its button is let go."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Qt

from relgui.drawing.blocks import spots
from relgui.drawing.blocks.shapes import Drawing, Port
from relgui.drawing.geometry import Box, enclosing
from relgui.gui.canvas.surface import painting
from relgui.gui.editors.blocks.painter import PlantPainter
from relgui.gui.editors.blocks.plant import OpenPlant
from relgui.model.blocks.outline import edits, parts
from relgui.model.blocks.outline.nodes import Entry
from relgui.model.elements import Point

Keys = Qt.KeyboardModifier

_BESIDE_POINTER = 32


@dataclass
class Drag(ABC):
    plant: OpenPlant
    drawing: Drawing
    start: Point

    def __post_init__(self) -> None:
        self.move(self.start, Keys.NoModifier)

    def move(self, point: Point, keys: Keys) -> None:
        self.point, self.keys = point, keys

    @abstractmethod
    def paint(self, painter: PlantPainter, zoom: float) -> None: ...

    @abstractmethod
    def finish(self) -> None: ...


class _Placing(Drag):
    """Shows where the members would land."""

    def landing(self) -> spots.Landing:
        find: Callable[[Drawing, Point], spots.Landing]
        find = spots.landing_in_tree if self.plant.document.as_fault_tree else spots.landing_in_diagram
        return find(self.drawing, self.point)

    def words(self, landing: spots.Landing) -> str:
        return landing.words

    def paint(self, painter: PlantPainter, zoom: float) -> None:
        landing = self.landing()
        if words := self.words(landing):
            painter.line(landing.mark, painting.accent(), 4 / zoom)
            painter.lettered = True
            x, y = self.point
            away = -1 if landing.spot.first else 1  # So that the words do not hide the block that they name.
            painter.tag(words, (x, y + away * _BESIDE_POINTER / zoom), painting.accent(), 12 / zoom)


@dataclass
class Adding(_Placing):
    """From the palette."""

    entry: Entry

    def finish(self) -> None:
        self.plant.add(self.entry, self.landing().spot)


class Moving(_Placing):
    """The selection. With Ctrl it is copied, and with Shift the same blocks are drawn again."""

    @property
    def _verb(self) -> str:
        return (
            "Draw again"
            if self.keys & Keys.ShiftModifier
            else "Copy"
            if self.keys & Keys.ControlModifier
            else ""
        )

    def words(self, landing: spots.Landing) -> str:
        if self._verb:
            return f"{self._verb}: {landing.words[:1].lower()}{landing.words[1:]}"
        onto_itself = any(landing.spot.path[: len(path)] == path for path in self.plant.selected)
        return "" if onto_itself else landing.words

    def finish(self) -> None:
        plant, spot = self.plant, self.landing().spot
        if self._verb:
            part = parts.copied(plant.document.model, plant.selected)
            plant.edit(self._verb, parts.paste, part, spot, again=bool(self.keys & Keys.ShiftModifier))
        else:
            plant.edit("Move blocks", edits.move, plant.selected, spot)


class Band(Drag):
    """Selects the cards that it touches, and the groups that it holds whole."""

    @property
    def box(self) -> Box:
        return enclosing([Box(*self.start, 0, 0), Box(*self.point, 0, 0)])

    def paint(self, painter: PlantPainter, zoom: float) -> None:
        painter.highlight(self.box, (4, 3))

    def finish(self) -> None:
        box = self.box
        paths = {card.item.path for card in self.drawing.cards if card.box.overlaps(box)} - {()}
        paths |= {frame.item.path for frame in self.drawing.frames if enclosing([box, frame.box]) == box}
        if self.keys & (Keys.ControlModifier | Keys.ShiftModifier):
            paths.update(self.plant.selected)
        self.plant.select(sorted(p for p in paths if not any(p[:n] in paths for n in range(len(p)))))


@dataclass
class Linking(Drag):
    """From the dot behind a member of a network to another member."""

    port: Port

    def _target(self) -> str | None:
        target = spots.link_target(self.drawing, self.port, self.point)
        return None if target == self.port.name else target

    def paint(self, painter: PlantPainter, zoom: float) -> None:
        painter.line((self.port.point, self.point), painting.accent(), 2)
        if target := self._target():
            x, y = self.point
            painter.tag(f"{self.port.name} → {target}", (x, y - _BESIDE_POINTER), painting.accent())

    def finish(self) -> None:
        if target := self._target():
            self.plant.edit("Draw link", edits.link, self.port.path, self.port.name, target)
