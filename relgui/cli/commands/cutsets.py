"""relgui cutsets"""

from argparse import ArgumentParser, Namespace

from relgui.base.numbers import counted
from relgui.cli import options
from relgui.cli.output import emit, warn
from relgui.study.blocks.api import cutsets
from relgui.study.views.plot_data import Cell, Table


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument(
        "--limit", metavar="N", type=int, default=100, help="how many to list; 100 by default"
    )
    parser.add_argument("--time", metavar="T", help="take their probabilities then, not in the long run")
    options.add_output(parser)


def run(arguments: Namespace) -> None:
    model = options.load_model(arguments)
    found = cutsets(model, arguments.limit, time=arguments.time, **options.variant(arguments))
    warn(found.log.cautions())
    rows: list[tuple[Cell, ...]] = [
        ("" if each.probability is None else each.probability, ", ".join(each.blocks))
        for each in found.cut_sets
    ]
    listed = [{"blocks": each.blocks, "probability": each.probability} for each in found.cut_sets]
    footer = f"The system has {counted(found.count, 'minimal cut set')}. {found.log.provenance()}".strip()
    content = {"count": found.count, "cut_sets": listed, **vars(found.log)}
    emit(arguments, [Table(("probability", "blocks"), rows)], content, footer)
