"""Chooses the method for the stationary distribution of a large chain: the first that proves itself right.

π (states,) solves π·Q = 0 for sparse `rates` (states, states). Gauss-Seidel is tried first, then sparse GTH
elimination, then multilevel aggregation.
"""

import numpy as np
from scipy import sparse

from relgui.solvers.large import elimination, gauss_seidel, multilevel
from relgui.solvers.large.accuracy import TOLERANCE, record_error
from relgui.solvers.process import Log


def large_stationary(rates: sparse.csr_array, log: Log, what: str) -> np.ndarray:
    distribution, error = gauss_seidel.stationary(rates)
    solver = gauss_seidel.NAME
    if not error <= TOLERANCE:
        if reduced := elimination.eliminate(rates, np.zeros(rates.shape[0])):
            log.used(elimination.NAME)
            return reduced.stationary()
        refined, refined_error = multilevel.stationary(rates, distribution)
        if refined_error < error:
            distribution, error, solver = refined, refined_error, multilevel.NAME
    record_error(log, what, error)
    log.used(solver)
    return distribution
