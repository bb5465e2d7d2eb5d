"""The same work in this checkout and in another, such as the last release.

    python -m tests.benchmarks.compared FOLDER [ROW...]

Each row runs in a new process for each checkout, with one BLAS thread. Times are CPU times. Bytecode
is cached, as it is in an installed package. If stormpy is installed, the rows beside Storm follow.
"""

import argparse
import json
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from itertools import count
from pathlib import Path

REPEAT_WITHIN_SECONDS = 1.5


def seconds(work, repeats=30):
    """The fastest of as many runs as fit in a moment. A slow job runs once."""
    runs = []
    while len(runs) < repeats and sum(runs) < REPEAT_WITHIN_SECONDS:
        started = time.process_time()
        work()
        runs.append(time.process_time() - started)
    return min(runs)


def command_seconds(*arguments, repeats=3):
    runs = []
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"RELGUI_HOME": home, "QT_QPA_PLATFORM": "offscreen"}
        for _ in range(repeats):
            before = sum(os.times()[2:4])
            subprocess.run([sys.executable, *arguments], check=True, capture_output=True, env=environment)
            runs.append(sum(os.times()[2:4]) - before)
    return min(runs)


def start():
    from tests.benchmarks.start import PROGRAM

    yield "relgui solve two-pumps", command_seconds("-m", "relgui", "solve", "two-pumps")
    yield "opening and closing the window", command_seconds("-c", PROGRAM)


def intervals():
    solve = "-m", "relgui", "solve", "1oo2"
    yield "relgui solve 1oo2", command_seconds(*solve)
    yield "the same with T1=86508.1439", command_seconds(*solve, "--set", "T1=86508.1439", repeats=1)


def small():
    import relgui
    from tests.models import diagram, example

    station = example("pumping-station")
    rates = count(0.005, 1e-6)

    def solve(*arguments, **options):  # With a value of its own, so that nothing is remembered.
        station.parameters["v1"] = next(rates)
        relgui.solve(station, *arguments, **options)

    yield "MTTF of 23 states", seconds(partial(solve, "mttf"))
    yield "headline numbers and two curves", seconds(partial(solve, times="0:20:0.1"))
    sweep = partial(relgui.sweep, station, "mttf", vary={"v1": "0.001:0.1:0.001"})
    yield "a 100-value sweep of the MTTF", seconds(sweep)
    arrows = [(f"S{i}", f"S{i + 1}", f"{1 + i % 50}*lam") for i in range(9999)]
    arrows += [(f"S{i + 1}", f"S{i}", "mu", "repair") for i in range(9999)]
    ladder = diagram(arrows, down=["S9999"])
    ladder.parameters = {"lam": "0.1/year", "mu": "1/(8 h)"}
    yield "check of 10,000 states", seconds(partial(relgui.check, ladder))
    simulate = partial(relgui.simulate, station, "availability", "0:100:0.5", runs=20_000, seed=1)
    yield "a simulated curve, 20,000 runs", seconds(simulate, 3)


def first_law():
    import relgui
    from tests.models import example

    relgui.solve(example("pumping-station"), "mttf")
    solve = partial(relgui.solve, example("pumping-station-weibull"), "mttf")
    yield "the first time law, beyond the second", seconds(solve, 1) - seconds(solve, 1)


def sensitivity(name, *measures):
    import relgui
    from tests.models import example

    model = example(name)
    for measure in measures:
        yield f"{name}, {measure}: one solve", seconds(partial(relgui.solve, model, measure), 3)
        yield "  by all parameters", seconds(partial(relgui.sensitivity, model, measure), 2)


def many_scales():
    import relgui
    from tests.plants import plant, plant_times

    import_module("relgui.solvers.large.process")
    regime = "many time scales"
    curve = partial(relgui.solve, plant(5, regime), "unavailability", plant_times(regime))
    yield "curve, many time scales, 1e5 states", seconds(curve, 1)


def edit():
    from tests.benchmarks import live_results

    application = live_results.QApplication([])
    model = live_results.example("pumping-station")
    model.views = (live_results.View("Availability"),)
    area = live_results.ResultsArea(live_results.Document(model))
    area.resize(1060, 300)
    area.show()
    plotted = getattr(area, "current_plot_data", None) or area.current_exhibit  # As the release calls it.
    worker, spent = area.results.calculator.worker, []
    try:
        live_results.wait_until(plotted)
        for step in range(live_results.EDITS):
            before = with_children()
            with area.document.edit("Set") as edited:
                edited.parameters["v1"] = 0.01 + step / 1000
            while not plotted():
                application.processEvents()
                if worker.busy:  # Sleeps until the answer is there: on a busy machine, polling would count.
                    worker._connection.poll(None)
                    worker._poll()
            area.grab()
            spent.append(with_children() - before)
    finally:
        area.close_workers()
    yield "edit to redrawn plot, window and solver together, median", statistics.median(spent)


def with_children():
    """The CPU time of this process and of those that it runs. Needs Linux."""
    files = (Path(f"/proc/{child.pid}/schedstat") for child in multiprocessing.active_children())
    return time.process_time() + sum(int(file.read_text().split()[0]) for file in files) / 1e9


ROWS = {row.__name__: row for row in (start, intervals, small, first_law, many_scales, edit)} | {
    "sensitivity_large": partial(
        sensitivity, "condenser-water-complete", "mttf", "steady_unavailability", "availability"
    ),
    "sensitivity_ageing": partial(sensitivity, "ageing-pumps", "mttf"),
    "sensitivity_weibull": partial(sensitivity, "pumping-station-weibull", "mttf", "availability"),
}


def measured(folder, row):
    """This file's row, on the `relgui` and `tests` of `folder`."""
    environment = os.environ | {"PYTHONPATH": str(folder)}
    # -P keeps this folder off the path, where its files would hide packages of the same name.
    command = [sys.executable, "-P", __file__, "--only-here", str(folder), row]
    return json.loads(subprocess.check_output(command, cwd=folder, env=environment))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="the other checkout")
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)}; all by default")
    parser.add_argument("--only-here", action="store_true", help="measure this checkout alone, as JSON")
    options = parser.parse_args()
    if unknown := set(options.rows).difference(ROWS):
        parser.error(f"there is no row {unknown.pop()}")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    for row in options.rows or ROWS:
        if options.only_here:
            print(json.dumps(list(ROWS[row]())))
            continue
        here, there = (
            measured(folder.resolve(), row) for folder in (Path(__file__).parents[2], options.folder)
        )
        for (work, mine), (_, theirs) in zip(here, there, strict=True):
            print(f"{work}: {mine:.3g} s here, {theirs:.3g} s there, {theirs / mine:.1f} times", flush=True)
    if not options.rows and find_spec("stormpy"):
        subprocess.run([sys.executable, "-m", "tests.benchmarks.large_models"], check=True)


if __name__ == "__main__":
    main()
