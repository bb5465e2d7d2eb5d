import multiprocessing

import pytest

from relgui.gui import files, main_window
from relgui.gui.main_window import MainWindow


@pytest.fixture(autouse=True)
def isolated_settings(qapp, tmp_path, monkeypatch):
    """No test reads or writes the user's settings, recent files or recovery folder."""
    monkeypatch.setenv("RELGUI_HOME", str(tmp_path / "home"))


@pytest.fixture(autouse=True)
def empty_clipboard(qapp):
    """Offscreen, Qt frees what the clipboard holds after Python has ended, and crashes."""
    yield
    qapp.clipboard().clear()


@pytest.fixture(autouse=True, scope="module")
def no_leaked_workers():
    yield
    leaked = [child for child in multiprocessing.active_children() if child.name == "relgui worker"]
    for child in leaked:
        child.kill()
    assert not leaked, "a Worker was not closed"


class Answers(list):
    """Stands in for the user: gives the answers put into it, and keeps what was asked."""

    def __init__(self):
        self.asked = []

    def __call__(self, parent, headline, *details, **buttons):
        self.asked.append(f"{headline} {details}")
        return self.pop(0) if self else "destroy"


@pytest.fixture
def answers(monkeypatch):
    answers = Answers()
    for module, name in ((files, "ask"), (files, "show_error"), (main_window, "ask")):
        monkeypatch.setattr(module, name, answers)
    return answers


@pytest.fixture
def window(qtbot, answers):
    window = MainWindow()
    window.show()
    yield window
    answers.clear()
    for each in list(MainWindow.open_windows):
        each.close()
