"""The menu bar and the toolbar. Commands that need a heavy library import it when they are chosen."""

from functools import partial
from itertools import groupby
from pkgutil import resolve_name
from typing import Protocol, get_args

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QMenu,
    QMessageBox,
)

from relgui import __version__
from relgui.gui.canvas.menus import Actions
from relgui.gui.document import Document
from relgui.gui.files import FileCommands, recent_paths
from relgui.gui.results.area import ResultsArea
from relgui.gui.shell.command_search import CommandSearch, commands_of
from relgui.gui.shell.examples import read_example
from relgui.gui.shell.layout import PanelLayout
from relgui.gui.shell.toolbar import Toolbar
from relgui.gui.theme import ThemeName, choose_theme, chosen_theme, icon
from relgui.gui.widgets.actions import Entry, Shortcut, fill, make_action
from relgui.gui.widgets.fields import menu_text, message_box
from relgui.model.kinds import kind_of
from relgui.shipped_files import example_paths

Key = QKeySequence.StandardKey


class EditorActions(Protocol):
    """What the editor of another kind of model offers. Its actions show only while it does."""

    for_edit_menu: list[QAction | None]
    for_view_menu: list[QAction | None]
    for_study_menu: list[QAction | None]
    for_toolbar: list[QAction | None]


def _call(target: str, *arguments: object) -> None:
    resolve_name(f"relgui.gui.{target}")(*arguments)


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        document: Document,
        files: FileCommands,
        canvas: Actions,
        results: ResultsArea,
        panels: PanelLayout,
        windows: QMenu,
        blocks: EditorActions,
    ) -> None:
        self.blocks = blocks
        self.window, self.document, self.files = window, document, files
        action = partial(make_action, window)
        self.new = action("&New state diagram", files.new_diagram, Key.New, "file-outline")
        self.open = action("&Open…", files.open, Key.Open, "folder-open-outline")
        self.save = action("&Save", files.save, Key.Save, "content-save-outline")
        self.undo = action("&Undo", document.undo, Key.Undo, "undo")
        self.redo = action("&Redo", document.redo, Key.Redo, "redo")
        self.redo.setShortcuts(
            list({*self.redo.shortcuts(), QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")})
        )
        tip = "Write a report of the model and its saved plots, as Word or PDF, or a paper in LaTeX"
        live, write = results.results, partial(_call, "export.report_dialog:write_report", window, document)
        self.report = action(
            "&Write report…", lambda: write(live.simulation), "Ctrl+R", "file-document-outline", tip
        )
        self.report.setIconText("Report")
        self.export = self._export_menu(results)
        self.examples = self._menu("E&xamples")
        self.examples.aboutToShow.connect(self._list_examples)
        self.recent = self._menu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        self.search = action(
            "&Find a command…", self.find_command, "Ctrl+K", "magnify", "Find any command by its name"
        )
        self.search.setShortcuts([QKeySequence("Ctrl+K"), QKeySequence("Ctrl+Shift+P")])
        self.arrange = self._menu("&Arrange", *canvas.for_arrange_menu)
        for menu in (
            self._file_menu(results),
            self._menu("&Edit", self.undo, self.redo, None, *canvas.for_edit_menu, *blocks.for_edit_menu),
            self._view_menu(canvas, panels),
            self.arrange,
            self._study_menu(results),
            self.examples,
            windows,
            self._help_menu(),
        ):
            window.menuBar().addMenu(menu)
        self.toolbar = self._make_toolbar(canvas)
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        history = self.document.history
        for action, verb, steps in ((self.undo, "&Undo", history.done), (self.redo, "&Redo", history.undone)):
            label = steps[-1].label if steps else ""
            action.setText(f"{verb} {menu_text(label[:1].lower() + label[1:])}".strip())
            action.setEnabled(bool(steps))
        self.arrange.setEnabled(kind_of(self.document.model).is_drawn)
        self.toolbar.place()

    def find_command(self) -> CommandSearch:
        commands = [each for each in commands_of(self.window.menuBar()) if each.action is not self.search]
        search = CommandSearch(self.window, commands)
        search.show()
        return search

    def _menu(self, title: str, *entries: Entry) -> QMenu:
        menu = QMenu(title, self.window)
        fill(menu, entries)
        return menu

    def _command(
        self, text: str, target: str, shortcut: Shortcut | None = None, icon_name: str = "", tip: str = ""
    ) -> QAction:
        """`target`, a "module:function" of `relgui.gui`, loads when chosen and gets (window, document)."""
        run = partial(_call, target, self.window, self.document)
        return make_action(self.window, text, run, shortcut, icon_name, tip)

    def _export_menu(self, results: ResultsArea) -> QMenu:
        results.export_plot_action.setShortcut("Ctrl+E")
        menu = self._menu(
            "&Export",
            results.export_plot_action,
            results.export_table_action,
            self._command(
                "Export &diagram…", "export.commands:export_diagram", "Ctrl+Shift+E", "graph-outline"
            ),
            self._command("Export &all plots and tables…", "export.commands:export_all"),
            self._command("Export &model…", "importing.commands:export_model"),
            None,
            results.copy_plot_action,
            make_action(
                self.window, "Copy diagram", partial(_call, "export.commands:copy_diagram", self.document)
            ),
        )
        menu.setIcon(icon("export"))
        return menu

    def _file_menu(self, results: ResultsArea) -> QMenu:
        window, files = self.window, self.files
        action = partial(make_action, window)
        return self._menu(
            "&File",
            self.new,
            action("New &block diagram", files.new_block_system, tip="A block diagram or a fault tree"),
            None,
            self.open,
            self.recent,
            action("&Import…", files.import_file, "Ctrl+I", "import", "Read a table, a drawing or a chain"),
            None,
            self.save,
            action("Save &as…", files.save_as, "Ctrl+Shift+S"),
            None,
            self.export,
            self.report,
            self._command("&Print diagram…", "export.commands:print_diagram", Key.Print),
            results.print_plot_action,
            None,
            action("&Close window", window.close, Key.Close),
            action("&Quit", QApplication.closeAllWindows, "Ctrl+Q"),
        )

    def _view_menu(self, canvas: Actions, panels: PanelLayout) -> QMenu:
        window = self.window
        themes = QActionGroup(window)
        for name in get_args(ThemeName):
            choice = themes.addAction(make_action(window, name.title(), partial(choose_theme, name)))
            choice.setCheckable(True)
            choice.setChecked(name == chosen_theme())
        return self._menu(
            "&View",
            *canvas.for_view_menu,
            *self.blocks.for_view_menu,
            None,
            panels.canvas_only,
            self._menu("&Panels", *panels.toggles, None, panels.reset_action),
            self._menu("&Theme", *themes.actions()),
        )

    def _study_menu(self, results: ResultsArea) -> QMenu:
        tip = "Find the best values under constraints"
        optimize = self._command("&Optimise…", "optimize.dialog:show_optimizer", "", "target", tip)
        tip = "Find a life or a repair time from a maintenance log, or update a handbook rate"
        fit = self._command("&Fit to field data…", "fitting.dialog:show_fitting", "", "chart-bell-curve", tip)
        tip = "Percentiles, the chance of meeting a target, and which number to measure better"
        doubt = self._command("&Uncertainty…", "results.uncertainty:show_uncertainty", "", "plus-minus", tip)
        tip = "Find the chance of missing an availability target, and the target that can be promised"
        contract = self._command(
            "Availability &contract…", "contract.dialog:show_contract", "", "file-sign", tip
        )
        dialogs = fit, doubt, contract, optimize
        return self._menu("&Study", *self.blocks.for_study_menu, None, *results.study_actions, None, *dialogs)

    def _help_menu(self) -> QMenu:
        window = self.window
        manual = partial(_call, "shell.manual:show_manual", window)
        return self._menu(
            "&Help",
            make_action(window, "&Manual", manual, "F1", "book-open-outline", "Read or search the manual"),
            self.search,
            None,
            make_action(window, "&About relgui", self._about),
        )

    def _make_toolbar(self, canvas: Actions) -> Toolbar:
        files, history = (self.new, self.open, self.save), (self.undo, self.redo)
        editing = [entry for entry in (*canvas.for_toolbar, *self.blocks.for_toolbar) if entry]
        plain = (*files, None, *history, None, *editing, None)
        return Toolbar(self.window, plain, [self.export.menuAction(), self.report])

    def _list_examples(self) -> None:
        if not self.examples.isEmpty():
            return
        examples = sorted(map(read_example, example_paths().values()), key=lambda example: example.order)
        for group, members in groupby(examples, lambda example: example.group):
            self.examples.addSection(group)
            for path, model, *_ in members:
                opener = partial(self.files.open_path, path)
                self.examples.addAction(
                    make_action(self.window, menu_text(model.title), opener, tip=model.description)
                )

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in recent_paths():
            opener = partial(self.files.open_path, path)
            self.recent.addAction(
                make_action(self.recent, menu_text(f"{path.name}  ({path.parent})"), opener)
            )
        if self.recent.isEmpty():
            self.recent.addAction("No recent files").setEnabled(False)

    def _about(self) -> None:
        purpose = "Availability, reliability and profit of repairable systems, from their state diagrams."
        box = message_box(self.window, QMessageBox.Icon.NoIcon, f"relgui {__version__}", purpose)
        box.setIconPixmap(self.window.windowIcon().pixmap(64))
        box.exec()
