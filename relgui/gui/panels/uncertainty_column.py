"""The parameter table's column of distributions, and the menu that helps to fill it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtWidgets import QMenu, QToolButton

from relgui.base.errors import RelguiError
from relgui.base.numbers import value_text
from relgui.gui.document import Document
from relgui.gui.panels.cell_table import Cell
from relgui.gui.widgets.fields import menu_text, sentence
from relgui.model.expressions.typeset import plain
from relgui.model.model import Model
from relgui.model.parameters import set_uncertainty
from relgui.model.uncertainty import entry
from relgui.model.uncertainty.distributions import DISTRIBUTIONS

INVITATION = "Type factor(3), ±20%, 4 to 24 h or triangular(4, 8, 24)."


def distribution_cell(model: Model, name: str, power: float | None) -> Cell:
    explain = partial(_explain, model, name, power)
    if not (text := entry.distribution_of(model, name)):
        return Cell("", "", INVITATION, explain=explain)
    try:
        lines = [entry.reading(model, name, text, power)]
    except RelguiError as error:
        return Cell(text, text, sentence(error.message), "error", "alert-circle", explain)
    for other, value in entry.correlations_of(model, name).items():
        lines.append(f"Correlation with {plain(other)}: {value_text(value)}")
    return Cell(text, text, "\n".join(lines), explain=explain)


def _explain(model: Model, name: str, power: float | None, typed: str) -> str:
    return entry.reading(model, name, entry.written_out(typed, name), power) if typed else INVITATION


def set_distribution(document: Document, name: str, typed: str) -> None:
    with document.edit(f"Set the uncertainty of {plain(name)}") as model:
        set_uncertainty(model, name, entry.written_out(typed, name))


class DistributionMenu(QToolButton):
    """Each family, with arguments that suit the parameter which `selected` names."""

    def __init__(self, document: Document, selected: Callable[[], str]) -> None:
        super().__init__()
        self._document, self._selected = document, selected
        self.setText("Choose a distribution")
        self.setAccessibleName(self.text())
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setMenu(QMenu(self))
        self.menu().aboutToShow.connect(self.fill)

    def fill(self) -> None:
        menu, name = self.menu(), self._selected()
        offers = {}
        with suppress(RelguiError):  # It has no value yet.
            for family, text in entry.starts(self._document.model, name).items():
                offers[f"{DISTRIBUTIONS[family].title}: {text}"] = text
        menu.clear()
        for title, text in (offers | {"Known exactly": ""}).items():
            menu.addAction(menu_text(title), partial(set_distribution, self._document, name, text))
