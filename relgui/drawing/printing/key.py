"""States with less on them, and the key below the diagram that says the rest."""

import math
from collections.abc import Sequence
from dataclasses import replace

from relgui.drawing.geometry import Box, StateShape, TextLine
from relgui.drawing.lettering import text_width, wrapped
from relgui.drawing.style import BOLD_WIDENING, ID_SIZE, LABEL_SIZE, LINE_SPACING, NOTE_SIZE

Text = tuple[Box, tuple[TextLine, ...]]

# Lengths are in pixels.
_BARE_SIZE = 44, 32
_NARROW_TEXT, _NARROW_LINES, _WIDER = 66, 3, 8
_MOST_LINES = 8
_KEY_PITCH, _AFTER_NAME, _BETWEEN_COLUMNS, _WIDEST_MEANING = 1.3 * ID_SIZE, 8, 22, 280


def bare(shape: StateShape) -> StateShape:
    """With its id alone."""
    title = shape.lines[0]._replace(y=0)
    width, height = max(_BARE_SIZE[0], BOLD_WIDENING * text_width(title.text, title.size) + 16), _BARE_SIZE[1]
    radius = height / 2 if shape.status == "up" else min(shape.radius, 7)
    return replace(shape, width=width, height=height, radius=radius, lines=(title,))


def narrow(shape: StateShape, label: str) -> StateShape:
    """With its label in short lines, and no more room round them than they need."""
    room = max([_NARROW_TEXT, *(text_width(word, LABEL_SIZE) + 1 for word in label.split())])
    while len(texts := wrapped(label, LABEL_SIZE, room, _MOST_LINES)) > _NARROW_LINES and room < shape.width:
        room += _WIDER
    if not texts:
        return bare(shape)
    title, pitch = shape.lines[0], LABEL_SIZE * LINE_SPACING
    top = -len(texts) * pitch / 2
    lines = [TextLine(text, top + (row + 1) * pitch + 0.5, LABEL_SIZE) for row, text in enumerate(texts)]
    widest = max(
        BOLD_WIDENING * text_width(title.text, title.size), *(text_width(t, LABEL_SIZE) for t in texts)
    )
    width, height = widest + (22 if shape.status == "up" else 10), (len(texts) + 1) * pitch + 10
    radius = min(height / 2, 22) if shape.status == "up" else min(shape.radius, 8)
    return replace(
        shape, width=width, height=height, radius=radius, lines=(title._replace(y=top - 0.5), *lines)
    )


def as_large_as_ids(note: Text) -> Text:
    """Or else a note would be the smallest text, and decide the scale."""
    box, lines = note
    scale = ID_SIZE / NOTE_SIZE
    larger = tuple(line._replace(y=scale * line.y, size=scale * line.size) for line in lines)
    return box._replace(width=scale * box.width, height=scale * box.height), larger


def key_below(entries: Sequence[tuple[str, str]], above: Box, width: float) -> list[Text]:
    """Names with their meanings, down as many columns as fit in `width`."""
    if not entries:
        return []
    indent = BOLD_WIDENING * max(text_width(name, ID_SIZE) for name, _ in entries) + _AFTER_NAME
    room = max(min(_WIDEST_MEANING, width - indent), _NARROW_TEXT)
    meanings = [wrapped(" ".join(text.split()), ID_SIZE, room, _MOST_LINES) for _, text in entries]
    widest = max(text_width(line, ID_SIZE) for lines in meanings for line in lines)
    pitch = indent + widest + _BETWEEN_COLUMNS
    rows = math.ceil(len(entries) / max(1, int((width + _BETWEEN_COLUMNS) / pitch)))
    left = above.centre[0] - (math.ceil(len(entries) / rows) * pitch - _BETWEEN_COLUMNS) / 2
    texts: list[Text] = []
    for number, ((name, _), meaning) in enumerate(zip(entries, meanings, strict=True)):
        x, y = left + pitch * (number // rows), texts[-1][0].bottom if number % rows else above.bottom + 4
        lines = tuple(TextLine(text, (row + 0.5) * _KEY_PITCH, ID_SIZE) for row, text in enumerate(meaning))
        texts.append((Box(x, y, indent, _KEY_PITCH), (lines[0]._replace(text=name, bold=True),)))
        texts.append((Box(x + indent, y, widest, len(lines) * _KEY_PITCH), lines))
    return texts
