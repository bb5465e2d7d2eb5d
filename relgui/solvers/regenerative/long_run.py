"""Long-run values and the MTTF, which depend only on where each period leads and how long it lasts.

With Pᵢⱼ the chance that period i leads to node j and mᵢ its mean length, the chain with rates Pᵢⱼ/mᵢ spends
the same share of time at each node, and the same mean time before it is absorbed. P and m are integrals
of positive functions and the chain is solved without subtracting, so rare events keep their digits.

This is the embedded Markov chain: P = K(∞) is (nodes, nodes), and mᵢ = Σⱼ ∫Eᵢⱼ is (nodes,). With sᵢ the
share of time at node i, state j has the probability Σᵢ sᵢ·∫Eᵢⱼ / mᵢ.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from relgui.base.errors import SolveError
from relgui.solvers import squaring, steady
from relgui.solvers.process import Log
from relgui.solvers.regenerative.kernel import tabulate
from relgui.solvers.regenerative.periods import Periods

NAME = "embedded chain of regenerations, by Gauss quadrature"
TOLERANCE = 1e-8  # The relative error that is promised; a larger one is warned of.

USELESS = 1e-3  # Past this error a result is withheld.
_REGULAR = 0.05  # A period with a smaller coefficient of variation keeps waves alive for many cycles.
_SETTLING_PERIODS, _MOSTLY = 20, 0.9  # When the start is forgotten, and the share that sets the pace.
_TAIL_SAFETY = 100  # A heavy tail holds many times more of the mean than age × survival.


def equivalent_rates(periods: Periods, totals: np.ndarray) -> tuple[sparse.csr_array, np.ndarray]:
    """The rates between nodes, and each node's mean period, from the integrals of the columns."""
    lengths = periods.by_node @ (totals * periods.is_local)
    flows = sparse.diags_array(totals / lengths[periods.column_node])
    rates = sparse.csr_array(periods.by_node @ flows @ periods.to_global_kernel + periods.memoryless_rates)
    rates = sparse.csr_array(rates - sparse.diags_array(rates.diagonal()))
    rates.eliminate_zeros()
    return rates, lengths


class LongRun:
    def __init__(self, periods: Periods, log: Log) -> None:
        self._periods, self._log = periods, log
        self._initial = periods.chain.initial[periods.nodes]
        kernel = tabulate(periods)
        self._table, self._totals = kernel.table, kernel.totals
        self.rates, self.lengths = equivalent_rates(periods, kernel.totals)
        self._error = max(kernel.error, self._lost_mass(), self._cut_tail(kernel.reach), 1e-15)

    def mean_time_to_failure(self) -> float:
        """Only for periods without a way out of the down states."""
        self._judge("MTTF, relative")
        working = self._periods.chain.working[self._periods.nodes]
        return steady.mean_time_within(self.rates, self._initial, working, self._log)

    @property
    def keeps_cycling(self) -> bool:
        """Whether a working system spends its time in periods of nearly fixed length, so that waves last."""
        periods, table = self._periods, self._table
        middles, linear = table.edges[:-1] + table.widths / 2, table.coefficients[:, 1]
        moments = middles @ table.areas + table.widths**2 @ linear / 6
        mean_squares = 2 * periods.by_node @ (moments * periods.is_local)
        regular = mean_squares < (1 + _REGULAR**2) * self.lengths**2
        shares = self.equivalent_curve(np.array([_SETTLING_PERIODS * self.lengths.max()]))[0]
        return bool(shares @ regular > _MOSTLY * (shares @ periods.chain.working[periods.nodes]))

    def equivalent_curve(self, times: np.ndarray) -> np.ndarray:
        """The nodes' probabilities in the equivalent chain: a cheap sketch of how the process settles."""
        return squaring.propagate(self.rates, self._initial, times, np.zeros((len(self._initial), 0)))[0]

    @cached_property
    def probabilities(self) -> np.ndarray:
        periods = self._periods
        probabilities = self._column_averages @ periods.to_local_kernel
        probabilities[periods.nodes] += self._shares * periods.memoryless
        return probabilities

    @cached_property
    def timed_flows(self) -> np.ndarray:
        """How often each timed arrow is taken."""
        return self._column_averages @ self._periods.to_timed_flows

    @cached_property
    def _shares(self) -> np.ndarray:
        self._judge("steady values, relative")
        return steady.long_run_distribution(self.rates, self._initial, self._log)

    @property
    def _column_averages(self) -> np.ndarray:
        nodes = self._periods.column_node
        return self._shares[nodes] * self._totals / self.lengths[nodes]

    def _lost_mass(self) -> float:
        """Every period ends somehow: a check of the quadrature that owes nothing to its own estimate."""
        periods = self._periods
        ended = periods.by_node @ (self._totals * periods.to_global_kernel.sum(axis=1))
        return float(abs(ended - 1)[~periods.memoryless].max())

    def _cut_tail(self, reach: float) -> float:
        """Roughly the share of a mean that lies beyond the ages that floats can hold."""
        timed = ~self._periods.memoryless
        tails = _TAIL_SAFETY * reach * self._periods.survival(reach)
        return float((tails[timed] / self.lengths[timed]).max())

    def _judge(self, what: str) -> None:
        if not self._error < USELESS:
            raise SolveError(
                "The time laws could not be integrated. Look for one that is extremely narrow or wide."
            )
        self._log.used(NAME)
        self._log.estimate(what, self._error)
        if self._error > TOLERANCE:
            self._log.warn(
                f"Steady values and the MTTF may be off by {self._error:.0e} relative, which misses the "
                f"tolerance of {TOLERANCE:.0e}. A time law is extremely narrow, wide or rough."
            )
