"""How often a simulated 95% interval holds the true PFDavg: python -m tests.benchmarks.coverage [RUNS]"""

import sys

from tests.simulation.outages import MODELS, coverage

SEEDS = 200

if __name__ == "__main__":
    runs = int(sys.argv[1]) if sys.argv[1:] else 1000
    for name in MODELS:
        held, warned = coverage(name, SEEDS, runs // 10 if name == "blocks" else runs)
        print(f"{name:40} holds the truth in {held:.1%} of {SEEDS} seeds; warns in {warned:.1%}", flush=True)
