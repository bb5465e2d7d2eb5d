"""The fields that set a figure's size and lettering. All but the titles are remembered."""

import json
from collections.abc import Sequence
from dataclasses import asdict, replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from relgui.base.errors import ModelError
from relgui.gui.settings import settings
from relgui.reports.figures.style import (
    DPI_LIMITS,
    FONT_SIZE_LIMITS,
    LENGTH_LIMITS,
    PLOT_WIDTH,
    SIZES,
    FigureStyle,
    Size,
)

_NATURAL = Size("As drawn", None, None, 9)
# The step below the shortest length stands for "automatic".
_AUTOMATIC = LENGTH_LIMITS[0] - 1


def remembered_style(kind: str) -> FigureStyle:
    """How the last `plot` or `diagram` was exported."""
    try:
        return FigureStyle(**json.loads(str(settings().value(f"export/{kind} style"))))
    except (TypeError, ValueError, ModelError):
        return FigureStyle(PLOT_WIDTH if kind == "plot" else None)


def remember_style(kind: str, style: FigureStyle) -> None:
    untitled = replace(style, title="", x_title="", y_title="")
    settings().setValue(f"export/{kind} style", json.dumps(asdict(untitled)))


class StyleForm(QWidget):
    """`titles` gives each title field to show, by its name in FigureStyle, its placeholder."""

    changed = Signal()

    def __init__(self, kind: str, titles: dict[str, str]) -> None:
        super().__init__()
        self._sizes = [*([_NATURAL] if kind == "diagram" else []), *SIZES.values()]
        self.preset = QComboBox()
        self.preset.addItems([*(size.title for size in self._sizes), "Custom"])
        self.figure_width, self.figure_height = _length_box(), _length_box()
        self.family = QComboBox(
            sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.family.addItem("Sans serif", "sans")
        self.family.addItem("Serif", "serif")
        self.font_size = QDoubleSpinBox(suffix=" pt", decimals=1, singleStep=0.5)
        self.font_size.setRange(*FONT_SIZE_LIMITS)
        self.dpi = QSpinBox(suffix=" dpi", singleStep=50)
        self.dpi.setToolTip("For PNG and the clipboard")
        self.dpi.setRange(*DPI_LIMITS)
        self.titles = {name: QLineEdit(placeholderText=text, maxLength=300) for name, text in titles.items()}
        self.black_and_white = QCheckBox("&Black and white")
        self.black_and_white.setToolTip("Dashes and markers in place of colours")
        self._lay_out()
        self._show_style(remembered_style(kind))
        self.preset.activated.connect(self._take_preset)
        for box in (self.figure_width, self.figure_height, self.font_size, self.dpi):
            box.valueChanged.connect(self._edited)
        for field in self.titles.values():
            field.textChanged.connect(self._edited)
        self.family.currentIndexChanged.connect(self._edited)
        self.black_and_white.toggled.connect(self._edited)

    def figure_style(self) -> FigureStyle:
        titles = {name: field.text().strip() for name, field in self.titles.items()}
        return FigureStyle(
            _length(self.figure_width), _length(self.figure_height), self.family.currentData(),
            self.font_size.value(), self.dpi.value(), titles.get("title", ""), titles.get("x_title", ""),
            titles.get("y_title", ""), self.black_and_white.isChecked(),
        )  # fmt: skip

    def insert_first(self, label: str, field: QWidget) -> None:
        self._form.insertRow(0, label, field)
        self.setTabOrder(field, self.preset)

    def offer_fonts(self, names: Sequence[str]) -> None:
        for name in names:
            if self.family.findData(name) < 0:
                self.family.addItem(name, name)

    def _lay_out(self) -> None:
        form = self._form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.addRow("&Size", self.preset)
        form.addRow("&Width", self.figure_width)
        form.addRow("&Height", self.figure_height)
        form.addRow("F&ont", self.family)
        form.addRow("Font si&ze", self.font_size)
        form.addRow("&Resolution", self.dpi)
        labels = {"title": "&Title", "x_title": "&X axis", "y_title": "&Y axis"}
        for name, field in self.titles.items():
            form.addRow(labels[name], field)
        form.addRow("", self.black_and_white)

    def _show_style(self, style: FigureStyle) -> None:
        self.figure_width.setValue(style.width or _AUTOMATIC)
        self.figure_height.setValue(style.height or _AUTOMATIC)
        self.offer_fonts([style.font])
        self.family.setCurrentIndex(self.family.findData(style.font))
        self.font_size.setValue(style.font_size)
        self.dpi.setValue(style.dpi)
        self.black_and_white.setChecked(style.black_and_white)
        self._edited()

    def _take_preset(self, index: int) -> None:
        if index < len(self._sizes):
            size = self._sizes[index]
            style = self.figure_style()
            self._show_style(replace(style, width=size.width, height=size.height, font_size=size.font_size))

    def _edited(self) -> None:
        sizes = [(size.width, size.height) for size in self._sizes]
        chosen = _length(self.figure_width), _length(self.figure_height)
        self.preset.setCurrentIndex(sizes.index(chosen) if chosen in sizes else len(sizes))
        self.changed.emit()


def _length_box() -> QDoubleSpinBox:
    box = QDoubleSpinBox(suffix=" mm", decimals=1)
    box.setSpecialValueText("Automatic")
    box.setRange(_AUTOMATIC, LENGTH_LIMITS[1])
    return box


def _length(box: QDoubleSpinBox) -> float | None:
    return box.value() if box.value() >= LENGTH_LIMITS[0] else None
