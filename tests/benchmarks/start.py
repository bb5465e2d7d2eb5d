"""From starting the process to a window that has painted and answers events."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

PROGRAM = """
import sys
from relgui.base.loading import load_for_good
load_for_good("relgui.gui.application")  # As the command does.
from PySide6.QtCore import QTimer
from relgui.cli.main import main
from relgui.gui.main_window import MainWindow

def ready(window):
    window.repaint()
    QTimer.singleShot(0, lambda: (print("ready", flush=True), window.close()))

MainWindow.offer_recovery = ready  # The last thing that a start does.
main(sys.argv[1:])
"""


def seconds_to_window(*arguments):
    with tempfile.TemporaryDirectory() as home:
        environment = {"QT_QPA_PLATFORM": "xcb" if os.environ.get("DISPLAY") else "offscreen", **os.environ}
        started = time.perf_counter()
        command = [sys.executable, "-c", PROGRAM, *arguments]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, env=environment | {"RELGUI_HOME": home}
        ) as process:
            assert process.stdout.readline().strip() == b"ready"
            return time.perf_counter() - started


if __name__ == "__main__":
    for title, arguments in (("empty", ()), ("with the pumping station", ("pumping-station",))):
        median = statistics.median(seconds_to_window(*arguments) for _ in range(5))
        print(f"Start to usable window, {title}: {median:.2f} s")
