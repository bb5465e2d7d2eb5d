"""A handbook's failure rate and the plant's own count, and the rate that follows from both."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from relgui.base.errors import ModelError
from relgui.base.units import TIME_UNITS
from relgui.gui.fitting.adoption import Offer
from relgui.gui.results.plots.plot_view import PlotView
from relgui.gui.widgets.controls import Choice
from relgui.gui.widgets.fields import LiveText, Note, heading, sentence
from relgui.gui.widgets.form import Field, Form
from relgui.study.fitting.updating import UpdatedRate, handbook

_INVITATION = "Fill in the four values, and the updated rate appears here."
_FORM_WIDTH = 400


class HandbookPage(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rate: UpdatedRate | None = None
        units = {unit.symbol: unit.name for unit in TIME_UNITS}
        self.form = Form(
            heading("The handbook"),
            Field("rate", "Failure rate", "Taken as the median", LiveText, {}, "such as 0.5/year or 500 FIT"),
            Field(
                "error_factor",
                "Error factor",
                "The 95th percentile over the median",
                LiveText,
                {},
                "often 3 or 10",
            ),
            heading("Your plant"),
            Field("failures", "Failures", "Of all the units together", LiveText, {}, "0 or more"),
            Field(
                "exposure", "Running time", "Of all the units together", LiveText, {}, "such as 4 * 10 years"
            ),
            Field("time_unit", "Rates per", "Also the unit of plain numbers", Choice, units),
        )
        self.form.show_values({"time_unit": "h"})
        self.form.setFixedWidth(_FORM_WIDTH)
        self.answer, self.doubt, self.plot = heading(), Note(muted=False), PlotView()
        left, right, whole = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        left.addWidget(self.form)
        left.addStretch()
        right.addWidget(self.answer)
        right.addWidget(self.doubt)
        right.addWidget(self.plot, 1)
        right.addStretch()
        whole.setSpacing(16)
        whole.addLayout(left)
        whole.addLayout(right, 1)
        self.form.edited.connect(self._update)
        self._update()

    def offer(self) -> Offer | None:
        rate = self.rate
        return Offer(lambda model, keys, _: rate.put_on(model, keys), ["life"], ("life",)) if rate else None

    def _update(self) -> None:
        values, self.rate, text = self.form.values(), None, _INVITATION
        if "" not in values.values():
            try:
                self.rate = handbook(**values)
                text = self.rate.summary
                self.plot.show_plot(self.rate.plot())
            except ModelError as error:
                text = sentence(str(error))
        self.answer.setText(text)
        doubts = self.rate.warnings if self.rate else ()
        self.doubt.show_text(" ".join(f"⚠ {each}" for each in doubts), "warning")
        self.plot.setVisible(self.rate is not None)
        self.changed.emit()
