"""relgui measures"""

from argparse import ArgumentParser, Namespace

from relgui.cli import options
from relgui.cli.output import emit
from relgui.study.measures.catalog import MEASURES
from relgui.study.views.plot_data import Table


def configure(parser: ArgumentParser) -> None:
    options.add_output(parser)


def run(arguments: Namespace) -> None:
    table = Table(
        ("measure", "gives", "meaning"),
        [(m.name, "a curve" if m.over_time else "a number", m.meaning) for m in MEASURES.values()],
    )
    emit(arguments, [table], {"measures": {name: measure.meaning for name, measure in MEASURES.items()}})
