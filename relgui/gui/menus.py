"""The menu bar and the toolbar. Commands that need a heavy library import it when they are chosen."""

from collections.abc import Iterable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, get_args

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox, QToolBar, QToolButton

from relgui import __version__
from relgui.formats.native.model_file import load
from relgui.gui.files import recent_paths
from relgui.gui.manual import ManualDialog
from relgui.gui.theme import ThemeName, choose_theme, chosen_theme, icon
from relgui.gui.widgets.actions import make_action
from relgui.gui.widgets.fields import menu_text, message_box
from relgui.model.model import Model
from relgui.shipped_files import example_paths
from relgui.study.kinds.processes import has_general_times, is_scheduled

if TYPE_CHECKING:
    from relgui.gui.main_window import MainWindow

Key = QKeySequence.StandardKey
Entry = QAction | QMenu | None


def _fill(target: QMenu | QToolBar, entries: Iterable[Entry]) -> None:
    for entry in entries:
        if entry is None:
            target.addSeparator()
        else:
            target.addAction(entry.menuAction() if isinstance(entry, QMenu) else entry)


def _call(module: str, function: str, *arguments: Any) -> None:
    getattr(import_module(f"relgui.gui.{module}"), function)(*arguments)


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self.window = window
        document, files, canvas = window.document, window.files, window.canvas
        action = partial(make_action, window)
        self.new = action("&New diagram", files.new_diagram, Key.New, "file-outline")
        self.open = action("&Open…", files.open, Key.Open, "folder-open-outline")
        self.save = action("&Save", files.save, Key.Save, "content-save-outline")
        self.undo = action("&Undo", document.undo, Key.Undo, "undo")
        self.redo = action("&Redo", document.redo, Key.Redo, "redo")
        self.redo.setShortcuts(
            list({*self.redo.shortcuts(), QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")})
        )
        self._make_export_actions()
        self.examples = self._menu("E&xamples")
        self.examples.aboutToShow.connect(self._list_examples)
        self.recent = self._menu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        self.arrange = self._menu("&Arrange", *canvas.arrange_actions)
        for menu in (
            self._file_menu(),
            self._menu("&Edit", self.undo, self.redo, None, *canvas.edit_actions),
            self._view_menu(),
            self.arrange,
            self._study_menu(),
            self.examples,
            self._help_menu(),
        ):
            window.menuBar().addMenu(menu)
        self._make_toolbar()
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        history = self.window.document.history
        for action, verb, steps in ((self.undo, "&Undo", history.done), (self.redo, "&Redo", history.undone)):
            label = steps[-1].label if steps else ""
            action.setText(f"{verb} {menu_text(label[:1].lower() + label[1:])}".strip())
            action.setEnabled(bool(steps))
        self.arrange.setEnabled(self.window.document.model.system is None)

    def _menu(self, title: str, *entries: Entry) -> QMenu:
        menu = QMenu(title, self.window)
        _fill(menu, entries)
        return menu

    def _make_export_actions(self) -> None:
        window, document = self.window, self.window.document
        action, export = partial(make_action, window), partial(_call, "export.commands")
        results = window.results
        results.export_plot_action.setShortcut("Ctrl+E")
        diagram = action(
            "Export &diagram…",
            partial(export, "export_diagram", window, document),
            "Ctrl+Shift+E",
            "graph-outline",
        )
        everything = action("Export &all plots and tables…", partial(export, "export_all", window, document))
        model = action(
            "Export &model…",
            partial(_call, "importing.commands", "export_model", window, document),
        )
        copy_diagram = action("Copy diagram", partial(export, "copy_diagram", document))
        print_diagram = action(
            "&Print diagram…", partial(export, "print_diagram", window, document), Key.Print
        )
        self.report = action(
            "&Write report…",
            partial(export, "write_report", window, document),
            "Ctrl+R",
            "file-document-outline",
            "Write a report of the model and its saved plots, as Word or PDF",
        )
        self.report.setIconText("Report")
        self.export = self._menu(
            "&Export",
            results.export_plot_action,
            results.export_table_action,
            diagram,
            everything,
            model,
            None,
            results.copy_plot_action,
            copy_diagram,
        )
        self.export.setIcon(icon("export"))
        self._print = (print_diagram, results.print_plot_action)

    def _file_menu(self) -> QMenu:
        window, files = self.window, self.window.files
        action = partial(make_action, window)
        return self._menu(
            "&File",
            self.new,
            action("New &block system", files.new_block_system, tip="k-out-of-n blocks in series"),
            action("New wi&ndow", window.open_another, "Ctrl+Shift+N"),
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
            *self._print,
            None,
            action("&Close window", window.close, Key.Close),
            action("&Quit", QApplication.closeAllWindows, "Ctrl+Q"),
        )

    def _view_menu(self) -> QMenu:
        window = self.window
        themes = QActionGroup(window)
        for name in get_args(ThemeName):
            choice = themes.addAction(make_action(window, name.title(), partial(choose_theme, name)))
            choice.setCheckable(True)
            choice.setChecked(name == chosen_theme())
        return self._menu(
            "&View",
            *window.canvas.view_actions,
            None,
            self._menu("&Panels", *(dock.toggleViewAction() for dock in window.docks)),
            make_action(window, "&Reset panels", window.reset_layout),
            self._menu("&Theme", *themes.actions()),
        )

    def _study_menu(self) -> QMenu:
        window = self.window
        show_optimizer = partial(_call, "optimize.dialog", "show_optimizer", window, window.document)
        optimize = make_action(
            window, "&Optimise…", show_optimizer,
            icon_name="target", tip="Find the best values under constraints",
        )  # fmt: skip
        return self._menu("&Study", *window.results.study_actions, None, optimize)

    def _help_menu(self) -> QMenu:
        window = self.window
        return self._menu(
            "&Help",
            make_action(window, "&Manual", lambda: ManualDialog(window).show(), "F1", "book-open-outline"),
            make_action(window, "&About relgui", self._about),
        )

    def _make_toolbar(self) -> None:
        toolbar = self.window.addToolBar("Toolbar")
        toolbar.setObjectName("toolbar")
        toolbar.setMovable(False)
        toolbar.setIconSize(QSize(20, 20))
        files, history = (self.new, self.open, self.save), (self.undo, self.redo)
        _fill(toolbar, (*files, None, *history, None, *self.window.canvas.toolbar_actions, None))
        for entry in (self.export.menuAction(), self.report):
            toolbar.addAction(entry)
            button = toolbar.widgetForAction(entry)
            if isinstance(button, QToolButton):
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
                button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def _list_examples(self) -> None:
        if not self.examples.isEmpty():
            return
        sections: dict[str, list[QAction]] = {}
        models = {path: load(path) for path in example_paths().values()}
        for path, model in sorted(models.items(), key=lambda item: (example_group(item[1]), item[1].title)):
            opener = partial(self.window.files.open_path, path)
            entry = make_action(self.window, menu_text(model.title), opener, tip=model.description)
            sections.setdefault(example_group(model)[1], []).append(entry)
        for title, entries in sections.items():
            self.examples.addSection(title)
            _fill(self.examples, entries)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in recent_paths():
            opener = partial(self.window.files.open_path, path)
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


def example_group(model: Model) -> tuple[int, str]:
    """The section of the Examples menu that a model belongs in, with its rank."""
    if model.system:
        return 3, "Block systems"
    if is_scheduled(model, model.scope()):
        return 4, "Proof tests, phases and ageing"
    if has_general_times(model):
        return 2, "General repair times"
    return (1, "Published systems") if model.source else (0, "To start with")
