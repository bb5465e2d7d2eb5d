"""Beside the plot and its table: the choice among the saved plots, and the settings of the chosen one."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QScrollArea, QToolButton, QVBoxLayout, QWidget

from relgui.gui.panels.side_panel import ask_name
from relgui.gui.results.live_results import LiveResults
from relgui.gui.results.views.editor import ViewEditor
from relgui.gui.results.views.look_dialog import LookDialog
from relgui.gui.results.views.suggestions import first_view
from relgui.gui.theme import icon
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.fields import plain_tooltip
from relgui.model.plain_numbers import adjustable
from relgui.study.views.catalog import PLOT_KINDS

_DIALOG_OFFSET = QPoint(12, 40)


class ViewSidebar(QWidget):
    def __init__(self, results: LiveResults) -> None:
        super().__init__()
        self.document, self.views = results.document, results.views
        self.results = results
        self.wanted = self.applies = True
        self.chooser = Choice()
        self.chooser.setAccessibleName("Plot")
        self.editor = ViewEditor(results)
        self.add_actions = {
            name: make_action(self, kind.title, partial(self._add, name), icon_name=kind.icon)
            for name, kind in PLOT_KINDS.items()
        }
        self.look_dialog: LookDialog | None = None
        self.style_action = make_action(
            self, "Plot style: axes, legend, curves, target…", self._style, icon_name="palette-outline"
        )
        self.rename_action = make_action(self, "Rename plot…", self._rename, icon_name="rename-outline")
        self.duplicate_action = make_action(
            self, "Duplicate plot", lambda: self.views.add(self.views.current), icon_name="content-duplicate"
        )
        self.delete_action = make_action(self, "Delete plot", self.views.delete, icon_name="delete-outline")
        self._lay_out()
        self.chooser.committed.connect(self.document.show_view)
        for signal in (self.document.changed, self.document.view_changed):
            signal.connect(self.refresh)

    def _lay_out(self) -> None:
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 36)
        top = QHBoxLayout()
        top.setSpacing(0)
        top.addWidget(self.chooser, 1)
        top.addWidget(self._menu_button("Add a plot", "plus", list(self.add_actions.values())))
        top.addWidget(tool_button(self.style_action))
        changes = [self.rename_action, self.duplicate_action, self.delete_action]
        top.addWidget(self._menu_button("Rename, duplicate or delete this plot", "dots-vertical", changes))
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setWidget(self.editor)
        scroller.viewport().setAutoFillBackground(False)
        self.editor.setAutoFillBackground(False)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 4, 4, 0)
        column.setSpacing(4)
        column.addLayout(top)
        column.addWidget(scroller, 1)

    def _menu_button(self, tip: str, icon_name: str, actions: list[QAction]) -> QToolButton:
        button = QToolButton(autoRaise=True)
        button.setToolTip(tip)
        button.setAccessibleName(tip)
        button.setIcon(icon(icon_name))
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setStyleSheet("QToolButton::menu-indicator { image: none; }")
        button.setMenu(QMenu(button))
        button.menu().addActions(actions)
        return button

    def want(self, wanted: bool) -> None:
        self.wanted = wanted
        self.offer(self.applies)

    def offer(self, applies: bool) -> None:
        """It shows while there is something to plot, unless it has been folded away."""
        self.applies = applies
        if self.parent():
            self.setVisible(applies and self.wanted)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        super().showEvent(event)

    def refresh(self) -> None:
        model, drawn = self.document.model, not self.results.is_empty
        # Two are enough for any kind, so a model with parameters is spared the search for plain rates.
        count = len(model.parameters if len(model.parameters) >= 2 else adjustable(model))
        for name, action in self.add_actions.items():
            action.setVisible(bool(model.uncertainty) or not PLOT_KINDS[name].needs_uncertainty)
            action.setEnabled(drawn and count >= PLOT_KINDS[name].needs_parameters)
        if self.isVisible():
            views = self.views.all
            names = [view.name or self.views.suggested_name(view) for view in views]
            self.chooser.offer(dict(enumerate(names)), self.views.index)
            self.chooser.setToolTip(plain_tooltip(names[self.views.index]))
            self.delete_action.setEnabled(len(views) > 1)
            self.editor.refresh()

    def _add(self, kind: str) -> None:
        self.views.add(first_view(kind, self.document.model))

    def _style(self) -> None:
        if self.look_dialog is None:
            self.look_dialog = dialog = LookDialog(self.results, self.window())
            dialog.show()
            # Over the diagram's corner, to leave the plot in sight.
            dialog.move(self.window().geometry().topLeft() + _DIALOG_OFFSET)
        self.look_dialog.show()
        self.look_dialog.activateWindow()

    def _rename(self) -> None:
        if name := ask_name(self, "Rename plot", self.views.current.name, [v.name for v in self.views.all]):
            self.views.rename(name)
