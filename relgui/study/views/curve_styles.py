"""A curve's own style, which a view keeps as words such as "red dashed circles"."""

import re
from dataclasses import astuple, dataclass

from relgui.base.errors import ModelError, choose_from

# The first six are Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = {
    "blue": "#0072b2", "red": "#d55e00", "green": "#009e73", "pink": "#cc79a7", "orange": "#e69f00",
    "sky-blue": "#56b4e9", "grey": "#7f7f7f", "brown": "#8c6d31", "black": "#000000",
}  # fmt: skip
# Dashes and gaps, in line widths.
LINES: dict[str, tuple[float, ...]] = {
    "solid": (), "dashed": (4, 1.6), "dotted": (1, 1.3), "dash-dot": (5, 1.4, 1, 1.4), "long-dash": (8, 2),
}  # fmt: skip
NO_LINE, NO_MARKERS = "no-line", "no-markers"
MARKERS = ("circles", "squares", "triangles", "diamonds", "wedges", "crosses", "stars", "pluses")
WEIGHTS = {"thin": 0.6, "thick": 1.7}
STYLE_WORDS = {
    "colour": tuple(COLOURS),
    "line": (*LINES, NO_LINE),
    "markers": (*MARKERS, NO_MARKERS),
    "weight": tuple(WEIGHTS),
}


@dataclass(frozen=True)
class CurveStyle:
    """Each is one of its STYLE_WORDS, or nothing for what suits the curve. A colour may also be #rrggbb."""

    colour: str = ""
    line: str = ""
    markers: str = ""
    weight: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, astuple(self)))


def parse_style(text: str) -> CurveStyle:
    aspects = {word: aspect for aspect, words in STYLE_WORDS.items() for word in words}
    chosen: dict[str, str] = {}
    for word in text.lower().replace(",", " ").replace("gray", "grey").split():
        aspect = "colour" if re.fullmatch("#[0-9a-f]{6}", word) else aspects.get(word)
        if aspect is None:
            raise ModelError(f"'{word}' is no colour, line, marker or weight. {choose_from(word, aspects)}")
        if chosen.setdefault(aspect, word) != word:
            raise ModelError(f"a curve cannot be both {chosen[aspect]} and {word}. Keep one of them.")
    if (chosen.get("line"), chosen.get("markers")) == (NO_LINE, NO_MARKERS):
        raise ModelError("a curve with no line and no markers cannot be seen. Give it one of them.")
    return CurveStyle(**chosen)
