"""The main window, which only wires the panels together."""

from pathlib import Path
from typing import ClassVar

from PySide6.QtCore import QByteArray
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedLayout, QStackedWidget, QWidget

from relgui.base.errors import Place
from relgui.drawing.geometry import GRID, enclosing, state_shape
from relgui.gui.canvas.palette import Palette
from relgui.gui.canvas.view import CanvasView
from relgui.gui.document import Document
from relgui.gui.editors.blocks.editor import BlockEditor
from relgui.gui.editors.blocks.improve import ImprovementTab
from relgui.gui.editors.inspector.inspector import Inspector
from relgui.gui.editors.schedule.tab import ScheduleTab
from relgui.gui.equations.tab import EquationsTab
from relgui.gui.files import FileCommands
from relgui.gui.menus import Menus
from relgui.gui.panels.element_tables import StatesTable, TransitionsTable
from relgui.gui.panels.model_settings import ModelSettingsPanel
from relgui.gui.panels.parameters import ParametersPanel
from relgui.gui.panels.scenarios import ScenariosPanel
from relgui.gui.recovery import Autosave, orphans
from relgui.gui.results.area import ResultsArea
from relgui.gui.settings import settings
from relgui.gui.shell.layout import PanelLayout
from relgui.gui.shell.start import StartScreen
from relgui.gui.shell.windows import OpenModel, WindowMenu, bring_forward
from relgui.gui.widgets.actions import tool_button
from relgui.gui.widgets.fields import ask
from relgui.gui.widgets.later import later
from relgui.gui.widgets.tabs import Tabs

_MESSAGE_MILLISECONDS = 8000


