"""The row that puts a fitted law on the selected arrows or blocks."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from relgui.base.errors import ModelError, RelguiError
from relgui.base.numbers import counted
from relgui.gui.document import Document
from relgui.gui.editors.blocks.plant import OpenPlant
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.fields import Note, plain_label, sentence
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.study.fitting.targets import ParameterTarget, targets_of

Key = str | int
_SEVERAL = -1  # No arrow has this key.
_USES = {None: "as life and repair time", "life": "as its life", "repair": "as its repair time"}
_MOST_TOLD = 4  # Changes that are listed one by one.


class Offer(NamedTuple):
    """What a page has found. `samples` are those it holds, and `uses` those that it may serve as."""

    put_on: Callable[[Model, list[Key], str | None], list[str]]
    samples: list[str]
    uses: tuple[str, ...] = ("life", "repair")


class AdoptionBar(QWidget):
    """It follows the selection in the window, and lists every other arrow or block too."""

    def __init__(self, document: Document, plant: OpenPlant | None) -> None:
        super().__init__()
        self.document, self.plant = document, plant
        self._offer: Offer | None = None
        self.target, self.use = Choice(), Choice()
        self.target.setAccessibleName("Arrow or block")
        self.use.setAccessibleName("Use")
        self.button = QPushButton("Put into the model", autoDefault=False)
        self.button.setToolTip("With its uncertainty, the correlation of its parameters, and its source")
        self.close_button = QPushButton("Close", autoDefault=False)
        self.outcome = Note(muted=False)
        self._lay_out()

        self.button.clicked.connect(self.adopt)
        self.target.committed.connect(self._offer_uses)
        document.changed.connect(lambda: self._list_targets(self.target.value()))
        document.selection_changed.connect(self._follow_selection)
        if plant:
            plant.selection_changed.connect(self._follow_selection)
        self._follow_selection()

    def _lay_out(self) -> None:
        row = QHBoxLayout()
        row.addStretch(3)
        row.addWidget(plain_label("For"))
        row.addWidget(self.target, 2)
        row.addWidget(self.use, 1)
        row.addWidget(self.button)
        row.addWidget(self.close_button)
        self.use.setMinimumContentsLength(max(map(len, _USES.values())))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.outcome)  # Above, so that the buttons stay under the mouse when it appears.
        column.addLayout(row)

    def offer(self, offer: Offer | None) -> None:
        self._offer = offer
        self._offer_uses()

    def _selected(self) -> list[Key]:
        wanted: list[Key] = [*sorted(self.document.selection.transitions)]
        if self.plant and self.plant.is_open:
            wanted = [entry.name for path in self.plant.selected if (entry := self.plant.entry(path))]
        known = targets_of(self.document.model)
        return [key for key in dict.fromkeys(wanted) if key in known]

    def _chosen(self) -> list[Key]:
        key = self.target.value()
        return self._selected() if key == _SEVERAL else [] if key is None else [key]

    def _follow_selection(self) -> None:
        selected = self._selected()
        self._list_targets(_SEVERAL if selected[1:] else selected[0] if selected else None)

    def _list_targets(self, current: Key | None) -> None:
        model, selected = self.document.model, self._selected()
        noun = kind_of(model).rate_holder
        known = targets_of(model)
        has_parameters = any(isinstance(target, ParameterTarget) for target in known.values())
        titles: dict[Key | None, str] = {None: f"Choose the {'parameter or ' * has_parameters}{noun}"}
        if selected[1:]:
            titles[_SEVERAL] = f"The {counted(len(selected), f'selected {noun}')}"
        titles |= {key: target.listed for key, target in known.items()}
        if len(known) == 1:
            (current,) = known
        self.target.offer(titles, current if current in titles else None)
        self._offer_uses()

    def _offer_uses(self) -> None:
        """A block takes all that there is, and an arrow what its kind calls for."""
        known, offer, refusal = targets_of(self.document.model), self._offer, ""
        usual: set[str] = set()
        try:
            for key in self._chosen() if offer else ():
                usual.update(known[key].samples(offer.samples if offer else []))
        except ModelError as error:
            usual, refusal = set(), sentence(str(error))
        uses = [*[None] * (len(usual) > 1), *(offer.uses if offer and usual else ())]
        self.use.offer({use: _USES[use] for use in uses}, min(usual) if len(usual) == 1 else None)
        self.use.setVisible(len(uses) > 1)
        self.button.setEnabled(bool(usual))
        self._tell(refusal, is_refusal=True)

    def adopt(self) -> None:
        if not self._offer:
            return
        key, use = self.target.value(), self.use.value()
        try:
            with self.document.edit("Use the fitted law") as model:
                changes = self._offer.put_on(model, self._chosen(), use)
        except RelguiError as error:
            self._tell(sentence(str(error)), is_refusal=True)
            return
        self._list_targets(key)
        self.use.show_value(use)
        more = [f"And {counted(len(changes) - _MOST_TOLD, 'more change')}."] * (len(changes) > _MOST_TOLD)
        self._tell(" ".join([*changes[:_MOST_TOLD], *more]))

    def _tell(self, text: str, is_refusal: bool = False) -> None:
        self.outcome.show_text(text, "error" if is_refusal else None)
