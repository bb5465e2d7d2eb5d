"""How a diagram looks, on the canvas and in files. Lengths are canvas pixels.

Status shows in a state's shape and outline, and kind in an arrow's dashes and head, so that both survive
grey print.
"""

from dataclasses import dataclass
from typing import Literal

from relgui.model.elements import Colour, Kind, Status

Scheme = Literal["light", "dark", "black and white"]
ArrowKind = Kind | Literal["inspection"]
ARROW_KINDS: tuple[ArrowKind, ...] = ("failure", "repair", "other", "inspection")

# The first that is installed; `lettering.text_width` holds their common widths.
FONT_FAMILIES = ("Arial", "Liberation Sans", "Arimo", "Helvetica", "Nimbus Sans", "DejaVu Sans")
ID_SIZE = 14
LABEL_SIZE = 12
RATE_SIZE = 15
NOTE_SIZE = 13
LINE_SPACING = 1.15
SCRIPT_SCALE = 0.72
BOLD_WIDENING = 1.08  # How much wider bold letters are.
# How far a run's baseline lies below the line's, in font sizes.
SCRIPT_DROP = {"": 0.0, "sub": 0.22, "super": -0.38}


@dataclass(frozen=True)
class StateStyle:
    fill: str
    outline: str
    outline_width: float


@dataclass(frozen=True)
class ArrowStyle:
    """`dashes` are lengths on and off, none for a solid line. A hollow head is filled with the paper."""

    colour: str
    width: float
    dashes: tuple[float, ...]
    hollow_head: bool


_COLUMN = {"light": 0, "dark": 1, "black and white": 2}
_FILLS = {
    "up": ("#dff3ea", "#1c3d33", "#ffffff"),
    "degraded": ("#fdf1d3", "#453a1c", "#f2f2f2"),
    "down": ("#f9dcd2", "#4d2820", "#d0d0d0"),
}
_OUTLINES = {
    "up": ("#00785a", "#4cc9a0", "#000000"),
    "degraded": ("#a87400", "#e6b34a", "#000000"),
    "down": ("#b03a10", "#ff8f6b", "#000000"),
}
# The colours that a user may choose: a light fill and its outline, then a dark fill and its outline.
_CHOSEN: dict[Colour, tuple[str, str, str, str]] = {
    "blue": ("#d6e8fa", "#1f66ad", "#1d354f", "#74b3f2"),
    "teal": ("#cdeff1", "#0b7880", "#173d40", "#55cbd3"),
    "green": ("#d9f2cd", "#3a7d22", "#27401d", "#8fd272"),
    "yellow": ("#fdf5b8", "#8f7a00", "#45401a", "#e0cd55"),
    "orange": ("#ffe0bd", "#b35c00", "#4f3316", "#f7a859"),
    "red": ("#fbd0d0", "#b3262b", "#522224", "#f58a8d"),
    "purple": ("#e8dbf7", "#7142a8", "#3a2b50", "#c09df0"),
    "grey": ("#e6e8eb", "#5d6670", "#33373d", "#a5adb6"),
}
# A frame is fainter than a state of its colour, so that the state stands out on it.
_FRAME_STRENGTH = 0.35
_ARROW_COLOURS = {
    "failure": ("#343b43", "#d3d8de", "#000000"),
    "repair": ("#0072b2", "#6cb6f0", "#000000"),
    "other": ("#66707a", "#9aa3ad", "#000000"),
    "inspection": ("#96467a", "#e0a0c8", "#000000"),
}
_DASHES = {"failure": (), "repair": (6, 3), "other": (1.5, 2.5), "inspection": (9, 3, 1.5, 3)}


def state_style(status: Status, scheme: Scheme = "light", colour: Colour | None = None) -> StateStyle:
    """A chosen colour stands in for the status's, but not in black and white."""
    column, width = _COLUMN[scheme], 2.6 if status == "down" else 1.4
    if colour is None or scheme == "black and white":
        return StateStyle(_FILLS[status][column], _OUTLINES[status][column], width)
    return StateStyle(_CHOSEN[colour][2 * column], _CHOSEN[colour][2 * column + 1], width)


def frame_style(colour: Colour | None, scheme: Scheme = "light") -> StateStyle:
    strong = state_style("up", scheme, colour or "grey")
    channels = zip(bytes.fromhex(paper_colour(scheme)[1:]), bytes.fromhex(strong.fill[1:]), strict=True)
    fill = bytes(round(paper + _FRAME_STRENGTH * (tint - paper)) for paper, tint in channels)
    return StateStyle(f"#{fill.hex()}", strong.outline, 0.8)


def arrow_style(kind: ArrowKind, scheme: Scheme = "light") -> ArrowStyle:
    return ArrowStyle(_ARROW_COLOURS[kind][_COLUMN[scheme]], 1.3, _DASHES[kind], kind == "inspection")


def text_colour(scheme: Scheme = "light") -> str:
    """For states, notes and the mark of the initial state. An arrow's label takes the arrow's colour."""
    return ("#1d2329", "#e4e7eb", "#000000")[_COLUMN[scheme]]


def paper_colour(scheme: Scheme = "light") -> str:
    return ("#ffffff", "#1b1d21", "#ffffff")[_COLUMN[scheme]]
