"""Fonts for files. Only TrueType fonts serve, because a PDF embeds them as text that can be searched."""

from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from relgui.base.errors import ModelError, choose_from
from relgui.drawing.lettering import named_runs
from relgui.drawing.style import FONT_FAMILIES
from relgui.reports.characters import script_runs

# The last of each comes with matplotlib.
_GENERIC = {"sans": FONT_FAMILIES, "serif": ("Times New Roman", "Liberation Serif", "Tinos", "STIXGeneral")}
_FOR_MISSING_SIGNS = (
    "DejaVu Sans", "Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI",
    "Droid Sans Fallback", "WenQuanYi Zen Hei",
)  # fmt: skip


@cache
def installed_fonts() -> tuple[str, ...]:
    names = {f.name for f in font_manager.fontManager.ttflist if f.fname.lower().endswith((".ttf", ".ttc"))}
    maths_only = ("cm", "STIXSize", "STIXNonUnicode", "Last Resort", ".")
    return tuple(sorted(n for n in names if not n.startswith(maths_only) and not n.endswith(" Display")))


def families(font: str) -> list[str]:
    """The font that `sans`, `serif` or a name stands for, then those that fill in the signs it lacks."""
    by_lowercase = {name.lower(): name for name in installed_fonts()}
    found = [by_lowercase.get(name.lower()) for name in _GENERIC.get(font.lower(), [font])]
    if not any(found):
        mend = choose_from(font, [*_GENERIC, *installed_fonts()])
        raise ModelError(f"the TrueType font '{font}' is not installed. {mend}")
    spares = [name for name in _FOR_MISSING_SIGNS if name.lower() in by_lowercase]
    return list(dict.fromkeys([next(filter(None, found)), *spares]))


def font_file(family: str, bold: bool = False) -> str:
    return font_manager.findfont(FontProperties(family=[family], weight="bold" if bold else "normal"))


def measured_width(text: str, size: float, bold: bool = False) -> float:
    """In points, in the font of the figure that is being drawn."""
    font = FontProperties(size=size, weight="bold" if bold else "normal")
    return max(text_to_path.get_text_width_height_descent(line, font, False)[0] for line in text.split("\n"))


def typeset(figure: Figure, subscripted: frozenset[str]) -> None:
    """Give those parameters their subscripts in all the figure's texts."""
    for text in figure.findobj(Text):
        if not text.get_parse_math() and len(named_runs(text.get_text(), subscripted)) > 1:
            text.set(text=as_maths(text.get_text(), subscripted), parse_math=True)


def as_maths(text: str, subscripted: frozenset[str]) -> str:
    """For matplotlib's `parse_math`. Only the scripts are maths, so the rest stays the user's text."""
    pieces = list(named_runs(text, subscripted))
    if len(pieces) > 1:  # Maths takes no signs from a second font, so Unicode's small ones are set too.
        pieces = [piece for run in pieces for piece in ([run] if run.script else script_runs(run.text))]
    marks = {"sub": "_", "super": "^"}
    return "".join(
        rf"${marks[script]}{{\mathregular{{{_as_letters(part)}}}}}$" if script else part.replace("$", r"\$")
        for part, script in pieces
    )


def _as_letters(script: str) -> str:
    return script.replace("_", r"\_")


def broken_to_fit(text: str, size: float, width: float, bold: bool = False) -> str:
    """The text in lines of at most `width` points."""
    lines: list[str] = []
    for word in text.split():
        if lines and measured_width(f"{lines[-1]} {word}", size, bold) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return "\n".join(lines)
