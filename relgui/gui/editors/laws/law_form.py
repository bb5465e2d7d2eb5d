"""The fields of one time law. Two joined times hold a form each."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from relgui.assembly.laws.distributions import distribution_of
from relgui.base.errors import ModelError, RelguiError
from relgui.base.numbers import format_number
from relgui.gui.editors.laws.argument_field import ArgumentField
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.form import Field, Form
from relgui.model.expressions.scope import Scope
from relgui.model.laws.catalog import Argument, Law, parameters_of, parse_law
from relgui.model.laws.copulas import COPULAS
from relgui.model.laws.declaration import Parameter
from relgui.model.laws.families import LAWS, MEAN
from relgui.model.laws.moments import (
    HAS_SPREAD,
    law_with_mean,
    law_with_spread,
    lognormal_with_median,
    mean_text,
    median_and_factor,
    relative_spread,
)

LAW_TITLES = {name: kind.title for name, kind in LAWS.items()}

_SPREAD = Parameter(
    "spread", tip="The standard deviation. It sets the shape, and so follows the mean in proportion"
)
_MEDIAN = Parameter("median", tip="Half of the times are shorter")
_FACTOR = Parameter("factor", title="Error factor", tip="The 95th percentile over the median, such as 3")
_ENTRIES = {"own": "Its own parameters", "moments": "Mean and spread"}
_LOGNORMAL_ENTRIES = _ENTRIES | {"median": "Median, error factor"}
_STAND_INS = {parameter.name: parameter for parameter in (MEAN, _SPREAD, _MEDIAN, _FACTOR)}
_INDENT = 12


def mean_of(law: Law, scope: Scope) -> str:
    """The mean as an expression if it is one, else as a number, and 1 for a law that is not sound yet."""
    with suppress(RelguiError):
        return mean_text(law, scope) or f"{min(distribution_of(law, scope).mean, 1e100):.4g}"
    return "1"


def _field(parameter: Parameter) -> Field:
    return Field(parameter.name, parameter.title or parameter.name.title(), parameter.tip, ArgumentField)


class LawForm(QWidget):
    """`edited` carries the whole new law. The widgets are kept while its name stays, and so is the focus."""

    edited = Signal(str)
    refused = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.parts: dict[str, LawForm] = {}
        self._entry = "own"
        self._layout_key: tuple[object, ...] = ()
        self.form = Form()
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.addWidget(self.form)

    def show_law(self, law: Law, scope: Scope) -> None:
        self._law, self._scope = law, scope
        stand_ins = self._stand_ins()
        if (key := (law.name, *law.arguments, *stand_ins)) != self._layout_key:
            self._layout_key = key
            self._rebuild([_STAND_INS[name] for name in stand_ins])
        if law.nested:
            self._show_pair()
        else:
            texts = stand_ins or {each.name: law.text(each.name) for each in LAWS[law.name].parameters}
            self.form.show_values(texts, scope)

    def _stand_ins(self) -> dict[str, str]:
        """What is typed in place of the law's own parameters. Nothing if the law has no such values."""
        with suppress(RelguiError):
            if self._entry == "median" and self._law.name == "lognormal":
                return dict(zip(("median", "factor"), median_and_factor(self._law, self._scope), strict=True))
            by_moments = self._entry == "moments" and self._law.name in HAS_SPREAD
            if by_moments and (mean := mean_text(self._law, self._scope)):
                spread = self._scope.number(mean) * relative_spread(self._law, self._scope)
                return {"mean": mean, "spread": format_number(spread, 5)}
        return {}

    def _show_pair(self) -> None:
        a, b, *copula = self._law.nested
        for name, part in (("a", a), ("b", b)):
            self.form[name].show_value(part.name)
            self.parts[name].show_law(part, self._scope)
        self.form["copula"].show_value(copula[0].name if copula else "none")
        if copula:
            self.form["theta"].show_value(copula[0].text("theta"), self._scope)

    def _rebuild(self, stand_ins: list[Parameter]) -> None:
        old, self.form, self.parts = self.form, Form(), {}
        if self._law.name in HAS_SPREAD:
            entries = _LOGNORMAL_ENTRIES if self._law.name == "lognormal" else _ENTRIES
            self._add(Field("entry", "Given by", "", Choice, entries), self._choose_entry)
            self.form["entry"].show_value(self._entry if stand_ins else "own")
        if self._law.nested:
            self._add_pair()
        else:
            commit = self._set_stand_in if stand_ins else self._set_argument
            for parameter in stand_ins or LAWS[self._law.name].parameters:
                self._add(_field(parameter), partial(commit, parameter.name))
        self._column.replaceWidget(old, self.form)
        for field in old.findChildren(ArgumentField):
            field.blockSignals(True)  # Losing the focus must not commit it to the new law.
        old.hide()
        old.deleteLater()

    def _add_pair(self) -> None:
        for name in ("a", "b"):
            title = parameters_of(self._law.name)[name].title
            self._add(Field(name, title, "", Choice, LAW_TITLES), partial(self._choose_part, name))
            self.parts[name] = part = LawForm()
            part.setContentsMargins(_INDENT, 0, 0, 0)
            part.edited.connect(partial(self._set_argument, name))
            part.refused.connect(self.refused)
            self.form.add(part)
        titles = {"none": "None: independent"} | {name: kind.title for name, kind in COPULAS.items()}
        self._add(Field("copula", "Copula", "", Choice, titles), self._choose_copula)
        for copula in self._law.nested[2:]:
            self._add(_field(parameters_of(copula.name)["theta"]), self._set_theta)

    def _add(self, field: Field, commit: Callable[[str], None]) -> None:
        self.form.add(field)
        self.form[field.name].committed.connect(commit)

    def _set_argument(self, name: str, text: str) -> None:
        arguments = {**self._law.arguments, name: Argument(text)}
        if not text:
            del arguments[name]
        edited = str(replace(self._law, arguments=arguments))
        try:
            parse_law(edited)
        except ModelError as error:
            self.refused.emit(error)
        else:
            self.edited.emit(edited)

    def _set_stand_in(self, name: str, text: str) -> None:
        given = self._stand_ins() | {name: text}
        try:
            if self._entry == "median":
                law = lognormal_with_median(given["median"], given["factor"])
                parse_law(law)
            else:
                law = law_with_spread(self._law.name, given["mean"], given["spread"], self._scope)
        except RelguiError as error:
            self.form[name].show_fault(str(error))
            self.refused.emit(error)
        else:
            self.edited.emit(law)

    def _choose_entry(self, entry: str) -> None:
        self._entry = entry
        self._layout_key = ()
        self.show_law(self._law, self._scope)

    def _choose_part(self, name: str, law_name: str) -> None:
        part = self._law.nested[name == "b"]
        self._set_argument(name, law_with_mean(law_name, mean_of(part, self._scope)))

    def _choose_copula(self, name: str) -> None:
        theta = next((copula.text("theta") for copula in self._law.nested[2:]), "")
        self._set_argument("copula", "" if name == "none" else f"{name}({theta or COPULAS[name].usual})")

    def _set_theta(self, text: str) -> None:
        self._set_argument("copula", f"{self._law.nested[2].name}({text})")
