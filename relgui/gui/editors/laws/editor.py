"""How long one arrow takes: a constant rate, copula repair, or any time law with its clock."""

import math
from contextlib import suppress

from PySide6.QtGui import QShowEvent

from relgui.assembly.laws.distributions import distribution_of
from relgui.base.errors import ModelError, RelguiError
from relgui.base.numbers import Value, format_number, significant, typed_value, value_text
from relgui.base.units import time_unit
from relgui.gui.document import Document
from relgui.gui.editors.laws.clock_form import ClockForm
from relgui.gui.editors.laws.copula_form import CopulaForm
from relgui.gui.editors.laws.density import DensityPlot
from relgui.gui.editors.laws.law_form import LAW_TITLES, LawForm, mean_of
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.fields import Note, sentence
from relgui.gui.widgets.form import Field, Form
from relgui.gui.widgets.mend_buttons import MendButtons, apply_mend
from relgui.model.checks import arrow_rate, uses_time
from relgui.model.diagram import editing
from relgui.model.elements import Transition
from relgui.model.expressions import dimensions
from relgui.model.expressions.scope import Scope
from relgui.model.laws import clocks, copula_repair
from relgui.model.laws.arguments import copula_of
from relgui.model.laws.catalog import Law, parse_law
from relgui.model.laws.checks import law_problems
from relgui.model.laws.copula_repair import COPULA_FACTS, Reading
from relgui.model.laws.moments import HAS_SPREAD, law_with_mean, relative_spread
from relgui.model.laws.scaling import reciprocal
from relgui.model.parameters import Use
from relgui.model.units.checks import problems_of
from relgui.model.units.read_outs import read_out

RATE, COPULA = "rate", "copula"
_TIMINGS = {RATE: "Constant rate", COPULA: "Copula repair"} | LAW_TITLES
_TIP = "A constant rate, or the law of the time until this arrow is taken"


