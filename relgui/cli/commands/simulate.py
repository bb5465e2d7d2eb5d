"""relgui simulate"""

from argparse import ArgumentParser, Namespace
from typing import Any

from relgui.base.parallel import cluster
from relgui.cli import options
from relgui.cli.output import emit, warn
from relgui.study.measures.catalog import MEASURES
from relgui.study.simulating import DEFAULT_RUNS, Simulation, simulate
from relgui.study.views.plot_data import Table


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    options.add_measures(parser)
    options.add_times(parser)
    parser.add_argument(
        "--runs", metavar="N", type=number, default=DEFAULT_RUNS, help="how many runs; by default %(default)s"
    )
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
            executor=executor, **options.variant(arguments),
        )  # fmt: skip
    warn([*result.warnings, *(f"{name} is undefined: {why}." for name, why in result.undefined.items())])
    footer = f"Method: simulation, {result.runs:,} runs with the seed {result.seed}."
    emit(arguments, _tables(result, model.time_unit), vars(result), footer)


def _tables(result: Simulation, time_unit: str) -> list[Table]:
    """One table for the single numbers, and one for the curves."""
    numbers: list[Any] = []
    curves = {"time": result.times.tolist()}
    for name, values in result.items():
        measure, errors = MEASURES[name], result.standard_errors[name]
        parts = [(name, values, errors)]
        if measure.per_state:
            parts = [(f"{name}[{state}]", values[state], errors[state]) for state in values]
        for label, value, error in parts:
            if measure.over_time:
                curves |= {label: value.tolist(), f"{label} standard error": error.tolist()}
            else:
                numbers.append((label, value, error, measure.unit(time_unit)))
    tables = [Table(("measure", "value", "standard error", "unit"), numbers)] if numbers else []
    if len(curves) > 1:
        tables.append(Table(tuple(curves), list(zip(*curves.values(), strict=True))))
    return tables
