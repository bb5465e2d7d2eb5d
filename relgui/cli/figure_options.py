"""The arguments of the commands that write figures."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

from relgui.reports.figures.style import SIZES, FigureStyle


def add_destination(parser: ArgumentParser, metavar: str, help: str) -> None:
    parser.add_argument("-o", "--output", metavar=metavar, type=Path, required=True, help=help)


def add_figure_options(parser: ArgumentParser, titles: tuple[str, ...] = ()) -> None:
    """`titles` are those of `title`, `x-title` and `y-title` that the command takes."""
    group = parser.add_argument_group("figure")
    group.add_argument("--width", metavar="LENGTH", help=f"85mm, 8.5cm, 3.5in, or one of {', '.join(SIZES)}")
    group.add_argument("--height", metavar="LENGTH", help="by default suited to the content")
    group.add_argument("--font", metavar="NAME", help="sans (the default), serif, or a TrueType font's name")
    group.add_argument("--font-size", metavar="POINTS", type=float, help="by default suited to the width")
    group.add_argument("--dpi", metavar="N", type=int, help="the resolution of a PNG or TIFF; by default 300")
    for title in titles:
        where = "above the figure" if title == "title" else f"for the {title[0]} axis"
        group.add_argument(f"--{title}", metavar="TEXT", help=f"a title {where}")
    add_black_and_white(group)


def add_black_and_white(parser: Any) -> None:
    parser.add_argument(
        "--black-and-white", "--bw", action="store_true", help="dashes and markers in place of colours"
    )


def figure_options(arguments: Namespace) -> dict[str, Any]:
    """The keywords of the Python API."""
    return {option.name: getattr(arguments, option.name, None) for option in fields(FigureStyle)}
