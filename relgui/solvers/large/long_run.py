"""Chooses the method for the stationary distribution of a large chain: the first that proves itself right.

π (states,) solves π·Q = 0 for sparse `rates` (states, states). Gauss-Seidel is tried first, then sparse GTH
elimination if that is cheap, then multilevel aggregation, and last an elimination with more fill-in.
"""

import numpy as np
from scipy import sparse

from relgui.solvers.large import elimination, gauss_seidel, multilevel
from relgui.solvers.large.accuracy import TOLERANCE, record_error
from relgui.solvers.process import Log


def large_stationary(rates: sparse.csr_array, log: Log, what: str) -> np.ndarray:
    distribution, error = gauss_seidel.stationary(rates)
    solver, no_leak = gauss_seidel.NAME, np.zeros(rates.shape[0])
    if not error <= TOLERANCE:
        if not (reduced := elimination.eliminate(rates, no_leak, elimination.FEW_ARROWS)):
            refined, refined_error = multilevel.stationary(rates, distribution)
            if refined_error < error:
                distribution, error, solver = refined, refined_error, multilevel.NAME
            if not error <= TOLERANCE and 2 * rates.nnz < elimination.MANY_ARROWS:
                reduced = elimination.eliminate(rates, no_leak)
        if reduced:
            log.used(elimination.NAME)
            return reduced.stationary()
    record_error(log, what, error)
    log.used(solver)
    return distribution
