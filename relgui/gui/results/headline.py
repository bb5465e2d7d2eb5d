"""The strip of headline numbers above the tabs."""

import math
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPalette, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from relgui.base.numbers import format_number, percent, significant
from relgui.base.units import HOURS_A_YEAR, time_unit
from relgui.gui.results.comparison import PINNED, Comparison
from relgui.gui.results.frame import OUT_OF_DATE
from relgui.gui.results.live_results import LiveResults
from relgui.gui.results.notes import Notice
from relgui.gui.results.problems_tab import go_to
from relgui.gui.theme import Tone
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.fields import Note, plain_label, plain_tooltip, sentence
from relgui.model.targets import verdict
from relgui.study.measures import sil
from relgui.study.measures.catalog import ALWAYS, MEASURES
from relgui.study.measures.showing import estimate_text, factor, shown_downtime

if TYPE_CHECKING:
    from relgui.study.measures.overview import Overview

NO_NUMBER = "–"

_DOWN = "steady_unavailability"
_TONES: dict[str, Tone] = {"not met": "error", "too close to tell": "warning"}
_GAP = 16
_SAME = 1e-9  # Closer than this, two results differ only by rounding.
_MANY_TIMES = 5  # From here on a percentage is hard to picture.


class Figure(NamedTuple):
    text: str
    tip: str = ""
    tone: Tone | None = None


def figure_of(name: str, overview: "Overview") -> Figure:
    measure = MEASURES[name]
    if name in overview.reasons:
        return Figure(NO_NUMBER, f"{measure.title}: {overview.reasons[name]}")
    number, unit = float(overview.numbers[name]), measure.unit(overview.time_unit)
    tip = f"{measure.title}: {measure.meaning}\n{format_number(number, 10)} {unit}"
    if (margin := measure.margin(overview.log)) is not None:
        shown, unit = (number * HOURS_A_YEAR, "h a year") if measure.yearly else overview.shown(measure)
        text = " · ".join(filter(None, [estimate_text(shown, margin, unit, 5), sil.band(name, number)]))
        return Figure(text, f"{measure.title}: {measure.meaning}\n{overview.log.provenance()}")
    if measure.yearly:
        return Figure(f"{_duration(number * HOURS_A_YEAR)} a year", tip)
    if band := sil.band(name, number):
        # Rounding must not carry the number across the edge of its band.
        digits = next(d for d in range(3, 18) if sil.band(name, significant(number, d)) == band)
        return Figure(
            f"{format_number(number, digits)}{unit.removeprefix('1')} · {band}", f"{tip}\n{sil.CAVEAT}"
        )
    if measure.complement in overview.numbers:
        return Figure(_availability(number, float(overview.numbers[measure.complement])), tip)
    number, unit = overview.shown(measure)
    return Figure(format_number(number, 4) + (f" {unit}" if math.isfinite(number) else ""), tip)


def target_figure(overview: "Overview | None") -> Figure:
    """Whether the long-run availability reaches the model's target."""
    if overview is None or (allowed := overview.allowed_downtime) is None:
        return Figure(NO_NUMBER)
    if _DOWN in overview.reasons:
        return figure_of(_DOWN, overview)
    found = verdict(float(overview.numbers[_DOWN]), allowed, MEASURES[_DOWN].margin(overview.log))
    tip = (
        f"{percent(1 - allowed, 12)} allows {_duration(allowed * HOURS_A_YEAR)} of downtime a year, "
        "as a long-run average.\nStudy > Availability contract gives the chance of missing it in one year."
    )
    # A bare "met" would be read as a promise for every year.
    return Figure(f"{found} on average" if found in ("met", "just met") else found, tip, _TONES.get(found))


