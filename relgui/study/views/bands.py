"""The band that the uncertain parameters lay round a curve: from the 5th percentile to the 95th."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from relgui.base.errors import RelguiError
from relgui.base.parallel import map_in_order
from relgui.model.model import Model
from relgui.study.measures.catalog import Measure
from relgui.study.solving import Result, public, with_gaps
from relgui.study.sweeps import Point, Sweep
from relgui.study.views.charts import Line
from relgui.study.views.request import Request

if TYPE_CHECKING:
    from relgui.study.uncertainty.api import Uncertainty

Solved = TypeVar("Solved", bound=Result)

_FEWER_IN_A_SWEEP = 4  # Its many points share the same samples, so its band is smooth with fewer.


def banded(
    request: Request, variant: Model, result: Solved, lines_of: Callable[[Solved], Iterable[Line]]
) -> list[Line]:
    """The lines of the `variant`'s result or sweep, with their bands if the view asks for them."""
    lines = list(lines_of(result))
    if not request.view.band:
        return lines
    lows, highs = (lines_of(edge) for edge in _edges(request, variant, result))
    return [replace(line, band=(low.y, high.y)) for line, low, high in zip(lines, lows, highs, strict=True)]


def _edges(request: Request, variant: Model, result: Solved) -> list[Solved]:
    """Copies of the result that hold the low and the high percentile. With nothing uncertain, itself."""
    from relgui.study.uncertainty.api import usual_samples

    if request.view.method != "exact":
        raise request.refuse("by the published method has no uncertainty band. Choose the exact method.")
    varied = result.varied if isinstance(result, Sweep) else {}
    if not (model := request.uncertain(variant, list(varied))).uncertainty:
        return [result, result]
    measures = [measure for measure in request.measures if measure.name in result]
    samples = usual_samples(model, measures) // (_FEWER_IN_A_SWEEP if varied else 1)
    points = [dict(zip(varied, at, strict=True)) for at in product(*(x.tolist() for x in varied.values()))]
    work = partial(_sampled_at, model, measures, result.times if len(result.times) else None, samples)
    outcomes = map_in_order(work, points, "Solving samples") if varied else [work({})]
    found = [each for each in outcomes if not isinstance(each, RelguiError)]
    if errors := [each for each in outcomes if isinstance(each, RelguiError)]:
        if not found:
            raise errors[0]
        request.log.warn(f"the band is missing at {len(errors)} of {len(points)} points: {errors[0]}")
    worst = max(found, key=lambda each: len(each.failures))
    request.log.include(*(replace(each.log, warnings=[]) for each in found), worst.log)
    note = f"Shaded: from the 5th to the 95th percentile of {samples:,} samples of the uncertain parameters."
    request.notes += [note] * (note not in request.notes)
    return [replace(result, measures=_gathered(result, outcomes, name)) for name in ("p5", "p95")]


def _sampled_at(
    model: Model, measures: Sequence[Measure], times: np.ndarray | None, samples: int, point: Point
) -> "Uncertainty | RelguiError":
    from relgui.study.uncertainty.api import sampled

    try:
        return replace(sampled(model.variant(None, point), measures, times, samples), inputs={}, outputs={})
    except RelguiError as error:
        return error


def _gathered(result: Result, outcomes: Sequence["Uncertainty | RelguiError"], figure: str) -> dict[str, Any]:
    """One figure of each point's outcome, in the shapes that the `result` has."""

    def like(own: Any, parts: list[Any]) -> Any:
        if isinstance(own, dict):
            return {state: like(own[state], [part and part.get(state) for part in parts]) for state in own}
        arrays = np.broadcast_arrays(*map(with_gaps, parts))
        return public(np.reshape(arrays, np.shape(own)))

    return {
        name: like(own, [None if isinstance(each, RelguiError) else each[name][figure] for each in outcomes])
        for name, own in result.items()
    }
