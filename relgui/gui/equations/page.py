"""A scrolling page of typeset equations, whose lines break to fit its width."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QEvent, QRectF, Qt, QTimer
from PySide6.QtGui import QFont, QFontMetricsF, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from relgui.drawing.math_boxes import Box, Typesetter
from relgui.gui.equations.painting import paint, typesetter_for
from relgui.gui.theme import tone
from relgui.study.equations.notation import Equation, Section, Word

_MARGIN = 14
_INDENT = 28
_MATH_SCALE = 1.15
_RELAYOUT_MILLISECONDS = 60
_PROSE = Qt.TextFlag.TextWordWrap


@dataclass(frozen=True)
class _Block:
    """A heading, a note, a symbol with its meaning, or an equation. Only the last has an `equation`."""

    section: Section
    height: float
    equation: Equation | None = None
    box: Box | None = None
    prose: str = ""
    is_heading: bool = False
    prose_indent: float = _MARGIN


class EquationPage(QAbstractScrollArea):
    """A click picks one equation, or a whole section by its heading."""

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.sections: Sequence[Section] = ()
        self.picked: Section | None = None
        self._blocks: list[_Block] = []
        self._tops = [0.0]
        self._laid_out_for = 0
        self._soon = QTimer(self, singleShot=True, interval=_RELAYOUT_MILLISECONDS)
        self._soon.timeout.connect(self._lay_out)

    def show_sections(self, sections: Sequence[Section]) -> None:
        if sections != self.sections:
            self.sections = sections
            self._pick(None)
            self._lay_out()

    @property
    def content_width(self) -> float:
        return max((_INDENT + block.box.width for block in self._blocks if block.box), default=0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.viewport().width() != self._laid_out_for:
            self._soon.start()
        self._set_range()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._soon.start()
        super().changeEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = bisect_right(self._tops, event.position().y() + self.verticalScrollBar().value()) - 1
        clicked = _as_section(self._blocks[index]) if 0 <= index < len(self._blocks) else None
        toggles = event.button() == Qt.MouseButton.LeftButton and clicked == self.picked
        self._pick(None if toggles else clicked)

    def paintEvent(self, event: QPaintEvent) -> None:
        offset, width = self.verticalScrollBar().value(), self.viewport().width()
        first = max(bisect_right(self._tops, offset) - 1, 0)
        last = bisect_right(self._tops, offset + self.viewport().height())
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for top, block in zip(self._tops[first:last], self._blocks[first:last], strict=False):
                self._paint(painter, block, QRectF(0, round(top - offset), width, block.height))

    def _paint(self, painter: QPainter, block: _Block, area: QRectF) -> None:
        if self.picked in (block.section, _as_section(block)):
            wash = self.palette().highlight().color()
            wash.setAlpha(40)
            painter.fillRect(area, wash)
        is_note = not block.box and not block.is_heading
        painter.setPen(tone("muted") if is_note else self.palette().text().color())
        if box := block.box:
            paint(painter, box, _INDENT, round(area.center().y() + (box.ascent - box.descent) / 2))
        if block.prose:
            painter.setFont(self._prose_font(block.is_heading))
            flags = _PROSE | (Qt.AlignmentFlag.AlignVCenter if box else Qt.AlignmentFlag.AlignBottom)
            painter.drawText(area.adjusted(block.prose_indent, 0, -_MARGIN, -2), flags, block.prose)

    def _pick(self, picked: Section | None) -> None:
        self.picked = picked
        self.viewport().update()

    def _prose_font(self, is_heading: bool) -> QFont:
        font = QFont(self.font())
        font.setBold(is_heading)
        return font

    def _lay_out(self) -> None:
        self._laid_out_for = self.viewport().width()
        typesetter = typesetter_for(_MATH_SCALE * self.fontMetrics().height())
        self._blocks = [block for section in self.sections for block in self._blocks_of(section, typesetter)]
        self._tops = [0.0]
        for block in self._blocks:
            self._tops.append(self._tops[-1] + block.height)
        self._set_range()
        self.viewport().update()

    def _set_range(self) -> None:
        bar, height = self.verticalScrollBar(), self.viewport().height()
        bar.setRange(0, max(0, round(self._tops[-1]) + _MARGIN - height))
        bar.setPageStep(height)
        bar.setSingleStep(self.fontMetrics().height())

    def _blocks_of(self, section: Section, typesetter: Typesetter) -> Iterator[_Block]:
        width = max(self._laid_out_for, 200)
        yield self._prose(section, section.title, width, is_heading=True)
        if section.lead:
            yield self._prose(section, section.lead, width, is_heading=False)
        symbols = [typesetter.row(symbol) for symbol, _ in section.glossary]
        column = min(_INDENT + max((box.width for box in symbols), default=0) + typesetter.em, width / 2)
        for box, (_, meaning) in zip(symbols, section.glossary, strict=True):
            indent = max(column, _INDENT + box.width + _MARGIN)
            row = self._prose(section, meaning, width - indent + _MARGIN, is_heading=False)
            height = max(row.height, round(box.ascent + box.descent) + 4)
            yield replace(row, height=height, box=box, prose_indent=indent)
        for equation in section.equations:
            box = _with_number(equation, typesetter, width - _INDENT - _MARGIN)
            yield _Block(section, round(box.ascent + box.descent + 0.45 * typesetter.em), equation, box)
        if section.note:
            yield self._prose(section, section.note, width, is_heading=False)

    def _prose(self, section: Section, text: str, width: float, is_heading: bool) -> _Block:
        metrics = QFontMetricsF(self._prose_font(is_heading))
        height = metrics.boundingRect(QRectF(0, 0, width - 2 * _MARGIN, 0), _PROSE, text).height()
        return _Block(section, round(height) + (12 if is_heading else 6), prose=text, is_heading=is_heading)


def _as_section(block: _Block) -> Section:
    return Section(block.section.title, (block.equation,)) if block.equation else block.section


def _with_number(equation: Equation, typesetter: Typesetter, width: float) -> Box:
    """The number stands at the right margin, on the last line."""
    if not equation.number:
        return typesetter.equation(equation, width)
    number = typesetter.piece(Word(f"({equation.number})"))
    lines = typesetter.equation(equation, width - number.width - typesetter.em)
    return Box.around(width, [(0, 0, lines), (width - number.width, lines.children[-1][1], number)])
