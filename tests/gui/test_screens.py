import subprocess
import sys

import pytest
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QWidget

from relgui.shipped_files import MANUAL
from tests.screens.flaws import cramped, unnamed
from tests.screens.pictures import IMAGES, linked_pictures

MOST_BYTES = 90_000


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere Qt has no fonts without a screen")
def test_on_the_smallest_screen_every_control_has_a_name_and_room():
    """In a process of its own, since Qt takes the size of the screen when it starts."""
    command = [sys.executable, "-m", "tests.screens.pictures", "--check", "--screen", "800x600"]
    run = subprocess.run(command, cwd=MANUAL.parent, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout + run.stderr
    assert "Traceback" not in run.stderr
    assert linked_pictures() - set(run.stdout.split()) == {"figure"}  # Which is an export.


def test_flaws_are_found(qtbot):
    qtbot.addWidget(panel := QWidget())
    row = QHBoxLayout(panel)
    row.addWidget(field := QLineEdit())
    row.addWidget(QPushButton("A text that needs much room"))
    panel.setFixedWidth(120)
    panel.show()
    assert unnamed(panel) == ["QLineEdit ''"]
    assert any("A text that needs much room' has" in flaw for flaw in cramped(panel))
    field.setAccessibleName("Rate")
    panel.setFixedWidth(600)
    qtbot.waitUntil(lambda: unnamed(panel) == cramped(panel) == [])


def test_each_picture_is_small_and_in_use():
    sizes = {path.stem: path.stat().st_size for path in IMAGES.iterdir()}
    assert sizes.keys() == linked_pictures()
    assert {name: size for name, size in sizes.items() if size > MOST_BYTES} == {}
