"""The block editor's actions, with when each applies, and its context menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QMimeData, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from relgui.base.errors import ModelError
from relgui.formats.native.model_file import model_text, parse_model
from relgui.gui.editors.blocks.own_states import edit_own_states
from relgui.gui.editors.blocks.view import PlantView
from relgui.gui.widgets.actions import Shortcut, make_action
from relgui.model.blocks.outline import edits, parts
from relgui.model.blocks.outline.nodes import Logic, root_of
from relgui.model.blocks.tree import Path
from relgui.model.elements import Group, Subsystem
from relgui.model.model import Model

_Keys = QKeySequence.StandardKey
_GROUPINGS: tuple[tuple[Logic, str, str], ...] = (
    ("series", "Group in &series", "Ctrl+G"),
    ("parallel", "Group in para&llel", "Ctrl+Shift+G"),
    ("voting", "Group as &k out of n", ""),
    ("network", "Group as a net&work", ""),
)


class BlockCommands(QObject):
    """In the lists for the window's menus, None is a separator."""

    foreign_text_pasted = Signal(str)
    """Text that holds no blocks, such as an equipment list."""
    rename_wanted = Signal()
    improvement_wanted = Signal()

    def __init__(self, view: PlantView) -> None:
        super().__init__(view)
        self.view, self.plant = view, view.plant
        self._conditions: dict[QAction, Callable[[], object]] = {}
        self.for_edit_menu = self._edit_actions()
        self.for_view_menu = self._view_actions()
        tip = "Rank the blocks by their share of the downtime, and list the cut sets"
        self.improve = self._add(
            "&What should I improve?", self.improvement_wanted.emit, "", "podium", tip,
            lambda: self.plant.system.subsystems,
        )  # fmt: skip
        self.for_study_menu: list[QAction | None] = [self.improve]
        view.opened.connect(self.open)
        view.menu_wanted.connect(self._show_menu)
        self.plant.selection_changed.connect(self._refresh)
        self.plant.reshaped.connect(self._refresh)
        self._refresh()

    def open(self, path: Path) -> None:
        """A group collapses or opens, a repeat of one leads to it, and a block shows its own states."""
        entry = self.plant.entry(path)
        if isinstance(entry, Group) and (home := self.plant.paths_of([entry.name])) != [path]:
            self.plant.select(home)
            self.plant.reveal(home)
        elif isinstance(entry, Group):
            self.plant.toggle_collapsed([path])
        elif isinstance(entry, Subsystem):
            edit_own_states(self.view, self.plant, path)

    def _add(
        self,
        text: str,
        run: Callable[[], object],
        shortcut: Shortcut | None = None,
        icon_name: str = "",
        tip: str = "",
        when: Callable[[], object] = lambda: True,
    ) -> QAction:
        def settled() -> None:
            self.view.setFocus()  # A field that is being typed in commits as it is left.
            run()

        action = make_action(self.view, text, settled, shortcut, icon_name, tip)
        self.view.addAction(action)
        self._conditions[action] = when
        return action

    def _edit_actions(self) -> list[QAction | None]:
        add, plant = self._add, self.plant

        def some() -> bool:
            return bool(plant.selected) and not plant.link

        def one_block() -> bool:
            return len(plant.selected) == 1 and isinstance(plant.entry(plant.selected[0]), Subsystem)

        def groups() -> bool:
            return some() and any(isinstance(plant.entry(path), Group) for path in plant.selected[:50])

        def of_selection(label: str, edit: Callable[..., list[Path]], *more: object) -> Callable[[], object]:
            return lambda: plant.edit(label, edit, plant.selected, *more)

        self.cut = add("Cu&t", self._cut, _Keys.Cut, "content-cut", when=some)
        self.copy = add("&Copy", self._copy, _Keys.Copy, "content-copy", when=some)
        self.paste = add("&Paste", self._paste, _Keys.Paste, "content-paste")
        tip = "Draw the copied blocks in one more place: they fail and are repaired as one"
        again = partial(self._paste, again=True)
        self.paste_again = add("Paste as the sa&me block", again, "Ctrl+Shift+V", "link-variant", tip)
        self.duplicate = add(
            "D&uplicate in parallel", self._duplicate, "Ctrl+D", "content-duplicate", when=some
        )
        self.delete = add("&Delete", self._delete, "Del", "delete-outline", when=lambda: plant.selected)
        self.delete.setShortcuts([QKeySequence("Del"), QKeySequence("Backspace")])
        self.select_all = add("Select &all", self._select_all, _Keys.SelectAll, "select-all")
        self.rename = add(
            "Re&name", self.rename_wanted.emit, "F2", "pencil", when=lambda: len(plant.selected) == 1
        )
        clipboard = [self.cut, self.copy, self.paste, self.paste_again, self.duplicate, self.delete]
        # These keys mean something else in a text field or a table, so they count only on the paper.
        for action in (*clipboard, self.select_all, self.rename):
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.groupings = [
            add(text, of_selection("Group", edits.group, logic), keys, when=some)
            for logic, text, keys in _GROUPINGS
        ]
        self.ungroup = add("Un&group", of_selection("Ungroup", edits.ungroup), "Ctrl+U", when=groups)
        self.collapse = add(
            "Collapse or &expand", lambda: plant.toggle_collapsed(plant.selected), when=groups
        )
        self.own_states = add(
            "Draw its &own states…", lambda: self.open(plant.selected[0]), "", "graph-outline", when=one_block
        )
        self._structure = [*self.groupings, self.ungroup, self.collapse, self.own_states]
        return [*clipboard, None, self.select_all, self.rename, None, *self._structure]

    def _view_actions(self) -> list[QAction | None]:
        add, view = self._add, self.view
        zoom_in = add("Zoom &in", partial(view.zoom_by, 1), "Ctrl++", "magnify-plus-outline")
        zoom_in.setShortcuts([QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")])
        zoom_out = add("Zoom &out", partial(view.zoom_by, -1), "Ctrl+-", "magnify-minus-outline")
        life_size = add("&Actual size", partial(view.zoom_to, 1), "Ctrl+1")
        self.fit = add("&Fit", view.fit, "Ctrl+0", "fit-to-screen-outline", "Show the whole diagram")
        self.fault_tree = add(
            "As a fault &tree",
            lambda: self.plant.show_fault_tree(not self.plant.document.as_fault_tree),
            "Ctrl+T",
            tip="See and edit the same model as a fault tree",
        )
        self.fault_tree.setCheckable(True)
        self.for_toolbar: list[QAction | None] = [self.delete, zoom_out, zoom_in, self.fit]
        self._overview = [
            add("&Collapse all groups", partial(self.plant.collapse_all, True)),
            add("&Expand all groups", partial(self.plant.collapse_all, False)),
        ]
        return [zoom_in, zoom_out, life_size, self.fit, self.fault_tree, *self._overview]

    def _refresh(self) -> None:
        for action, applies in self._conditions.items():
            action.setVisible(self.plant.is_open)
            action.setEnabled(self.plant.is_open and bool(applies()))
        self.fault_tree.setChecked(self.plant.document.as_fault_tree)

    def _show_menu(self, spot: edits.Spot, position: QPoint) -> None:
        menu = QMenu(self.view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if self.plant.link:
            menu.addAction("Delete link", self._delete)
        else:
            adding = menu.addMenu("Add here")
            for part in (*parts.BLOCKS, *parts.GROUPS):
                adding.addAction(part.title, partial(self.plant.add, part.entry, spot))
            menu.addAction(self.paste.icon(), "Paste here", partial(self._paste, spot))
            menu.addAction(
                self.paste_again.icon(), "Paste here as the same block", partial(self._paste, spot, True)
            )
            editing = [self.cut, self.copy, self.duplicate, self.delete, self.rename]
            for actions in (editing, self._structure, [self.select_all, self.fit, *self._overview]):
                menu.addSeparator()
                menu.addActions([action for action in actions if action.isEnabled()])
        menu.popup(position)

    def _selected_part(self) -> Model:
        return parts.copied(self.plant.document.model, self.plant.selected)

    def _copy(self) -> None:
        content = QMimeData()
        content.setText(model_text(self._selected_part()))
        QApplication.clipboard().setMimeData(content)

    def _cut(self) -> None:
        self._copy()
        self._delete()

    def _paste(self, spot: edits.Spot | None = None, again: bool = False) -> None:
        """By default, after the selection."""
        plant, text = self.plant, QApplication.clipboard().text()
        try:
            part, _ = parse_model(text)
        except ModelError:
            self.foreign_text_pasted.emit(text)
            return
        if part.system is None:
            plant.refused.emit("The clipboard holds states. Double-click a block, and paste them there.")
            return
        after = edits.Spot(max(plant.selected), "beside") if plant.selected else edits.END
        if plant.edit("Paste", parts.paste, part, spot or after, again):
            plant.reveal(plant.selected)

    def _duplicate(self) -> None:
        """Several members are first made a series, so that the copy is a second train."""

        def duplicate(model: Model) -> list[Path]:
            paths = self.plant.selected
            paths = (edits.group(model, paths, "series") if len(paths) > 1 else None) or paths
            return parts.paste(model, parts.copied(model, paths), edits.Spot(paths[0], "parallel"))

        self.plant.edit("Duplicate", duplicate)

    def _delete(self) -> None:
        plant = self.plant
        if plant.link:
            plant.edit("Delete link", edits.link, plant.selected[0], *plant.link, linked=False)
        else:
            plant.edit("Delete", edits.delete, plant.selected)

    def _select_all(self) -> None:
        self.plant.select((at,) for at in range(len(root_of(self.plant.system).members)))
