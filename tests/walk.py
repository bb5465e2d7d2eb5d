"""A newcomer's first minute, in a real window with a real mouse: draw three states, see results, export.

Run it on an X display that has no window manager yet:  xvfb-run -a python -m tests.walk
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QLabel

from relgui.drawing.geometry import state_shape
from relgui.gui.application import create_application
from relgui.gui.export.dialog import FigureDialog
from relgui.gui.main_window import MainWindow

# The window also gets this time to answer, since Qt handles events while xdotool runs.
PAUSE = ["sleep", "0.15"]


def wait_until(condition, what, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        loop = QEventLoop()
        QTimer.singleShot(20, loop.quit)
        loop.exec()


def xdotool(*words):
    process = subprocess.Popen(["xdotool", *map(str, words)], env=os.environ | {"LC_ALL": "C.UTF-8"})
    wait_until(lambda: process.poll() is not None, "xdotool")


def drag(start, end):
    steps = [start + (end - start) * share for share in (0.1, 0.3, 0.6, 0.9, 1.0)]
    moves = [word for point in steps for word in ("mousemove", point.x(), point.y(), *PAUSE)]
    xdotool("mousemove", start.x(), start.y(), *PAUSE, "mousedown", 1, *moves, "mouseup", 1, *PAUSE)


def enter(text):
    xdotool("type", "--delay", 60, text)
    xdotool("key", "Return", *PAUSE)


def on_screen(window, state, along=0.0):
    """A state's centre, or with `along` = ±1 its rim."""
    shape, canvas = state_shape(window.document.model.state(state)), window.canvas
    point = canvas.mapFromScene(shape.centre[0] + along * shape.width / 2, shape.centre[1])
    return canvas.viewport().mapToGlobal(point)


def draw(window):
    model, palette, paper = window.document.model, window.state_palette, window.canvas.viewport()
    for number in range(3):
        entry = palette.visualItemRect(palette.item(number + 1)).center()
        spot = QPoint(paper.width() * (number + 1) // 4, paper.height() // 2)
        drag(palette.viewport().mapToGlobal(entry), paper.mapToGlobal(spot))
        wait_until(lambda number=number: len(model.states) == number + 1, "the dropped state")
    # A new name asks for its value. Its spellings, λ and lambda, are one parameter.
    for source, target, *typed in (
        ("S0", "S1", "2lambda", "0.001"),
        ("S1", "S2", "lambda"),
        ("S1", "S0", "mu", "0.1"),
        ("S2", "S1", "mu"),
    ):
        drag(on_screen(window, source, 1 if source < target else -1), on_screen(window, target))
        for text in typed:
            enter(text)
    assert [state.status for state in model.states] == ["up", "degraded", "down"]
    assert [arrow.kind for arrow in model.transitions] == ["failure", "failure", "repair", "repair"]


def read_results(window):
    def headline():
        return " ".join(label.text() for label in window.results.headline.findChildren(QLabel))

    # (3λ + μ) / 2λ² = 51,500 h or 5.879 years, and the unavailability is 2λ² / (μ² + 2λμ + 2λ²) = 1.96e-4.
    wait_until(lambda: "5.879 yr" in headline() and "0.9998" in headline(), "the headline")
    wait_until(window.results.current_plot_data, "the plot")


def export(figure):
    """The dialogs are modal and hold up this function, so a timer answers them, each from its own loop."""

    def answer():
        dialog = QApplication.activeModalWidget()
        if (
            isinstance(dialog, FigureDialog | QFileDialog)
            and dialog.isActiveWindow()
            and dialog not in answered
        ):
            answered.append(dialog)
            if isinstance(dialog, QFileDialog):
                xdotool("key", "ctrl+a", "type", figure)
            subprocess.Popen(["xdotool", *PAUSE, "key", "Return"])

    answered, timer = [], QTimer(interval=200)
    timer.timeout.connect(answer)
    timer.start()
    xdotool("key", "ctrl+e")
    wait_until(figure.exists, "the exported figure")
    text = subprocess.run(["pdftotext", figure, "-"], capture_output=True, text=True, check=True).stdout
    assert "Availability" in text


def main():
    manager = subprocess.Popen(["openbox"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(RELGUI_HOME=folder, QT_QPA_PLATFORM="xcb")
        _application = create_application()
        sys.excepthook = sys.__excepthook__
        time.sleep(1)  # For the window manager to start.
        window = MainWindow()
        window.show()
        try:
            wait_until(window.isActiveWindow, "the window")
            xdotool("sleep", 1)
            started = time.monotonic()
            draw(window)
            read_results(window)
            export(Path(folder) / "plot.pdf")
            print(f"Drew, solved and exported in {time.monotonic() - started:.0f} s.")
        finally:
            if len(sys.argv) > 1:
                window.screen().grabWindow(0).save(sys.argv[1])
            manager.terminate()


if __name__ == "__main__":
    main()
