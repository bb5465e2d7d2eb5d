"""CPU time to read a table of field data and fit all four laws: `python -m tests.benchmarks.fitting`."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import relgui
from tests.benchmarks.imports import seconds

SIZES = (100_000, 1_000_000)
OUTAGES_OF_A_UNIT = 50


def lives(size, random):
    """A third are censored, and hardly two are alike."""
    life, watched = 1000 * random.weibull(2, size), random.uniform(0, 2500, size)
    return "hours,status", (f"{min(a, b):.6f},{'FS'[int(a > b)]}" for a, b in zip(life, watched, strict=True))


def intervals(size, random):
    life = 1000 * random.weibull(2, size)
    lower, upper = np.maximum(life - random.uniform(0, 200, size), 0), life + random.uniform(0, 200, size)
    return "lower,upper", (f"{a:.4f},{b:.4f}" for a, b in zip(lower, upper, strict=True))


def outages(size, random, day_first=False):
    shape = size // OUTAGES_OF_A_UNIT, OUTAGES_OF_A_UNIT
    up, down = 3e6 * random.weibull(2, shape), random.lognormal(10, 1, shape)
    end = np.cumsum(up + down, axis=1)
    starts, ends = (each.ravel().astype("datetime64[s]").astype(str) for each in (end - down, end))
    if day_first:
        starts, ends = ([f"{t[8:10]}/{t[5:7]}/{t[:4]} {t[11:]}" for t in each] for each in (starts, ends))
    rows = enumerate(zip(starts, ends, strict=True))
    return "unit,start,end", (f"P{number // OUTAGES_OF_A_UNIT},{a},{b}" for number, (a, b) in rows)


TABLES = {
    "lives": lives,
    "intervals": intervals,
    "log": outages,
    "log, day first": partial(outages, day_first=True),
}


def main():
    relgui.fit("synthetic-pump-log")  # Loads SciPy.
    print(f"{'rows':<16}" + "".join(f"{size:10,}" for size in SIZES))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        for name, table in TABLES.items():
            times = []
            for size in SIZES:
                header, rows = table(size, np.random.default_rng(1))
                path.write_text("\n".join([header, *rows]))
                times.append(seconds(partial(relgui.fit, path)))
            small, large = times
            print(f"{name:<16}{small:10.2f}{large:10.2f} s  grows {large / small:4.1f} times", flush=True)


if __name__ == "__main__":
    main()
