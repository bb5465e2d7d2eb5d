"""A map of a large diagram, which shows the part in view and moves it."""

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap, QTransform

from relgui.drawing import geometry, style
from relgui.gui.canvas.surface import painting
from relgui.gui.canvas.surface.paper import FloatingPanel, Paper
from relgui.gui.canvas.surface.scene import DiagramScene

MIN_STATES = 20  # One finds one's way in a smaller diagram without a map.
_SIZE = QSize(170, 100)
_PADDING = 5
_OFF_EDGE = 20  # Clear of the scroll bars.


class Minimap(FloatingPanel):
    """It shows only while some states are out of sight."""

    def __init__(self, paper: Paper, diagram: DiagramScene) -> None:
        super().__init__(paper)
        self.diagram = diagram
        self._whole: geometry.Box | None = None
        self._to_map = QTransform()
        self._picture: QPixmap | None = None
        self.setFixedSize(_SIZE)
        self.setAccessibleName("Map of the diagram")
        self.setToolTip("Click or drag to move the view")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        paper.moved.connect(self._place)

    def refresh(self) -> None:
        states = self.diagram.states.values()
        self._picture = self._whole = None
        if len(states) >= MIN_STATES:
            self._whole = whole = geometry.enclosing(figure.shape.box for figure in states)
            room = QRectF(self.rect()).adjusted(_PADDING, _PADDING, -_PADDING, -_PADDING)
            scale = min(room.width() / whole.width, room.height() / whole.height)
            shift = room.center() - QPointF(*whole.centre) * scale
            self._to_map = QTransform(scale, 0, 0, scale, shift.x(), shift.y())
        self._place()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            goal = self._to_map.inverted()[0].map(event.position())
            step = (goal - QPointF(*self.paper.visible_box().centre)) * self.paper.zoom
            self.paper.pan(step.x(), step.y())

    def paintEvent(self, event: QPaintEvent) -> None:
        self._picture = self._picture or self._draw()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.setPen(painting.accent())
            painter.setBrush(painting.accent(0.12))
            painter.drawRect(self._to_map.mapRect(QRectF(*self.paper.visible_box())))
        super().paintEvent(event)

    def _place(self) -> None:
        room = self.paper.viewport().size()
        self.move(room.width() - self.width() - _OFF_EDGE, room.height() - self.height() - _OFF_EDGE)
        is_wanted = self._whole is not None and not self.paper.visible_box().holds(self._whole)
        self.setVisible(is_wanted and room.height() >= 2 * self.height())
        self.update()

    def _draw(self) -> QPixmap:
        scheme, picture = painting.scheme(), QPixmap(_SIZE * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(QColor(style.paper_colour(scheme)))
        ends = (self.diagram.ends(arrow.link) for arrow in self.diagram.arrows.values())
        faint = QColor(style.text_colour(scheme))
        faint.setAlphaF(0.15)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(self._to_map)
            painter.setPen(painting.pen(faint, 0, cosmetic=True))
            painter.drawLines([QLineF(*source.centre, *target.centre) for source, target in ends])
            for shape in (figure.shape for figure in self.diagram.states.values()):
                looks = style.state_style(shape.status, scheme, shape.colour)
                painter.setPen(painting.pen(looks.outline, 0, cosmetic=True))
                painter.setBrush(QColor(looks.fill))
                painter.drawPath(painting.outline_path(shape))
        return picture
