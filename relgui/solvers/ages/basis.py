"""One age as a few phases, by the discontinuous Galerkin method.

The age's density is written S(a)·g(a), where S is the chance that none of its clocks has run out, and g is a
polynomial on each panel of ages. With φᵢ the Lagrange polynomials at a panel's Gauss points for the weight S,
phase i holds the probability ∫S·g·φᵢ. With mᵢ = ∫S·φᵢ² and a panel from a to b,

    within it       Tᵢⱼ = −(∫S·φᵢ′·φⱼ + S(a)·φᵢ(a)·φⱼ(a)) / mᵢ
    to the next     Tᵢⱼ = S(b)·φᵢ(b)·φⱼ(b) / mᵢ
    clock c ends    eᵢ = ∫φᵢ·(S/S_c)·dF_c / mᵢ

With one point a panel this is a Coxian phase-type fit; more points raise its order. The settled age has
g = 1, so means are exact at any resolution, and so is the long run of units that do not affect each other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import block_diag

from relgui.assembly.laws.distributions import Distribution

_LAST_HAZARD = 40.0  # Ages end where e⁻⁴⁰ survives, far below any rare event that matters.
_NODES, _WEIGHTS = legendre.leggauss(6)
_CELLS = 200  # Of the quadrature, between the outermost edges; each octave adds a few more.
_OCTAVES_DOWN = 50  # How near to age 0 the quadrature follows a density that is infinite there.
_MOST_KINKS = 8  # More than these are seasons, and get no panels of their own.
# How much of the mesh goes to the body of the law, and to its lower tail, beside one unit for each factor e.
_BODY, _LOWER_TAIL = 1.5, 0.4


@dataclass(frozen=True, eq=False)
class Phases:
    """start: (n,), where a new age begins. moves: (n, n), T. ends: (clocks, n). Rows of T and e sum to 0."""

    start: np.ndarray
    moves: np.ndarray
    ends: np.ndarray


class Mesh:
    """Where an age needs its panels. They are finest near 0, down to the `shortest` time that it meets."""

    def __init__(self, laws: Sequence[Distribution], shortest: float) -> None:
        self.laws = laws
        self.end = self._last_age()
        first = min(shortest, *(law.quantile(0.5) for law in laws))
        self.breaks = np.unique([age for law in laws for age in law.breaks if age < self.end])
        self.landmarks = np.unique([age for law in laws for age in law.landmarks(self.end)])
        ages = np.union1d(np.geomspace(first / 1000, self.end, 2000), np.linspace(0, self.end, 2000))
        hazard = np.minimum(self._hazard(np.nextafter(ages, 0)), _LAST_HAZARD)
        self._ages = ages
        self._effort = np.log1p(ages / first) + _BODY * (np.log1p(hazard) + ages / self.end)
        self._effort += _LOWER_TAIL * np.log1p(hazard * 1e8) * (ages / (ages + first))

    def survival(self, ages: np.ndarray) -> np.ndarray:
        return reduce(np.multiply, (law.survival(ages) for law in self.laws))

    def edges(self, panels: int) -> np.ndarray:
        """About so many panels of equal effort, with an edge at each kink of the laws."""
        kinks = np.union1d(self.breaks, self.landmarks if len(self.landmarks) <= _MOST_KINKS else [])
        fixed = np.array([0, *kinks, self.end])
        efforts = np.interp(fixed, self._ages, self._effort)
        counts = np.ceil(panels * np.diff(efforts) / efforts[-1] - 1e-9).astype(int)
        inner = [np.linspace(efforts[k], efforts[k + 1], n + 1)[1:-1] for k, n in enumerate(counts)]
        return np.union1d(fixed, np.interp(np.concatenate(inner), self._effort, self._ages))

    def phases(self, panels: int, order: int) -> Phases:
        edges = self.edges(panels)
        octaves = edges[1] * 2.0 ** np.arange(-_OCTAVES_DOWN, 0)
        cells = reduce(np.union1d, [self.edges(_CELLS), edges, self.landmarks, octaves])
        parts = [_Panel(self, cells[(cells >= a) & (cells <= b)], order) for a, b in pairwise(edges)]
        moves = block_diag(*(part.moves for part in parts))
        for index, (part, following) in enumerate(pairwise(parts)):
            here, there = index * order, (index + 1) * order
            moves[here:there, there : there + order] = np.outer(part.leaving, following.at_start)
        ends = np.hstack([part.ends for part in parts])
        np.fill_diagonal(moves, 0)
        np.fill_diagonal(moves, -moves.sum(axis=1) - ends.sum(axis=0))
        return Phases(np.pad(parts[0].at_start, (0, len(moves) - order)), moves, ends)

    def _hazard(self, ages: np.ndarray) -> np.ndarray:
        tails = [law.tails(ages) for law in self.laws]
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.sum([np.where(cdf < 0.5, -np.log1p(-cdf), -np.log(sf)) for cdf, sf in tails], axis=0)

    def _last_age(self) -> float:
        low, high = 0.0, min(law.span[1] for law in self.laws)
        for _ in range(40):
            ages = np.geomspace(low, high, 65) if low else high * 2.0 ** np.arange(-512, 1, 8)
            index = int(np.clip(np.count_nonzero(self._hazard(ages) < _LAST_HAZARD), 1, 64))
            low, high = ages[index - 1], ages[index]
            if high - low < 1e-11 * high:
                break
        return min([high, *(age for law in self.laws for age in law.breaks if age >= low)])


class _Panel:
    """The integrals over one panel, whose quadrature has the edges `cells`."""

    def __init__(self, mesh: Mesh, cells: np.ndarray, order: int) -> None:
        start, end = cells[0], cells[-1]
        inner = cells if start else cells[1:]  # What ends within the first cell is put at age 0.
        halves = np.diff(inner)[:, None] / 2
        ages = (inner[:-1, None] + halves * (_NODES + 1)).ravel()
        weights = (halves * _WEIGHTS).ravel()
        alive = mesh.survival(ages) * weights
        values, slopes = _lagrange(np.append(ages, [start, end]), alive, order)
        values, self.at_start, at_end = values[:-2], values[-2], values[-1]
        masses = alive @ values**2
        before, after = mesh.survival(np.array([start, end]))
        inflow = before * np.outer(self.at_start, self.at_start)
        self.moves = -((slopes[:-2].T * alive) @ values + inflow) / masses[:, None]
        self.leaving = after * at_end / masses
        self.ends = np.zeros((len(mesh.laws), order))
        points = np.append(ages, end)
        for row, law in enumerate(mesh.laws):
            rivals = [other.survival(points) for other in mesh.laws if other is not law]
            rivals += [law.survival(points)] * (sum(other is law for other in mesh.laws) - 1)
            others = reduce(np.multiply, rivals, np.ones(len(points)))
            early = 0.0 if start else law.tails(inner[:1]).cdf[0]
            ended = (law.density(ages) * others[:-1] * weights) @ values
            ended += law.mass_at(end) * others[-1] * at_end + early * self.at_start
            self.ends[row] = ended / masses


def _lagrange(points: np.ndarray, weights: np.ndarray, order: int) -> tuple[np.ndarray, np.ndarray]:
    """Values and slopes, (points, order), of the Lagrange basis at the Gauss points of a discrete weight.

    The weight lies on the first points. This is Golub and Welsch's method, with the Jacobi matrix from QR.
    """
    count, shares = len(weights), weights / weights.sum()
    mean = shares @ points[:count]
    spread = np.sqrt(shares @ (points[:count] - mean) ** 2)
    x = (points - mean) / spread
    powers = np.vander(x, order, increasing=True)
    slopes = np.pad(powers[:, :-1] * np.arange(1, order), ((0, 0), (1, 0))) / spread
    orthonormal, triangle = np.linalg.qr(powers[:count] * np.sqrt(shares)[:, None])
    _, vectors = np.linalg.eigh((orthonormal.T * x[:count]) @ orthonormal)
    coefficients = np.linalg.solve(triangle, vectors)
    coefficients *= shares @ powers[:count] @ coefficients
    return powers @ coefficients, slopes @ coefficients


def side_by_side(versions: Sequence[Phases], starting: int) -> Phases:
    """An age whose laws depend on the phase of operation in which it began. It now begins in one."""
    starts = [version.start * (index == starting) for index, version in enumerate(versions)]
    moves = block_diag(*(version.moves for version in versions))
    return Phases(np.concatenate(starts), moves, np.hstack([version.ends for version in versions]))
