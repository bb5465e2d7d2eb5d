"""A slider that tries values of one parameter while it is dragged, and keeps the one where it is let go."""

import math
import re
from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QSlider, QWidget

from relgui.base.errors import RelguiError
from relgui.base.numbers import Value, format_number, significant, tidy, value_text
from relgui.gui.widgets.fields import ExpressionField
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import Number, Product, parse

_STEPS = 200
_LEADING_NUMBER = re.compile(r"\s*((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(?!\s*(?:\^|\*\*)|[\d.])")


@dataclass(frozen=True)
class Span:
    """The values along a slider. They grow by equal factors where both ends have one sign."""

    low: float
    high: float
    whole: bool = False

    @classmethod
    def around(cls, number: float, whole: bool) -> "Span":
        if whole:
            return cls(min(1, number), max(2 * number, number + 5), whole)
        if number == 0:
            return cls(0, 1)
        low, high = sorted(_rounded(number * factor) for factor in (0.1, 10))
        # Coverages and other shares lie here, and make no sense above 1.
        return cls(low, 1 if 0.5 <= number < 1 else high)

    @property
    def _logarithmic(self) -> bool:
        return not self.whole and (self.low > 0 or self.high < 0)

    @property
    def steps(self) -> int:
        return min(_STEPS, math.ceil(self.high - self.low)) if self.whole else _STEPS

    def number_at(self, step: int) -> float:
        share = step / self.steps
        if self._logarithmic:
            return self.low * (self.high / self.low) ** share
        number = self.low + share * (self.high - self.low)
        return round(number) if self.whole else number

    def step_of(self, number: float) -> int:
        if self._logarithmic:
            return round(self.steps * math.log(number / self.low) / math.log(self.high / self.low))
        return round(self.steps * (number - self.low) / (self.high - self.low))


def restated(value: Value, worth: float, number: float, digits: int = 3) -> Value:
    """`value`, which is `worth` now, changed to about `number`. Its unit stays: 500 FIT becomes 620 FIT."""
    leading = _LEADING_NUMBER.match(value) if isinstance(value, str) else None
    if leading and worth and isinstance(tree := parse(value), Product) and _leads(leading[1], tree):
        factor = _rounded(float(leading[1]) * number / worth, digits)
        return value_text(factor) + leading.string[leading.end() :]
    return _rounded(number, digits)


def _leads(digits: str, product: Product) -> bool:
    """In `50 000 h` and `1 h 30 min`, the leading digits are no factor."""
    first = product.factors[0][1]
    return isinstance(first, Number) and first.value in (float(digits), float(digits) / 100)


def _rounded(number: float, digits: int = 3) -> float:
    return tidy(significant(number, digits))


class ParameterSlider(QWidget):
    tried = Signal(object)
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Value of the selected parameter")
        self.slider.setToolTip("Drag to watch the results move")
        self.low, self.high = ExpressionField(), ExpressionField()
        self.low.setAccessibleName("Left end of the slider")
        self.high.setAccessibleName("Right end of the slider")
        self._span = Span(0, 1)
        self._name = ""
        self._value: Value = 0
        self._number = 0.0
        self._step = 0
        self._scope = Scope({})
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.low, self.slider, self.high):
            row.addWidget(widget)
        for end, side in ((self.low, "left"), (self.high, "right")):
            end.setFixedWidth(self.fontMetrics().horizontalAdvance("0.00000") + 8)
            end.setToolTip(f"The slider's {side} end. Type another to change its range.")
            end.committed.connect(self._change_ends)
        self.slider.valueChanged.connect(self._moved)
        self.slider.sliderReleased.connect(self._moved)

    def show_parameter(self, name: str, value: Value, scope: Scope, whole: bool) -> None:
        """The range stays while the same parameter stays within it."""
        if self.slider.isSliderDown():
            return
        number, span = scope.number(value), self._span
        if (name, whole) != (self._name, span.whole) or not span.low <= number <= span.high:
            self._span = Span.around(number, whole)
        elif value == self._value_at(self.slider.value()):
            # Rounding must not push the handle back, or arrow keys would get stuck.
            self._value, self._number, self._step = value, number, self.slider.value()
            return
        self._name, self._value, self._number, self._scope = name, value, number, scope
        self._show_span()

    def _show_span(self) -> None:
        span = self._span
        self.low.show_text(format_number(span.low, 4))
        self.high.show_text(format_number(span.high, 4))
        self._step = span.step_of(min(max(self._number, span.low), span.high))
        self.slider.blockSignals(True)
        self.slider.setRange(0, span.steps)
        self.slider.setPageStep(max(1, span.steps // 20))
        self.slider.setValue(self._step)
        self.slider.blockSignals(False)

    def _change_ends(self) -> None:
        try:
            low, high = sorted(self._scope.number(end.value()) for end in (self.low, self.high))
        except RelguiError:
            low = high = 0
        if low < high:
            self._span = Span(low, high, self._span.whole)
        self._show_span()

    def _value_at(self, step: int) -> Value:
        if step == self._step:
            return self._value
        span, number = self._span, self._span.number_at(step)
        if span.whole:
            return number
        # A narrow range, such as 0.99 to 0.999, needs more digits.
        narrowness = max(abs(span.low), abs(span.high)) / (span.high - span.low)
        return restated(self._value, self._number, number, 3 + max(0, int(math.log10(narrowness))))

    def _moved(self) -> None:
        (self.tried if self.slider.isSliderDown() else self.chosen).emit(self._value_at(self.slider.value()))
