"""A window that a script brings into one state after another, for someone to look at."""

import time

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QTabWidget

import relgui
from relgui.gui.shell.command_search import commands_of
from relgui.gui.worker import Worker
from relgui.shipped_files import example_paths
from tests.walk import wait_until

# Turns of the event loop: enough for a panel to ask its next question, and for the layouts to follow.
_QUIET_TURNS = 4
_PATIENCE_SECONDS = 120
_HEIGHT_OF_THE_REST = 330


class Stage:
    """`viewer` is called with the name and the widget of each look."""

    def __init__(self, window, viewer):
        self.window, self.viewer = window, viewer
        self.document, self.results = window.document, window.results

    def open(self, model):
        """A model, or the name of an example."""
        self.window.panels.reset()
        self.window.files.show(relgui.load(example_paths()[model]) if isinstance(model, str) else model, None)
        self.tab("Parameters")
        self.results.tabs.blockSignals(True)  # A change of tab would unfold the results.
        self.results.tabs.setCurrentIndex(0)
        self.results.tabs.blockSignals(False)
        self.settle()

    def command(self, name):
        """Choose the entry of the menus that starts with these words."""
        next(
            each for each in commands_of(self.window.menuBar()) if each.name.startswith(name)
        ).action.trigger()

    def select_arrow(self, source, target):
        arrows = self.document.model.transitions
        self.document.select(transitions=[a.key for a in arrows if (a.source, a.target) == (source, target)])

    def tab(self, title):
        for tabs in self.window.findChildren(QTabWidget):
            for index in range(tabs.count()):
                if tabs.window() is self.window and tabs.tabText(index).startswith(title):
                    tabs.tabBarClicked.emit(index)
                    return tabs.setCurrentIndex(index)
        raise LookupError(title)

    def settle(self):
        workers, quiet = self.window.findChildren(Worker), 0

        def is_settled():
            nonlocal quiet
            quiet = 0 if any(worker.busy for worker in workers) else quiet + 1
            return quiet > _QUIET_TURNS

        wait_until(is_settled, "the results", _PATIENCE_SECONDS)

    def look(self, name, widget=None):
        """`widget` is a dialog, or the part of the window that a picture shows."""
        self.settle()
        self.viewer(name, widget or self.window)

    def look_at_results(self, name):
        """With the divider dragged up, as far as the window allows."""
        self.results.setMinimumHeight(self.window.height() - _HEIGHT_OF_THE_REST)
        self.look(name, self.results)
        self.results.setMinimumHeight(0)

    def look_at_dialog(self, name, opener, prepare=lambda dialog: None, size=None):
        """`opener` is a function or the name of a command. A modal dialog holds it up, so a timer looks."""
        loop, timer, errors = QEventLoop(), QTimer(interval=20), []
        deadline = time.monotonic() + _PATIENCE_SECONDS

        def visit():
            shown = [w for w in QApplication.topLevelWidgets() if isinstance(w, QDialog) and w.isVisible()]
            if not shown and time.monotonic() < deadline:
                return
            timer.stop()
            try:
                [dialog] = shown
                dialog.resize(dialog.size().boundedTo(size or dialog.size()))
                prepare(dialog)
                self.look(name, dialog)
            except Exception as error:
                errors.append(error)
            for dialog in shown:
                dialog.reject()
            loop.quit()

        timer.timeout.connect(visit)
        timer.start()
        self.command(opener) if isinstance(opener, str) else opener()
        if timer.isActive():
            loop.exec()
        if errors:
            raise errors[0]
