"""Drives a canvas with mouse and key events, in the diagram's own coordinates."""

from PySide6.QtCore import QEvent, QLibraryInfo, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QVBoxLayout, QWidget

from relgui.gui.canvas.view import CanvasView
from relgui.gui.document import Document

Key, Keys, Button = Qt.Key, Qt.KeyboardModifier, Qt.MouseButton
TAKES_FRACTIONS = QLibraryInfo.version().segments() >= [6, 12]  # Before, a drag entered at whole pixels.
PLAIN = Keys.NoModifier


class User:
    def __init__(self, model=None):
        self.document = Document(model)
        self.view = CanvasView(self.document)
        self.other_field = QLineEdit()
        self.window = QWidget()
        column = QVBoxLayout(self.window)
        column.addWidget(self.view)
        column.addWidget(self.other_field)
        self.window.resize(1000, 700)
        self.window.show()
        self.window.activateWindow()
        QTest.qWaitForWindowActive(self.window)
        self.view.setFocus()

    @property
    def model(self):
        return self.document.model

    @property
    def steps(self):
        return [step.label for step in self.document.history.done]

    @property
    def prompt(self):
        """The caption of the open inline field, if there is one."""
        prompt = self.view.entry.editor.prompt
        return prompt and prompt.caption

    def at(self, point):
        return self.view.mapFromScene(QPointF(*point))

    def centre(self, state_id):
        return self.model.state(state_id).position

    def rim(self, state_id, side="right"):
        return getattr(self.view.diagram.states[state_id].shape.box, side), self.centre(state_id)[1]

    def shape(self, key):
        return self.view.diagram.arrows[key].shape

    def on_line(self, key):
        points = self.shape(key).polyline()
        return points[len(points) // 3].real, points[len(points) // 3].imag

    def click(self, point, keys=PLAIN):
        QTest.mouseClick(self.view.viewport(), Button.LeftButton, keys, self.at(point))

    def double_click(self, point):
        self.click(point)
        QTest.mouseDClick(self.view.viewport(), Button.LeftButton, PLAIN, self.at(point))

    def hold(self, *points, keys=PLAIN, button=Button.LeftButton):
        first, *rest = map(self.at, points)
        QTest.mousePress(self.view.viewport(), button, keys, first)
        for position in rest:
            QTest.mouseMove(self.view.viewport(), position)
        return lambda: QTest.mouseRelease(self.view.viewport(), button, keys, rest[-1])

    def drag(self, *points, **options):
        self.hold(*points, **options)()

    def drop(self, mime, point):
        """Returns whether the canvas took it."""
        details = Qt.DropAction.CopyAction, mime, Button.LeftButton, PLAIN
        position = QPointF(self.at(point))
        entering = QDragEnterEvent(position if TAKES_FRACTIONS else position.toPoint(), *details)
        QApplication.sendEvent(self.view.viewport(), entering)
        if entering.isAccepted():
            QApplication.sendEvent(self.view.viewport(), QDropEvent(position, *details))
        return entering.isAccepted()

    def press(self, key, keys=PLAIN):
        QTest.keyClick(QApplication.focusWidget(), key, keys)

    def type(self, text):
        for letter in text:  # QTest types only ASCII.
            event = QKeyEvent(QEvent.Type.KeyPress, ord(letter.upper()), PLAIN, letter)
            QApplication.sendEvent(QApplication.focusWidget(), event)

    def enter(self, text):
        self.type(text)
        self.press(Key.Key_Return)
