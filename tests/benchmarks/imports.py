"""Time and memory to read and write 10,000 and 100,000 transitions.

Run as `python -m tests.benchmarks.imports`, optionally with endings such as `.csv`.
"""

import gc
import math
import multiprocessing
import re
import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import relgui
from relgui.formats.catalog import READABLE, WRITABLE, suffixes

SIZES = (10_000, 100_000)


def grid(transitions):
    """Two pools of units that fail and are repaired; no two rates are alike, which defeats every cache."""
    side = round((transitions / 4) ** 0.5 + 0.5)
    model = relgui.Model()
    for x in range(side):
        for y in range(side):
            model.add_state(f"S{x}_{y}", "down" if x + y > 3 else "up")
    for x in range(side):
        for y in range(side):
            for other in [f"S{x + 1}_{y}"] * (x + 1 < side) + [f"S{x}_{y + 1}"] * (y + 1 < side):
                model.add_transition(f"S{x}_{y}", other, 1e-3 + 1e-9 * (x * side + y) + 1e-12 * len(other))
                model.add_transition(other, f"S{x}_{y}", 0.1 + 1e-7 * (x * side + y), "repair")
    return model


def write_tra(model, path):
    index = {state.id: number for number, state in enumerate(model.states)}
    lines = [f"{index[arrow.source]} {index[arrow.target]} {arrow.rate}" for arrow in model.transitions]
    path.write_text("\n".join([f"{len(index)} {len(lines)}", *lines]))


def write_drawio(model, path):
    cells = [
        f'<mxCell id="{state.id}" value="{state.id}" vertex="1" parent="1">'
        f'<mxGeometry x="{number % 100 * 200}" y="{number // 100 * 200}" width="80" height="40"/></mxCell>'
        for number, state in enumerate(model.states)
    ]
    cells += [
        f'<mxCell id="e{a.key}" value="{a.rate}" edge="1" source="{a.source}" target="{a.target}"/>'
        for a in model.transitions
    ]
    path.write_text(f'<mxGraphModel><root><mxCell id="1"/>{"".join(cells)}</root></mxGraphModel>')


def seconds(call):
    gc.collect()
    start = time.process_time()
    call()
    return time.process_time() - start


def peak_megabytes():
    """As Linux reports it; elsewhere there is no figure."""
    status = Path("/proc/self/status")
    return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) / 1000 if status.exists() else math.nan


def read_each(warm_up, paths):
    """The time to read each file, and the memory beyond that for a tiny one. Sizes must rise."""
    warnings.simplefilter("ignore", relgui.RelguiWarning)
    read = relgui.load if warm_up.suffix == ".relgui" else relgui.import_model
    read(warm_up)
    before = peak_megabytes()
    return [(seconds(partial(read, path)), peak_megabytes() - before) for path in paths]


def show(what, unit, figures):
    small, large = figures
    print(f"{what:<16}{small:9.2f}{large:9.2f} {unit:<3} grows {large / small:4.1f} times")


def measure(suffix, write, models, folder):
    warm_up, paths = folder / f"tiny{suffix}", [folder / f"grid{size}{suffix}" for size in SIZES]
    write(grid(100), warm_up)
    times = [seconds(partial(write, model, path)) for model, path in zip(models, paths, strict=True)]
    if write is relgui.export_model:
        show(f"write {suffix}", "s", times)
    if suffix in suffixes(READABLE):
        with multiprocessing.get_context("spawn").Pool(1) as fresh:
            times, memory = zip(*fresh.apply(read_each, (warm_up, paths)), strict=True)
        show(f"read {suffix}", "s", times)
        show(f"read {suffix}", "MB", memory)


def main(chosen):
    warnings.simplefilter("ignore", relgui.RelguiWarning)
    models = list(map(grid, SIZES))
    gc.freeze()
    print(f"{'transitions':<16}" + "".join(f"{len(model.transitions):9,}" for model in models))
    writers = {entry.suffixes[0]: relgui.export_model for entry in WRITABLE}
    del writers[".xml"]  # It holds fault trees only, which blocks.py times.
    writers |= {".tra": write_tra, ".drawio": write_drawio}
    with tempfile.TemporaryDirectory() as folder:
        for suffix in chosen or writers:
            measure(suffix, writers[suffix], models, Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
