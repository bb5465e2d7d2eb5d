"""The fields of one time law. Two joined times hold a form each."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from relgui.assembly.laws.distributions import distribution_of
from relgui.base.errors import ModelError, RelguiError
from relgui.base.numbers import format_number
from relgui.gui.editors.laws.widgets import ArgumentField, Choice, Rows
from relgui.model.expressions.scope import Scope
from relgui.model.laws.catalog import Argument, Law, parameters_of, parse_law
from relgui.model.laws.copulas import COPULAS
from relgui.model.laws.declaration import Parameter
from relgui.model.laws.families import LAWS, MEAN
from relgui.model.laws.moments import HAS_SPREAD, law_with_mean, law_with_spread, mean_text, relative_spread

LAW_TITLES = {name: kind.title for name, kind in LAWS.items()}

_SPREAD = Parameter(
    "spread", tip="The standard deviation. It sets the shape, and so follows the mean in proportion"
)
_ENTRIES = {"own": "Its own parameters", "moments": "Mean and spread"}
_INDENT = 12


def mean_of(law: Law, scope: Scope) -> str:
    """The mean as an expression if it is one, else as a number, and 1 for a law that is not sound yet."""
    with suppress(RelguiError):
        return mean_text(law, scope) or f"{min(distribution_of(law, scope).mean, 1e100):.4g}"
    return "1"


class LawForm(QWidget):
    """`edited` carries the whole new law. The widgets are kept while its name stays, and so is the focus."""

    edited = Signal(str)
    refused = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, ArgumentField] = {}
        self.choices: dict[str, Choice] = {}
        self.parts: dict[str, LawForm] = {}
        self._by_moments = False
        self._layout_key: tuple[object, ...] = ()
        self._body = QWidget()
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.addWidget(self._body)

    def show_law(self, law: Law, scope: Scope) -> None:
        self._law, self._scope = law, scope
        moments = self._moments() if self._by_moments else {}
        if (key := (law.name, *law.arguments, *moments)) != self._layout_key:
            self._layout_key = key
            self._rebuild(bool(moments))
        if law.nested:
            self._show_pair()
        else:
            for name, field in self.fields.items():
                field.show_text(moments[name] if moments else law.text(name), scope)

    def _moments(self) -> dict[str, str]:
        """Nothing if the law has no spread, or cannot be evaluated."""
        with suppress(RelguiError):
            if self._law.name in HAS_SPREAD and (mean := mean_text(self._law, self._scope)):
                spread = self._scope.number(mean) * relative_spread(self._law, self._scope)
                return {"mean": mean, "spread": format_number(spread, 5)}
        return {}

    def _show_pair(self) -> None:
        a, b, *copula = self._law.nested
        for name, part in (("a", a), ("b", b)):
            self.choices[name].show_key(part.name)
            self.parts[name].show_law(part, self._scope)
        self.choices["copula"].show_key(copula[0].name if copula else "none")
        if copula:
            self.fields["theta"].show_text(copula[0].text("theta"), self._scope)

    def _rebuild(self, by_moments: bool) -> None:
        old, self._body = self._body, QWidget()
        self.fields, self.choices, self.parts = {}, {}, {}
        self._rows = Rows(self._body)
        if self._law.name in HAS_SPREAD:
            self._add_choice("entry", "Given by", _ENTRIES).chosen.connect(self._choose_entry)
            self.choices["entry"].show_key("moments" if by_moments else "own")
        if self._law.nested:
            self._add_pair()
        else:
            for parameter in (MEAN, _SPREAD) if by_moments else LAWS[self._law.name].parameters:
                commit = self._set_moment if by_moments else self._set_argument
                self._add_field(parameter).committed.connect(partial(commit, parameter.name))
        self._column.replaceWidget(old, self._body)
        for field in old.findChildren(ArgumentField):
            field.blockSignals(True)  # Losing the focus must not commit it to the new law.
        old.hide()
        old.deleteLater()

    def _add_pair(self) -> None:
        for name in ("a", "b"):
            title = parameters_of(self._law.name)[name].title
            self._add_choice(name, title, LAW_TITLES).chosen.connect(partial(self._choose_part, name))
            self.parts[name] = part = LawForm()
            part.setContentsMargins(_INDENT, 0, 0, 0)
            part.edited.connect(partial(self._set_argument, name))
            part.refused.connect(self.refused)
            self._rows.addRow(part)
        titles = {"none": "None: independent"} | {name: kind.title for name, kind in COPULAS.items()}
        self._add_choice("copula", "Copula", titles).chosen.connect(self._choose_copula)
        for copula in self._law.nested[2:]:
            self._add_field(parameters_of(copula.name)["theta"]).committed.connect(self._set_theta)

    def _add_choice(self, name: str, title: str, titles: dict[str, str]) -> Choice:
        self.choices[name] = Choice(titles, title)
        self._rows.add_titled(title, self.choices[name])
        return self.choices[name]

    def _add_field(self, parameter: Parameter) -> ArgumentField:
        name, title = parameter.name, parameter.title or parameter.name.title()
        self.fields[name] = ArgumentField(title, parameter.tip)
        self._rows.add_titled(title, self.fields[name])
        return self.fields[name]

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

    def _set_moment(self, name: str, text: str) -> None:
        moments = self._moments() | {name: text}
        try:
            law = law_with_spread(self._law.name, moments["mean"], moments["spread"], self._scope)
        except RelguiError as error:
            self.fields[name].field.show_fault(str(error))
            self.refused.emit(error)
        else:
            self.edited.emit(law)

    def _choose_entry(self, entry: str) -> None:
        self._by_moments = entry == "moments"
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
