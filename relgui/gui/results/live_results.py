"""Which results the window wants of the open model, and when they go stale."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QObject

from relgui.base.errors import NeedsSimulationError
from relgui.base.units import time_unit
from relgui.gui.document import Document
from relgui.gui.results.calculator import Answer, Calculator
from relgui.gui.results.views.saved_views import SavedViews
from relgui.model.elements import State, Transition, View
from relgui.model.kinds import kind_of
from relgui.model.scenarios import with_values_in_use
from relgui.study.measures.showing import factor
from relgui.study.views.catalog import plot_data_of, restyled, solving_key
from relgui.study.views.comparing import Reference, compared
from relgui.study.views.plot_data import Plot, PlotData

_LOOKS = {"position", "bends", "label_at", "notes", "views"}
_WORDS = {"title", "description", "source"}
_of_state = attrgetter(*(field.name for field in fields(State) if field.name not in _LOOKS))
_of_arrow = attrgetter(*(field.name for field in fields(Transition) if field.name not in _LOOKS))


@dataclass(frozen=True)
class Simulation:
    precision: str = "5%"
    seed: int = 0


class LiveResults(QObject):
    """The solvers are imported at the first question, so that the worker process starts up meanwhile."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.views = SavedViews(document)
        self.simulation: Simulation | None = None
        self.reference: Reference | None = None
        self.before_trial: Plot | None = None
        """While a slider is dragged, the plot from before, to compare with."""
        self.calculator = Calculator(self)
        self.problems = self.calculator.ask(self._problems)
        self.headline = self.calculator.ask(self._headline)
        self.plot_data = self.calculator.ask(self._plot_data)
        self.simulated = self.calculator.ask(self._simulated)
        self._substance = self._current_substance()
        self._view: View | None = None
        self._remembered: dict[str, PlotData] = {}
        for answer in (self.plot_data, self.simulated):
            answer.arrived.connect(partial(self._restyle, answer))
        self.plot_data.arrived.connect(self._remember)
        document.changed.connect(self._follow)
        document.variant_changed.connect(self._follow)
        document.view_changed.connect(self._follow)
        document.replaced.connect(self._start_afresh)

    @property
    def is_empty(self) -> bool:
        return kind_of(self.document.model).is_empty()

    @property
    def hint(self) -> str:
        """What to do first, while there is nothing to solve."""
        return kind_of(self.document.model).first_step if self.is_empty else ""

    @property
    def shown(self) -> Answer:
        """The plot with its simulation where there is one; until that is ready, without."""
        has_band = self.simulated.fresh_value is not None and not self.plot_data.stale
        return self.simulated if self.simulating and (has_band or self.needs_simulation) else self.plot_data

    @property
    def can_simulate(self) -> bool:
        return not self.is_empty and self.views.kind.simulated

    @property
    def simulating(self) -> bool:
        return self.simulation is not None and self.can_simulate

    @property
    def needs_simulation(self) -> bool:
        return isinstance(self.plot_data.error, NeedsSimulationError)

    def current_plot_data(self) -> PlotData | None:
        return self.shown.fresh_value

    def simulate(self, simulation: Simulation | None) -> None:
        self.simulation = simulation
        self.calculator.outdate(self.simulated)
        self.simulated.forget()

    def compare_with(self, reference: Reference | None) -> None:
        self.reference = reference
        self._remembered.clear()
        self.calculator.outdate(self.plot_data, self.simulated)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Callable[[], Any] | None:
        """`function` of the model with the values now in use, unless nothing has been drawn."""
        if self.is_empty:
            return None
        document = self.document
        model = with_values_in_use(document.model, document.scenario, document.trial_values)
        return partial(function, model, *arguments, scenario=document.scenario, parameters={})

    def _problems(self) -> Callable[[], Any] | None:
        from relgui.study.kinds.processes import check

        return self.call(check)

    def _headline(self) -> Callable[[], Any] | None:
        from relgui.study.measures.overview import headline

        return self.call(headline)

    def _plot_data(self) -> Callable[[], Any] | None:
        self._view = view = self.views.current
        before, over_time = self.before_trial, self.views.kind.time_axis == "always"
        if before and before.series and over_time and not view.times and not view.log_x:
            # Times chosen anew for each value would hide how the curve moves.
            unit = time_unit(before.x.label.rpartition("(")[2].rstrip(")"))
            end = max(float(series.x.max()) for series in before.series)
            end *= factor(unit, self.document.model.time_unit)
            view = replace(view, times=f"0:{end}:{end / 200}", time_unit=unit.symbol)
        return self.call(compared, view, self.reference) if self.reference else self.call(plot_data_of, view)

    def _simulated(self) -> Callable[[], Any] | None:
        if not self.simulation or not self.simulating or self.plot_data.stale:
            return None
        if self.plot_data.error and not self.needs_simulation:
            return None
        from relgui.study.views.simulated import with_simulation

        simulate = partial(with_simulation, **vars(self.simulation))
        return self.call(simulate, self.views.current, self.plot_data.value)

    def _current_substance(self) -> object:
        """All that results depend on. Moving a state or writing a note leaves it as it is."""
        document = self.document
        snapshot = document.history.current
        return (
            list(map(_of_state, snapshot.states)),
            list(map(_of_arrow, snapshot.transitions)),
            {name: value for name, value in snapshot.settings.items() if name not in _LOOKS | _WORDS},
            list(snapshot.settings["parameters"]),
            document.scenario,
            dict(document.trial_values),
        )

    def _follow(self) -> None:
        substance, view_before, self._view = self._current_substance(), self._view, self.views.current
        if substance != self._substance:
            self._substance = substance
            self._remembered.clear()
            if not self.document.trial_values:
                self.before_trial = None
                self.calculator.take_quickest_first(self.headline, self.plot_data)
            elif self.before_trial is None and (plot_data := self.plot_data.fresh_value):
                self.before_trial = plot_data.plot
            self.calculator.outdate(*self.calculator.answers, let_finish=bool(self.document.trial_values))
            if self.is_empty:
                self._forget()
        elif view_before is None or solving_key(self._view) != solving_key(view_before):
            self.calculator.outdate(self.plot_data, self.simulated)
            self._recall()
        elif self._view != view_before:
            for answer in (self.plot_data, self.simulated):
                self._restyle(answer)
                answer.changed.emit()

    def _restyle(self, answer: Answer) -> None:
        """The view's name and looks may have changed since it was asked for."""
        if plot_data := answer.fresh_value:
            model = self.document.model.variant(self.document.scenario)
            answer.value = restyled(plot_data, self.views.current, model)

    def _remember(self) -> None:
        """Until the model changes, going back to a plot needs no second solve."""
        if plot_data := self.plot_data.fresh_value:
            self._remembered[solving_key(self.views.current)] = plot_data

    def _recall(self) -> None:
        if plot_data := self._remembered.get(solving_key(self.views.current)):
            self.plot_data.settle(self.plot_data.revision, plot_data)

    def _start_afresh(self) -> None:
        self.simulation = None
        self.calculator.outdate(*self.calculator.answers)
        self._forget()

    def _forget(self) -> None:
        for answer in self.calculator.answers:
            answer.forget()
