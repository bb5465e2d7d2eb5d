"""The manual's window, which shows and searches the pages that ship with the program."""

from collections.abc import Iterator
from functools import lru_cache

from PySide6.QtCore import QRegularExpression, QSignalBlocker, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeySequence,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QTextBrowser,
    QTextEdit,
    QWidget,
)

from relgui.gui.shell.command_search import ArrowKeys
from relgui.gui.shell.manual_pages import Page, anchor_of, read_pages, search, word_pattern
from relgui.gui.shell.windows import bring_forward
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.room import resize_within_screen
from relgui.shipped_files import MANUAL

_MARGIN, _LIST_WIDTH, _CELL_PADDING = 16, 240, 4
_MARKER = QColor(255, 200, 0, 110)  # Translucent, so that it suits both themes.
_PICTURES_KEPT = 16  # Those of a few pages, since a search opens one at every key.
_TARGET = Qt.ItemDataRole.UserRole


class PageView(QTextBrowser):
    """Qt's Markdown has no anchors at headings, and lets a picture be wider than the page."""

    def __init__(self) -> None:
        super().__init__(openExternalLinks=True)
        self.setAccessibleName("Page of the manual")
        self.document().setDocumentMargin(_MARGIN)
        self._words: list[str] = []

    def doSetSource(self, url: QUrl | str, type: QTextDocument.ResourceType) -> None:  # type: ignore[override]
        super().doSetSource(url, type)
        self._tidy()
        self._fit_pictures()
        self.mark(self._words)
        self._scroll_to(QUrl(url).fragment())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def mark(self, words: list[str]) -> None:
        self._words, marks = words, []
        for word in words:
            options = QRegularExpression.PatternOption
            pattern = QRegularExpression(word_pattern(word), options.UseUnicodePropertiesOption)
            found = QTextCursor(self.document())
            while not (found := self.document().find(pattern, found)).isNull():
                marks.append(mark := QTextEdit.ExtraSelection())
                mark.cursor = found
                mark.format.setBackground(_MARKER)
        self.setExtraSelections(marks)

    def _blocks(self) -> Iterator[QTextBlock]:
        return map(self.document().findBlockByNumber, range(self.document().blockCount()))

    def _scroll_to(self, anchor: str) -> None:
        for block in self._blocks():
            if block.blockFormat().headingLevel() > 1 and anchor_of(block.text()) == anchor:
                layout = self.document().documentLayout()
                layout.documentSize()  # Finishes the layout, which Qt otherwise does bit by bit.
                self.verticalScrollBar().setValue(round(layout.blockBoundingRect(block).top()) - _MARGIN // 2)
                return

    def _tidy(self) -> None:
        """Room round headings and in cells, and code that wraps where the page is narrow."""
        whole = QTextCursor(self.document())
        whole.beginEditBlock()
        for block in self._blocks():
            looks = block.blockFormat()
            looks.setNonBreakableLines(False)
            if looks.headingLevel() > 1:
                looks.setTopMargin(_MARGIN)
                looks.setBottomMargin(_CELL_PADDING)
            if looks.hasProperty(QTextFormat.Property.BlockCodeFence):
                looks.setLeftMargin(_MARGIN)
            QTextCursor(block).setBlockFormat(looks)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                cells = table.format()
                cells.setCellPadding(_CELL_PADDING)
                cells.setBorderCollapse(True)
                cells.setBorderBrush(self.palette().mid())
                cells.setTopMargin(_MARGIN / 2)
                cells.setBottomMargin(_MARGIN / 2)
                table.setFormat(cells)
        whole.endEditBlock()

    def _fit_pictures(self) -> None:
        document = self.document()
        room = self.width() - self.verticalScrollBar().sizeHint().width() - 2 * _MARGIN - 8
        names = {each.toImageFormat().name() for each in document.allFormats() if each.isImageFormat()}
        for name in names:
            picture = _scaled_picture(name, room, self.devicePixelRatioF())
            place = document.baseUrl().resolved(QUrl(name))
            document.addResource(QTextDocument.ResourceType.ImageResource, place, picture)
        if names:
            document.markContentsDirty(0, document.characterCount())


@lru_cache(maxsize=_PICTURES_KEPT)
def _scaled_picture(name: str, room: int, ratio: float) -> QImage:
    """Scaled here, since Qt would do it without smoothing."""
    picture = QImage(MANUAL / name)
    width = round(min(picture.width(), room) * ratio)
    picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
    picture.setDevicePixelRatio(ratio)
    return picture


class ManualDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("relgui manual")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        resize_within_screen(self, 1100, 680)
        self.pages = read_pages(MANUAL)
        self.query = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.query.setAccessibleName("Search the manual")
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setSpacing(1)
        self.contents.setAccessibleName("Pages and places found")
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.setFixedWidth(_LIST_WIDTH)
        self.page = PageView()
        back = make_action(self, "Back", self.page.backward, QKeySequence.StandardKey.Back, "arrow-left")
        back.setEnabled(False)
        self.addAction(make_action(self, "Search", self.start_search, QKeySequence.StandardKey.Find))
        grid = QGridLayout(self)
        grid.addWidget(tool_button(back), 0, 0)
        grid.addWidget(self.query, 0, 1)
        grid.addWidget(self.contents, 1, 0, 1, 2)
        grid.addWidget(self.page, 0, 2, 2, 1)
        grid.setColumnStretch(2, 1)
        ArrowKeys(self.query, self.contents)
        self.query.textChanged.connect(self._search)
        self.contents.currentItemChanged.connect(self._open)
        self.contents.itemClicked.connect(self._open)
        self.page.sourceChanged.connect(self._follow_link)
        self.page.backwardAvailable.connect(back.setEnabled)
        self._search("")
        self.contents.setCurrentRow(0)

    def start_search(self) -> None:
        self.query.setFocus()
        self.query.selectAll()

    def _search(self, query: str) -> None:
        searching = bool(query.split())
        self.contents.clear()
        self.contents.setAlternatingRowColors(searching)
        self.page.mark(query.split())
        if not searching:
            for page in self.pages:
                self._list(page.title, page)
            self._follow_link(self.page.source())
        elif hits := search(self.pages, query):
            for page, section, excerpt in hits:
                place = " › ".join(dict.fromkeys([page.title, section.heading]))
                self._list(f"{place}\n{excerpt}", page, section.heading)
            self.contents.setCurrentRow(0)
        else:
            QListWidgetItem("No section has all these words.", self.contents).setFlags(
                Qt.ItemFlag.NoItemFlags
            )

    def _list(self, text: str, page: Page, heading: str = "") -> None:
        url = QUrl.fromLocalFile(page.path)
        if heading:
            url.setFragment(anchor_of(heading))
        QListWidgetItem(text, self.contents).setData(_TARGET, url)

    def _open(self, item: QListWidgetItem | None) -> None:
        if item and item.data(_TARGET):
            self.page.setSource(item.data(_TARGET))

    def _follow_link(self, url: QUrl) -> None:
        names = [page.path.name for page in self.pages]
        if not self.query.text().split() and url.fileName() in names:
            with QSignalBlocker(self.contents):
                self.contents.setCurrentRow(names.index(url.fileName()))


def show_manual(window: QWidget) -> ManualDialog:
    """A window has one manual, which opens again where it was left."""
    manual = window.findChild(ManualDialog) or ManualDialog(window)
    manual.show()
    bring_forward(manual)
    manual.start_search()
    return manual
