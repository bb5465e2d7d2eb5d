"""One panel of the Markov renewal equation, by collocation at Radau points.

The unknown zⱼ(t) is the rate at which period j starts, or the probability of node j if it has no memory.
Let Gⱼᵢ(a) be the chance that period j outlasts age a and then leads to node i, and Pⱼᵢ = Gⱼᵢ(0). Then

    yᵢ = Σⱼ zⱼ ∗ Gⱼᵢ  (+ zᵢ if i has no memory)      is the probability of being at, or bound for, node i;
    dyᵢ/dt = Σⱼ zⱼ Aⱼᵢ                               with rows P − I for periods, else the generator's.

The second line is collocated in integral form. It conserves probability, sees only the bounded G and never
a density, and on panels much longer than the periods becomes Radau IIA, which no stiffness upsets.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse

from relgui.assembly.laws.piecewise import Piecewise
from relgui.solvers.regenerative import block_gth
from relgui.solvers.regenerative.convolution import condensed, overlaps, summed_by
from relgui.solvers.regenerative.kernel import Kernel
from relgui.solvers.regenerative.periods import Periods

ORDER = 12  # Points in a panel: as many as the kernel's polynomials have coefficients.

_RADAU = np.append(legendre.legroots([0] * (ORDER - 1) + [-1, 1]).real[:-1], 1)
POINTS = (_RADAU + 1) / 2
_VALUES = legendre.legvander(_RADAU, ORDER - 1)
_INTEGRALS = legendre.legvander(_RADAU, ORDER) @ legendre.legint(np.eye(ORDER), lbnd=-1) / 2


class Panel(NamedTuple):
    """z as Legendre `coefficients` (ORDER, nodes), and its share of z ∗ G at the panel's end (links,)."""

    coefficients: np.ndarray
    bound_at_end: np.ndarray


class RenewalEquation:
    """A *link* is a pair (j, i) with its Gⱼᵢ. The nodes `lost` take probability out of the equation.

    Periods that outlast the time `end` are lost too, so that G holds only what can happen in time.

    `source` and `target` (links,) hold j and i. `tails` is G, with one function for each link, and
    `link_masses` (fixed ages, links) are its steps. `lost` and `exit_rates` are (nodes,).
    """

    def __init__(self, periods: Periods, kernel: Kernel, lost: np.ndarray, end: float) -> None:
        self.size = size = len(periods.nodes)
        self.memoryless = periods.memoryless
        entries = periods.to_global_kernel.tocoo()
        timed = np.flatnonzero(~periods.memoryless)
        # Every period has a link to one more node, which stands for all that is lost.
        ends = periods.column_node[entries.row] * (size + 1) + np.where(lost[entries.col], size, entries.col)
        links = np.union1d(ends, timed * (size + 1) + size)
        self.source, self.target = np.divmod(links, size + 1)
        places = entries.row, np.searchsorted(links, ends)
        to_links = sparse.csr_array((entries.data, places), shape=(entries.shape[0], len(links)))
        remainder = kernel.remainder()
        panels, order, columns = remainder.coefficients.shape
        coefficients = (remainder.coefficients.reshape(-1, columns) @ to_links).reshape(panels, order, -1)
        beyond = np.where(self.target == size, periods.survival(end)[self.source], 0)
        coefficients[:, 0] += beyond
        self.tails = Piecewise(remainder.edges, np.ascontiguousarray(coefficients))
        self.link_masses = kernel.masses @ to_links
        self._chances = kernel.totals @ to_links + beyond
        self._rates = periods.memoryless_rates.toarray()
        lost_periods = np.bincount(self.source, self._chances * (self.target == size), size)
        self._leaks = self._rates @ lost + lost_periods
        self._rates[:, lost] = 0
        self._to_nodes = np.eye(size + 1)[self.target]
        kept = self.target < size
        self._moving = np.flatnonzero(kept & (self.source != self.target))
        self._from_nodes = np.eye(size)[self.source].T * kept
        self.exit_rates = np.where(self.memoryless, self._rates.sum(axis=1) + self._leaks, 1)
        self.only_fixed_times = not (self._rates.any() or (kernel.table.areas @ to_links)[:, kept].any())
        self.only_fixed_times &= not self._leaks[self.memoryless].any()

    def by_target(self, links: np.ndarray) -> np.ndarray:
        """Sums over the links into each node. The last entry is for what will be lost."""
        return links @ self._to_nodes

    def solve(self, width: float, supply: np.ndarray) -> Panel:
        """`supply` (ORDER, nodes) is y at the panel's start, less the past's share of y at each point."""
        near = condensed(self.tails, width * POINTS[0])
        pieces = overlaps(near, np.array([0, width]), ORDER, width * POINTS)
        tails = near.coefficients[pieces.kernel_panel].transpose(0, 2, 1)
        bound = summed_by(pieces.time, tails @ pieces.products, ORDER).transpose(1, 0, 2)
        integrals = width * _INTEGRALS
        sums = (self._from_nodes @ bound.reshape(len(bound), -1)).reshape(-1, ORDER, ORDER)
        sums += self.memoryless[:, None, None] * _VALUES + self._leaks[:, None, None] * integrals
        moving, (source, target) = self._moving, np.nonzero(self._rates)
        flows = np.concatenate([self._chances[moving], self._rates[source, target]])
        blocks = -flows[:, None, None] * integrals
        blocks[: len(moving)] += bound[moving]
        rows, columns = np.append(self.target[moving], target), np.append(self.source[moving], source)
        coefficients = block_gth.solve(rows, columns, blocks, sums, supply.T)
        return Panel(coefficients.T, (bound[:, -1] * coefficients[self.source]).sum(axis=1))
