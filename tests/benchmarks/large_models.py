"""Large models beside Storm, building included on both sides. Needs the `benchmark` extra, and Linux.

    python -m tests.benchmarks.large_models [ROW...] [--cap SECONDS]

Each job has a process of its own, warmed up on a small plant so that imports do not count. A short job runs
up to three times, and its fastest run counts. Times are CPU times, summed over the threads.
"""

import argparse
import multiprocessing
import re
import signal
import time
from dataclasses import dataclass, field
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import numpy as np

import relgui
from relgui.study.blocks.process import is_solved_in_parts
from tests.plants import plant, plant_times

REPEAT_WITHIN_SECONDS = 2
CAP_SECONDS = 5
# Storm's fastest setting counts only if its value is this near; otherwise its nearest one does.
STORM_AGREES_WITHIN = 1e-3


@dataclass
class Run:
    seconds: float = np.inf
    values: list = field(default_factory=list)
    megabytes: float = 0
    is_capped: bool = False


def solve(subsystems, regime, measure, times=None):
    model = plant(subsystems, regime)
    assert not is_solved_in_parts(model, model.scope()), "Storm solves the joint chain, and so must relgui"
    result = relgui.solve(model, measure, times)
    yield from np.atleast_1d(result[measure]).tolist()
    if subsystems > 3 and result.warnings:
        print(f"    warnings: {result.warnings}")


def ours(subsystems, regime, measure="unavailability", times=None):
    if measure == "unavailability" and times is None:
        times = plant_times(regime)
    return _timed(__spec__.name, "solve", (subsystems, regime, measure, times), cap=900)


def storms(job, *arguments, cap):
    return _timed("tests.benchmarks.storm_side", job, arguments, cap)


def _timed(module, job, arguments, cap):
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(sender, module, job, arguments, cap))
    process.start()
    sender.close()
    values = []
    try:
        while not isinstance(message := receiver.recv(), Run):
            values.append(message)
        return message
    except EOFError:
        process.join()
        assert process.exitcode == -signal.SIGPROF, "the job failed before its time was up"
        return Run(cap, values, is_capped=True)
    finally:
        process.kill()
        process.join()


def _work(sender, module, job, arguments, cap):
    function = getattr(import_module(module), job)
    if module == __spec__.name:
        for name in "relgui.solvers.large.long_run", "relgui.solvers.large.process", "scipy.sparse.csgraph":
            import_module(name)
    next(function(2, "not stiff", *arguments[2:]), None)
    run, before, begun = Run(), _megabytes("VmRSS"), time.process_time()
    signal.setitimer(signal.ITIMER_PROF, cap)  # Ends the process after so much CPU time.
    for repeat in range(3):
        started = time.process_time()
        for value in function(*arguments):
            if not repeat:
                run.values.append(value)
                sender.send(value)
        run.seconds = min(run.seconds, time.process_time() - started)
        signal.setitimer(signal.ITIMER_PROF, 0)
        run.megabytes = run.megabytes or _megabytes("VmHWM") - before
        if time.process_time() - begun + run.seconds > REPEAT_WITHIN_SECONDS:
            break
    sender.send(run)


def _megabytes(key):
    return int(re.search(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1000


def difference(values, others):
    """The largest relative difference, over as many values as both have."""
    pairs = [(value, other) for value, other in zip(values, others, strict=False) if value or other]
    return max((abs(other / value - 1) for value, other in pairs), default=np.nan)


def show(work, mine, theirs, note="", gap=None):
    ratio, more = theirs.seconds / mine.seconds, ">" if theirs.is_capped else ""
    gap = difference(mine.values, theirs.values) if gap is None else gap
    print(
        f"{work}: relgui {mine.seconds:.3g} s and {mine.megabytes:.0f} MB, "
        f"Storm {more}{theirs.seconds:.3g} s, {more}{ratio:,.1f} times; "
        f"values differ by {gap:.0e}. {note}",
        flush=True,
    )


def curves(cap):
    """Storm is stopped at the cap, and the points that it has by then are compared."""
    for subsystems, regime in (4, "not stiff"), (5, "not stiff"), (3, "one slow repair"):
        theirs = storms("curve", subsystems, regime, plant_times(regime), cap=cap)
        note = f"Storm gave {len(theirs.values)} points."
        show(f"curve, {regime}, 1e{subsystems}", ours(subsystems, regime), theirs, note)


def numbers(cap):
    for subsystems in 5, 6:
        for regime in "not stiff", "stiff":
            _compare_numbers(subsystems, regime, 4 * cap)


def many_scales(cap):
    _compare_numbers(5, "many time scales", 2 * cap)


def _compare_numbers(subsystems, regime, cap):
    from tests.benchmarks.storm_side import FORMULAS, SETTINGS

    for measure in FORMULAS:
        mine, runs, gaps, limit = ours(subsystems, regime, measure), {}, {}, cap
        for each in SETTINGS:
            runs[each] = run = storms("number", subsystems, regime, measure, each, cap=limit)
            gaps[each] = np.nan_to_num(difference(mine.values, run.values), nan=np.inf)
            if gaps[each] <= STORM_AGREES_WITHIN:
                limit = run.seconds  # A slower setting would not count.
        best = min(runs, key=lambda each: (max(gaps[each], STORM_AGREES_WITHIN), runs[each].seconds))
        show(f"{measure}, {regime}, 1e{subsystems}", mine, runs[best], f"Storm's setting: {best}.")


def scaling(cap):
    """Curves whose number of steps hardly depends on the size."""
    for regime in "not stiff", "one slow repair":
        runs = [ours(subsystems, regime) for subsystems in (4, 5, 6)]
        steps = [
            f"{larger.seconds / smaller.seconds:.1f} times the time, "
            f"{larger.megabytes / max(smaller.megabytes, 1):.1f} the memory"
            for smaller, larger in pairwise(runs)
        ]
        figures = ", ".join(f"{run.seconds:.3g} s and {run.megabytes:.0f} MB" for run in runs)
        print(
            f"curve, {regime}, 1e4 to 1e6: {figures}; {'; then '.join(steps)}",
            flush=True,
        )


ROWS = {row.__name__: row for row in (curves, numbers, many_scales, scaling)}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)}; all by default")
    parser.add_argument("--cap", type=float, default=CAP_SECONDS, help="seconds for one of Storm's curves")
    options = parser.parse_args()
    if unknown := set(options.rows).difference(ROWS):
        parser.error(f"there is no row {unknown.pop()}")
    for name in options.rows or ROWS:
        ROWS[name](options.cap)


if __name__ == "__main__":
    main()
