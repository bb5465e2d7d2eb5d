"""The settings of the plot that is shown. Only those that its kind has are offered."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QSizePolicy

from relgui.base.errors import ModelError
from relgui.base.units import TIME_UNITS, time_unit
from relgui.gui.results.live_results import LiveResults, Simulation
from relgui.gui.results.views.pickers import LIST_TIP, Several, VaryRows
from relgui.gui.results.views.suggestions import measures_for, next_to_vary
from relgui.gui.theme import icon
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.controls import Choice, Number, Switch
from relgui.gui.widgets.fields import TextField, plain_tooltip
from relgui.gui.widgets.form import Field, Form
from relgui.model.elements import View
from relgui.model.plain_numbers import adjustable
from relgui.study.measures.catalog import MEASURES, PUBLISHED_MEASURES, measures_of
from relgui.study.views.catalog import plot_kind
from relgui.study.views.plot_data import BASE_CASE

_Count = partial(Number, keyboardTracking=False, buttonSymbols=Number.ButtonSymbols.NoButtons)
_PRECISIONS = {share: f"± {share}" for share in ("10%", "5%", "2%", "1%", "0.5%", "0.1%")}
_Seed = partial(_Count, 0, 999_999, prefix="seed ")
_ELASTICITY_TIP = "The percent of change in the measure for one percent in the parameter"
_BAND_TIP = "Shade from the 5th to the 95th percentile that the uncertain parameters give"
_SEVERAL_TIP = "Plot several measures together"
# A field is named for the field of `View`, or of `Simulation`, that it edits.
_ROWS = (
    (
        "Measure",
        Field("measure", "Measure", "", Choice),
        Field("measures", _SEVERAL_TIP, _SEVERAL_TIP, Several),
    ),
    Field("times", "Times", control=TextField),
    Field("time_unit", "Show in", "The unit in which this plot and its table show times", Choice),
    ("Log scale", Field("log_x", "x", control=Switch), Field("log_y", "y", control=Switch)),
    (
        "Precision",
        Field("precision", "Precision", "Runs are added until the band is this narrow", Choice, _PRECISIONS),
        Field("seed", "Seed", "The same seed gives the same band", _Seed),
    ),
    Field("scenarios", "Scenarios", "Draw one curve for each of these scenarios", Several),
    ("", Field("band", "Uncertainty band", _BAND_TIP, Switch)),
    Field("wrt", "By", "The parameters to differentiate by", Several),
    ("", Field("elasticity", "As elasticity", _ELASTICITY_TIP, Switch)),
    Field("method", "Method", control=Choice, choices={"exact": "Exact", "published": "As published"}),
    Field("vary", "Vary", control=VaryRows),
)


class ViewEditor(Form):
    def __init__(self, results: LiveResults) -> None:
        super().__init__(*_ROWS)
        self.results, self.views = results, results.views
        self.vary_action = make_action(self, "Vary a parameter", self._vary_another, icon_name="plus")
        self._vary_button = tool_button(self.vary_action, with_text=True)
        self.add(self._vary_button)
        self["measures"].setIcon(icon("playlist-plus"))
        self["measures"].setAutoRaise(True)
        for name in ("precision", "seed", "scenarios", "wrt"):  # Their texts must not widen the sidebar.
            self[name].setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.edited.connect(self._change)

    def refresh(self) -> None:
        view, kind, model = self.views.current, self.views.kind, self.results.document.model
        titles = adjustable(model) if kind.varied[1] or "wrt" in kind.settings else {}
        self._show_measures(view)
        self._show_unit(view)
        self._show_times(kind.along_time(view))
        self.show_values(
            {name: getattr(view, name) for name in ("times", "method", "elasticity", "log_x", "log_y")}
        )
        self.show_values({"band": view.band, **vars(self.results.simulation or Simulation())})
        self["vary"].offer(view.vary, titles, removable=len(view.vary) > kind.varied[0])
        invitation = "Vary a parameter" if kind.time_axis == "always" else "Plot against a parameter"
        self.vary_action.setText("Vary another parameter" if view.vary else invitation)
        by_default = "The varied parameter" if view.vary else "All parameters"
        self["wrt"].offer(titles, view.wrt, by_default)
        scenarios = {"": BASE_CASE} | {name: name for name in model.scenarios}
        self["scenarios"].offer(scenarios, view.scenarios, "The active one")
        # The published method is for those who know of it: from a comparison, or from a file.
        knows_published = any(
            plot_kind(v.kind).compares_methods or v.method != "exact" for v in self.views.all
        )
        has_published = not kind.compares_methods and set(view.measures) <= set(PUBLISHED_MEASURES)
        self.show_rows({
            "times": _has_time(view.measures),
            "time_unit": view.time_unit or _shows_times(view),
            "log_x": "log scale" in kind.settings,
            "precision": self.results.simulating,
            "scenarios": view.scenarios or ("scenarios" in kind.settings and model.scenarios),
            "band": "band" in kind.settings and (view.band or model.uncertainty),
            "wrt": "wrt" in kind.settings,
            "elasticity": "elasticity" in kind.settings,
            "method": view.method != "exact" or (knows_published and has_published),
            "vary": view.vary,
            self._vary_button: len(view.vary) < min(kind.varied[1], len(titles)),
        })  # fmt: skip

    def _show_measures(self, view: View) -> None:
        model = self.results.document.model
        titles = {measure.name: measure.title for measure in measures_for(view, model)}
        known = measures_of(model)
        plotted = [known[name] for name in view.measures if name in known]
        if len(view.measures) == 1 and view.measures[0] in titles:
            self["measure"].offer(titles, view.measures[0])
        else:
            self["measure"].offer(titles | {None: " + ".join(measure.title for measure in plotted)}, None)
        self["measure"].setToolTip(plain_tooltip("\n".join(f"{m.title}: {m.meaning}" for m in plotted)))
        self["measures"].offer(titles | {m.name: m.title for m in plotted}, view.measures)
        self["measures"].setVisible("several measures" in self.views.kind.settings)

    def _show_unit(self, view: View) -> None:
        units = {"": "automatic"} | {unit.symbol: f"{unit.name}s" for unit in TIME_UNITS}
        chosen = None
        with suppress(ModelError):  # The plot says what is wrong.
            chosen = view.time_unit and time_unit(view.time_unit).symbol
        self["time_unit"].offer(units, chosen)

    def _show_times(self, along_time: bool) -> None:
        unit = time_unit(self.results.document.model.time_unit).symbol
        tip = LIST_TIP if along_time else "The time at which the measure is taken"
        self["times"].setPlaceholderText("automatic; or 0:100:1" if along_time else "automatic")
        self["times"].setToolTip(plain_tooltip(tip))
        self.retitle("times", f"{'Times' if along_time else 'At time'} ({unit})")

    def _change(self, name: str, value: Any) -> None:
        if name in ("precision", "seed"):
            if simulation := self.results.simulation:
                self.results.simulate(replace(simulation, **{name: value}))
        elif name in ("measure", "measures"):
            if value:
                self.views.change(measures=(value,) if name == "measure" else value)
        elif name == "vary":
            self._set_vary(value)
        else:
            self.views.change(**{name: value})

    def _set_vary(self, vary: dict[str, str]) -> None:
        view, along_time = self.views.current, self.views.kind.along_time
        if along_time(view) == along_time(replace(view, vary=vary)):
            self.views.change(vary=vary)
        else:
            # The horizontal axis changes between time and a parameter, so the times no longer fit.
            measures = view.measures if vary or _has_time(view.measures) else ("availability",)
            self.views.change(vary=vary, times="", measures=measures)

    def _vary_another(self) -> None:
        view = self.views.current
        self._set_vary({**view.vary, next_to_vary(view, self.results.document.model): ""})


def _shows_times(view: View) -> bool:
    is_time = any(MEASURES[name].dimension == "time" for name in view.measures if name in MEASURES)
    return _has_time(view.measures) or (is_time and "wrt" not in plot_kind(view.kind).settings)


def _has_time(measures: tuple[str, ...]) -> bool:
    return any(MEASURES[name].over_time for name in measures if name in MEASURES)
