"""Curves of models with time laws: the Weibull pumping station, and long horizons with a fixed repair."""

import time

import numpy as np

import relgui
from tests.models import example
from tests.timed_models import pair


def seconds(model, times, **options):
    started = time.process_time()
    result = relgui.solve(model, "availability", times, **options)
    return time.process_time() - started, result.error_estimates["curves, absolute"]


def main():
    station, times = example("pumping-station-weibull"), np.linspace(0, 100, 200)
    print(f"first call, which loads scipy.special: {seconds(station, times)[0]:.2f} s")
    for scenario in (None, "long tail"):
        taken, error = seconds(station, times, scenario=scenario)
        shape = station.variant(scenario).parameters["k"]
        print(f"pumping station, shape {shape}: {taken:.2f} s, error {error:.0e}")
    for law in ("deterministic(10)", "lognormal(2, 1)"):
        taken, error = seconds(pair(0.01, law), np.linspace(0, 1e5, 200))
        print(f"pair with {law}, 10,000 repair times: {taken:.2f} s, error {error:.0e}")


if __name__ == "__main__":
    main()
