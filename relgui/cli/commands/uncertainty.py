"""relgui uncertainty"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

import numpy as np

from relgui.base.dask_cluster import cluster
from relgui.base.numbers import significant
from relgui.cli import options
from relgui.cli.output import emit_result, warn
from relgui.model.model import Model
from relgui.study.solving import by_state, measures_named, with_gaps
from relgui.study.uncertainty.api import SAMPLES, SAMPLES_IF_SLOW, Uncertainty, prepared, uncertainty
from relgui.study.uncertainty.telling import verdicts
from relgui.study.views.charts import cells
from relgui.study.views.plot_data import Cell, Table

_DIGITS = {"±": 2, "share": 3, "chance": 6}  # Sampling gives no more.
_JSON_KEYS = (
    "samples", "seed", "shares", "groups", "chances", "standard_errors", "share_errors", "chance_errors",
)  # fmt: skip


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    options.add_measures(parser)
    options.add_times(parser)
    parser.add_argument(
        "--samples", metavar="N", type=int,
        help=f"a power of 2 does best; by default {SAMPLES}, or {SAMPLES_IF_SLOW} for a slow model",
    )  # fmt: skip
    parser.add_argument("--seed", metavar="N", type=int, default=0, help="the same seed repeats the numbers")
    parser.add_argument(
        "--target", metavar="LIMIT", action="append", default=[], dest="targets",
        help="give the chance of meeting it, such as 'mttf >= 5 years' or 'SIL 2'; repeatable",
    )  # fmt: skip
    parser.add_argument(
        "--no-shares", action="store_false", dest="shares", help="leave out the Sobol indices, to save time"
    )
    options.add_scheduler(parser)
    options.add_output(parser)


def run(arguments: Namespace) -> None:
    model, variant = options.load_model(arguments), options.variant(arguments)
    beforehand = prepared(model, **variant)[1]
    warn(beforehand)  # Whoever reads of an impossible value need not wait for the run.
    with cluster(arguments.scheduler) as executor:
        result = uncertainty(
            model, arguments.measures, arguments.times, samples=arguments.samples, seed=arguments.seed,
            targets=arguments.targets, shares=arguments.shares, executor=executor, **variant,
        )  # fmt: skip
    more = {key: getattr(result, key) for key in _JSON_KEYS}
    more |= {
        "failures": [{"at": point, "reason": reason} for point, reason in result.failures],
        "warnings": list(result.warnings),
    }
    result.warnings[:] = [text for text in result.warnings if text not in beforehand]
    tables = [table for table in _tables(result, model) if table.rows]
    if options.output_format(arguments) in ("xlsx", "tex"):
        tables = tables[:1]
    emit_result(arguments, result, tables, more, "\n".join([*verdicts(result), result.account()]))


def _tables(result: Uncertainty, model: Model) -> Iterator[Table]:
    figures: list[tuple[Cell, ...]] = []
    shares: list[tuple[Cell, ...]] = []
    for measure in measures_named(list(result), model):
        times = cells(result.times) if measure.over_time else [""]

        def rows(items: list[Any], measure: Any = measure, times: Any = times) -> Iterator[tuple[Cell, ...]]:
            for parts in zip(*(by_state(measure, item) for item in items), strict=True):
                label = f"{measure.name}[{parts[0][0]}]" if parts[0][0] else measure.name
                yield from ((label, *row) for row in _by_time(times, [numbers for _, numbers in parts]))

        errors = result.standard_errors[measure.name]
        figures += rows([each for name, own in result[measure.name].items() for each in (own, errors[name])])
        for group in result.groups if result.shares else ():
            own = [source[measure.name][group[0]] for source in (result.shares, result.share_errors)]
            shares += [(*row[:2], " and ".join(group), *row[2:]) for row in rows(own)]
    places = {place: at for at, place in enumerate(dict.fromkeys(row[:2] for row in shares))}
    shares.sort(key=lambda row: (places[row[:2]], -float(row[3] or 0)))
    chances: list[tuple[Cell, ...]] = [
        (name, *row)
        for name, chance in result.chances.items()
        for row in _by_time(
            cells(result.times) if np.ndim(chance) else [""],
            [with_gaps(chance), with_gaps(result.chance_errors[name])],
        )
    ]
    yield _table(("measure", "time", "mean", "±", "p5", "±", "p50", "±", "p95", "±"), figures)
    yield _table(("measure", "time", "parameter", "share", "±"), shares)
    yield _table(("target", "time", "chance", "±"), chances)


def _by_time(times: list[Cell], columns: list[np.ndarray]) -> Iterator[tuple[Cell, ...]]:
    return zip(times, *(cells(np.atleast_1d(column)) for column in columns), strict=True)


def _table(columns: tuple[str, ...], rows: list[tuple[Cell, ...]]) -> Table:
    """Without the time if no row has one."""
    kept = [at for at, name in enumerate(columns) if name != "time" or any(row[at] != "" for row in rows)]

    def cell(row: tuple[Cell, ...], at: int) -> Cell:
        digits, value = _DIGITS.get(columns[at]), row[at]
        return significant(value, digits) if digits and not isinstance(value, str | None) else value

    headings = (f"{columns[at - 1]} ±" if columns[at] == "±" else columns[at] for at in kept)
    return Table(tuple(headings), [tuple(cell(row, at) for at in kept) for row in rows])
