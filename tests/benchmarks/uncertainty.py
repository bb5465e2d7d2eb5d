"""Samples in batches, beside the same samples one by one: python -m tests.benchmarks.uncertainty"""

import time

import relgui
from relgui.shipped_files import example_paths
from tests.models import example
from tests.study.blocks.bridges import uncertain_plant

SAMPLES, SOLVED_ALONE = 4096, 16


def doubting(model, *names):
    model.uncertainty = dict.fromkeys(names, "factor(3)")
    return model


def timed(work, *arguments, **keywords):
    start = time.process_time()
    result = work(*arguments, **keywords)
    return time.process_time() - start, result


def measure(title, model, measures=None, times=None):
    relgui.uncertainty(model, measures, times, samples=16, shares=False)  # Loads the libraries.
    plain, _ = timed(relgui.uncertainty, model, measures, times, samples=SAMPLES, shares=False)
    whole, result = timed(relgui.uncertainty, model, measures, times, samples=SAMPLES)
    alone = error = 0
    for row in range(SOLVED_ALONE):
        point = {name: float(values[row]) for name, values in result.inputs.items()}
        seconds, one = timed(relgui.solve, model, list(result), times, parameters=point)
        alone += seconds * SAMPLES / SOLVED_ALONE
        error = max(error, *(abs(result.outputs[name][row] / one[name] - 1).max() for name in one))
    print(
        f"{title}: {plain:.2f} s of CPU, {whole:.2f} s with the shares of {len(result.groups)} parameters; "
        f"{alone:.0f} s one by one without shares; relative difference {error:.0e}"
    )


if __name__ == "__main__":
    measure("Pumping station", doubting(example("pumping-station"), "v1", "v2", "v3", "v4", "phi"))
    measure("100 blocks, long run", uncertain_plant(100), "steady_availability")
    measure("100 blocks, at one time", uncertain_plant(100), "availability", [1000])
    measure("1oo2", doubting(relgui.load(example_paths()["1oo2"]), "lambda_D", "MTTR"), "pfd_avg")
