"""Paints a drawing of blocks, with its selection, tints and marks."""

from collections.abc import Collection, Iterable
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from relgui.drawing import style
from relgui.drawing.blocks.items import NO_RATE
from relgui.drawing.blocks.shapes import Card, Drawing, Frame
from relgui.drawing.geometry import Box, TextLine
from relgui.gui.canvas.surface import painting
from relgui.gui.editors.blocks.plant import OpenPlant
from relgui.gui.theme import tone
from relgui.model.blocks.tree import INLET, OUTLET
from relgui.model.elements import Point

# Further out than the first, a card shows only its name, in letters that keep their size on the screen.
_DETAILED_ZOOM, _NAMED_ZOOM = 0.42, 0.2
_SMALLEST_LETTERS = 8
_DEEPEST_TINT = 0.45
_PORT_RADIUS = 4
_DIMMED = 0.45
_FAULT_DASHES = (3, 2)


def toggle_box(frame: Frame) -> Box:
    """The sign in a frame's header that collapses the group."""
    return Box(frame.box.left + 3, frame.box.top + 3, 16, 16)


def share_text(share: float) -> str:
    return f"{100 * share:.0f}%" if share >= 0.095 else f"{100 * share:.1f}%" if share >= 5e-4 else "<0.1%"


class PlantPainter:
    """For one repaint, of the part `sight` of the paper."""

    def __init__(self, painter: QPainter, plant: OpenPlant, sight: Box, zoom: float) -> None:
        self.painter, self.plant, self.sight = painter, plant, sight.grown(20)
        self.zoom, self.lettered = zoom, zoom >= _NAMED_ZOOM
        self.scheme = painting.scheme()
        self.ink, self.paper = QColor(style.text_colour(self.scheme)), QColor(style.paper_colour(self.scheme))
        self.selected = set() if plant.link else set(plant.selected)
        self._largest_share = max(plant.shares.values(), default=0)
        self._fonts: dict[tuple[float, bool], QFont] = {}

    def drawing(self, drawing: Drawing, single_points: Collection[str]) -> None:
        painter = self.painter
        # From afar there are many shapes, and plain upright ones are painted in half the time.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.zoom >= _DETAILED_ZOOM)
        for frame in drawing.frames:
            if frame.box.overlaps(self.sight):
                self._frame(frame)
        wire_pen = painting.pen(self.ink, max(1.3, 1 / self.zoom))
        wire_pen.setCapStyle(Qt.PenCapStyle.SquareCap)
        painter.setPen(wire_pen)
        painter.drawLines([QLineF(*start, *end) for wire in drawing.wires for start, end in pairwise(wire)])
        painter.setBrush(self.paper)
        for symbol in drawing.symbols:
            if Box.around(symbol[0], 100, 100).overlaps(self.sight):
                painter.drawPolygon(painting.polygon(symbol))
        for at, line in drawing.captions:
            self.text(line, at, self.ink)
        twins = {card.item.name for card in drawing.cards if card.item.path in self.selected}
        for card in drawing.cards:
            if card.box.overlaps(self.sight):
                self._card(card, card.item.name in twins, card.item.name in single_points)
        self._links(drawing)

    def text(self, line: TextLine, at: Point, colour: QColor, centred: bool = True) -> None:
        if self.lettered:
            self.painter.setFont(self._font(line.size, line.bold))
            self.painter.setPen(colour)
            across = Qt.AlignmentFlag.AlignHCenter if centred else Qt.AlignmentFlag.AlignLeft
            flags = across | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
            self.painter.drawText(QRectF(at[0], at[1] + line.y, 0, 0), flags, line.text)

    def tag(self, words: str, centre: Point, colour: QColor, size: float = style.LABEL_SIZE) -> None:
        """Words on a filled label."""
        width = QFontMetricsF(self._font(size, True)).horizontalAdvance(words) + 10
        self._rectangle(Box.around(centre, width, size + 4), 4, colour)
        self.text(TextLine(words, 0, size, bold=True), centre, self.paper)

    def line(self, points: Iterable[Point], colour: QColor, width: float) -> None:
        self.painter.setPen(painting.pen(colour, width))
        self.painter.drawPolyline(painting.polygon(points))

    def highlight(self, box: Box, dashes: tuple[float, ...] = ()) -> None:
        self._rectangle(box, 7, painting.accent(0.08), painting.accent(), 2, dashes)

    def warning_sign(self, centre: Point) -> None:
        """Marks a single point of failure."""
        x, y = centre
        self.painter.setPen(painting.pen(self.paper, 1))
        self.painter.setBrush(tone("warning"))
        self.painter.drawPolygon(painting.polygon([(x, y - 9), (x + 9, y + 7), (x - 9, y + 7)]))
        self.text(TextLine("!", 1.5, 11, bold=True), centre, self.paper)

    def _frame(self, frame: Frame) -> None:
        muted = tone("muted")
        self._rectangle(frame.box, 6, _faint(muted, 0.045), _faint(muted, 0.55), 1)
        if self.plant.fault_of(frame.item):
            self._rectangle(frame.box, 6, _faint(muted, 0), tone("error"), 2, _FAULT_DASHES)
        if frame.item.path in self.selected:
            self.highlight(frame.box)
        if self.zoom < _DETAILED_ZOOM:
            return
        self.text(frame.title, (frame.title_left, frame.box.top), muted, centred=False)
        x, y = toggle_box(frame).centre
        self.line([(x - 4, y - 2), (x, y + 2), (x + 4, y - 2)], muted, 1.5)

    def _card(self, card: Card, is_twin: bool, is_single_point: bool) -> None:
        item, box, plant = card.item, card.box, self.plant
        is_lit, is_faulty = item.name in plant.lit, bool(plant.fault_of(item))
        share = plant.shares.get(item.name) if item.role in ("block", "shock") and not plant.lit else None
        if item.role == "folded" and not plant.lit:
            share = plant.largest_share_within(item.path)
        for shape in card.shapes():
            look = style.state_style("down" if is_lit else shape.status, self.scheme)
            if plant.lit or plant.shares or item.role != "block":  # Its fill may let the wires show through.
                self._rectangle(shape.box, shape.radius, self.paper)
            self.painter.setOpacity(_DIMMED if plant.lit and not is_lit else 1)
            fill, outline = QColor(look.fill), QColor(look.outline)
            if not is_lit and (plant.shares or item.role in ("group", "folded")):
                depth = _DEEPEST_TINT * share / self._largest_share if share and share > 0 else 0
                fill, outline = _faint(tone("error"), depth), tone("muted")
            if is_faulty:  # Unfilled, since a red fill says "down" or "much downtime".
                self._rectangle(shape.box, shape.radius, self.paper, tone("error"), 2, _FAULT_DASHES)
            else:
                self._rectangle(shape.box, shape.radius, fill, outline, look.outline_width)
        for line in card.lines if self.zoom >= _DETAILED_ZOOM else self._large_name(card):
            self.text(line, box.centre, tone("error") if line.text == NO_RATE else self.ink)
        self.painter.setOpacity(1)
        if item.path in self.selected or (is_twin and item.role != "group"):
            self.highlight(box.grown(3), () if item.path in self.selected else (4, 3))
        if share is not None and self.zoom >= _DETAILED_ZOOM:
            words, inset = ("worst ", 38) if item.role == "folded" else ("", 24)
            self.tag(words + share_text(share), (box.right - inset, box.bottom + 3), self.ink, 10)
        if is_single_point:
            self.warning_sign((box.left + 1, box.top))

    def _large_name(self, card: Card) -> list[TextLine]:
        size = round(_SMALLEST_LETTERS / self.zoom)
        if not self.lettered:
            return []
        metrics = QFontMetricsF(self._font(size, False))
        return [
            TextLine(
                metrics.elidedText(card.item.name, Qt.TextElideMode.ElideMiddle, card.box.width), 0, size
            )
        ]

    def _links(self, drawing: Drawing) -> None:
        painter = self.painter
        for link in drawing.links:
            chosen = (link.source, link.target) == self.plant.link and link.path in self.plant.selected
            colour = painting.accent() if chosen else self.ink
            self.line(link.points, colour, 3 if chosen else 1.3)
            painter.setPen(painting.NO_PEN)
            painter.setBrush(colour)
            painter.drawPolygon(painting.polygon(link.head))
        for port in drawing.ports:
            if port.name in (INLET, OUTLET):
                beside = port.point[0] + (2 if port.name == INLET else -5), port.point[1]
                self.text(TextLine(port.name, -16, 11), beside, tone("muted"))
            if port.name != OUTLET:
                painter.setPen(painting.pen(self.paper, 1))
                painter.setBrush(painting.accent())
                painter.drawEllipse(QPointF(*port.point), _PORT_RADIUS, _PORT_RADIUS)

    def _rectangle(
        self,
        box: Box,
        radius: float,
        fill: QColor,
        outline: QColor | None = None,
        width: float = 1,
        dashes: tuple[float, ...] = (),
    ) -> None:
        width = width if self.zoom >= _DETAILED_ZOOM else round(width) / self.zoom
        self.painter.setPen(painting.NO_PEN if outline is None else painting.pen(outline, width, dashes))
        self.painter.setBrush(fill)
        if self.zoom < _DETAILED_ZOOM:
            self.painter.drawRect(QRectF(*box))
        else:
            self.painter.drawRoundedRect(QRectF(*box), radius, radius)

    def _font(self, size: float, bold: bool) -> QFont:
        if (size, bold) not in self._fonts:
            font = self._fonts[size, bold] = QFont(list(style.FONT_FAMILIES))
            font.setPixelSize(round(size))
            font.setBold(bold)
            font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return self._fonts[size, bold]


def _faint(colour: QColor, opacity: float) -> QColor:
    faint = QColor(colour)
    faint.setAlphaF(opacity)
    return faint
