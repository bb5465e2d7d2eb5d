"""How quickly the window's results follow: an edit, a dragged slider, and Cancel in a large solve."""

import multiprocessing
import os
import statistics
import time
from itertools import pairwise

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from relgui.gui.document import Document
from relgui.gui.results.area import ResultsArea
from relgui.model.elements import Subsystem, System, View
from relgui.model.model import Model
from tests.models import example

EDITS = 30


def wait_until(condition):
    loop, timer = QEventLoop(), QTimer(interval=1)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()


def edit_to_plot(area, name):
    times = []
    for step in range(EDITS):
        started = time.perf_counter()
        with area.document.edit("Set") as model:
            model.parameters[name] = 0.01 + step / 1000
        wait_until(area.current_plot_data)
        area.grab()
        times.append(time.perf_counter() - started)
    return times


def redraws_a_second(area, name):
    redraws, started = [], time.perf_counter()
    area.results.plot_data.arrived.connect(lambda: redraws.append(1))
    mouse = QTimer(interval=8)
    mouse.timeout.connect(lambda: area.document.try_values({name: time.perf_counter() - started}))
    mouse.start()
    wait_until(lambda: time.perf_counter() - started > 2)
    mouse.stop()
    return len(redraws) / 2


def cancel_a_million_states(area):
    """The longest pause of the window during the solve, and the time from Cancel to the solver's end."""
    parts = tuple(Subsystem(f"Part {i}", 9, 1, 0.01 * (1 + i / 10), 1) for i in range(6))
    area.document.replace(Model(system=System(parts, shared_crews=1, fails_while_down=True)))
    beats = [time.perf_counter()]
    wait_until(lambda: beats.append(time.perf_counter()) or beats[-1] - beats[0] > 2)
    assert area.results.calculator.running, "the solve ended before it could be cancelled"
    area.progress.cancel_action.trigger()
    wait_until(lambda: not multiprocessing.active_children())
    return max(later - earlier for earlier, later in pairwise(beats)), time.perf_counter() - beats[-1]


def main():
    _application = QApplication([])
    model = example("pumping-station")
    model.views = (View("Availability"),)
    name = next(iter(model.parameters))
    area = ResultsArea(Document(model))
    area.resize(1060, 300)
    area.show()
    try:
        wait_until(area.current_plot_data)
        times = edit_to_plot(area, name)
        median, worst = 1000 * statistics.median(times), 1000 * max(times)
        print(f"edit to redrawn plot, pumping station: {median:.0f} ms, worst {worst:.0f} ms")
        print(f"redraws while a slider is dragged: {redraws_a_second(area, name):.0f} a second")
        pause, cancelling = cancel_a_million_states(area)
        print(f"longest pause of the window, solving 1e6 states: {1000 * pause:.0f} ms")
        print(f"Cancel to solver stopped: {1000 * cancelling:.0f} ms")
    finally:
        area.close_workers()


if __name__ == "__main__":
    main()
