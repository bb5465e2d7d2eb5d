"""The settings of the plot that is shown. Only those that its kind has are offered."""

from PySide6.QtWidgets import QCheckBox, QFormLayout, QHBoxLayout, QSizePolicy, QSpinBox, QWidget

from relgui.base.units import time_unit
from relgui.gui.panels.side_panel import tool_button
from relgui.gui.results.live_results import LiveResults, Simulation
from relgui.gui.results.views.kinds import KINDS, measures_for, next_to_vary, runs_along_time
from relgui.gui.results.views.pickers import LIST_TIP, Choice, Several, VaryRows
from relgui.gui.theme import icon
from relgui.gui.widgets.actions import make_action
from relgui.gui.widgets.fields import TextField, plain_tooltip
from relgui.model.elements import View
from relgui.model.expressions.typeset import plain
from relgui.study.measures.catalog import MEASURES, PUBLISHED_MEASURES
from relgui.study.views.plot_data import BASE_CASE

_METHODS = {"exact": "Exact", "published": "As published"}


class ViewEditor(QWidget):
    def __init__(self, results: LiveResults) -> None:
        super().__init__()
        self.results, self.views = results, results.views
        self.measure = Choice("Measure")
        self.more_measures = Several("Plot several measures together")
        self.times = TextField("automatic")
        self.vary = VaryRows()
        self.vary_action = make_action(self, "Vary a parameter", self._vary_another, icon_name="plus")
        self.wrt = Several("The parameters to differentiate by")
        self.scenarios = Several("Draw one curve for each of these scenarios")
        self.method = Choice("Method")
        self.elasticity = QCheckBox("As elasticity")
        self.log_x, self.log_y = QCheckBox("x"), QCheckBox("y")
        self.runs = QSpinBox(minimum=100, maximum=100_000_000, singleStep=10_000)
        self.seed = QSpinBox(maximum=999_999, prefix="seed ")
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        self.elasticity.setToolTip("The percent of change in the measure for one percent in the parameter")
        self.runs.setGroupSeparatorShown(True)
        self.runs.setToolTip("More runs give a narrower band")
        self.seed.setToolTip("The same seed gives the same band")
        self.more_measures.setIcon(icon("playlist-plus"))
        self.more_measures.setAutoRaise(True)
        for wide in (self.wrt, self.scenarios):
            wide.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        for box in (self.runs, self.seed):
            box.setKeyboardTracking(False)
            box.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
            box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._vary_button = tool_button(self.vary_action, with_text=True)
        self._log, self._simulation = _row(self.log_x, self.log_y), _row(self.runs, self.seed)
        self.form = form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(3)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.addRow("Measure", _row(self.measure, self.more_measures))
        form.addRow("Times", self.times)
        form.addRow("Log scale", self._log)
        form.addRow("Runs", self._simulation)
        form.addRow("Scenarios", self.scenarios)
        form.addRow("By", self.wrt)
        form.addRow("", self.elasticity)
        form.addRow("Method", self.method)
        form.addRow("Vary", self.vary)
        form.addRow(self._vary_button)

    def _connect(self) -> None:
        change = self.views.change
        self.measure.chosen.connect(lambda name: self._set_measures((name,)))
        self.more_measures.chosen.connect(self._set_measures)
        self.times.committed.connect(lambda times: change(times=times))
        self.vary.changed.connect(self._set_vary)
        self.wrt.chosen.connect(lambda names: change(wrt=tuple(names)))
        self.scenarios.chosen.connect(lambda names: change(scenarios=tuple(names)))
        self.method.chosen.connect(lambda method: change(method=method))
        self.elasticity.clicked.connect(lambda on: change(elasticity=on))
        self.log_x.clicked.connect(lambda on: change(log_x=on))
        self.log_y.clicked.connect(lambda on: change(log_y=on))
        for box in (self.runs, self.seed):
            box.valueChanged.connect(self._set_simulation)

    def refresh(self) -> None:
        view, model = self.views.current, self.results.document.model
        kind = KINDS[view.kind]
        self._show_measures(view)
        self._show_times(view)
        self._show_simulation()
        self.vary.offer(view.vary, model.parameters, removable=len(view.vary) > kind.varied[0])
        self.vary_action.setText("Vary another parameter" if view.vary else kind.vary_invitation)
        by_default = "The varied parameter" if view.vary else "All parameters"
        self.wrt.offer({name: plain(name) for name in model.parameters}, view.wrt, by_default)
        self.scenarios.offer(
            {"": BASE_CASE} | {s: s for s in model.scenarios}, view.scenarios, "The active one"
        )
        self.method.offer(_METHODS, view.method)
        self.elasticity.setChecked(view.elasticity)
        self.log_x.setChecked(view.log_x)
        self.log_y.setChecked(view.log_y)
        # The published method is for those who know of it: from a comparison, or from a file.
        knows_published = any(v.kind == "comparison" or v.method != "exact" for v in self.views.all)
        has_published = view.kind != "comparison" and set(view.measures) <= set(PUBLISHED_MEASURES)
        for field, offered in {
            self._log: view.kind != "tornado",
            self.scenarios: bool(view.scenarios or (kind.overlays_scenarios and model.scenarios)),
            self.wrt: view.kind in ("tornado", "sensitivity"),
            self.elasticity: view.kind == "sensitivity",
            self.method: view.method != "exact" or (knows_published and has_published),
            self.vary: bool(view.vary),
            self._vary_button: len(view.vary) < min(kind.varied[1], len(model.parameters)),
        }.items():
            self.form.setRowVisible(field, offered)

    def _show_measures(self, view: View) -> None:
        titles = {measure.name: measure.title for measure in measures_for(view)}
        plotted = [MEASURES[name] for name in view.measures if name in MEASURES]
        if len(view.measures) == 1 and view.measures[0] in titles:
            self.measure.offer(titles, view.measures[0])
        else:
            self.measure.offer(titles | {None: " + ".join(measure.title for measure in plotted)}, None)
        self.measure.setToolTip(plain_tooltip("\n".join(f"{m.title}: {m.meaning}" for m in plotted)))
        self.more_measures.offer(titles | {m.name: m.title for m in plotted}, view.measures)
        self.more_measures.setVisible(KINDS[view.kind].several_measures)

    def _show_times(self, view: View) -> None:
        unit = time_unit(self.results.document.model.time_unit).symbol
        along_time = runs_along_time(view)
        self.times.show_text(view.times)
        self.times.setPlaceholderText("automatic; or 0:100:1" if along_time else "automatic")
        self.times.setToolTip(
            plain_tooltip(LIST_TIP if along_time else "The time at which the measure is taken")
        )
        self.form.labelForField(self.times).setProperty(
            "text", f"{'Times' if along_time else 'At time'} ({unit})"
        )
        self.form.setRowVisible(self.times, _has_time(view.measures))

    def _show_simulation(self) -> None:
        self.form.setRowVisible(self._simulation, self.results.simulating)
        if simulation := self.results.simulation:
            for box, number in ((self.runs, simulation.runs), (self.seed, simulation.seed)):
                box.blockSignals(True)
                box.setValue(number)
                box.blockSignals(False)

    def _set_measures(self, names: tuple[str | None, ...]) -> None:
        if names and None not in names:
            self.views.change(measures=tuple(names))

    def _set_vary(self, vary: dict[str, str]) -> None:
        view = self.views.current
        if view.kind != "sensitivity" or bool(vary) == bool(view.vary):
            self.views.change(vary=vary)
        else:
            # The horizontal axis changes between time and a parameter, so the times no longer fit.
            measures = view.measures if vary or _has_time(view.measures) else ("availability",)
            self.views.change(vary=vary, times="", measures=measures)

    def _vary_another(self) -> None:
        view = self.views.current
        self._set_vary({**view.vary, next_to_vary(view, self.results.document.model): ""})

    def _set_simulation(self) -> None:
        simulation = Simulation(self.runs.value(), self.seed.value())
        if self.results.simulation not in (None, simulation):
            self.results.simulate(simulation)


def _has_time(measures: tuple[str, ...]) -> bool:
    return any(MEASURES[name].over_time for name in measures if name in MEASURES)


def _row(*widgets: QWidget) -> QWidget:
    holder = QWidget()
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(2)
    for widget in widgets:
        row.addWidget(widget, 1)
    return holder
