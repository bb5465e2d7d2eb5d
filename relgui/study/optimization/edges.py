"""Whether the best design lies at the edge of the values tried, with better ones beyond it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from relgui.study.optimization.designs import Design, Search

# Of the value. The short step finds room before a constraint; the long one shows in a nearly flat objective.
_STEPS = (1e-3, 0.05)
_FEWEST_VALUES = 3  # Two values are a choice between them, and no range.
_WIDER_BY = 5


@dataclass(frozen=True)
class Edge:
    """The best value of `name` is at the `upper` end of its range or the lower. `wider` is a range to try."""

    name: str
    upper: bool
    wider: tuple[float, float]

    def sentence(self, title: str) -> str:
        return (
            f"The best value of {title} lies at the {'upper' if self.upper else 'lower'} edge of its range, "
            "and values beyond it are better. Widen the range, or add a constraint."
        )


def edges_of(
    search: Search, best: Design, tried: Mapping[str, Sequence[float]], counts: Collection[str]
) -> Iterator[Edge]:
    """An end at which a constraint or the model itself stops the search is no such edge."""
    for name, values in tried.items():
        low, high, value = min(values), max(values), best.parameters[name]
        for sign, end in ((-1, low), (1, high)) if len(values) >= _FEWEST_VALUES else ():
            size = abs(end) or high - low
            if abs(value - end) > 1e-9 * size:
                continue
            steps = (1,) if name in counts else (step * size for step in _STEPS)
            beyond = (search.judge(best.parameters | {name: end + sign * step}) for step in steps)
            if any(design.feasible and search.merit(design) > search.merit(best) for design in beyond):
                yield Edge(name, sign > 0, _wider(low, high, sign > 0, name in counts))


def _wider(low: float, high: float, upper: bool, is_count: bool) -> tuple[float, float]:
    if is_count:
        return (low, 2 * high - low) if upper else (max(0, 2 * low - high), high)
    if upper:
        return low, high * _WIDER_BY if high > 0 else 2 * high - low
    return low / _WIDER_BY if low > 0 else 2 * low - high, high
