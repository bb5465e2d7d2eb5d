"""How wide mathematics will be where another program sets it: in Computer Modern, or in Cambria Math."""

from relgui.drawing.math_boxes import Typesetter

# In ems. Each is at least the width in either font, or nearly: a line that is too long is the worse fault.
_WIDTH_CLASSES = {
    0.33: " .,:;ijl", 0.42: "()ftr", 0.56: "0123456789/aceksgoz", 0.8: "+−=×w", 0.92: "m", 1.1: "MW∞%@",
}  # fmt: skip
_WIDTHS = {sign: width for width, signs in _WIDTH_CLASSES.items() for sign in signs}
_SMALL_LETTER, _CAPITAL, _WIDE_SIGN = 0.62, 0.82, 1.0
_SMALLEST_SCRIPT = 0.62  # Of the size. Small type is drawn wider than its size says.


def estimator(size: float) -> Typesetter:
    return Typesetter(size, _text_width, _SMALLEST_SCRIPT * size)


def _text_width(text: str, size: float, _italic: bool) -> float:
    return size * sum(_WIDTHS.get(sign) or _usual_width(sign) for sign in text)


def _usual_width(sign: str) -> float:
    return _SMALL_LETTER if sign.islower() else _CAPITAL if sign.isupper() else _WIDE_SIGN
