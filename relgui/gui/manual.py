"""The manual, shown from the pages that ship with the program."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from relgui.shipped_files import MANUAL

PAGES = (
    "tutorial", "editor", "units", "results", "measures", "studies", "equations", "general-times",
    "simulation", "blocks", "block-editor",
    "optimizing", "safety", "exporting", "formats", "model-file", "command-line",
    "python", "validation", "large-models", "performance", "architecture",
)  # fmt: skip


class ManualDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("relgui manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1100, 680)
        self.paths = [MANUAL / f"{page}.md" for page in PAGES]
        self.contents = QListWidget()
        self.contents.setFixedWidth(230)
        self.contents.setWordWrap(True)
        self.contents.addItems(
            [path.read_text("utf-8").partition("\n")[0].lstrip("# ") for path in self.paths]
        )
        self.page = QTextBrowser()
        self.page.setOpenExternalLinks(True)
        self.page.document().setDocumentMargin(16)
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.page)
        self.contents.currentRowChanged.connect(self._show_page)
        self.page.sourceChanged.connect(self._follow_link)
        self.contents.setCurrentRow(0)

    def _show_page(self, row: int) -> None:
        if self.page.source().fileName() != self.paths[row].name:
            self.page.setSource(QUrl.fromLocalFile(self.paths[row]))

    def _follow_link(self, url: QUrl) -> None:
        if (page := url.fileName().removesuffix(".md")) in PAGES:
            self.contents.setCurrentRow(PAGES.index(page))
