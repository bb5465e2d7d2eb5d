"""The look of the plot that is shown: its ranges, legend and target, and its curves' names and styles.

The dialog stays open beside the plot, which follows each change. Each is a step that Undo takes back.
"""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QVBoxLayout, QWidget

from relgui.base.errors import ModelError
from relgui.gui.results.live_results import LiveResults
from relgui.gui.results.notes import Notice
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.fields import TextField, plain_label, sentence
from relgui.gui.widgets.form import Field, Form
from relgui.model.elements import View
from relgui.study.views.curve_styles import STYLE_WORDS, CurveStyle, parse_style
from relgui.study.views.looks import (
    LEGEND_PLACES,
    LOOKS,
    by_curve,
    looks_of,
    with_axis_unit,
    with_curve_settings,
)
from relgui.study.views.plot_data import Plot

_ENDS = ("from", "to")
_END_TIP = "A number as the axis shows it, or one with a unit, such as 5 years"
_TARGET_TIP = "A level line is drawn at this height, such as 99.9% or 10 years"


def _titled(words: tuple[str, ...]) -> dict[str, str]:
    return {"": "automatic"} | {word: word.replace("-", " ") for word in words}


def _range_row(axis: str) -> tuple[str | Field | QWidget, ...]:
    low, high = (
        Field(f"{axis}_{end}", f"{axis} {end}", _END_TIP, TextField, placeholder="automatic") for end in _ENDS
    )
    return f"&{axis.upper()} axis from", low, plain_label(" to "), high


class LookDialog(QDialog):
    def __init__(self, results: LiveResults, parent: QWidget) -> None:
        super().__init__(parent)
        self.results, self.views = results, results.views
        self._plot: Plot | None = None
        self._index = self.views.index
        self.form = Form(
            *map(_range_row, "xy"),
            Field("target", "&Target line", _TARGET_TIP, TextField, placeholder="none"),
            Field("target_name", "Its name", control=TextField, placeholder="Target, with its value"),
            Field("legend", "&Legend", control=Choice, choices=_titled(LEGEND_PLACES)),
            Field("curve", "&Curve", "The curve that the rows below are for", Choice),
            Field("name", "&Name", "What the legend calls it", TextField),
            *(
                Field(aspect, aspect.capitalize(), control=Choice, choices=_titled(words))
                for aspect, words in STYLE_WORDS.items()
            ),
        )
        self.faults = Notice()
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Reset | QDialogButtonBox.StandardButton.Close
        )
        self.reset_button = buttons.button(QDialogButtonBox.StandardButton.Reset)
        column = QVBoxLayout(self)
        column.addWidget(self.form)
        column.addWidget(self.faults)
        column.addStretch()
        column.addWidget(buttons)
        for button in buttons.findChildren(QPushButton):
            button.setAutoDefault(False)  # Enter commits a field, and leaves the dialog open.
        self.setWindowTitle("Plot style")
        buttons.rejected.connect(self.close)
        self.reset_button.clicked.connect(self._reset)
        self.form.edited.connect(self._change)
        results.plot_data.changed.connect(self.refresh)
        results.simulated.changed.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        super().showEvent(event)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        view, plot_data, form = self.views.current, self.results.shown.value, self.form
        if self._index != self.views.index:
            self._index = self.views.index
            form.drop_typing()
        self._plot = plot = plot_data and (plot_data.unstyled or plot_data).plot
        offered = looks_of(plot) if plot else LOOKS[:2]  # A range may be mended with no plot to be seen.
        for axis in "xy":
            low, _, high = getattr(view, f"{axis}_range").partition(":")
            form.show_values({f"{axis}_from": low.strip(), f"{axis}_to": high.strip()})
        form.show_values({name: getattr(view, name) for name in ("target", "target_name", "legend")})
        curves, chosen = self._curves, form["curve"].value()
        form["curve"].offer({name: name for name in curves}, chosen if chosen in curves else [*curves, ""][0])
        form["name"].setPlaceholderText(form["curve"].value() or "")
        form.show_values({"name": self._setting(view.curve_names)})
        for aspect, word in asdict(self._style()).items():
            form[aspect].offer(_titled((*STYLE_WORDS[aspect], *filter(None, [word]))), word)
        form.show_rows(
            {"y_from": "y_range" in offered, "target": "target" in offered, "legend": "legend" in offered}
            | {"target_name": view.target and "target" in offered}
            | dict.fromkeys(("curve", "name", *STYLE_WORDS), curves)
        )
        self.faults.say(
            "\n".join(map(sentence, plot_data.faults if plot else ())), "alert-outline", "warning"
        )

    @property
    def _curves(self) -> list[str]:
        return [series.name for series in self._plot.series] if self._plot else []

    def _setting(self, settings: Mapping[str, str]) -> str:
        return by_curve(settings, self._curves).get(self.form["curve"].value(), "")

    def _style(self) -> CurveStyle:
        try:
            return parse_style(self._setting(self.views.current.curve_styles))
        except ModelError:
            return CurveStyle()  # The plot names the fault, and any choice here mends it.

    def _change(self, name: str, value: Any) -> None:
        view, curve = self.views.current, self.form["curve"].value()
        if name == "name":
            self.views.change(curve_names=with_curve_settings(view.curve_names, {curve: value}, self._curves))
        elif name in STYLE_WORDS:
            style = {curve: str(replace(self._style(), **{name: value}))}
            self.views.change(curve_styles=with_curve_settings(view.curve_styles, style, self._curves))
        elif name.endswith(_ENDS):
            axis = name[0]
            ends = [self._with_unit(self.form[f"{axis}_{end}"].value(), axis) for end in _ENDS]
            self.views.change(**{f"{axis}_range": ":".join(ends) if any(ends) else ""})
        elif name != "curve":
            self.views.change(**{name: self._with_unit(value, "y") if name == "target" else value})
        self.refresh()

    def _with_unit(self, text: str, axis: str) -> str:
        return with_axis_unit(text, getattr(self._plot, axis)) if self._plot else text

    def _reset(self) -> None:
        self.form.drop_typing()
        self.views.change(**{name: getattr(View(), name) for name in LOOKS})
        self.refresh()
