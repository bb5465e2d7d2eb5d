"""Results that no real system can have, as the published method and the literature's diagrams give them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np

from relgui.assembly.statistics import Instant, MeanLife
from relgui.base.errors import RelguiError
from relgui.base.numbers import format_number
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.solvers.process import Log
from relgui.study.kinds.processes import process_of, to_diagram
from relgui.study.measures.catalog import MEASURES, Measure
from relgui.study.sensitivity.chain_derivatives import dual_chain
from relgui.study.sensitivity.forward_mode import differentiate

FLAG = "This cannot be true: "

_NOISE = 1e-9  # Relative. Anything smaller may be rounding.
_SOLVER_NOISE = 1e-3  # The same for two MTTFs, which a solver for time laws may only estimate.
_MAX_DIFFERENTIATED_STATES = 100  # The derivatives take a dense matrix for each parameter.
_LIVES = {MeanLife(), MeanLife(repairs=False)}
_EXTREME = re.compile(rf"({FLAG}.* (?:reaches|falls to)) (-?[0-9][0-9.e+-]*),")


def impossibilities(
    model: Model, measures: Sequence[Measure], numbers: Mapping[str, np.ndarray], method: str
) -> list[str]:
    """A warning for each. `numbers` has each measure's values."""
    statistics = {measure.statistic for measure in measures}
    found: list[str] = []
    if method == "published":
        found += (text for m in measures if m.name in numbers for text in _of_probability(m, numbers[m.name]))
    with suppress(RelguiError):  # What cannot be solved cannot be flagged.
        if method == "published" and statistics & _LIVES:
            found += _rising_with_failures(model)
        if statistics >= _LIVES or (method == "published" and statistics & _LIVES):
            found += _harm_of_repair(model)
    return [FLAG + text for text in found]


def rising_in_sweep(model: Model, name: str, values: np.ndarray, lives: np.ndarray) -> list[str]:
    """For a published MTTF, (values,), swept by the parameter `name`."""
    order = np.argsort(values)
    with np.errstate(invalid="ignore"):
        rises = np.flatnonzero(np.diff(lives[order]) > _NOISE * lives[order][:-1])
    with suppress(RelguiError):
        if rises.size and name in _failure_rates(to_diagram(model), [name]):
            low, high = (format_number(values[order][at]) for at in (rises[0], rises[-1] + 1))
            return [f"{FLAG}the MTTF rises with the failure rate {name}, between {low} and {high}."]
    return []


def worst_of_each(warnings: Sequence[str]) -> list[str]:
    """Of the warnings that differ only in how far a probability strays, the one where it strays most."""
    worst: dict[str, tuple[float, str]] = {}
    for warning in warnings:
        found = _EXTREME.match(warning)
        subject, distance = (found[1], abs(float(found[2]) - 1)) if found else (warning, 0.0)
        worst[subject] = max(worst.get(subject, (distance, warning)), (distance, warning))
    return [warning for _, warning in worst.values()]


def _of_probability(measure: Measure, numbers: np.ndarray) -> Iterator[str]:
    if measure.dimension != "probability" or not np.isfinite(numbers).any():
        return
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    if high > 1 + _NOISE or low < -_NOISE:
        worst = high if high > 1 + _NOISE else low
        yield f"{measure.title} reaches {format_number(worst, 10)}, and a probability lies from 0 to 1."
    elif isinstance(measure.statistic, Instant) and measure.statistic.plus and low < 1 - _NOISE:
        yield f"{measure.title} falls to {format_number(low)}, though the system is always in some state."


def _harm_of_repair(model: Model) -> Iterator[str]:
    process = process_of(model, "exact", Log())
    repaired, unrepaired = (process.mean_time_to_failure(repairs) for repairs in (True, False))
    if repaired < unrepaired * (1 - _SOLVER_NOISE):
        yield (
            f"solved exactly, the diagram's MTTF is lower with repair ({format_number(repaired, 4)}) than "
            f"without ({format_number(unrepaired, 4)}). A degraded state is safer there than the state that "
            "its repair leads to. Look for failure arrows that it lacks."
        )


def _rising_with_failures(model: Model) -> Iterator[str]:
    if kind_of(model).count_states() > _MAX_DIFFERENTIATED_STATES:
        return
    diagram, measure = to_diagram(model), MEASURES["mttf_no_repair"]
    if not (names := _failure_rates(diagram, list(diagram.parameters))):
        return
    found, scope = differentiate(diagram, [measure], np.zeros(0), "published", names), diagram.scope()
    life, slopes = found.values[measure.name], found.derivatives[measure.name]
    if rising := [
        n for n, slope in zip(names, slopes, strict=True) if slope * scope.number(n) > _NOISE * life
    ]:
        yield f"the MTTF rises with the failure rate{'s' * (len(rising) > 1)} {', '.join(rising)}."


def _failure_rates(diagram: Model, names: list[str]) -> list[str]:
    """Those of the parameters that raise the rate of a failure arrow, and change no other rate."""
    if not names:
        return []
    slopes = dual_chain(diagram, names).rate.derivatives
    fails = np.array([arrow.kind == "failure" for arrow in diagram.transitions], dtype=bool)
    return [
        name
        for name, row in zip(names, slopes, strict=True)
        if (row >= 0).all() and row[fails].any() and not row[~fails].any()
    ]
