"""Where a rate in `t` or `age` has a window, a step, a peak or a season, found from its expression.

No sampling can promise to see a brief feature. But each is made by a part of the expression that crosses a
known level: two arguments of `min` or `max` cross, the argument of `exp` climbs out of the range where it
gives nothing, a sum such as t − 5 changes sign, or an angle passes a quarter turn. Those crossings are found
by bisection with interval arithmetic, which drops a span only when it provably holds none. A solver that
stops at every landmark meets only smooth stretches, without surprises, between them.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from relgui.base.errors import SolveError
from relgui.base.numbers import Value, format_number
from relgui.model.expressions.intervals import Bounds, bounds_of
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import Call, Name, Node, Power, Product, Sum, names_in, parse

MAX_LANDMARKS = 100_000  # In one search: 25,000 seasons.

_PARTS = np.linspace(0, 1, 9)  # Each round cuts a span in eight.
_NARROWEST = 1e-14  # Relative to the time: a few dozen roundings.
_FIRST = 1e-30  # No time unit makes a feature before this matter.
_SAME_PLACE = 1e-12  # Relative. Crossings this close are one landmark.
_CROWD = 4096  # With so many spans left, those that lie side by side come from loose bounds, as in t − t.
_LONGEST_RATIO = 400  # Of two seasons with a common period, such as a day and a year.
# A bell exp(−x²) passes these at whole x, and beyond them gives less than rounding.
_EXPONENTS = np.array([-36, -25, -16, -9, -4, -1, 1, 4, 9, 16, 25, 36])
_WAVES = ("sin", "cos")


class _Switch(NamedTuple):
    """A part of an expression, and the number of the band between levels in which a value of it lies."""

    node: Node
    band: Callable[[np.ndarray], np.ndarray]


class Landmarks:
    """Those of the expression `value` as `variable` grows. Without `waves`, only those of its trend."""

    def __init__(self, value: Value, scope: Scope, variable: str, waves: bool = True) -> None:
        self._scope, self._variable = scope, variable
        tree = parse(value)
        parameters = dict(scope.in_order(names_in(tree)))
        self._moving = {
            key: node
            for key, node in parameters.items()
            if variable in scope.dependencies(scope.definitions[key])
        }
        self._trees = [*self._moving.values(), tree]
        used = {name.key: name.spelling for node in self._trees for name in names_in(node)}
        numbers = {
            key: np.float64(scope.number(used[key])) for key in used.keys() - {variable, *self._moving}
        }
        self._fixed = {key: Bounds(number, number) for key, number in numbers.items()}
        self.waves = any(map(_is_wave, self._parts()))
        parts = [node for node in self._parts() if waves or not self._has_wave(node)]
        self._switches = [switch for node in parts for switch in self._switches_of(node)]
        self._found, self._searched = np.zeros(0), (0.0, 0.0)

    def between(self, start: float, end: float) -> np.ndarray:
        """The landmarks strictly between two times, in order. Raises SolveError if they are too many."""
        if self._switches and not self._searched[0] <= start <= end <= self._searched[1]:
            # A solver asks for one stretch after another, so the search looks well ahead.
            ahead = min(2 * end, end + 64 * (end - start))
            try:
                self._found, self._searched = self._search(start, ahead), (start, ahead)
            except SolveError:
                self._found, self._searched = self._search(start, end), (start, end)
        return self._found[np.searchsorted(self._found, start, "right") : np.searchsorted(self._found, end)]

    @cached_property
    def season(self) -> float | None:
        """The common period of the sines and cosines, if there are any and they have one."""
        periods = []
        for node in self._parts():
            if _is_wave(node):
                times = np.array([0, 1e3, 1e6])
                angles = self._bounds(_children(node)[0], times, times).low
                speeds = abs(np.diff(angles) / np.diff(times))
                if not (speeds[0] > 0 and math.isclose(*speeds, rel_tol=1e-9)):
                    return None
                periods.append(math.tau / speeds[1])
        return common_period(periods)

    @property
    def drifts(self) -> bool:
        """Whether one season differs from the next."""
        return not self.season or self._has_trend(self._trees[-1])

    def _has_trend(self, node: Node) -> bool:
        if isinstance(node, Name):
            return node.key == self._variable or (
                node.key in self._moving and self._has_trend(self._moving[node.key])
            )
        return not _is_wave(node) and any(map(self._has_trend, _children(node)))

    def _parts(self) -> Iterator[Node]:
        """Every part that moves with the variable."""
        waiting = list(self._trees)
        while waiting:
            if self._moves(node := waiting.pop()):
                yield node
                waiting += _children(node)

    def _has_wave(self, node: Node) -> bool:
        if isinstance(node, Name):
            return node.key in self._moving and self._has_wave(self._moving[node.key])
        return (_is_wave(node) and self._moves(node)) or any(map(self._has_wave, _children(node)))

    def _moves(self, node: Node) -> bool:
        return any(name.key not in self._fixed for name in names_in(node))

    def _switches_of(self, node: Node) -> Iterator[_Switch]:
        match node:
            case Call("min" | "max", arguments):
                for a, b in combinations(arguments, 2):
                    yield _Switch(Sum(((1, a), (-1, b))), _sign)
            case Call("exp", (argument,)):
                yield _Switch(argument, _EXPONENTS.searchsorted)
            case Call(function, (angle,)) if function in _WAVES:
                yield _Switch(angle, lambda angles: np.floor(angles / (math.pi / 2)))
            case Call("abs", (argument,)):
                yield _Switch(argument, _sign)
            case Power(base, exponent) if self._moves(exponent):
                yield _Switch(Product(((1, exponent), (1, Call("log", (base,))))), _EXPONENTS.searchsorted)
            case Power(base, _) if not isinstance(base, Name):
                yield _Switch(base, _sign)
            case Sum(terms) if len(terms) > 1:
                yield _Switch(node, _sign)

    def _bounds(self, node: Node, low: np.ndarray, high: np.ndarray) -> Bounds:
        names = self._fixed | {self._variable: Bounds(low, high)}
        with np.errstate(all="ignore"):
            for key, tree in self._moving.items():
                names[key] = bounds_of(tree, names)
            return Bounds(*(np.broadcast_to(bound, low.shape) for bound in bounds_of(node, names)))

    def _search(self, start: float, end: float) -> np.ndarray:
        start = max(start, _FIRST)
        if end <= start:
            return np.zeros(0)
        edges = np.geomspace(start, end, 2 + int(math.log2(end) - math.log2(start)))
        found = np.sort(np.concatenate([self._crossings(switch, edges) for switch in self._switches]))
        return found[np.diff(found, prepend=0) > _SAME_PLACE * found]

    def _crossings(self, switch: _Switch, edges: np.ndarray) -> np.ndarray:
        low, high = edges[:-1], edges[1:]
        while True:
            least, most = self._bounds(switch.node, low, high)
            crossing = (switch.band(least) != switch.band(most)) & (least < most)
            low, high = low[crossing], high[crossing]
            if len(low) > _CROWD:
                at_low, at_high = (switch.band(self._bounds(switch.node, x, x).low) for x in (low, high))
                loose = (at_low == at_high) & (low == np.roll(high, 1)) & (high == np.roll(low, -1))
                low, high = low[~loose], high[~loose]
            if len(low) > MAX_LANDMARKS:
                raise SolveError(
                    f"its rate turns over {MAX_LANDMARKS:,} times before {format_number(edges[-1])}, "
                    "and each turn must be followed. Ask for earlier times, or use the rate's average."
                )
            if (high - low <= _NARROWEST * high).all():
                return (low + high) / 2
            cuts = low[:, None] + (high - low)[:, None] * _PARTS
            cuts[:, -1] = high
            low, high = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()


def common_period(periods: list[float]) -> float | None:
    """The least time that is a whole number of each period; None if there is no such time nearby."""
    if not periods:
        return None
    multiple = 1
    for ratio in (period / max(periods) for period in periods):
        fraction = Fraction(ratio).limit_denominator(_LONGEST_RATIO)
        if not math.isclose(fraction, ratio, rel_tol=1e-9):
            return None
        multiple = math.lcm(multiple, fraction.numerator)
    return multiple * max(periods)


def _is_wave(node: Node) -> bool:
    return isinstance(node, Call) and node.function in _WAVES


def _sign(values: np.ndarray) -> np.ndarray:
    return values > 0


def _children(node: Node) -> list[Node]:
    match node:
        case Sum(parts) | Product(parts):
            return [part for _, part in parts]
        case Power(base, exponent):
            return [base, exponent]
        case Call(_, arguments):
            return list(arguments)
    return []
