import numpy as np


def assert_agrees(simulated, expected):
    for name, wanted in expected.items():
        numbers = simulated[name], simulated.standard_errors[name], wanted
        value, error, wanted = (np.array(list(n.values()) if isinstance(n, dict) else n) for n in numbers)
        assert (abs(value - wanted) <= 4.5 * error + 1e-9).all(), f"{name}: {value} ± {error}, not {wanted}"
        assert (error <= 0.1 * abs(wanted).max() + 1e-12).all(), f"{name} is too uncertain to tell"
