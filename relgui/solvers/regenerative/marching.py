"""The Markov renewal equation solved from time 0 onwards, on panels whose widths follow the error.

Probability that has met only fixed times moves as *impulses*, which are followed exactly and end a panel.
All else is a polynomial on each panel. Panels shrink at a kink or a singularity, and grow without limit
as the solution settles, so a long horizon costs only its logarithm.

The method is adaptive Radau collocation, with the step control of an ODE solver. A panel's error is the size
of its last two Legendre coefficients. With e that error in units of what is allowed, the panel is kept if
e ≤ 1, and the next is about e^(−1/ORDER) times as wide.
"""

import heapq
import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from relgui.assembly.laws.piecewise import Piecewise, Side
from relgui.base.errors import NeedsSimulationError
from relgui.base.numbers import format_number
from relgui.base.progress import report
from relgui.solvers import gth
from relgui.solvers.regenerative import kinks
from relgui.solvers.regenerative.collocation import ORDER, POINTS, Panel, RenewalEquation
from relgui.solvers.regenerative.convolution import SAME_INSTANT, ages_at, convolve, summed_by
from relgui.solvers.regenerative.kernel import Kernel, tabulate
from relgui.solvers.regenerative.long_run import equivalent_rates
from relgui.solvers.regenerative.periods import Periods

MAX_NODES = 400  # Each panel solves a dense system of ORDER × nodes unknowns.
MAX_WORK = 40_000  # Panels tried. A count and not a clock, so that every machine refuses the same models.

_TOLERANCE = 1e-8  # For one panel: a hundredth of what the curves promise.
_LOOSEST = 1e-7  # Still within the promise, with the safety factor of curves.py.
_STRICT_PANELS = 150  # A solution that takes more is rough, and its tolerance eases to _LOOSEST.
_NARROWEST = 1e-9  # As a share of the time. A narrower panel's points would be lost in rounding.
# The tolerance follows the survivors no lower, or their decay would cost without end.
_FEWEST_SURVIVORS = 1e-8
_ROUNDING = 1e-13  # What a panel's linear system loses of the probabilities at its start.
_ALTERNATING = (-1.0) ** np.arange(ORDER)
_TIME_ROUNDING, _NOISE = 1e-15, 1e-9  # Relative errors of a time and of z that no narrower panel can mend.
_UNSEEN = 1e-6  # A share that cannot show: of the first time in a panel, of the tolerance in an impulse.
_COASTING_WORK = 0.05  # A panel with nothing to solve costs about this much of another.
_GROWTH_SAFETY, _SHRINK_SAFETY = 0.9, 0.8  # Aim below the tolerance, since a failed panel is wasted.
# The estimate is trusted only so far, and further where the error is a tiny share of what is allowed.
_MAX_GROWTH, _AMPLE_ROOM, _MAX_LEAP = 4, 1e-4, 16
# A retry must be clearly narrower, and may be far narrower once two failures have shown the order.
_DEEPEST_RECUT, _DEEPEST_CUT, _MILDEST_CUT = 0.01, 0.1, 0.7
_STRETCH, _NEARLY_NARROWEST = 1.1, 1.5  # Slack in a width, which spares a sliver of a panel or a retry.
# After one such part of the work, with this much probability in impulses, the pace is a fair forecast.
_TRIAL_PARTS, _IN_IMPULSES = 20, 0.9
# Each panel looks back at the earlier ones within the kernel's reach. This many looks take about a second,
# and then the march stops if it is set to need more than the second number.
_TRIAL_LOOKS, _MOST_LOOKS = 12_000, 150_000
_LONG_PAST = 50  # Looks a panel, beyond which they are most of its cost.


@dataclass(frozen=True, eq=False)
class Solution:
    """z on panels, the impulse into each node at each panel's start, and each panel's absolute error.

    The `rough` panels were as narrow as they may be. `dropped` is the sum of impulses too small to follow.

    `smooth` has coefficients (panels, ORDER, nodes), `impulses` is (panels, nodes), and `errors` and `rough`
    are (panels,).
    """

    kernel: Kernel
    smooth: Piecewise
    impulses: np.ndarray
    errors: np.ndarray
    rough: np.ndarray
    dropped: float


