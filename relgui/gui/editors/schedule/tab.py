"""The tab for all that changes with time."""

from PySide6.QtWidgets import QHBoxLayout, QListWidget, QStackedWidget, QWidget

from relgui.base.errors import Place
from relgui.gui.document import Document
from relgui.gui.editors.schedule.ageing import AgeingPage
from relgui.gui.editors.schedule.inspections import InspectionsPage
from relgui.gui.editors.schedule.page import ListPage
from relgui.gui.editors.schedule.phases import PhasesPage
from relgui.gui.panels.side_panel import SidePanel

_TITLES = ("Inspections", "Phases", "Ageing")


class ScheduleTab(SidePanel):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self.inspections = InspectionsPage(document)
        self.phases = PhasesPage(document)
        self.ageing = AgeingPage(document)
        self.pages: tuple[ListPage | AgeingPage, ...] = (self.inspections, self.phases, self.ageing)
        self.chooser, stack = QListWidget(), QStackedWidget()
        self.chooser.setAccessibleName("What changes with time")
        self.chooser.setSpacing(3)
        self.chooser.addItems(_TITLES)
        for page in self.pages:
            stack.addWidget(page)
        self.chooser.setFixedWidth(self.fontMetrics().horizontalAdvance("Inspections (88)") + 16)
        self.chooser.setCurrentRow(0)
        self.chooser.currentRowChanged.connect(stack.setCurrentIndex)
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 4, 4, 4)
        row.addWidget(self.chooser)
        row.addWidget(stack)
        document.replaced.connect(self._open_the_page_in_use)
        self._open_the_page_in_use()

    def refresh(self) -> None:
        for row, (page, title) in enumerate(zip(self.pages, _TITLES, strict=True)):
            page.refresh()
            self.chooser.item(row).setText(f"{title} ({len(page.entries)})" if page.entries else title)

    def reveal(self, place: Place) -> None:
        for row, page in enumerate((self.inspections, self.phases)):
            if place.kind == page.noun and int(place.key) < len(page.entries):
                self.refresh()
                self.chooser.setCurrentRow(row)
                page.table.go_to(int(place.key), 0)

    def _open_the_page_in_use(self) -> None:
        self.chooser.setCurrentRow(1 if self.phases.entries and not self.inspections.entries else 0)
