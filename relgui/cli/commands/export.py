"""relgui export"""

from argparse import ArgumentParser, Namespace

from relgui.cli import options
from relgui.cli.figure_options import add_destination, add_figure_options, figure_options
from relgui.reports.api import DEFAULT_FORMATS, PLOT_FORMATS, export


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    add_destination(parser, "FOLDER", "where the files go; it is made if need be")
    parser.add_argument(
        "--formats", metavar="LIST", default=",".join(DEFAULT_FORMATS),
        help=f"any of {','.join(PLOT_FORMATS)}; by default %(default)s",
    )  # fmt: skip
    add_figure_options(parser)


def run(arguments: Namespace) -> None:
    formats = [format.strip().lower() for format in arguments.formats.split(",")]
    chosen = options.variant(arguments) | figure_options(arguments)
    for path in export(options.load_model(arguments), arguments.output, formats=formats, **chosen):
        print(path)
