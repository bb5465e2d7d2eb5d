"""relgui simulate"""

from argparse import ArgumentParser, Namespace

from relgui.base.dask_cluster import cluster
from relgui.cli import options
from relgui.cli.commands.solve import result_tables
from relgui.cli.output import emit_result
from relgui.study.simulating import DEFAULT_RUNS, simulate


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    options.add_measures(parser)
    options.add_times(parser)
    parser.add_argument("--runs", metavar="N", type=number, help=f"how many runs; by default {DEFAULT_RUNS}")
    parser.add_argument(
        "--precision", metavar="SHARE",
        help="in place of --runs: go on until each 95%% interval is within this share, such as 1%% or 0.01",
    )  # fmt: skip
    parser.add_argument("--seed", metavar="N", type=int, default=0, help="the same seed repeats the numbers")
    options.add_scheduler(parser)
    options.add_output(parser)


def number(text: str) -> float:
    """A count, which may be written as 1e5."""
    return float(text)


def run(arguments: Namespace) -> None:
    model = options.load_model(arguments)
    with cluster(arguments.scheduler) as executor:
        result = simulate(
            model, arguments.measures, arguments.times, runs=arguments.runs, seed=arguments.seed,
            executor=executor, precision=arguments.precision, **options.variant(arguments),
        )  # fmt: skip
    tables = result_tables(result, model, result.standard_errors)
    more = {"standard_errors": result.standard_errors, "runs": result.runs, "seed": result.seed}
    footer = f"Method: simulation, {result.runs:,} runs with the seed {result.seed}."
    emit_result(arguments, result, tables, more, footer)
