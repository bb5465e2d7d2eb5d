"""The first screen. It lies over the empty canvas, and gives way to anything that is drawn or opened."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QIcon, QKeyEvent, QMouseEvent, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from relgui.gui.files import FileCommands, recent_paths
from relgui.gui.shell.examples import Example, read_example, thumbnail
from relgui.gui.theme import icon
from relgui.gui.widgets.fields import heading, plain_label, plain_tooltip
from relgui.gui.widgets.later import later
from relgui.shipped_files import example_paths

_THUMBNAIL = QSize(136, 64)
_MARGIN = 14
_MOST_RECENT = 4
_PATH = Qt.ItemDataRole.UserRole
# The window answers the mouse between one example and the next.
_PAUSE_MILLISECONDS = 15


class _Files(QListWidget):
    """One click or Enter chooses a file."""

    chosen = Signal(Path)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.itemClicked.connect(self._choose)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentItem():
            self._choose(self.currentItem())
        else:
            super().keyPressEvent(event)

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(Path(item.data(_PATH)))


class StartScreen(QWidget):
    dismissed = Signal()

    def __init__(self, files: FileCommands) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._unread = list(example_paths().values())
        self._read: list[Example] = []
        self._reading = False
        self.buttons = [
            _button("State diagram", "graph-outline", "Draw states and arrows", self.dismiss),
            _button(
                "Block diagram", "view-agenda-outline", "Blocks in series and parallel, or a fault tree",
                files.new_block_system,
            ),
            _button("Open…", "folder-open-outline", "Open a model file", files.open),
            _button("Import…", "import", "Read an equipment list, a table or a drawing", files.import_file),
        ]  # fmt: skip
        self.recent, self.examples = _Files("Recent files"), _Files("Examples")
        self._choices = QGridLayout()
        self._list_recent()
        self._lay_out()
        for choices in (self.recent, self.examples):
            choices.chosen.connect(files.open_path)
        files.document.changed.connect(self.dismiss)

    def dismiss(self) -> None:
        if not self.isHidden():
            self.hide()
            self.dismissed.emit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """The rest of a drag from the palette goes to the canvas underneath. The window takes files."""
        if not event.mimeData().hasUrls():
            self.dismiss()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.dismiss()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._reading:  # Only now, so that the window is up before any example is read.
            self._reading = True
            later(self, self._add_example, _PAUSE_MILLISECONDS)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The buttons stand in one row, or where that would cut their texts in two rows."""
        widest = max(button.sizeHint().width() for button in self.buttons) + self._choices.spacing()
        columns = len(self.buttons) if len(self.buttons) * widest + 2 * _MARGIN <= self.width() else 2
        for place, button in enumerate(self.buttons):
            self._choices.removeWidget(button)
            self._choices.addWidget(button, *divmod(place, columns))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            for row, example in enumerate(self._read):
                self.examples.item(row).setIcon(self._picture(example))
        super().changeEvent(event)

    def _lay_out(self) -> None:
        gallery = self.examples
        gallery.setViewMode(QListWidget.ViewMode.IconMode)
        gallery.setMovement(QListWidget.Movement.Static)
        gallery.setResizeMode(QListWidget.ResizeMode.Adjust)
        gallery.setIconSize(_THUMBNAIL)
        gallery.setGridSize(_THUMBNAIL + QSize(14, 3 * self.fontMetrics().height() + 10))
        gallery.setWordWrap(True)
        column = QVBoxLayout(self)
        column.setContentsMargins(_MARGIN, _MARGIN, _MARGIN, 0)
        column.addWidget(heading("Start a model"))
        column.addLayout(self._choices)
        column.addWidget(plain_label("Or just drag a state here from the palette.", wrap=True, muted=True))
        for files in filter(lambda files: files is gallery or files.count(), (self.recent, gallery)):
            column.addSpacing(6)
            column.addWidget(heading(files.accessibleName()))
            column.addWidget(files, int(files is gallery))

    def _list_recent(self) -> None:
        # Whether they still exist is not asked: a network drive can take seconds to answer.
        for path in recent_paths()[:_MOST_RECENT]:
            item = QListWidgetItem(icon("file-outline"), f"{path.name}   ({path.parent})", self.recent)
            item.setData(_PATH, str(path))
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setFixedHeight(self.recent.count() * self.recent.sizeHintForRow(0) + 2)

    def _add_example(self) -> None:
        if not self._unread or self.isHidden():
            return
        example = read_example(self._unread.pop(0))
        row = sum(other.order < example.order for other in self._read)
        self._read.insert(row, example)
        item = QListWidgetItem(self._picture(example), example.model.title)
        item.setData(_PATH, str(example.path))
        item.setSizeHint(self.examples.gridSize() - QSize(4, 4))
        item.setToolTip(plain_tooltip(f"{example.group}\n{example.model.description}"))
        self.examples.insertItem(row, item)
        later(self, self._add_example, _PAUSE_MILLISECONDS)

    def _picture(self, example: Example) -> QIcon:
        return QIcon(thumbnail(example.model, _THUMBNAIL, self.devicePixelRatioF()))


def _button(text: str, icon_name: str, tip: str, run: Callable[[], object]) -> QPushButton:
    button = QPushButton(icon(icon_name, "accent"), text, autoDefault=True)
    button.setToolTip(tip)
    button.setStatusTip(tip)
    button.setMinimumHeight(40)
    button.clicked.connect(lambda: run())
    return button
