"""The pumping station solved, swept and differentiated, and the papers' MTTF as formulas."""

import statistics
import time
from functools import partial

import numpy as np

import relgui
from relgui.study.equations.formulas import TIME_LIMIT
from relgui.study.measures.catalog import headline_measures
from tests.models import PAPERS, example

CURVE = np.linspace(0, 20, 200)


def milliseconds(work, repeats=21):
    """The median, after one run that loads the modules."""
    times = []
    for _ in range(repeats + 1):
        started = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - started))
    return statistics.median(times[1:])


def main():
    model = example("pumping-station")
    solving = milliseconds(
        partial(relgui.solve, model, [*(m.name for m in headline_measures(model)), "availability"], CURVE)
    )
    print(f"headline numbers and a 200-point curve: {solving:.1f} ms")
    sweeping = milliseconds(
        partial(relgui.sweep, model, "mttf", vary={"v1": np.linspace(0.001, 0.1, 100)}), 5
    )
    print(f"100-value sweep of MTTF: {sweeping:.0f} ms")
    for measure, times in (
        ("mttf", None),
        ("steady_availability", None),
        ("availability", CURVE),
        ("profit", CURVE),
    ):
        one, every = (
            milliseconds(partial(call, model, measure, times)) for call in (relgui.solve, relgui.sensitivity)
        )
        print(f"{measure} by all parameters: {every:.1f} ms, {every / one:.1f} solves")
    for name in PAPERS:
        writing = milliseconds(partial(relgui.formula, example(name), "mttf_no_repair"), 1)
        print(f"mttf_no_repair of {name} as a formula: {writing:.0f} ms (limit {TIME_LIMIT:g} s)")


if __name__ == "__main__":
    main()