class _Rows:
    """An array that grows at its end."""

    def __init__(self, *shape: int) -> None:
        self._space = np.empty((64, *shape))
        self.all = self._space[:0]

    def append(self, row: np.ndarray | float) -> None:
        count = len(self.all)
        if count == len(self._space):
            self._space = np.concatenate([self._space, np.empty_like(self._space)])
        self._space[count] = row
        self.all = self._space[: count + 1]


def march(periods: Periods, lost: np.ndarray, first: float, end: float) -> Solution:
    """The solution for times from `first` to `end`. What enters the nodes `lost` is followed no further."""
    if len(periods.nodes) > MAX_NODES:
        raise NeedsSimulationError(
            f"Curves with general times are solved for up to {MAX_NODES} states, and this model has "
            f"{len(periods.nodes):,}. Steady values and the MTTF still work; simulate the curves."
        )
    with np.errstate(over="ignore", invalid="ignore"):  # At absurd times. The errors then say so.
        return _March(periods, lost, first, end).run()


class _March:
    """`held` (nodes,) is the probability in memoryless nodes; `bound` (links,) is z ∗ G just now."""

    def __init__(self, periods: Periods, lost: np.ndarray, first: float, end: float) -> None:
        self.end = end
        self.kernel = kernel = tabulate(periods, first, end)
        self.equation = RenewalEquation(periods, kernel, lost, end)
        size = self.equation.size
        self.memoryless = periods.memoryless
        self.lengths = equivalent_rates(periods, kernel.totals)[1]
        initial = periods.chain.initial[periods.nodes] * ~lost
        self.scales = _typical_sizes(periods, kernel, initial, lost, first, end)
        self.breaks = {
            periods.node_of[period.start]: {age for d in period.distributions for age in d.breaks if age}
            for period in periods.periods
        }
        self.kinks = kinks.Kinks()
        self.edges, self.coefficients, self.impulses = _Rows(), _Rows(ORDER, size), _Rows(size)
        self.errors, self.rough = _Rows(), _Rows()
        self.instants, self.instant_masses = _Rows(), _Rows(size)
        # Exact sums of the fixed times, so that thousands of cycles gather no rounding.
        self.pending: list[tuple[Fraction, int, np.ndarray]] = [(Fraction(0), 0, initial)]
        self.scheduled = 0
        self.dropped = 0.0
        self.held = np.zeros(size)
        self.bound = np.zeros(len(self.equation.source))
        self.width = min(end, min(period.span[0] for period in periods.periods))
        self.finest = _UNSEEN * min(first, self.width)
        self.work, self.looks = 0.0, 0
        self.allowed = _TOLERANCE * self.scales
        self.edges.append(0.0)

    def run(self) -> Solution:
        while (now := float(self.edges.all[-1])) < self.end:
            report(now / self.end, "Solving curves")
            self._require_budget(now)
            impulse = self._take_impulses(now)
            self.held = self.held + impulse * self.memoryless
            if self.equation.only_fixed_times:
                self._coast()
            else:
                at_kink = self.kinks.advance(now) or impulse.any()
                self._step(now)
                if at_kink:
                    self._pass_on_kink(now, impulse)
            self.impulses.append(impulse)
        rough = self.rough.all > 0
        return Solution(self.kernel, self._past(), self.impulses.all, self.errors.all, rough, self.dropped)

    def _take_impulses(self, now: float) -> np.ndarray:
        """What arrives just now. It will move on after each fixed time."""
        impulse = np.zeros(self.equation.size)
        instant = None
        while self.pending and self.pending[0][0] <= now * (1 + SAME_INSTANT / 4):
            instant, _, masses = heapq.heappop(self.pending)
            impulse += masses
        if instant is None:
            return impulse
        self.instants.append(now)
        self.instant_masses.append(impulse)
        arrivals = self.equation.by_target(self.equation.link_masses * impulse[self.equation.source])[:, :-1]
        for age, masses in zip(self.kernel.fixed_ages, arrivals, strict=True):
            if (masses > _UNSEEN * self.allowed).any():
                self.scheduled += 1
                heapq.heappush(self.pending, (instant + Fraction(age), self.scheduled, masses))
            else:
                self.dropped += masses.sum()
        return impulse

    def _next_impulse(self) -> float:
        return min(float(self.pending[0][0]), self.end) if self.pending else self.end

    def _coast(self) -> None:
        """Nothing moves between impulses."""
        self.work += _COASTING_WORK
        self._keep(self._next_impulse(), np.eye(ORDER, 1) * self.held, 0.0, rough=False)

    def _step(self, now: float) -> None:
        equation = self.equation
        expected = equation.by_target(self.bound + self._bound_by_impulses(np.array([now]), "right")[0])
        start = expected[:-1] + self.held
        self._set_tolerance(survivors=start.sum() + expected[-1])
        narrowest = max(_NARROWEST * now, self.finest)
        failure: tuple[float, float] | None = None
        while True:
            stop = self._choose_stop(now, max(self.width, narrowest))
            width = stop - now
            times = np.append(now + width * POINTS[:-1], stop)
            past = convolve(equation.tails, self._past(), equation.source, times)
            supply = start - equation.by_target(past + self._bound_by_impulses(times, "left"))[:, :-1]
            panel = equation.solve(width, supply)
            errors, excess = self._errors(panel, width, stop, start)
            self.work += 1
            self.looks += int(np.count_nonzero(self.edges.all > now - self.kernel.reach))
            if excess <= 1 or width <= _NEARLY_NARROWEST * narrowest:
                break
            if not self.kinks.blame(now, stop, excess):
                self.width = width * _shrinkage(width, excess, failure)
                failure = width, excess
        limit = _MAX_GROWTH if excess > _AMPLE_ROOM else _MAX_LEAP
        growth = min(_GROWTH_SAFETY * max(excess, 1e-12) ** (-1 / ORDER), limit)
        self.width = max(width * max(growth, 1), self.width if excess < 0.5 else 0, 2 * width * (excess > 1))
        self.held = panel.coefficients.sum(axis=0) * self.memoryless
        self.bound = past[-1] + panel.bound_at_end
        self._keep(stop, panel.coefficients, errors.max(), rough=excess > 1)

    def _choose_stop(self, now: float, width: float) -> float:
        limit = self._next_impulse()
        return self.kinks.first_strong(now, limit if limit < now + _STRETCH * width else now + width)

    def _past(self) -> Piecewise:
        return Piecewise(self.edges.all, self.coefficients.all)

    def _bound_by_impulses(self, times: np.ndarray, side: Side) -> np.ndarray:
        """Each link's share of y that entered its period in an impulse."""
        if times[0] > 1.001 * (self.instants.all[-1] + self.kernel.reach):
            return np.zeros((len(times), len(self.bound)))
        time, instant, ages = ages_at(times, self.instants.all, self.kernel.reach, self.kernel.breaks)
        if side == "left":
            ages = np.maximum(ages, 1e-300)  # These impulses are all in the past.
        masses = self.instant_masses.all[instant][:, self.equation.source]
        return summed_by(time, self.equation.tails(ages, side) * masses, len(times))

    def _set_tolerance(self, survivors: float) -> None:
        """Relative to each node's size. A solution that stays rough is held only to the promised accuracy."""
        tolerance = min(_TOLERANCE * max(1, len(self.errors.all) / _STRICT_PANELS) ** 3, _LOOSEST)
        self.allowed = tolerance * self.scales * max(survivors, _FEWEST_SURVIVORS)

    def _errors(self, panel: Panel, width: float, stop: float, start: np.ndarray) -> tuple[np.ndarray, float]:
        """Each node's error as a probability, and the worst of them in units of what is allowed."""
        coefficients = panel.coefficients
        to_probability = np.where(self.memoryless, 1, np.minimum(width / ORDER, self.lengths))
        gaps = abs(_ALTERNATING @ coefficients - self.held) * self.memoryless
        errors = np.maximum(abs(coefficients[-2:]).sum(axis=0) * to_probability, gaps)
        sizes = abs(coefficients).sum(axis=0)
        # Rounding the time shifts a flow, which a node feels for no longer than it holds what enters.
        shifts = _TIME_ROUNDING * stop * sizes * to_probability * ORDER / width
        noise = _ROUNDING * abs(start) + shifts + _NOISE * sizes * to_probability
        return errors, float(np.nan_to_num((errors / (self.allowed + noise)).max(), nan=1e100))

    def _keep(self, stop: float, coefficients: np.ndarray, error: float, rough: bool) -> None:
        self.edges.append(stop)
        self.coefficients.append(coefficients)
        self.errors.append(error)
        self.rough.append(rough)

    def _pass_on_kink(self, now: float, impulse: np.ndarray) -> None:
        panels, widths = self.coefficients.all[-2:], np.diff(self.edges.all[-3:])
        before = panels[0] if now else np.zeros_like(panels[0])
        jumps = np.vstack([impulse, kinks.jumps(before, widths[0], panels[-1], widths[-1])]) / self.allowed
        for node, ages in self.breaks.items():
            for age in ages if jumps[:, node].any() else ():
                self.kinks.add(now + age, jumps[:, node])

    def _require_budget(self, now: float) -> None:
        # While most of the probability still moves in impulses, the panels will not grow.
        hopeless = self.work > MAX_WORK / _TRIAL_PARTS and self.work * self.end > 2 * MAX_WORK * now
        hopeless = hopeless and sum(masses.sum() for *_, masses in self.pending[:9]) > _IN_IMPULSES
        if self.work > MAX_WORK or hopeless or self._too_slow(now):
            raise NeedsSimulationError(
                f"The curves still have steps or waves at time {format_number(now, 3)}, and too many to "
                f"follow up to {format_number(self.end, 3)}. Ask for earlier times or for steady values, "
                "or simulate."
            )

    def _too_slow(self, now: float) -> bool:
        """Whether waves keep the panels from growing, with far to go and a long past to look back at."""
        edges = self.edges.all
        if self.looks < _TRIAL_LOOKS or edges[len(edges) // 2] < now / 3:
            return False
        return self.looks > _LONG_PAST * self.work and self.looks * self.end > _MOST_LOOKS * now


def _shrinkage(width: float, excess: float, earlier: tuple[float, float] | None) -> float:
    """Two failures in a row show how slowly the error falls with the width, as it does at a singularity."""
    order = ORDER / 2
    if earlier and earlier[0] > 1.01 * width:
        order = float(np.clip(math.log(earlier[1] / excess) / math.log(earlier[0] / width), 2, ORDER))
    deepest = _DEEPEST_RECUT if earlier else _DEEPEST_CUT
    return float(np.clip(_SHRINK_SAFETY * excess ** (-1 / order), deepest, _MILDEST_CUT))


def _typical_sizes(
    periods: Periods, kernel: Kernel, initial: np.ndarray, lost: np.ndarray, first: float, end: float
) -> np.ndarray:
    """Roughly the largest probability of each node: its share of time, if restarted at random moments."""
    table, size = kernel.table, len(initial)
    sizes = np.full(size, 1e-100)
    for span in np.geomspace(max(first, 1e-12 * end), end, 4):
        discounts = np.exp(-np.minimum(table.edges[:-1] / span, 50))
        totals = discounts @ abs(table.areas) + np.exp(-kernel.fixed_ages / span) @ kernel.masses
        rates = np.zeros((size + 1, size + 1))
        rates[1:, 1:] = equivalent_rates(periods, totals)[0].toarray()
        rates[0, 1:], rates[1:, 0] = initial / span, 1 / span
        shares = gth.stationary(rates)[1:] * ~lost
        sizes = np.maximum(sizes, shares / max(shares.sum(), 1e-300))
    return sizes
