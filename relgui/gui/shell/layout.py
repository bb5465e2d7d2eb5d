"""Where the panels stand round the editor, and how they fold away when the window is small."""

from PySide6.QtCore import QByteArray, QEvent, QObject, QSettings, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QListView, QScrollArea, QSplitter, QStackedWidget, QTabWidget, QWidget

from relgui.gui.document import Document
from relgui.gui.results.area import ResultsArea
from relgui.gui.widgets.actions import make_action
from relgui.gui.widgets.later import later
from relgui.model.kinds import kind_of

# All in pixels that scale with the screen, so 1920 × 1080 at 200% is a window of 960 × 540.
_WIDE = 1100
_PALETTE_WIDTHS, _SIDE_WIDTHS = (136, 168), (290, 316)  # In a narrow window, and in a wide one.
_SMALLEST_EDITOR = 340, 120
_LOWEST_PLOT = 215
_RESULTS_SHARE = 0.37
_HEIGHT_FOR_TWO_SIDE_PANELS = 560
_LOWEST_INSPECTOR, _LOWEST_VALUES = 200, 215
# Below this height, a model of more states or blocks than this is unreadable above a plot.
_TALL, _FEW_PARTS = 800, 12


class PanelLayout(QSplitter):
    """The palette beside the editor, the results under both, and the side panels to the right of all."""

    def __init__(
        self,
        document: Document,
        editor: QWidget,
        palette: QWidget,
        inspector: QStackedWidget,
        values: QTabWidget,
        results: ResultsArea,
    ) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False)
        self.document, self.results = document, results
        self.palette_panel, self.inspector, self.values = palette, inspector, values
        self._top = _splitter(Qt.Orientation.Horizontal, palette, editor, stretching=editor)
        self._main = _splitter(Qt.Orientation.Vertical, self._top, results, stretching=self._top)
        self.side = _splitter(Qt.Orientation.Vertical, inspector, values, stretching=values)
        self.addWidget(self._main)
        self.addWidget(self.side)
        self.setStretchFactor(0, 1)
        self._dragged = False
        """Whether the user has moved a divider, after which the sizes are theirs."""
        self._folded_by_hand: bool | None = None
        self._results_height = 0
        self._was_empty = True
        for view in palette.findChildren(QListView):
            view.setWordWrap(True)
        for area in inspector.findChildren(QScrollArea):
            if content := area.widget():
                content.installEventFilter(self)
        editor.setMinimumSize(*_SMALLEST_EDITOR)
        self._make_actions()
        for splitter in self._splitters.values():
            splitter.splitterMoved.connect(self._note_drag)
        results.unfold_wanted.connect(lambda: self._fold_by_hand(False))
        results.fold_wanted.connect(lambda: self._fold_by_hand(True))
        document.changed.connect(self._follow_model)
        document.replaced.connect(self._fold_to_suit)
        document.replaced.connect(lambda: later(self, self._share_side))
        self._fold_to_suit()

    @property
    def _splitters(self) -> dict[str, QSplitter]:
        return {"whole": self, "top": self._top, "main": self._main, "side": self.side}

    def _make_actions(self) -> None:
        def toggle(text: str, keys: str, icon_name: str) -> QAction:
            action = make_action(self, text, lambda: None, keys, icon_name)
            action.setCheckable(True)
            action.setChecked(True)
            action.setIconVisibleInMenu(False)
            return action

        self.show_palette = toggle("&Palette", "F7", "dock-left")
        self.show_results = toggle("Plots and &tables", "F8", "dock-bottom")
        self.show_side = toggle("&Inspector and parameters", "F9", "dock-right")
        self.toggles = self.show_palette, self.show_results, self.show_side
        self.show_palette.toggled.connect(self.palette_panel.setVisible)
        self.show_side.toggled.connect(self.side.setVisible)
        self.show_results.triggered.connect(lambda shown: self._fold_by_hand(not shown))
        self.canvas_only = make_action(
            self, "&Canvas only", self._toggle_all, "F11", tip="Fold all panels away, or bring them back"
        )
        self.reset_action = make_action(self, "&Reset panels", self.reset)

    def reset(self) -> None:
        self._dragged, self._folded_by_hand, self._results_height = False, None, 0
        self.show_palette.setChecked(True)
        self.show_side.setChecked(True)
        self._fold_to_suit()
        self._share_out()

    def save(self, settings: QSettings) -> None:
        self._fold(False)  # So that the height kept is that of the open panel.
        settings.setValue("layout/hidden", [a.iconText() for a in self.toggles if not a.isChecked()])
        for name, splitter in self._splitters.items():
            settings.setValue(f"layout/{name}", splitter.saveState() if self._dragged else "")
        settings.setValue("layout/results", self._results_height if self._dragged else 0)

    def restore(self, settings: QSettings) -> None:
        hidden = settings.value("layout/hidden", [], list)
        for action in (self.show_palette, self.show_side):
            action.setChecked(not (isinstance(hidden, list) and action.iconText() in hidden))
        for name, splitter in self._splitters.items():
            if isinstance(state := settings.value(f"layout/{name}"), QByteArray):
                self._dragged |= splitter.restoreState(state)
        if (height := str(settings.value("layout/results"))).isdecimal():
            self._results_height = int(height)

    def show_values(self, page: QWidget) -> None:
        self.show_side.setChecked(True)
        self.values.setCurrentWidget(page)

    def show_inspector(self) -> None:
        """Bring its tab forward, where it has one."""
        if self.values.indexOf(self.inspector) >= 0:
            self.values.setCurrentWidget(self.inspector)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._stack_side_panels(self.height() < _HEIGHT_FOR_TWO_SIDE_PANELS)
        if not self._dragged:
            self._share_out()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            later(self, self._grow_inspector)
        return False

    def _share_out(self) -> None:
        wide = self.width() >= _WIDE
        palette, side = _PALETTE_WIDTHS[wide], max(_SIDE_WIDTHS[wide], self.width() // 5)
        self.setSizes([self.width() - side - self.handleWidth(), side])
        self._top.setSizes([palette, self.width() - side - palette - 2 * self.handleWidth()])
        self._share_side()
        self._size_results()

    def _share_side(self) -> None:
        if not self._dragged:
            self.side.setSizes([_LOWEST_INSPECTOR, self.height() - _LOWEST_INSPECTOR])
            self._grow_inspector()

    def _size_results(self) -> None:
        usual = max(_LOWEST_PLOT, round(self.height() * _RESULTS_SHARE))
        height = min(self._results_height or usual, self.results.maximumHeight())
        self._main.setSizes([self.height() - height - self.handleWidth(), height])

    def _grow_inspector(self) -> None:
        """It never shrinks back by itself, or the parameters would jump at every click."""
        area = self.inspector.currentWidget()
        if self.side.count() < 2 or not isinstance(area, QScrollArea) or not (content := area.widget()):
            return
        needed = max(content.heightForWidth(area.width()), content.minimumSizeHint().height()) + 2
        room = sum(self.side.sizes())
        if (height := min(needed, room - _LOWEST_VALUES)) > self.side.sizes()[0]:
            self.side.setSizes([height, room - height])

    def _stack_side_panels(self, stacked: bool) -> None:
        """In a low window the inspector becomes a tab, since half of the height would suit neither."""
        if stacked and self.values.indexOf(self.inspector) < 0:
            self.values.insertTab(0, self.inspector, "Selected")
        elif not stacked and self.side.indexOf(self.inspector) < 0:
            self.side.insertWidget(0, self.inspector)
            self.inspector.show()

    def _note_drag(self) -> None:
        self._dragged = True
        if not self.results.folded:
            self._results_height = self.results.height()

    def _toggle_all(self) -> None:
        shown = not any(action.isChecked() for action in self.toggles)
        self.show_palette.setChecked(shown)
        self.show_side.setChecked(shown)
        self._fold_by_hand(not shown)

    def _fold_by_hand(self, folded: bool) -> None:
        if folded != self.results.folded:
            self._folded_by_hand = folded
            self._fold(folded)

    def _fold(self, folded: bool) -> None:
        self.show_results.setChecked(not folded)
        if folded != self.results.folded:
            self.results.fold(folded)
            self._size_results()

    def _follow_model(self) -> None:
        """The results open with the first state or block, and no later edit moves them."""
        if self._was_empty and not kind_of(self.document.model).is_empty():
            self._fold_to_suit()

    def _fold_to_suit(self) -> None:
        model = self.document.model
        self._was_empty = kind_of(model).is_empty()
        parts = len(kind_of(model).blocks()) or len(model.graph)
        needs_room = parts > _FEW_PARTS and self.height() < _TALL
        self._fold(self._was_empty or needs_room if self._folded_by_hand is None else self._folded_by_hand)


def _splitter(orientation: Qt.Orientation, *parts: QWidget, stretching: QWidget) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False)
    for index, part in enumerate(parts):
        splitter.addWidget(part)
        splitter.setStretchFactor(index, int(part is stretching))
    return splitter
