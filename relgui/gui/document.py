"""The open model with its undo history and selection. Panels talk to this, never to each other."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from relgui.base.numbers import Value
from relgui.model.expressions.names import name_key
from relgui.model.history import History
from relgui.model.model import Model, Snapshot
from relgui.model.parameters import add_missing_parameters, remove_parameter, used_names
from relgui.study.views.following import views_following


@dataclass(frozen=True)
class Selection:
    """State ids, arrow keys, and positions in the model's list of notes."""

    states: frozenset[str] = frozenset()
    transitions: frozenset[int] = frozenset()
    notes: frozenset[int] = frozenset()

    def __len__(self) -> int:
        return len(self.states) + len(self.transitions) + len(self.notes)


class Document(QObject):
    changed = Signal()
    """The model was edited, undone, redone or replaced."""
    replaced = Signal()
    """Another model was opened; sent after `changed`."""
    saved = Signal()
    selection_changed = Signal()
    variant_changed = Signal()
    """`scenario` or `trial_values` changed, so results must follow though the model is as it was."""
    view_changed = Signal()
    """Another of the model's views is shown."""
    parameters_added = Signal(list)
    """An edit used these new names, which now wait for values."""
    reveal_requested = Signal(object)
    """Whoever shows this `Place` should bring it into view."""
    message = Signal(str)
    """A short plain text for the status bar."""

    def __init__(self, model: Model | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._editing = False
        self._start(model or Model(), None)

    def _start(self, model: Model, path: Path | None) -> None:
        self.history = History(model)
        self.path = path
        self.selection = Selection()
        self.view_index = 0
        self.as_fault_tree = False
        """Whether a system of blocks is shown, and so exported, as its fault tree."""
        self.scenario: str | None = None
        self.trial_values: dict[str, Value] = {}
        self._on_disk: Snapshot | None = self.history.current

    @property
    def model(self) -> Model:
        """Read it freely, but change it only inside `edit`."""
        return self.history.model

    @property
    def modified(self) -> bool:
        return self.history.current != self._on_disk

    def replace(self, model: Model, path: Path | None = None, unsaved: bool = False) -> None:
        self._start(model, path)
        if unsaved:
            self._on_disk = None
        self.changed.emit()
        self.selection_changed.emit()
        self.replaced.emit()

    def mark_saved(self, path: Path) -> None:
        self.path = path
        self._on_disk = self.history.current
        self.saved.emit()

    @contextmanager
    def edit(self, label: str, amend: bool = False) -> Iterator[Model]:
        """One undo step, named like "Move states". An exception rolls it back and passes on.

        New names become parameters. One that never got a value goes when its last use does, so that a
        mended slip of the keyboard leaves nothing behind.
        """
        if self._editing:
            yield self.model
            return
        before = self.history.current
        waiting = [name for name, value in self.model.parameters.items() if value == ""]
        used = used_names(self.model) if waiting else {}
        self._editing = True
        try:
            with self.history.edit(label, amend) as model:
                with views_following(model):
                    yield model
                self._drop_abandoned([name for name in waiting if name_key(name) in used])
                added = add_missing_parameters(model)
        finally:
            self._editing = False
        if self.history.current is not before:
            self._announce()
            if added:
                self.parameters_added.emit(added)

    def undo(self) -> None:
        self.history.undo()
        self._announce()

    def redo(self) -> None:
        self.history.redo()
        self._announce()

    def select(
        self, states: Iterable[str] = (), transitions: Iterable[int] = (), notes: Iterable[int] = ()
    ) -> None:
        selection = Selection(frozenset(states), frozenset(transitions), frozenset(notes))
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def set_scenario(self, scenario: str | None) -> None:
        if (scenario or None) != self.scenario:
            self.scenario = scenario or None
            self.variant_changed.emit()

    def show_view(self, index: int) -> None:
        if index != self.view_index:
            self.view_index = index
            self.view_changed.emit()

    def try_values(self, values: dict[str, Value]) -> None:
        """Values to show results for without editing the model, as while a slider is dragged."""
        self.trial_values = values
        self.variant_changed.emit()

    def _drop_abandoned(self, names: list[str]) -> None:
        used = used_names(self.model) if names else {}
        for name in names:
            if self.model.parameters.get(name) == "" and name_key(name) not in used:
                remove_parameter(self.model, name)

    def _announce(self) -> None:
        model, old = self.model, self.selection
        self.selection = Selection(
            frozenset(state_id for state_id in old.states if state_id in model.graph),
            frozenset(filter(model.has_transition, old.transitions)),
            frozenset(index for index in old.notes if index < len(model.notes)),
        )
        if self.scenario not in model.scenarios:
            self.scenario = None
        self.trial_values = {}
        self.changed.emit()
        if self.selection != old:
            self.selection_changed.emit()
