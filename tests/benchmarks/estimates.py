"""Can the errors of discretised ages be believed? python -m tests.benchmarks.estimates [MODELS]

Random models that the regenerative solver also takes are solved both ways. The two share only the laws.
"""

import sys
import time

import numpy as np

import relgui
from relgui.base.errors import SolveError
from relgui.shipped_files import example_paths
from relgui.solvers.process import Log, Quantity
from relgui.study.kinds.general_times import ages_process, regenerative_process
from tests.maintenance_models import LIFE, battery, hidden_wear, parallel_units, standby_pair, timed

QUESTIONS = {
    "long run": lambda process, _: process.long_run(Quantity.DOWN),
    "MTTF": lambda process, _: process.mean_time_to_failure(True),
    "unreliability": lambda process, times: process.survival(times, True).unreliability[0],
    "downtime": lambda process, times: process.transient(times, [], [Quantity.DOWN]).integrals[Quantity.DOWN][
        0
    ],
}


def random_law(random, mean):
    shape = random.uniform(0.6, 4)
    laws = [
        f"weibull({shape}, {mean})",
        f"lognormal({np.log(mean)}, {shape / 3})",
        f"gamma({shape}, {mean / shape})",
    ]
    return random.choice([*laws, f"deterministic({mean})", f"uniform({mean / 2}, {1.5 * mean})"])


def random_model(random):
    """Wear races with a replacement, and a repair carries on while a second fault may come."""
    life, rate = 10 ** random.uniform(2, 5), 10 ** random.uniform(-6, -1.5)
    repair = random_law(random, 10 ** random.uniform(0, 1.5))
    arrows = [
        ("Up", "One", random_law(random, life), "failure"),
        ("Up", "Service", random_law(random, life * random.uniform(0.6, 2)), "other"),
        ("Service", "Up", random_law(random, 5), "other"),
        ("One", "Down", rate, "failure"),
        ("One", "Up", repair, "repair", "crew"),
        ("Down", "One", repair, "repair", "crew"),
    ]
    return timed(arrows, ["Down"]), np.array([life * random.uniform(1, 4)])


def compare(count):
    random, rows = np.random.default_rng(1), []
    for _ in range(count):
        model, times = random_model(random)
        for name, ask in QUESTIONS.items():
            log = Log()
            try:
                found = ask(ages_process(model, model.scope(), log), times)
                truth = ask(regenerative_process(model, model.scope(), Log()), times)
            except SolveError:
                continue
            if truth and np.isfinite(truth):
                rows.append((abs(found / truth - 1), log.margin()))
                if rows[-1][0] > rows[-1][1]:
                    print(f"{name}: off by {rows[-1][0]:.1e}, stated {rows[-1][1]:.1e}", flush=True)
    errors, margins = np.array(rows).T
    print(f"{len(rows)} answers, {np.sum(errors <= margins)} within their margin; worst {errors.max():.1e}")


def main():
    compare(int(sys.argv[1]) if sys.argv[1:] else 50)
    mission = {"mission_time": "30 years"}
    for name, model in {
        "two Weibull units in parallel": parallel_units(2, LIFE, 1 / 24, **mission),
        "two in standby": standby_pair(**mission),
        "two lognormal crews": parallel_units(2, 1e-5, "lognormal(2, 0.8)", **mission),
        "a battery": battery("lognormal(0.5, 0.8)", "deterministic(72)"),
        "wear with weekly tests": hidden_wear(168, **mission),
        "1oo2 with no common cycle": relgui.load(example_paths()["1oo2"]).variant(None, {"T1": 86508.1439}),
    }.items():
        start = time.process_time()
        margin = relgui.solve(model).log.margin() or 0
        print(f"{name}: {time.process_time() - start:.2f} s of CPU, stated error {margin:.0e}", flush=True)


if __name__ == "__main__":
    main()
