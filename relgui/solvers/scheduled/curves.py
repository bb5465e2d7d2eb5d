"""What each method of this package gives for a list of times."""

from typing import NamedTuple

import numpy as np


class Curves(NamedTuple):
    """Distributions (times, states), the tally's totals from 0 (times, totals), and phases (times,)."""

    distributions: np.ndarray
    totals: np.ndarray
    phases: np.ndarray
