"""What is written on a diagram, and how much room it takes.

Widths come from a table, not from a font, so that a model has the same geometry on every machine.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from relgui.drawing.style import SCRIPT_SCALE
from relgui.model.elements import Inspection, Move, Transition
from relgui.model.expressions.typeset import Run, law_runs, runs

MAX_LABEL_CHARACTERS = 60

# In font sizes, as in Arial and Helvetica.
_WIDTH_CLASSES = {
    0.23: "ijl'|", 0.28: " ,.:;!/\\ftI[]·", 0.34: "r()-{}", 0.5: "cksvxyzJλ", 0.68: "ABEFKLPSTVXYZ&φ",
    0.75: "CDGHNOQRUwωψ", 0.84: "mM", 0.95: "W%@…",
}  # fmt: skip
_WIDTHS = {sign: width for width, signs in _WIDTH_CLASSES.items() for sign in signs}


@lru_cache(maxsize=8192)
def text_width(text: str, size: float) -> float:
    return size * sum(_WIDTHS.get(sign) or _usual_width(sign) for sign in text)


def runs_width(pieces: Iterable[Run], size: float) -> float:
    return sum(text_width(run.text, size * (SCRIPT_SCALE if run.script else 1)) for run in pieces)


@lru_cache(maxsize=4096)
def wrapped(text: str, size: float, width: float, max_lines: int) -> tuple[str, ...]:
    """Lines no wider than `width`, as even as can be. What does not fit ends in an ellipsis."""
    lines = _fill(text, size, width)
    if len(lines) > max_lines:
        return (*lines[: max_lines - 1], lines[max_lines - 1][:-1] + "…")
    first, comma, rest = " ".join(lines).partition(", ")
    clauses = (first + ",", rest)
    if len(lines) == 2 and comma and "\n" not in text and all(text_width(c, size) <= width for c in clauses):
        return clauses
    longest_word = max((text_width(word, size) for word in text.split()), default=0)
    while len(lines) > 1 and width - size >= longest_word:
        width -= size
        if len(narrower := _fill(text, size, width)) > len(lines):
            break
        lines = narrower
    return tuple(lines)


def named_runs(text: str, subscripted: frozenset[str]) -> tuple[Run, ...]:
    """A line in which those parameters, such as n_w, get their subscripts. All else stays as typed."""
    if "_" not in text or not subscripted:
        return (Run(text),)
    names = "|".join(map(re.escape, sorted(subscripted, key=len, reverse=True)))
    pieces = []
    for number, part in enumerate(re.split(rf"(?<![^\W\d])({names})(?!\w)", text)):
        stem, _, subscript = part.partition("_") if number % 2 else (part, "", "")
        pieces += [Run(stem), Run(subscript.strip("()"), "sub")]
    return tuple(piece for piece in pieces if piece.text)


def transition_label(transition: Transition) -> tuple[Run, ...]:
    """The rate or law, then the clock and the probability: `weibull(2, 10) [crew], p = 0.9`."""
    if transition.time:
        label = law_runs(transition.time)
    else:
        label = (Run("?"),) if transition.rate in (None, "") else runs(transition.rate)
    label = _shortened(label)
    if transition.clock:
        label += (Run(f" [{transition.clock[:20]}]"),)
    if transition.probability != 1:
        label += (Run(", p = "), *_shortened(runs(transition.probability)))
    return label


def move_label(inspection: Inspection, move: Move) -> tuple[Run, ...]:
    label = (Run("every "), *_shortened(runs(inspection.every)))
    if move.probability != 1:
        label += (Run(", p = "), *_shortened(runs(move.probability)))
    return label


def _usual_width(sign: str) -> float:
    return 1.0 if unicodedata.east_asian_width(sign) in "WF" else 0.57


def _shortened(label: tuple[Run, ...]) -> tuple[Run, ...]:
    room = MAX_LABEL_CHARACTERS
    for position, run in enumerate(label):
        if len(run.text) > room:
            return (*label[:position], Run(run.text[:room], run.script), Run("…"))
        room -= len(run.text)
    return label


def _fill(text: str, size: float, width: float) -> list[str]:
    lines = []
    for paragraph in text.strip().splitlines():
        line = ""
        for word in paragraph.split():
            if line and text_width(f"{line} {word}", size) > width:
                lines.append(line)
                line = ""
            for sign in f" {word}" if line else word:
                if text_width(line + sign, size) > width:
                    lines.append(line)
                    line = ""
                line += sign
        lines.append(line)
    return lines
