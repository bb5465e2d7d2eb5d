"""The fields that set a figure's size and lettering. All but the titles are remembered."""

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial

from relgui.base.errors import ModelError
from relgui.gui.settings import settings
from relgui.gui.widgets.controls import Choice, Number, Switch
from relgui.gui.widgets.fields import LiveText
from relgui.gui.widgets.form import Field, Form, Row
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
_LENGTHS = ("width", "height")
_LENGTH = partial(Number, _AUTOMATIC, LENGTH_LIMITS[1], 1, suffix=" mm", specialValueText="Automatic")
_FONTS = {"sans": "Sans serif", "serif": "Serif"}
_TITLES = {"title": "&Title", "x_title": "&X axis", "y_title": "&Y axis"}
_LONGEST_TITLE = 300
_CUSTOM = "Custom"
_FIELDS = (
    Field("width", "&Width", control=_LENGTH),
    Field("height", "&Height", control=_LENGTH),
    Field("font", "F&ont", control=Choice),
    Field("font_size", "Font si&ze", "", partial(Number, *FONT_SIZE_LIMITS, 1, suffix=" pt", singleStep=0.5)),
    Field("dpi", "&Resolution", "For PNG and the clipboard",
          partial(Number, *DPI_LIMITS, suffix=" dpi", singleStep=50)),
)  # fmt: skip
_BLACK_AND_WHITE = Field(
    "black_and_white", "&Black and white", "Dashes and markers in place of colours", Switch
)


def remembered_style(kind: str) -> FigureStyle:
    """How the last `plot` or `diagram` was exported."""
    try:
        return FigureStyle(**json.loads(str(settings().value(f"export/{kind} style"))))
    except (TypeError, ValueError, ModelError):
        return FigureStyle(PLOT_WIDTH if kind == "plot" else None)


def remember_style(kind: str, style: FigureStyle) -> None:
    untitled = replace(style, title="", x_title="", y_title="")
    settings().setValue(f"export/{kind} style", json.dumps(asdict(untitled)))


class StyleForm(Form):
    """`titles` gives the placeholder of each title to show, by its name in FigureStyle."""

    def __init__(self, kind: str, titles: dict[str, str], *first: Row) -> None:
        sizes = [*([_NATURAL] if kind == "diagram" else []), *SIZES.values()]
        self._sizes, self._fonts = {size.title: size for size in sizes}, dict(_FONTS)
        presets = {title: title for title in (*self._sizes, _CUSTOM)}
        super().__init__(*first, Field("size", "&Size", control=Choice, choices=presets), *_FIELDS)
        for name, placeholder in titles.items():
            self.add(Field(name, _TITLES[name], control=LiveText, placeholder=placeholder))
            self[name].setMaxLength(_LONGEST_TITLE)
        self.add(("", _BLACK_AND_WHITE))
        self["size"].setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self._show_style(remembered_style(kind))
        self.edited.connect(self._follow)

    def figure_style(self) -> FigureStyle:
        values = self.values()
        del values["size"]
        values.update({name: None for name in _LENGTHS if values[name] < LENGTH_LIMITS[0]})
        return FigureStyle(**values)

    def offer_fonts(self, names: Sequence[str]) -> None:
        self._fonts |= {name: name for name in names if name not in _FONTS}
        self["font"].offer(self._fonts, self["font"].value())

    def _show_style(self, style: FigureStyle) -> None:
        self.offer_fonts([style.font])
        values = {name: value for name, value in asdict(style).items() if name in self.fields}
        self.show_values(values | {name: _AUTOMATIC for name in _LENGTHS if not values[name]})
        self._show_size(style)

    def _show_size(self, style: FigureStyle) -> None:
        titles = {(size.width, size.height): title for title, size in self._sizes.items()}
        self["size"].show_value(titles.get((style.width, style.height), _CUSTOM))

    def _follow(self, name: str, value: object) -> None:
        if name != "size":
            self._show_size(self.figure_style())
        elif size := self._sizes.get(str(value)):
            style = self.figure_style()
            self._show_style(replace(style, width=size.width, height=size.height, font_size=size.font_size))
