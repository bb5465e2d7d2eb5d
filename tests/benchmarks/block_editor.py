"""How quickly an edit of a plant reaches the plot, in the whole window."""

import os
import statistics
import tempfile
import time

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from relgui.gui.application import create_application
from relgui.gui.main_window import MainWindow
from relgui.model.blocks.outline import settings
from relgui.model.elements import Group, Subsystem, System, View
from relgui.model.model import Model
from relgui.study.kinds.processes import check
from relgui.study.views.catalog import plot_data_of
from tests.benchmarks.live_results import wait_until

BLOCKS, EDITS = 100, 15


def stages(blocks):
    """Stages in series, each of two trains of two blocks. No two blocks are alike."""

    def train(first):
        units = (Subsystem(f"Unit {n}", failure=(100 + n) / 1e6, repair=0.1) for n in (first, first + 1))
        return Group(f"Train {first}", tuple(units))

    groups = (Group(f"Stage {n}", (train(n), train(n + 2)), 1) for n in range(0, blocks, 4))
    return Model(system=System(tuple(groups), fails_while_down=True), views=(View("Availability"),))


def edit_to_plot(window, blocks):
    """Each edit's seconds to the repainted plot, and its CPU seconds to the repainted drawing."""
    window.document.replace(stages(blocks))
    window.blocks.plant.select([(0, 0, 0)])
    calculator, results = window.results.results.calculator, window.results
    waits, own = [], []
    for step in range(EDITS + 1):
        wait_until(lambda: results.current_plot_data() and not calculator.running)
        started, cpu = time.perf_counter(), time.process_time()
        window.blocks.plant.edit("Set", settings.update, [((0, 0, 0), {"failure": 1e-3 * (1 + step)})])
        window.blocks.view.viewport().repaint()
        own.append(time.process_time() - cpu)
        wait_until(results.current_plot_data)
        results.repaint()
        waits.append(time.perf_counter() - started)
    return waits[1:], own[1:]


def solver_seconds(model):
    started = time.process_time()
    check(model)
    plot_data_of(model, model.views[0])
    return time.process_time() - started


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RELGUI_HOME"] = folder
        _application = create_application()
        window = MainWindow()
        window.resize(1366, 740)
        window.show()
        try:
            waits, own = (1000 * statistics.median(times) for times in edit_to_plot(window, BLOCKS))
            solving = 1000 * statistics.median(solver_seconds(window.document.model) for _ in range(7))
            print(f"edit to redrawn plot, {BLOCKS} blocks: {waits:.0f} ms")
            print(f"CPU time: {own:.0f} ms to edit and redraw, and {solving:.0f} ms to check and solve")
        finally:
            window.results.close_workers()


if __name__ == "__main__":
    main()
