"""The canvas at 500 states and 2,000 arrows, and the tables at 100,000 rows.

Each frame is a real mouse event and the repaint that follows it, in a canvas of 1366 × 768.
"""

import os
import random
import statistics
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import relgui
from relgui.formats.native.model_file import save
from relgui.gui.panels.element_tables import TransitionsTable
from relgui.gui.theme import apply_theme
from tests.gui.canvas.user import Button, User

COLUMNS, ROWS, ARROWS = 25, 20, 2000
FRAMES = 60


def grid_model():
    """Failures to the right and down, repairs back, and the rest between states anywhere."""
    model = relgui.Model(parameters={"lambda_1": 1e-3, "lambda_2": 2e-3, "mu": 0.1})
    names = {(x, y): f"S{x + COLUMNS * y}" for y in range(ROWS) for x in range(COLUMNS)}
    for (x, y), name in names.items():
        status = "up" if x + y == 0 else "degraded" if x + y < 30 else "down"
        model.add_state(name, status, label=f"{x} and {y} failed", position=(220 * x, 140 * y))
    for (x, y), name in names.items():
        for neighbour, rate in (
            ((x + 1, y), f"{COLUMNS - x}*lambda_1"),
            ((x, y + 1), f"{ROWS - y}*lambda_2"),
        ):
            if neighbour in names:
                model.add_transition(name, names[neighbour], rate)
                model.add_transition(names[neighbour], name, "mu", "repair")
    chance = random.Random(1)
    for _ in range(ARROWS - len(model.transitions)):
        model.add_transition(*chance.sample(list(model.graph), 2), "mu/10", "repair")
    return model


def seconds(act):
    """CPU time, with the repaint: the canvas uses one thread, and other programs then do not count."""
    start = time.process_time()
    act()
    QApplication.processEvents()
    QApplication.processEvents()
    return time.process_time() - start


def frames_a_second(user, point, button, step):
    viewport, start = user.view.viewport(), user.at(point)
    QTest.mousePress(viewport, button, pos=start)
    path = [start + QPoint(step, step // 2) * (1 + abs(frame % 20 - 10)) for frame in range(FRAMES)]
    times = [seconds(lambda at=at: QTest.mouseMove(viewport, at)) for at in path]
    QTest.mouseRelease(viewport, button, pos=path[-1])
    if button == Button.LeftButton:
        assert user.steps == ["Move"]
        user.document.undo()
    QApplication.processEvents()
    return 1 / statistics.mean(times)


def report(what, figure, unit):
    print(f"{what:<52}{figure:>8.3g} {unit}")


def measure_canvas():
    user = User()
    user.window.resize(1366, 768)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grid.relgui"
        save(grid_model(), path)
        report("Open and paint", seconds(lambda: user.document.replace(relgui.load(path))), "s")
    for name, zoom in (("whole view", user.view.zoom), ("50%", 0.5), ("100%", 1)):
        user.view.bring_into_view(user.view.diagram.states["S262"].shape.box, zoom)
        QApplication.processEvents()
        dragging = frames_a_second(user, user.centre("S262"), Button.LeftButton, 20)
        report(f"Drag a state, {name}", dragging, "fps")
        panning = frames_a_second(user, user.centre("S262"), Button.MiddleButton, 20)
        report(f"Pan, {name}", panning, "fps")
        report(f"Repaint everything, {name}", 1 / seconds(user.view.viewport().update), "fps")
    report("Redo a move", seconds(user.document.redo), "s")
    user.document.undo()
    user.view.commands.fit()
    report("Select all", seconds(user.view.commands.select_all), "s")
    report("Drag all, whole view", frames_a_second(user, user.centre("S262"), Button.LeftButton, 20), "fps")
    return user


def measure_tables(user, rows=100_000):
    model = relgui.Model(parameters={"mu": 0.1})
    for number in range(rows // 5):
        model.add_state(f"S{number}")
    for number in range(rows):
        model.add_transition(f"S{number // 5}", f"S{(7 * number + 1) % (rows // 5)}", number + 0.5)
    user.document.replace(model)
    panel = TransitionsTable(user.document)
    panel.resize(1366, 300)
    for what, act in {
        "show": panel.show,
        "scroll to the end": panel.table.scrollToBottom,
        "edit a cell": lambda: panel.rows.setData(panel.rows.index(rows - 1, 3), "2*mu"),
        "select all": panel.table.selectAll,
        "sort by rate": lambda: panel.table.horizontalHeader().setSortIndicator(
            3, Qt.SortOrder.DescendingOrder
        ),
        "filter": lambda: panel.filter.setText("S1999"),
    }.items():
        report(f"Table of {rows:,} arrows: {what}", seconds(act), "s")


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    apply_theme("light")
    measure_tables(measure_canvas())
