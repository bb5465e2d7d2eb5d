"""The data on a drawing's shapes and lines. What is neither read nor a matter of looks is reported."""

import re
from collections.abc import Mapping

from relgui.base.errors import ModelError
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.importer.words import kind_named, status_named

_MEAN = {"suffix": "", "role": "mean"}
_IN_FIT = {"suffix": " FIT"}
# Where an edge's rate may stand, the likeliest first, with the fields that say how to read it.
_RATE_ATTRIBUTES: dict[str, dict[str, str]] = {
    **{key: {} for key in ("rate", "intensity", "lambda", "mu")},
    **dict.fromkeys(("fit", "fits"), _IN_FIT),
    **dict.fromkeys(("time", "mean_time", "mean", "mttf", "mtbf", "mttr"), _MEAN),
    **{key: {} for key in ("label", "xlabel", "taillabel", "headlabel", "weight", "value")},
}
_ARROW_FIELDS = frozenset(
    ("kind", "cost", "clock", "probability", "bends", "label_at", "detected", "caption")
)
_STATE_FIELDS = frozenset(
    (
        "status",
        "up",
        "down",
        "initial",
        "capacity",
        "reward",
        "x",
        "y",
        "label",
        "name",
        "colour",
        "drawn_size",
    )
)
# Graphviz's attributes of nodes and edges, and those that yEd, Gephi and draw.io add.
_LOOKS = re.compile(
    r"(?:font|label|arrow|head|tail|same|edge|image|pen)\w*|\w*(?:color|url|href|tooltip|target|_lp|draw_)"
    r"|area|class|colorscheme|comment|constraint|decorate|dir|distortion|fixedsize|gradientangle|group|height"
    r"|id|key|layer|len|lhead|lp|ltail|margin|minlen|nojustify|ordering|orientation|peripheries|pin|pos|rects"
    r"|regular|root|shape|shapefile|showboxes|sides|size|skew|sortv|style|vertices|weight|width|xlabel|xlp"
    r"|[rgbz]|description|placeholders|link"
)


def rate_and_fields(attributes: Mapping[str, str], raw: RawModel) -> tuple[str, dict[str, str]]:
    """The attribute of an edge that holds its rate, and the arrow's other fields."""
    given = _respelled(attributes, "kind", ("type",) if kind_named(attributes.get("type", "")) else ())
    key = next((key for key in _RATE_ATTRIBUTES if key in given), "")
    if not key and given.keys() & {"probability", "prob"}:
        raise ModelError("the edges carry probabilities, not rates. Give each a 'rate' per unit time.")
    if key in ("weight", "value"):
        raw.remark(f"Edges without a label have their '{key}' as their rate")
    elif _RATE_ATTRIBUTES.get(key):
        meaning = "mean time" if _RATE_ATTRIBUTES[key] is _MEAN else "rate in FIT"
        raw.remark(f"The attribute '{key}' was read as an arrow's {meaning}")
    label = given.pop(key, "")
    return label, _known(given, _ARROW_FIELDS, "arrows", raw) | _RATE_ATTRIBUTES.get(key, {})


def state_fields(attributes: Mapping[str, str], raw: RawModel) -> dict[str, str]:
    others = [
        key for key in ("state", "type", "condition") if status_named({"status": attributes.get(key, "")})
    ]
    return _known(_respelled(attributes, "status", tuple(others)), _STATE_FIELDS, "states", raw)


def _respelled(attributes: Mapping[str, str], key: str, other_words: tuple[str, ...]) -> dict[str, str]:
    given = {name: text for name, text in attributes.items() if text.strip()}
    if key not in given and other_words:
        given[key] = given.pop(other_words[0])
    return given


def _known(given: Mapping[str, str], fields: frozenset[str], owners: str, raw: RawModel) -> dict[str, str]:
    for key in given:
        if key not in fields and not _LOOKS.fullmatch(key):
            raw.remark(f"These attributes of {owners} were not read", key[:40])
    return {key: text for key, text in given.items() if key in fields}
