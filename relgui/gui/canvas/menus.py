"""The canvas's actions, with when each applies, and its context menus."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import get_args

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from relgui.gui.canvas.editing.workspace import Workspace
from relgui.gui.canvas.floating.finder import Finder
from relgui.gui.canvas.floating.shading import ShadingBar
from relgui.gui.canvas.surface.hits import Hit
from relgui.gui.document import Selection
from relgui.gui.editors.inspector import properties
from relgui.gui.editors.inspector.properties import Property
from relgui.gui.results.naming.measures import measure_selection
from relgui.gui.results.naming.numbers import name_rate, plain_rate_of
from relgui.gui.settings import settings
from relgui.gui.widgets.actions import Shortcut, make_action
from relgui.model.elements import Point, Status

_Keys = QKeySequence.StandardKey
_SNAP_SETTING = "canvas/snap"
_ALIGNMENTS = (
    ("Align &left", 0, 0, "align-horizontal-left"),
    ("Align in a &column", 0, 0.5, "align-horizontal-center"),
    ("Align &right", 0, 1, "align-horizontal-right"),
    ("Align &top", 1, 0, "align-vertical-top"),
    ("Align in a ro&w", 1, 0.5, "align-vertical-center"),
    ("Align &bottom", 1, 1, "align-vertical-bottom"),
)


class Actions:
    """`settle` ends any typing or dragging before an action runs. In the lists, None is a separator."""

    def __init__(
        self, workspace: Workspace, finder: Finder, shading: ShadingBar, settle: Callable[[], None]
    ) -> None:
        self.document, self.paper, self.diagram, _, self.entry, self.commands = workspace
        self._settle = settle
        self._conditions: dict[QAction, Callable[[Selection], object]] = {}
        self.for_edit_menu = self._edit_actions(finder)
        self.for_arrange_menu = self._arrange_actions()
        self.for_view_menu = self._view_actions(shading)
        self.for_toolbar = [
            self.delete,
            None,
            self.zoom_out,
            self.zoom_in,
            self.fit,
            None,
            self.arrange,
            self.shade,
        ]

    def _add(
        self,
        text: str,
        run: Callable[[], object],
        shortcut: Shortcut | None = None,
        icon_name: str = "",
        tip: str = "",
        when: Callable[[Selection], object] = lambda _: True,
    ) -> QAction:
        action = make_action(self.paper, text, partial(self._run, run), shortcut, icon_name, tip)
        self.paper.addAction(action)
        self._conditions[action] = when
        return action

    def _run(self, run: Callable[[], object]) -> None:
        self._settle()
        run()

    def _edit_actions(self, finder: Finder) -> list[QAction | None]:
        add, do = self._add, self.commands
        self.cut = add("Cu&t", do.cut, _Keys.Cut, "content-cut", when=len)
        self.copy = add("&Copy", do.copy, _Keys.Copy, "content-copy", when=len)
        self.paste = add("&Paste", do.paste, _Keys.Paste, "content-paste")
        self.duplicate = add("D&uplicate", do.duplicate, "Ctrl+D", "content-duplicate", when=len)
        self.delete = add("&Delete", do.delete, "Del", "delete-outline", when=len)
        self.delete.setShortcuts([QKeySequence("Del"), QKeySequence("Backspace")])
        self.select_all = add("Select &all", do.select_all, _Keys.SelectAll, "select-all")
        self.rename = add("&Edit text", self.entry.edit_selection, "F2", "pencil", when=lambda s: len(s) == 1)
        self.note = add("Add &note", self._add_note, "", "note-plus-outline", "Write a note on the diagram")
        tip = "Draw a titled frame round the selected states"
        self.frame = add("Add fra&me", self._add_frame, "", "card-text-outline", tip)
        find = add("&Find a state…", finder.open, _Keys.Find, "magnify")
        steps = [
            add(f"Select {word}", partial(do.select_next, step), key, when=self._has_elements)
            for word, step, key in (("next", 1, "PgDown"), ("previous", -1, "PgUp"))
        ]
        self.new_states = [
            add(f"Add {status} state", partial(do.add_state, status), f"Alt+{number}")
            for number, status in enumerate(get_args(Status), 1)
        ]
        tip = "Join two states by typing their names"
        self.arrow = add(
            "Add a&rrow…", self.entry.add_arrow, "Ctrl+J", "arrow-right-thin", tip, self._has_states
        )
        clipboard = [self.cut, self.copy, self.paste, self.duplicate, self.delete]
        # These keys mean something else in a text field or a table, so they count only on the canvas.
        for action in (*clipboard, self.select_all, self.rename, *steps):
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        adding = [*self.new_states, self.arrow, self.note, self.frame]
        return [*clipboard, self.rename, None, self.select_all, *steps, find, None, *adding]

    def _arrange_actions(self) -> list[QAction | None]:
        add, do = self._add, self.commands
        tip = "Lay out the whole diagram automatically"
        self.arrange = add("&Arrange", do.arrange, "Ctrl+L", "auto-fix", tip, self._has_states)
        tip = "Leave the states where they are, and lead the arrows round them"
        self.route = add("Ro&ute arrows", do.route, "Ctrl+Shift+L", "vector-polyline", tip, self._has_states)
        self.alignments = [
            add(text, partial(do.align, axis, share), icon_name=icon_name, when=lambda s: len(s.states) > 1)
            for text, axis, share, icon_name in _ALIGNMENTS
        ]
        self.distributions = [
            add(f"Distribute &{way}ly", partial(do.distribute, axis), "", f"distribute-{way}-center",
                when=lambda s: len(s.states) > 2)
            for axis, way in enumerate(("horizontal", "vertical"))
        ]  # fmt: skip
        self.straighten = add(
            "&Straighten arrow", do.straighten, "", "vector-line", when=lambda s: s.transitions
        )
        self.reverse = add("R&everse arrow", do.reverse, "", "swap-horizontal", when=lambda s: s.transitions)
        tip = "Snap to the grid; hold Alt to move freely"
        self.snap = add("Snap to &grid", self._toggle_snap, "", "grid", tip)
        self.snap.setCheckable(True)
        self.paper.snaps_to_grid = bool(settings().value(_SNAP_SETTING, True, bool))
        self.snap.setChecked(self.paper.snaps_to_grid)
        lining_up = *self.alignments, None, *self.distributions
        return [
            self.arrange,
            self.route,
            None,
            *lining_up,
            None,
            self.straighten,
            self.reverse,
            None,
            self.snap,
        ]

    def _view_actions(self, shading: ShadingBar) -> list[QAction | None]:
        zoom_by, add = self.paper.zoom_by, self._add
        self.zoom_in = add("Zoom &in", partial(zoom_by, 1), "Ctrl++", "magnify-plus-outline")
        self.zoom_in.setShortcuts([QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")])
        self.zoom_out = add("Zoom &out", partial(zoom_by, -1), "Ctrl+-", "magnify-minus-outline")
        life_size = add("&Actual size", partial(self.paper.zoom_to, 1), "Ctrl+1")
        self.fit = add("&Fit", self.commands.fit, "Ctrl+0", "fit-to-screen-outline", "Show the whole diagram")
        tip = "Shade the states by their probability, with a time slider"
        self.shade = add(
            "Shade by &probability",
            lambda: shading.set_active(self.shade.isChecked()),
            "",
            "gradient-horizontal",
            tip,
        )
        self.shade.setCheckable(True)
        return [self.zoom_in, self.zoom_out, life_size, self.fit, None, self.shade]

    def refresh(self, is_drawable: bool) -> None:
        for action, applies in self._conditions.items():
            action.setEnabled(is_drawable and bool(applies(self.document.selection)))

    def _has_states(self, _: Selection) -> bool:
        return bool(self.diagram.states)

    def _has_elements(self, _: Selection) -> bool:
        return bool(self.diagram.states or self.diagram.notes)

    def _add_note(self) -> None:
        sight = self.paper.visible_box()
        self.entry.add_note((sight.left + 0.1 * sight.width, sight.top + 0.1 * sight.height))

    def _add_frame(self, point: Point | None = None) -> None:
        self.commands.add_frame(point)
        self.entry.edit_selection()

    def _toggle_snap(self) -> None:
        self.paper.snaps_to_grid = self.snap.isChecked()
        self.paper.viewport().update()
        settings().setValue(_SNAP_SETTING, self.snap.isChecked())

    def context_menu(self, hit: Hit, point: Point) -> QMenu:
        menu = QMenu(self.paper)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        selection, model = self.document.selection, self.document.model
        if hit.is_inspection:
            self._fill_for_inspection(menu, hit)
            return menu
        if hit.group is None:
            self._fill_for_paper(menu, point)
            return menu
        if len(selection) == 1:
            menu.addAction(self.rename)
        if len(selection) == len(selection.states) == 1:
            menu.addAction("Edit description", partial(self.entry.edit_state, hit.key, properties.LABEL))
            menu.addAction("Start here", self.commands.make_initial)
            menu.addAction(self.arrow)
        if selection.states:
            self._add_choices(menu, properties.STATUS, [model.state(key) for key in selection.states])
            self._add_choices(
                menu.addMenu("Colour"), properties.COLOUR, list(map(model.state, selection.states))
            )
            menu.addAction(self.frame)
        if hit.group == "transitions" and len(selection) == 1:
            menu.addAction("Edit caption", partial(self.entry.edit_caption, hit.key))
        if hit.group == "transitions":
            self._add_choices(menu, properties.KIND, [model.transition(key) for key in selection.transitions])
            menu.addActions([self.straighten, self.reverse])
        self._add_naming(menu, hit)
        if hit.part == "bend":
            menu.addAction("Remove bend", partial(self.commands.remove_bend, hit.key, hit.bend))
        if len(selection.states) > 1:
            menu.addMenu("Align").addActions([*self.alignments, *self.distributions])
        menu.addSeparator()
        menu.addActions([self.cut, self.copy, self.duplicate, self.delete])
        return menu

    def _add_naming(self, menu: QMenu, hit: Hit) -> None:
        document, selection = self.document, self.document.selection
        if hit.group == "states":
            text = "Measure the time in " + ("this state…" if len(selection.states) == 1 else "these states…")
            menu.addAction(text, partial(measure_selection, document, True))
        if hit.group == "transitions":
            text = "Count the moves along " + ("this arrow…" if len(selection) == 1 else "these arrows…")
            menu.addAction(text, partial(measure_selection, document, False))
            if len(selection) == 1 and (rate := plain_rate_of(document, hit.key)):
                menu.addAction("Turn into a parameter…", partial(name_rate, self.paper, document, rate))

    def _fill_for_inspection(self, menu: QMenu, hit: Hit) -> None:
        menu.addAction("Edit the inspection", partial(self.commands.show_inspection, hit.key[0]))
        menu.addAction(self.straighten.icon(), "Straighten arrow", partial(self.commands.straighten, hit.key))
        if hit.part == "bend":
            menu.addAction("Remove bend", partial(self.commands.remove_bend, hit.key, hit.bend))

    def _fill_for_paper(self, menu: QMenu, point: Point) -> None:
        for status in get_args(Status):
            menu.addAction(f"Add {status} state", partial(self.commands.add_state, status, point))
        menu.addAction(self.note.icon(), "Add note", partial(self.entry.add_note, point))
        menu.addAction(self.frame.icon(), "Add frame", partial(self._add_frame, point))
        menu.addAction(self.paste.icon(), "Paste here", partial(self.commands.paste, point))
        menu.addSeparator()
        menu.addActions([self.select_all, self.arrange, self.route, self.fit])

    def _add_choices(self, menu: QMenu, item: Property, elements: Sequence[properties.Element]) -> None:
        keys, current = list(map(properties.key_of, elements)), set(map(item.text, elements))
        menu.addSeparator()
        for choice, title in item.choices.items():
            action = menu.addAction(title, partial(item.edit, self.document, keys, choice))
            action.setCheckable(True)
            action.setChecked(current == {choice})
        menu.addSeparator()
