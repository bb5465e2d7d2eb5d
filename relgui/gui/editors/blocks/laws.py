"""A block's life or repair time as a law: chosen from a list, with a field for each of its arguments."""

import math
from contextlib import suppress

from PySide6.QtCore import Signal

from relgui.assembly.laws.distributions import distribution_of
from relgui.base.errors import ModelError, RelguiError
from relgui.base.numbers import Value, value_text
from relgui.gui.editors.laws.density import DensityPlot
from relgui.gui.editors.laws.editor import law_summary
from relgui.gui.editors.laws.law_form import LAW_TITLES, LawForm, mean_of
from relgui.gui.theme import tone
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.fields import Note, sentence
from relgui.gui.widgets.form import Field, Form
from relgui.model.expressions.scope import Scope
from relgui.model.laws.catalog import Law, parse_law
from relgui.model.laws.moments import law_with_mean
from relgui.model.laws.scaling import reciprocal

_INDENT = 12


class BlockLaw(Form):
    """`no_law` is the title of the choice that leaves the block without one."""

    committed = Signal(object)
    """The whole law as text, or None."""

    def __init__(self, no_law: str) -> None:
        self.arguments, self.density = LawForm(), DensityPlot()
        self.summary, self.fault = Note(muted=False), Note(muted=False)
        tip = "The law of this time. Another law keeps the mean"
        choice = Field("law", "Law", tip, Choice, {"": no_law} | LAW_TITLES)
        super().__init__(choice, self.arguments, self.summary, self.fault, self.density)
        self.setContentsMargins(_INDENT, 0, 0, 0)
        self._law: Law | None = None
        self["law"].committed.connect(self._choose)
        self.arguments.edited.connect(self.committed.emit)
        self.arguments.refused.connect(self._show_fault)

    def show_law(self, text: str | None, rate: Value, scope: Scope) -> None:
        """A first law takes its mean from the `rate` whose place it takes."""
        self._rate, self._scope, self._law = rate, scope, None
        fault, drawn = None, False
        try:
            self._law = parse_law(text) if text else None
            if self._law:
                self.arguments.show_law(self._law, scope)
                distribution = distribution_of(self._law, scope)
                if drawn := math.isfinite(distribution.mean):
                    self.summary.show_text(law_summary(self._law, distribution.mean, scope))
                    self.density.show_distribution(distribution)
        except RelguiError as error:
            fault = error
        self["law"].show_value(self._law.name if self._law else "")
        self.show_rows({self.arguments: self._law, self.summary: drawn, self.density: drawn})
        self._show_fault(fault)

    def _show_fault(self, error: RelguiError | None) -> None:
        self.fault.setStyleSheet(f"color: {tone('error').name()}")
        self.fault.show_text(sentence(error.message) if error else "")

    def _choose(self, name: str) -> None:
        self.committed.emit(law_with_mean(name, self._mean()) if name else None)

    def _mean(self) -> str:
        if self._law:
            return mean_of(self._law, self._scope)
        with suppress(ModelError):
            if self._rate:
                return reciprocal(value_text(self._scope.as_rate(self._rate)))
        return "1"
