"""relgui importance"""

from argparse import ArgumentParser, Namespace

import numpy as np

from relgui.cli import options
from relgui.cli.output import emit, warn
from relgui.study.blocks.api import IMPORTANCES, importance
from relgui.study.solving import with_gaps
from relgui.study.views.charts import cells
from relgui.study.views.plot_data import Cell, Table


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("--times", metavar="T", help="0,1,5 or START:STOP:STEP; by default the long run")
    options.add_output(parser)


def run(arguments: Namespace) -> None:
    result = importance(options.load_model(arguments), arguments.times, **options.variant(arguments))
    warn(result.log.cautions())
    numbers = np.array(
        [[np.atleast_1d(with_gaps(own[key])) for key in IMPORTANCES] for own in result.values()]
    )
    names, rows = list(result), list[tuple[Cell, ...]]()
    for column, when in enumerate([[time] for time in cells(result.times)] or [[]]):
        ranked = np.argsort(-numbers[:, list(IMPORTANCES).index("criticality"), column], kind="stable")
        rows += [(*when, names[block], *cells(numbers[block, :, column])) for block in ranked]
    table = Table((*["time"] * bool(len(result.times)), "block", *IMPORTANCES), rows)
    content = {"importance": result.measures, "times": result.times, **vars(result.log)}
    emit(arguments, [table], content, result.log.provenance())
