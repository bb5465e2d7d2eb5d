import numpy as np
import pytest

import relgui
from tests.timed_models import any_law, random_model

MEASURES = ["availability", "reliability", "reliability_no_repair", "expected_failures", "profit", "mttf"]


@pytest.mark.parametrize("seed", range(10, 20))
def test_random_models_agree_with_simulation(seed):
    model, times, runs = random_model(seed, any_law), [0.5, 2, 6], 10_000
    solved = relgui.solve(model, MEASURES, times)
    simulated = relgui.simulate(model, MEASURES, times, runs=runs, seed=seed)
    for name in MEASURES:
        allowed = 4.5 * simulated.standard_errors[name] + 5 / runs  # A rare event may be missed by every run.
        assert np.all(abs(solved[name] - simulated[name]) <= allowed), name
