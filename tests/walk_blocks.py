"""A newcomer builds two unlike pump trains that share a supply, in a real window with a real mouse.

Run it on an X display that has no window manager yet:  xvfb-run -a python -m tests.walk_blocks
"""

import os
import subprocess
import sys
import tempfile
import time

from PySide6.QtCore import Qt

from relgui.gui.application import create_application
from relgui.gui.main_window import MainWindow
from tests.walk import PAUSE, drag, wait_until, xdotool

BESIDE, UNDER, FAR_UNDER = (1.15, 0.5), (0.5, 1.2), (0.5, 2.4)


def near(window, name, side):
    """A point by the last block of this name, in its widths and heights from its top left corner."""
    view = window.blocks.view
    box = [card.box for card in view.drawing.cards if card.item.name == name][-1]
    point = view.mapFromScene(box.left + side[0] * box.width, box.top + side[1] * box.height)
    return view.viewport().mapToGlobal(point)


def put(window, entry, where, *typed):
    palette = window.blocks.block_palette
    [item] = palette.findItems(entry, Qt.MatchFlag.MatchExactly)
    drag(palette.viewport().mapToGlobal(palette.visualItemRect(item).center()), where)
    for text in typed:
        xdotool("type", "--delay", 60, text)
        xdotool("key", "Return", *PAUSE)


def build(window):
    paper = window.blocks.view.viewport()
    put(window, "Single unit", paper.mapToGlobal(paper.rect().center()), "Pump A", "2/year", "1 day")
    put(window, "Single unit", near(window, "Pump A", BESIDE), "Supply", "1/year", "2 hours")
    put(window, "Single unit", near(window, "Pump A", FAR_UNDER), "Pump B", "3/year", "12 hours")
    put(window, "Supply", near(window, "Pump B", (0.9, 0.5)))


def ask_what_to_improve(window):
    button = window.blocks.improve
    point = button.mapToGlobal(button.rect().center())
    xdotool("mousemove", point.x(), point.y(), "click", 1)
    wait_until(lambda: window.blocks.plant.shares and window.improvement.cut_sets.fresh_value, "the ranking")
    xdotool(*PAUSE)
    a, supply, b = (down / (8760 + down) for down in (2 * 24, 1 * 2, 3 * 12))
    unavailability = supply + (1 - supply) * a * b
    assert abs(window.blocks.plant.shares["Supply"] - (1 - a * b / unavailability)) < 1e-3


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
            started = time.monotonic()
            xdotool("sleep", 1, "key", "alt+f", *PAUSE, "key", "b", *PAUSE)
            wait_until(window.blocks.isVisible, "the block editor")
            build(window)
            ask_what_to_improve(window)
            print(f"Built two trains and ranked their blocks in {time.monotonic() - started:.0f} s.")
        finally:
            if len(sys.argv) > 1:
                window.screen().grabWindow(0).save(sys.argv[1])
            manager.terminate()
            window.results.close_workers()


if __name__ == "__main__":
    main()