class TimingEditor(Form):
    def __init__(self, document: Document) -> None:
        self.document = document
        self.key: int | None = None
        self._wanted = ""
        self.copula, self.law, self.clock = CopulaForm(), LawForm(), ClockForm(document)
        self.density = DensityPlot()
        self.result, self.fault, self.facts = Note(muted=False), Note(muted=False), Note()
        self.mends = MendButtons()
        super().__init__(
            Field("timing", "Timing", _TIP, Choice, _TIMINGS),
            Field("rate", "Rate", placeholder="2λ, 2/yr, 500 FIT, or a mean time: 8 h"),
            *(self.copula, self.law, self.result, self.fault, self.mends),
            *(self.density, self.facts, self.clock),
        )
        self["timing"].insertSeparator(2)
        self["timing"].committed.connect(self._choose)
        self["rate"].committed.connect(self._set_typed)
        self["rate"].textEdited.connect(lambda: self.result.setText(" "))  # The read-out takes its place.
        self["rate"].read_out.closed.connect(self._refresh)
        self.copula.reading_edited.connect(self._set_reading)
        self.law.edited.connect(self._set_law)
        self.law.refused.connect(self._show_refusal)
        self.mends.chosen.connect(lambda number: apply_mend(document, self.mends.mends[number]))
        document.changed.connect(self._refresh)

    def set_transition(self, key: int | None) -> None:
        if key != self.key:
            self.key, self._wanted = key, ""
            self.drop_typing()
            self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        model = self.document.model
        if self.key is None or not model.has_transition(self.key) or not self.isVisible():
            return
        self._arrow = arrow = model.transition(self.key)
        scope, law = model.scope(), _parsed(arrow)
        reading = copula_repair.reading_of(arrow) if not law or law.name != self._wanted else None
        timing = COPULA if reading else law.name if law else RATE
        self.show_values({"timing": timing, "rate": editing.timing_text(arrow)})
        self["rate"].scope = scope
        self.show_rows({"rate": timing == RATE})
        if reading:
            self.copula.show_reading(*reading, scope)
        elif law:
            self.law.show_law(law, scope)
        if law:
            self.clock.show_arrow(arrow, scope)
        self.copula.setVisible(bool(reading))
        self.law.setVisible(bool(law) and not reading)
        self.clock.setVisible(bool(law))
        self.facts.show_text(_bullets(COPULA_FACTS) if reading or _uses_formula(arrow, scope) else "")
        self._show_result(arrow, law, scope)

    def _show_result(self, arrow: Transition, law: Law | None, scope: Scope) -> None:
        result = fault = ""
        drawn = False
        if unset := editing.unset_parameters(self.document.model, arrow):
            result = f"Give {', '.join(unset)} a value under Parameters."
        elif editing.timing_text(arrow):
            try:
                fault = self._fault_of_law(arrow, scope)
                if arrow.time is None:
                    result = _rate_summary(arrow, scope)
                elif law and math.isfinite((distribution := distribution_of(law, scope)).mean):
                    result = law_summary(law, distribution.mean, scope)
                    self.density.show_distribution(distribution)
                    drawn = True
            except RelguiError as error:
                fault = _explained(error)
        self.density.setVisible(drawn)
        self.result.show_text(result)
        self._show_fault(fault)
        field = "rate" if arrow.time is None else "time"
        problems = problems_of(Use(arrow.place, field, editing.timing_text(arrow)), scope) if fault else ()
        self.mends.offer(next((problem.mends for problem in problems), ()))

    def _fault_of_law(self, arrow: Transition, scope: Scope) -> str:
        if arrow.time is None:
            return ""
        model = self.document.model
        keys = {arrow.key, *(other.key for other in clocks.other_outcomes(model, arrow))}
        problems = (p for p in law_problems(model, scope) if p.place and p.place.key in keys)
        return next((sentence(problem.message) for problem in problems), "")

    def _show_fault(self, fault: str) -> None:
        self.fault.show_text(fault, "error")

    def _show_refusal(self, error: RelguiError) -> None:
        self._show_fault(_explained(error))

    def _choose(self, timing: str) -> None:
        """The mean time stays as it was, as an expression where it can."""
        self._wanted = timing
        mean = self._mean()
        if timing == COPULA:
            self._set_reading(copula_repair.CONSTANT, {})
        elif timing == RATE:
            with self.document.edit("Change timing") as model:
                clocks.set_rate(model, self._arrow.key, typed_value(reciprocal(mean)))
        elif (law := _parsed(self._arrow)) and law.nested and timing in ("first_of", "last_of"):
            self._set_law(str(Law(timing, law.arguments)))
        else:
            self._set_law(law_with_mean(timing, mean))
        self._refresh()

    def _mean(self) -> str:
        arrow, scope = self._arrow, self.document.model.scope()
        if law := _parsed(arrow):
            return mean_of(law, scope)
        with suppress(RelguiError):
            if copula_repair.reading_of(arrow):
                return reciprocal(format_number(arrow_rate(arrow, scope)))
            if arrow.rate and not uses_time(arrow, scope):
                return reciprocal(value_text(scope.as_rate(arrow.rate)))
        return "1"

    def _set_typed(self, value: Value) -> None:
        key = self._arrow.key
        with self.document.edit("Change rate") as model, editing.kinds_following(model, [key]):
            editing.set_timing(model, key, value_text(value))

    def _set_law(self, law: str) -> None:
        with self.document.edit("Change time law") as model:
            clocks.set_law(model, self._arrow.key, law)

    def _set_reading(self, reading: Reading, given: dict[str, str]) -> None:
        with self.document.edit("Change copula repair") as model:
            text = copula_repair.copula_text(model, reading, given)
            (clocks.set_law if reading.is_law else clocks.set_rate)(model, self._arrow.key, text)


def _explained(error: RelguiError) -> str:
    """The arrow is in plain sight, so only another place is named."""
    elsewhere = error.place is not None and error.place.kind != "transition"
    return sentence(str(error) if elsewhere else error.message)


def _parsed(arrow: Transition) -> Law | None:
    try:
        return None if arrow.time is None else parse_law(arrow.time)
    except ModelError:
        return None


def _uses_formula(arrow: Transition, scope: Scope) -> bool:
    """Also through a parameter, as the examples do."""
    with suppress(RelguiError):
        texts = [scope.definitions.get(key, "") for key in scope.dependencies(arrow.rate or 0)]
        return any("gumbel_hougaard" in str(text) for text in (editing.timing_text(arrow), *texts))
    return False


def _bullets(lines: str) -> str:
    return "\n".join(f"• {line}" for line in lines.splitlines())


def _rate_summary(arrow: Transition, scope: Scope) -> str:
    if uses_time(arrow, scope):
        return "It changes with t, the time since the start."
    rate = arrow_rate(arrow, scope)
    if rate == 0:
        return "At rate 0 this arrow is never taken."
    return sentence(read_out(arrow.rate or 0, dimensions.RATE, scope))


def law_summary(law: Law, mean: float, scope: Scope) -> str:
    unit = time_unit(scope.time_unit)
    summary = f"Mean {format_number(significant(mean, 5), 5)} {unit.symbol}"
    if law.name in HAS_SPREAD:
        return f"{summary} · spread {format_number(mean * relative_spread(law, scope), 4)} {unit.symbol}"
    for copula in law.nested[2:]:
        summary += f" · Kendall’s τ {format_number(copula_of(copula, scope).kendall_tau(), 3)}"
    if law.name != "deterministic":
        summary += f"\nOn average {format_number(1 / mean)} per {unit.name}"
    return summary
