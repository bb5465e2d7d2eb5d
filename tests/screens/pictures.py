"""Makes the manual's screenshots again, with no display:  python -m tests.screens.pictures

It prints the name of each look, with the controls that are cramped or have no name, and then fails.
"""

import argparse
import json
import os
import re
import sys
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtGui import QFont

from relgui.gui.application import create_application
from relgui.gui.main_window import MainWindow
from relgui.gui.theme import apply_theme
from relgui.shipped_files import MANUAL
from tests.screens.flaws import cramped, unnamed
from tests.screens.scenes import SCENES
from tests.screens.stage import Stage

IMAGES = MANUAL / "images"
# The window is small, so that its text can still be read at the width of a page.
_SCREEN, _WINDOW = "1440x960", (1120, 680)
_TASK_BAR, _TITLE_BAR = 40, 30


def linked_pictures():
    pages = [MANUAL.parent / "README.md", *MANUAL.glob("*.md")]
    return {name for page in pages for name in re.findall(r"images/([\w-]+)\.png", page.read_text("utf-8"))}


def save(widget, path):
    """With a palette of 256 colours, which takes a third of the bytes."""
    widget.grab().save(str(path))
    with Image.open(path) as picture:
        colours = picture.convert("RGB")
    colours.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(
        path, optimize=True
    )


def open_window(home, screen, scale, theme):
    width, height = map(int, (screen or _SCREEN).split("x"))
    screens = [{"name": "laptop", "width": width, "height": height - _TASK_BAR * scale, "logicalDpi": 96}]
    (home / "screens.json").write_text(json.dumps({"screens": screens}))
    platform = f"offscreen:configfile={os.path.relpath(home / 'screens.json')}"
    os.environ.update(RELGUI_HOME=str(home), QT_QPA_PLATFORM=platform, QT_SCALE_FACTOR=str(scale))
    create_application().setFont(QFont("DejaVu Sans", 9))
    sys.excepthook = sys.__excepthook__
    apply_theme(theme)
    window = MainWindow()
    window.resize(*(width // scale, height // scale - _TASK_BAR - _TITLE_BAR) if screen else _WINDOW)
    window.show()
    return window


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", help="by default, all")
    parser.add_argument("--into", type=Path, help="write every look to this folder")
    parser.add_argument("--check", action="store_true", help="write nothing")
    parser.add_argument("--screen", help="such as 1366x768, which the window then fills")
    parser.add_argument("--scale", type=int, default=1)
    parser.add_argument("--theme", choices=("light", "dark"), default="light")
    options = parser.parse_args()
    folder, linked, flaws = options.into or IMAGES, linked_pictures(), set()
    folder.mkdir(parents=True, exist_ok=True)

    def view(name, widget):
        if not options.check and (options.into or name in linked):
            save(widget, folder / f"{name}.png")
        whole = widget.window()
        found = {*cramped(whole), *(f"{control} has no accessible name" for control in unnamed(whole))}
        print(name, *sorted(found - flaws), sep="\n  ", flush=True)
        flaws.update(found)

    with tempfile.TemporaryDirectory() as home:
        window = open_window(Path(home), options.screen, options.scale, options.theme)
        for scene in SCENES:
            if not options.scenes or scene.__name__ in options.scenes:
                scene(Stage(window, view))
        window.files.show(window.document.model, None)  # So that closing asks nothing.
        window.close()
    return int(bool(flaws))


if __name__ == "__main__":
    sys.exit(main())