class MainWindow(QMainWindow):
    # Python must hold a window that has no parent, or it is destroyed.
    open_windows: ClassVar[list["MainWindow"]] = []

    def __init__(self) -> None:
        super().__init__()
        self.open_windows.append(self)
        self.setAcceptDrops(True)
        self.document = document = Document(parent=self)
        self.files = FileCommands(self, document)
        self.autosave = Autosave(document, self)
        self._make_panels()
        self.menus = Menus(
            self,
            document,
            self.files,
            self.canvas.menus,
            self.results,
            self.panels,
            WindowMenu(self, self.results.comparison, _open_models, self.open_another, self.open_to_compare),
            self.blocks.commands,
        )
        for action in (self.menus.search, *self.panels.toggles):
            button = tool_button(action)
            button.setFixedHeight(self.fontMetrics().height() + 4)
            self.statusBar().addPermanentWidget(button)
        self.statusBar().setSizeGripEnabled(False)

        document.changed.connect(self._follow_document)
        document.saved.connect(self._follow_document)
        document.message.connect(self._show_message)
        document.reveal_requested.connect(self._reveal)
        self.canvas.commands.foreign_text_pasted.connect(self.files.import_text)
        self.blocks.foreign_text_pasted.connect(self.files.import_text)
        self.blocks.commands.improvement_wanted.connect(lambda: self._show_improvement(True))
        self.improvement.close_wanted.connect(lambda: self._show_improvement(False))
        document.replaced.connect(lambda: self._show_improvement(False))
        self.blocks.diagram_made.connect(lambda model: self.open_another().files.take(model, unsaved=True))
        document.selection_changed.connect(self._show_selected)
        self.blocks.plant.selection_changed.connect(self._show_selected)
        self.results.results.problems.arrived.connect(self._mark_faults)
        self.start.dismissed.connect(lambda: later(self, self._focus_editor))
        self.results.unfolded.connect(lambda: later(self, self._keep_drawing_in_view))
        self._follow_document()
        self._restore_layout()
        self.canvas.setFocus()

    def open_another(self) -> "MainWindow":
        window = MainWindow()
        window.show()
        return window

    def open_to_compare(self) -> None:
        if path := self.files.choose_path():
            other = self.open_another()
            if other.files.open_path(path):
                self.results.comparison.follow(other.results.results)
            else:
                other.close()
            bring_forward(self)

    def offer_recovery(self) -> None:
        """Offer the work that was unsaved when an earlier run was cut off."""
        for orphan in orphans():
            name = orphan.path.name if orphan.path else orphan.model.title or "an untitled model"
            answer = ask(
                self,
                f"relgui stopped before the changes to {name} were saved.",
                f"They were kept, as of {orphan.written:%Y-%m-%d %H:%M}.",
                accept="Recover",
                destroy="Discard",
                cancel="Ask next time",
            )
            settled = answer == "destroy"
            if answer == "accept":
                window = self.open_another() if self.document.modified else self
                window.files.show(orphan.model, orphan.path, unsaved=True)
                settled = window.autosave.write()
            if settled:
                orphan.discard()
            else:
                orphan.release()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self not in self.open_windows:
            return
        if not self.files.may_discard():
            event.ignore()
            return
        remembered = settings()
        remembered.setValue("geometry", self.saveGeometry())
        self.panels.save(remembered)
        self.autosave.discard()
        for widget in self.findChildren(QWidget):
            if hasattr(widget, "close_workers"):
                widget.close_workers()
        self.deleteLater()
        self.open_windows.remove(self)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        event.acceptProposedAction()
        # Later, so that the program dragged from is not kept waiting for our dialogs.
        later(self, lambda: self.files.open_path(path))

    def _make_panels(self) -> None:
        document = self.document
        self.results = ResultsArea(document)  # First, since it starts the worker process.
        self.canvas = CanvasView(document)
        self.blocks = BlockEditor(document)
        self.state_palette = Palette(document, self.canvas)
        self.inspector = Inspector(document)
        # Each of these shows its first page for a diagram, and its second for a system of blocks.
        self._by_model_kind = editor, palette, inspector = (
            _stack(self.canvas, self.blocks),
            _stack(self.state_palette, self.blocks.block_palette),
            _stack(self.inspector, self.blocks.inspector),
        )
        self.start = StartScreen(self.files)
        middle = QWidget()
        layers = QStackedLayout(middle)
        layers.setStackingMode(QStackedLayout.StackingMode.StackAll)  # PySide 6.8 ignores it as a keyword.
        layers.addWidget(self.start)
        layers.addWidget(editor)

        self.values = Tabs("Values of the model")
        self._value_pages = {
            "parameter": (ParametersPanel(document), "Parameters"),
            "scenario": (ScenariosPanel(document), "Scenarios"),
            "model": (ModelSettingsPanel(document), "Model"),
        }
        for page, title in self._value_pages.values():
            self.values.addTab(page, title)

        self.results.add_tab(EquationsTab(self.results.results), "Equations")
        self._diagram_tables = {"States": StatesTable(document), "Transitions": TransitionsTable(document)}
        for title, table in self._diagram_tables.items():
            self.results.add_tab(table, title)
        self.results.add_tab(self.blocks.equipment, "Equipment")
        self.results.add_tab(ScheduleTab(document), "Tests and phases")
        self.improvement = ImprovementTab(self.blocks.plant, self.results.results)
        self.results.add_tab(self.improvement, "What to improve")
        self._show_improvement(False)

        self.panels = PanelLayout(document, middle, palette, inspector, self.values, self.results)
        self.setCentralWidget(self.panels)

    def _restore_layout(self) -> None:
        geometry = settings().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            available = self.screen().availableSize()
            self.resize(min(available.width(), 1600), min(available.height() - 30, 1000))
        self.panels.restore(settings())

    def _follow_document(self) -> None:
        self.setWindowTitle(f"{self.files.name.replace('[*]', '[*][*]')}[*] – relgui")
        self.setWindowModified(self.document.modified)
        is_blocks = self.document.model.system is not None
        for stack in self._by_model_kind:
            stack.setCurrentIndex(int(is_blocks))
        for table in self._diagram_tables.values():
            self.results.tabs.setTabVisible(self.results.tabs.indexOf(table), not is_blocks)
        self.results.tabs.setTabVisible(self.results.tabs.indexOf(self.blocks.equipment), is_blocks)
        # The block editor has its own commands of these names, which show in their place.
        canvas = self.canvas.menus
        for action in filter(None, (*canvas.for_edit_menu, *canvas.for_view_menu, *canvas.for_toolbar)):
            action.setVisible(not is_blocks)

    def _show_improvement(self, shown: bool) -> None:
        tabs = self.results.tabs
        if not shown and tabs.currentWidget() is self.improvement:
            tabs.setCurrentIndex(0)
        tabs.setTabVisible(tabs.indexOf(self.improvement), shown)
        if shown:
            self.results.unfold_wanted.emit()
            tabs.setCurrentWidget(self.improvement)

    def _show_message(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MILLISECONDS)

    def _reveal(self, place: Place) -> None:
        if place.kind in self._value_pages and place.key != "system":
            self.panels.show_values(self._value_pages[place.kind][0])

    def _mark_faults(self) -> None:
        """Only by the checks of the last edit, since an earlier place may lead to another block."""
        if not (checks := self.results.results.problems).stale:
            self.blocks.plant.mark_faults(checks.value or [])

    def _show_selected(self) -> None:
        if self.document.selection or self.blocks.plant.selected:
            self.panels.show_inspector()

    def _focus_editor(self) -> None:
        """Unless the editor has the focus already, as when it asks for a name."""
        editor = self.blocks.view if self.blocks.isVisible() else self.canvas
        if not editor.isAncestorOf(self.focusWidget()):
            editor.setFocus()

    def _keep_drawing_in_view(self) -> None:
        """The results may have opened over what was just drawn."""
        model, canvas = self.document.model, self.canvas
        if canvas.isVisible() and not canvas.fitted and self.document.selection.states:
            boxes = (state_shape(model.state(state)).box for state in self.document.selection.states)
            canvas.bring_into_view(enclosing(boxes).grown(GRID))


def _open_models() -> list[OpenModel]:
    return [OpenModel(each.files.name, each, each.results.results) for each in MainWindow.open_windows]


def _stack(*pages: QWidget) -> QStackedWidget:
    stack = QStackedWidget()
    for page in pages:
        stack.addWidget(page)
    return stack
