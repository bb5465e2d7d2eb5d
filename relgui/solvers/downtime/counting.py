"""The chance of being down for over a share q of [0, t], by uniformization and a count of the steps down.

With Λ the fastest exit rate, n jumps of P = I + Q/Λ cut [0, t] into n + 1 stays of exchangeable lengths. If k
of them are down, the share down is Beta(k, n + 1 − k), which exceeds q just when Binomial(n, q) < k. So

    P(share down > q) = Σₙ Poisson(n; Λt) · Σₖ Ω(n, k) · P(Binomial(n, q) < k),

where Ω(n, k) is the chance of k stays down among the first n + 1. No term is negative, so small chances keep
their digits, and the inner sum serves every t. The method is de Souza e Silva and Gail's.
"""

import math

import numpy as np
from scipy import sparse
from scipy.special import gammaln, xlogy

from relgui.assembly.chain import Chain
from relgui.base.progress import report

NAME = "uniformization with a count of the steps down"

_DEVIATIONS, _EXTRA = 9, 40  # So far above its mean, a Poisson or binomial tail is below 1e-18.
_STEP_COST = 12_000  # What Python adds to a step, in multiplications.
_DENSE_UP_TO = 64  # States. Up to here a dense product is quicker.
_REPORT_EVERY = 1024


def work(chain: Chain, time: float, shares: np.ndarray) -> float:
    """About how many multiplications `exceedance` takes."""
    steps, counts = _extent(_fastest(chain) * time, shares.max())
    return float(steps) * (counts * (chain.rates.nnz + 4 * chain.size + 4 * len(shares)) + _STEP_COST)


def exceedance(chain: Chain, times: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """(times, shares)"""
    fastest = _fastest(chain)
    steps, counts = _extent(fastest * times.max(), shares.max())
    order = np.argsort(~chain.working, kind="stable")  # The down states come last, and so are a slice.
    ups, rates = int(chain.working.sum()), chain.rates[order][:, order]
    jump = sparse.csr_array((rates + sparse.diags_array(fastest - rates.sum(axis=1))).T / fastest)
    matrix = jump.toarray() if chain.size <= _DENSE_UP_TO else jump
    joint = np.zeros((chain.size, counts + 1))  # (states, k). The last column holds all higher counts too.
    joint[:, 0] = chain.initial[order]
    below = np.ones((counts + 1, len(shares)))  # (k, shares): P(Binomial(n, q) < k)
    below[0] = 0
    given_jumps, rest = np.empty((steps, len(shares))), 1 - shares
    for step in range(steps):
        if not step % _REPORT_EVERY:
            report(step / steps, "Counting downtime")
        down = joint[ups:]
        down[:, -2] += down[:, -1]
        down[:, 1:], down[:, 0] = down[:, :-1], 0
        given_jumps[step] = joint.sum(axis=0) @ below
        joint = matrix @ joint
        below[1:] = rest * below[1:] + shares * below[:-1]
    return np.array([_poisson(steps, fastest * time) @ given_jumps for time in times])


def _fastest(chain: Chain) -> float:
    return float(chain.rates.sum(axis=1).max()) or 1e-300


def _extent(mean_jumps: float, share: float) -> tuple[int, int]:
    """The steps to take, and the highest count of steps down to tell apart."""
    steps = _far_above(mean_jumps)
    return steps, min(steps, _far_above(share * steps))


def _far_above(mean: float) -> int:
    return math.ceil(mean + _DEVIATIONS * math.sqrt(mean) + _EXTRA)


def _poisson(count: int, mean: float) -> np.ndarray:
    jumps = np.arange(count)
    weights = np.exp(xlogy(jumps, mean) - mean - gammaln(jumps + 1))
    return weights / weights.sum()
