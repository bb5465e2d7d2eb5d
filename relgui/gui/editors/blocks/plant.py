"""The open plant as its editor sees it. The editor's panels talk to this, as others do to the `Document`."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from operator import itemgetter
from typing import Any

from PySide6.QtCore import QObject, Signal

from relgui.base.errors import ModelError, Place, RelguiError
from relgui.drawing.blocks.items import Item
from relgui.gui.document import Document
from relgui.gui.widgets.fields import sentence
from relgui.model.blocks.outline import edits
from relgui.model.blocks.outline.nodes import Entry, entry_at
from relgui.model.blocks.tree import Path, blocks_of, member_at, path_of, paths_by_name, walk
from relgui.model.elements import Group, SameAs, System
from relgui.model.model import Model
from relgui.model.problems import Problem

_WIDEST_OVERVIEW = 12  # Events side by side.


class OpenPlant(QObject):
    """What is selected, collapsed, tinted and lit. None of it is saved or undone."""

    reshaped = Signal()
    """The drawing must be laid out anew."""
    selection_changed = Signal()
    marks_changed = Signal()
    """`shares`, `lit` or `faults` changed."""
    block_added = Signal()
    sight_wanted = Signal(list)
    """The members at these paths should be brought into view."""
    refused = Signal(str)
    """Why an edit was not made."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.selected: list[Path] = []
        self.link: tuple[str, str] | None = None
        """A selected link, of the network that is `selected`."""
        self._collapsed: dict[bool, set[str]] = {}
        self.shares: Mapping[str, float] = {}
        """Each block's share of the downtime, while that is shown."""
        self.lit: frozenset[str] = frozenset()
        self.faults: dict[str, str] = {}
        """What is wrong with each block, group or shock that the checks refuse, by its name."""
        self._selected_names: list[str] = []
        self._editing = False
        document.changed.connect(self._follow)
        document.variant_changed.connect(self.reshaped)
        document.replaced.connect(self._start_afresh)

    @property
    def is_open(self) -> bool:
        return self.document.model.system is not None

    @property
    def system(self) -> System:
        return self.document.model.system or System()

    @property
    def collapsed(self) -> set[str]:
        """The names of the collapsed groups. The fault tree has its own, as it is far wider."""
        is_tree = self.document.as_fault_tree
        if is_tree not in self._collapsed:
            self._collapsed[is_tree] = _beyond_overview(self.system) if is_tree else set()
        return self._collapsed[is_tree]

    def variant(self) -> Model:
        """With the values now in use, which can change the counts."""
        try:
            return self.document.model.variant(self.document.scenario, self.document.trial_values)
        except RelguiError:
            return self.document.model

    def entry(self, path: Path) -> Any:
        """The block, group or shock at `path`. A `same_as` gives the one that it stands for."""
        entry = entry_at(self.system, path)
        if isinstance(entry, SameAs) and (home := paths_by_name(self.system).get(entry.name)):
            return member_at(self.system, home)
        return entry

    def paths_of(self, names: Iterable[str]) -> list[Path]:
        system, names = self.system, set(names)
        shocks = [((at,), shock) for at, shock in enumerate(system.shocks, len(system.subsystems))]
        entries: list[tuple[Path, Entry]] = [*walk(system), *shocks]
        return [path for path, entry in entries if entry.name in names and not isinstance(entry, SameAs)]

    def path_at(self, place: Place) -> Path | None:
        """None for a place that is no part of the system."""
        if place.kind == "shock":
            return (len(self.system.subsystems) + int(place.key),)
        return path_of(place) if place.kind == "subsystem" else () if place.key == "system" else None

    def select(self, paths: Iterable[Path], link: tuple[str, str] | None = None) -> None:
        found = {path: entry for path in paths if path and (entry := entry_at(self.system, path))}
        self.selected, self.link = list(found), link
        self._selected_names = [entry.name for entry in found.values()]
        self.selection_changed.emit()

    def reveal(self, paths: list[Path]) -> None:
        """Open the groups round these members, and bring them into view."""
        outer = (entry_at(self.system, path[:depth]) for path in paths for depth in range(1, len(path)))
        if hiding := self.collapsed & {group.name for group in outer if group}:
            self.collapsed.difference_update(hiding)
            self.reshaped.emit()
        self.sight_wanted.emit(paths)

    def toggle_collapsed(self, paths: Iterable[Path]) -> None:
        groups = {entry.name for path in paths if isinstance(entry := self.entry(path), Group)}
        self.collapsed.symmetric_difference_update(groups)
        self.reshaped.emit()
        self.selection_changed.emit()

    def collapse_all(self, collapsed: bool) -> None:
        self.collapsed.clear()
        self.collapsed.update(m.name for _, m in walk(self.system) if collapsed and isinstance(m, Group))
        self.reshaped.emit()

    def show_fault_tree(self, shown: bool) -> None:
        self.document.as_fault_tree = shown
        self.reshaped.emit()

    def mark(self, shares: Mapping[str, float], lit: Iterable[str] = ()) -> None:
        self.shares, self.lit = shares, frozenset(lit)
        self.marks_changed.emit()

    def mark_faults(self, problems: Iterable[Problem]) -> None:
        self.faults = {}
        for problem in problems:
            path = self.path_at(problem.place) if problem.severity == "error" and problem.place else None
            if path and (entry := entry_at(self.system, path)):
                self.faults.setdefault(entry.name, sentence(problem.message))
        self.marks_changed.emit()

    def fault_of(self, item: Item) -> str:
        """A group that is drawn without its members answers for them."""
        names = self._names_within(item.path) if self.faults and item.role == "folded" else []
        within = (f"{name}: {self.faults[name]}" for name in names if name in self.faults)
        return self.faults.get(item.name) or next(within, "")

    def largest_share_within(self, path: Path) -> float | None:
        """Of the blocks in the group at `path`. Shares of blocks that fail together cannot be added."""
        names = self._names_within(path) if self.shares else []
        return max((self.shares[name] for name in names if name in self.shares), default=None)

    def _names_within(self, path: Path) -> Iterator[str]:
        waiting = [self.entry(path)]
        while waiting:
            if member := waiting.pop():
                yield member.name
                waiting += member.members if isinstance(member, Group) else ()

    def edit(
        self, label: str, change: Callable[..., list[Path] | None], *arguments: Any, **named: Any
    ) -> bool:
        """One undo step. `change` gets the model first, and returns what to select, if that changes."""
        paths, failure = None, ""
        self._editing = True
        try:
            with self.document.edit(label) as model:
                paths = change(model, *arguments, **named)
        except ModelError as error:
            failure = sentence(str(error))
        finally:
            self._editing = False
        self.select(self.selected if paths is None else paths)
        if failure:
            self.refused.emit(failure)
        return not failure

    def add(self, entry: Entry, spot: edits.Spot = edits.END) -> None:
        if self.edit("Add block", edits.add, [entry], spot):
            self.reveal(self.selected)
            if not isinstance(entry, SameAs):
                self.block_added.emit()

    def _follow(self) -> None:
        """After an undo, a path may lead to another block, and typing must not land on that one."""
        self.reshaped.emit()
        if not self._editing:
            entries = (entry_at(self.system, path) for path in self.selected)
            kept = zip(self.selected, entries, self._selected_names, strict=True)
            self.select([path for path, entry, name in kept if entry and entry.name == name])

    def _start_afresh(self) -> None:
        self._collapsed.clear()
        self.select([])
        self.mark({})
        self.mark_faults([])
        blocks = blocks_of(self.system)
        # Constant probabilities throughout are the mark of a model that was written as a fault tree.
        self.show_fault_tree(bool(blocks) and all(block.probability is not None for block in blocks))


def _beyond_overview(system: System) -> set[str]:
    """The groups to collapse so that a large fault tree can be read: it opens from the top while it fits."""
    groups = sorted(((len(path), m) for path, m in walk(system) if isinstance(m, Group)), key=itemgetter(0))
    width, hidden, collapsed = len(system.subsystems), set[str](), set()
    for _, group in groups:
        if group.name in hidden or width + len(group.members) - 1 > _WIDEST_OVERVIEW:
            collapsed.add(group.name)
            hidden.update(member.name for member in group.members if isinstance(member, Group))
        else:
            width += len(group.members) - 1
    return collapsed
