"""relgui report"""

from argparse import ArgumentParser, Namespace

from relgui.cli import options
from relgui.cli.figure_options import add_black_and_white, add_destination
from relgui.reports.api import report


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    add_destination(parser, "FILE", "the report: .docx for Word, or .pdf")
    add_black_and_white(parser)


def run(arguments: Namespace) -> None:
    model = options.load_model(arguments)
    report(model, arguments.output, black_and_white=arguments.black_and_white, **options.variant(arguments))