def change_of(name: str, now: "Overview", before: "Overview") -> str:
    """Such as "−48%" or "×12". Of an availability it would say little, and of an estimate too much."""
    measure = MEASURES[name]
    if measure.complement in now.numbers and not measure.yearly:
        return ""
    if any(name not in each.numbers or measure.margin(each.log) is not None for each in (now, before)):
        return ""
    new, old = float(now.numbers[name]), float(before.numbers[name])
    if measure.dimension == "time":
        old *= factor(time_unit(before.time_unit), now.time_unit)
    if not (0 < old < math.inf and 0 < new < math.inf) or math.isclose(new, old, rel_tol=_SAME):
        return ""
    ratio = new / old
    if not 1 / _MANY_TIMES < ratio < _MANY_TIMES:
        return f"×{format_number(ratio, 3)}" if ratio > 1 else f"÷{format_number(1 / ratio, 3)}"
    return f"{'+' if ratio > 1 else '−'}{format_number(abs(ratio - 1) * 100, 3 if ratio >= 2 else 2)}%"


def _availability(up: float, down: float) -> str:
    """Past ten nines nobody can count them, and soon a float cannot hold them."""
    if 0 < down < 1e-10:
        return f"1 − {format_number(down, 3)}"
    text = format_number(up, 5)
    return text.ljust(7, "0") if text.startswith("0.") else text


def _duration(hours: float) -> str:
    number, unit = shown_downtime(3600 * hours)
    return f"{format_number(number, 3)} {unit.symbol}"


def _known(overview: "Overview | None") -> set[str]:
    return {*overview.numbers, *overview.reasons} if overview else set()


class _Entry(QWidget):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = plain_label(title, muted=True)
        self.number = Note(NO_NUMBER, muted=False, wrap=False)
        self.number.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        font = self.number.font()
        font.setBold(True)
        self.number.setFont(font)
        self.change, self.other_title, self.other = plain_label(), plain_label(muted=True), plain_label()
        self.change.setForegroundRole(QPalette.ColorRole.Link)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, _GAP - 5, 0)
        self._grid.setHorizontalSpacing(5)
        self._grid.setVerticalSpacing(0)
        self._grid.setColumnStretch(2, 1)
        for column, label in enumerate((self.title, self.number, self.change)):
            self._grid.addWidget(label, 0, column)
        self._grid.addWidget(self.other_title, 1, 0, Qt.AlignmentFlag.AlignRight)
        self._grid.addWidget(self.other, 1, 1, 1, 2)

    def show_figure(self, figure: Figure) -> None:
        self.number.show_text(figure.text, figure.tone)
        self.setToolTip(plain_tooltip(figure.tip))

    def show_other(self, title: str, figure: Figure, change: str) -> None:
        """The second line, which is there only while it has a `title`."""
        for label, text in ((self.other_title, title), (self.other, figure.text), (self.change, change)):
            label.setText(text)
            label.setVisible(bool(title and text))
            label.setToolTip(plain_tooltip(figure.tip if label is not self.change else ""))

    def width_needed(self) -> int:
        self._grid.invalidate()
        return self._grid.sizeHint().width()


