"""relgui diagram"""

from argparse import ArgumentParser, Namespace

from relgui.cli import options
from relgui.cli.figure_options import add_destination, add_figure_options, figure_options
from relgui.reports.api import diagram
from relgui.reports.figures.style import LABELS


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("--arrange", action="store_true", help="lay the states out afresh for this figure")
    parser.add_argument("--states", action="store_true", help="for a system of blocks, draw its states")
    parser.add_argument("--fault-tree", action="store_true", help="draw a system of blocks as its fault tree")
    parser.add_argument(
        "--labels", choices=LABELS,
        help="what states show: ids with a key below, or full labels; by default full where they can be read",
    )  # fmt: skip
    add_destination(parser, "FILE", "the figure: .svg, .pdf, .eps, .png, .tiff, or .tex for TikZ")
    add_figure_options(parser, ("title",))


def run(arguments: Namespace) -> None:
    chosen = options.variant(arguments) | figure_options(arguments)
    diagram(
        options.load_model(arguments),
        arguments.output,
        arrange=arguments.arrange,
        states=arguments.states,
        fault_tree=arguments.fault_tree,
        **chosen,
    )
