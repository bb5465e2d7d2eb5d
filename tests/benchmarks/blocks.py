"""Large plants and fault trees: python -m tests.benchmarks.blocks [FOLDER]

The bridge plant runs beside RePyability if that is installed. FOLDER holds Open-PSA trees such as Aralia's,
and `answers.json` with their values; they run beside SCRAM if that is installed.
"""

import json
import math
import os
import shutil
import subprocess
import sys
import time
import tracemalloc
import warnings
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import relgui
from relgui.solvers.blocks.decision_diagram import decision_diagram
from tests.study.blocks.bridges import bridge_links, bridge_plant, rates

TIMES = np.linspace(5, 1000, 200)
MOST_LISTED = 200_000


def timed(work, repeats=1):
    seconds = []
    for _ in range(repeats):
        decision_diagram.cache_clear()
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def closed_form(units):
    failure, repair = np.array([rates(unit, units) for unit in range(units)]).T[:, :, None]
    up = (repair + failure * np.exp(-(failure + repair) * TIMES)) / (failure + repair)
    a, b, c, d, e = (up[at::5] for at in range(5))
    return (c * (a + b - a * b) * (d + e - d * e) + (1 - c) * (a * d + b * e - a * b * d * e)).prod(axis=0)


def with_repyability(units):
    from repyability import RepairableRBD
    from surpyval import Exponential

    links = [bridge_links(first) for first in range(0, units, 5)]
    edges = [link for bridge in links for link in bridge if "in" not in link and "out" not in link]
    ends = ["in"]
    for bridge in links:
        edges += [(end, target) for end in ends for source, target in bridge if source == "in"]
        ends = [source for source, target in bridge if target == "out"]
    laws = ([Exponential.from_params([rate]) for rate in rates(unit, units)] for unit in range(units))
    parts = {f"U{at}": {"reliability": life, "repairability": mend} for at, (life, mend) in enumerate(laws)}
    return RepairableRBD([*edges, *((end, "out") for end in ends)], parts).point_availability(TIMES)


def bridges():
    for units in (100, 1000, 10_000):
        model = bridge_plant(units)
        seconds, result = timed(lambda model=model: relgui.solve(model, "availability", TIMES), 3)
        tracemalloc.start()
        relgui.solve(model, "availability", TIMES)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        error = abs(result["availability"] / closed_form(units) - 1).max()
        print(f"{units:,} units, 200 times: {seconds:.3f} s of CPU, {megabytes:.0f} MB, error {error:.0e}")
    model = bridge_plant(1000)
    print(f"All importances of 1,000: {timed(lambda: relgui.importance(model), 3)[0]:.3f} s")
    print(f"The same at 200 times: {timed(lambda: relgui.importance(model, TIMES), 3)[0]:.3f} s")
    print(f"MTTF of 1,000: {timed(lambda: relgui.solve(model, 'mttf'))[0]:.3f} s")
    if find_spec("repyability"):
        with_repyability(5)
        seconds, curve = timed(lambda: with_repyability(1000))
        print(
            f"RePyability, 1,000 units: {seconds:.2f} s, error {abs(curve / closed_form(1000) - 1).max():.0e}"
        )


def with_scram(path, longest):
    """Its CPU seconds for the exact probability, and for the cut sets of up to `longest` events."""
    before = os.times()
    options = ["--bdd", "--probability", "true", "--limit-order", str(longest), "-o", os.devnull]
    subprocess.run(["scram", *options, path], check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


def trees(folder):
    """SCRAM lists each cut set that it counts, so it is asked to count only where they are few."""
    rows, right, has_scram = [], [], shutil.which("scram")
    for name, answer in json.loads((folder / "answers.json").read_text("utf-8")).items():
        path = folder / f"{name}.xml"
        try:
            reading, model = timed(lambda path=path: relgui.import_model(path))
        except relgui.ModelError:
            continue  # It has NOT or XOR gates.
        solving, result = timed(lambda model=model: relgui.solve(model, "steady_unavailability"))
        start = time.process_time()
        count = relgui.cutsets(model, 10).count
        row = [reading + solving, reading + solving + time.process_time() - start, math.nan, math.nan]
        if has_scram:
            row[2:] = with_scram(path, 1), with_scram(path, 1000) if count <= MOST_LISTED else math.nan
        close = math.isclose(result["steady_unavailability"], answer["scram_probability"], rel_tol=1e-5)
        right.append(close and count == answer.get("relibmss_cut_sets", answer["published_cut_sets"]))
        rows.append(row)
        print(
            "{:10}{:6.2f} s, {:5.2f} s; SCRAM {:5.2f} s, {:5.2f} s{:16,} {}".format(
                name, *row, count, right[-1]
            )
        )
    solved, counted, scram_solved, scram_counted = np.array(rows).T
    both = ~np.isnan(scram_counted)
    print(f"{sum(right)} of {len(right)} right. With all counts of cut sets: {counted.sum():.1f} s")
    print(f"Probabilities: {solved.sum():.1f} s, SCRAM {scram_solved.sum():.1f} s")
    print(f"Counts of {both.sum()}: {counted[both].sum():.1f} s, SCRAM {scram_counted[both].sum():.1f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore", relgui.RelguiWarning)
    trees(Path(sys.argv[1])) if sys.argv[1:] else bridges()