class HeadlineStrip(QWidget):
    def __init__(self, results: LiveResults, comparison: Comparison, all_measures: QAction) -> None:
        super().__init__()
        self.results, self.comparison = results, comparison
        self.entries = {name: _Entry(m.short_title or m.title) for name, m in MEASURES.items() if m.strip}
        self.target = _Entry("Target")
        self.fault, self.remark, self.against = Notice(), Notice(), Notice()
        self.show_action = make_action(self, "Show me", self._show_culprit, icon_name="target")
        self._show_button = tool_button(self.show_action, with_text=True)
        self._all_button = tool_button(all_measures, with_text=True)
        self._numbers = QWidget()
        self._wanted: list[str] = []
        # The strip gives way in a narrow window, and does not hold it open.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        numbers = QHBoxLayout(self._numbers)
        numbers.setContentsMargins(0, 0, 0, 0)
        numbers.setSpacing(0)
        for entry in self.entries.values():
            numbers.addWidget(entry)
        numbers.insertWidget(numbers.indexOf(self.entries["steady_availability"]) + 1, self.target)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 2, 2, 0)
        row.setSpacing(2)
        row.addWidget(self._numbers)
        notices = QVBoxLayout()
        notices.setSpacing(0)
        for notice in (self.fault, self.remark, self.against):
            notices.addWidget(notice)
        row.addLayout(notices, 1)
        row.addWidget(self._show_button)
        row.addWidget(tool_button(comparison.action))
        row.addWidget(self._all_button)
        results.headline.changed.connect(self.refresh)
        comparison.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        answer = self.results.headline
        overview, error = answer.value, None if answer.overdue else answer.error
        self._numbers.setVisible(error is None)
        self._numbers.setEnabled(not answer.overdue)
        self.fault.say(sentence(str(error)) if error else "", "alert-circle", "error")
        self._show_button.setVisible(error is not None and error.place is not None)
        known = _known(overview)
        self._wanted = [name for name in self.entries if name in known or MEASURES[name].sil_exponent is None]
        for name, entry in self.entries.items():
            entry.show_figure(figure_of(name, overview) if name in known else Figure(NO_NUMBER))
        self._show_target(overview)
        self._remark(overview, answer.overdue)
        self.remark.setVisible(error is None and (bool(self.remark.text) or not self.comparison.reference))
        self._compare(overview)
        self._fit()

    def _show_target(self, overview: "Overview | None") -> None:
        allowed = overview.allowed_downtime if overview else None
        self.target.setVisible(allowed is not None)
        if allowed is not None:
            self.target.title.setText(f"Target {percent(1 - allowed, 12)}")
            self.target.show_figure(target_figure(overview))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        super().resizeEvent(event)

    def _fit(self) -> None:
        """Where room is short the button loses its text, and then whole figures go: none is ever cut."""
        digit = self.fontMetrics().horizontalAdvance("0")
        room = self.width() - digit * (26 if self.remark.text or self.comparison.other else 10)
        room -= 0 if self.target.isHidden() else self.target.width_needed()
        widths = {name: self.entries[name].width_needed() for name in self._wanted}
        has_room = sum(widths.values()) + 12 * digit <= room
        style = Qt.ToolButtonStyle
        self._all_button.setToolButtonStyle(
            style.ToolButtonTextBesideIcon if has_room else style.ToolButtonIconOnly
        )
        for name in sorted(widths, key=lambda name: MEASURES[name].strip):
            if sum(widths.values()) > room and MEASURES[name].strip != ALWAYS:
                del widths[name]
        for name, entry in self.entries.items():
            entry.setVisible(name in widths)

    def _remark(self, overview: "Overview | None", overdue: bool) -> None:
        scenario = self.results.document.scenario
        if overview and overdue:
            self.remark.say(OUT_OF_DATE, "timer-sand", "warning")
        elif overview and overview.log.warnings:
            self.remark.say("\n".join(overview.log.warnings), "alert-outline", "warning")
        elif scenario:
            self.remark.say(f"{scenario} (scenario)", "layers-outline", "accent")
        else:
            self.remark.say("")

    def _compare(self, overview: "Overview | None") -> None:
        comparison = self.comparison
        reference, before = comparison.reference, comparison.overview
        title = "" if not reference else "other" if comparison.other else PINNED
        for name, entry in self.entries.items():
            figure = figure_of(name, before) if before and name in _known(before) else Figure(NO_NUMBER)
            entry.show_other(title, figure, change_of(name, overview, before) if overview and before else "")
        self.target.show_other(title, target_figure(before), "")
        if not reference:
            self.against.say("")
        elif faults := [str(comparison.error)] if comparison.error else before.log.warnings if before else []:
            lines = (f"In '{reference.name}': {fault}" for fault in faults)
            self.against.say("\n".join(lines), "alert-outline", "warning")
        else:  # The second line says "pinned" already.
            text = "" if reference.name == PINNED else f"Against {reference.name}"
            self.against.say(text, "compare-horizontal", "accent")

    def _show_culprit(self) -> None:
        if error := self.results.headline.error:
            go_to(self.results.document, error.place)
