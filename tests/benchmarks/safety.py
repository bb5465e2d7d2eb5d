"""Inspections, ageing and simulation: python -m tests.benchmarks.safety"""

import time

import numpy as np

import relgui
from tests.models import diagram, example
from tests.scheduled_models import inspection


def wearing_ladder(size=50):
    """Wear advances step by step. A monthly test finds most of it, and a fast repair follows."""
    steps = [(f"S{i}", f"S{i + 1}", 1e-3) for i in range(size - 2)]
    model = diagram([*steps, ("Repair", "S0", 1 / 8, "repair")], down=[f"S{size - 2}", "Repair"])
    model.inspections = (inspection("1 month", *((f"S{i}", "Repair", 0.9) for i in range(2, size - 1))),)
    model.mission_time = "30 years"
    return model


def weibull_pumping_station():
    model = example("pumping-station")
    for arrow in model.transitions:
        if arrow.kind == "repair":
            model.update_transition(arrow.key, rate=None, time=f"weibull(2, 1/({arrow.rate}))")
    return model


def measure(what, work):
    seconds = []
    for _ in range(3):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    print(f"{what}: {min(seconds):.3f} s of CPU")


def main():
    ladder, station, ageing = wearing_ladder(), weibull_pumping_station(), example("ageing-pumps")
    names = ["unavailability", "mean_unavailability", "pfd_avg", "pfh", "steady_unavailability", "mttf"]
    years = np.linspace(0, 30 * 8760, 1001)
    measure("30 years of monthly tests on 50 states", lambda: relgui.solve(ladder, names, years))
    measure("the same to 1e12 h", lambda: relgui.solve(ladder, names, np.linspace(0, 1e12, 201)))
    measure("ageing pumps, 201 times", lambda: relgui.solve(ageing, "unavailability", years[:201]))
    measure(
        "100,000 runs of the Weibull pumping station, 201 times to t = 100",
        lambda: relgui.simulate(station, ["availability", "reliability"], "0:100:0.5", runs=100_000),
    )


if __name__ == "__main__":
    main()
