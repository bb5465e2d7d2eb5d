import inspect
import subprocess
import sys
import textwrap
from pkgutil import resolve_name

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QMessageBox

import relgui
from relgui.gui import crashes, files
from relgui.gui.main_window import MainWindow
from relgui.gui.menus import Menus
from relgui.gui.recovery import orphans
from relgui.shipped_files import example_paths
from tests.models import unit


@pytest.fixture
def path(tmp_path):
    relgui.save(unit(), tmp_path / "unit.relgui")
    return tmp_path / "unit.relgui"


def set_mu(window, value):
    with window.document.edit("Change μ") as model:
        model.parameters["mu"] = value


def test_open_edit_undo_and_save(window, path):
    window.files.open_path(path)
    assert not window.isWindowModified()
    set_mu(window, 4)
    assert window.isWindowModified()
    window.menus.undo.trigger()
    assert not window.isWindowModified()
    window.menus.redo.trigger()
    window.menus.save.trigger()
    assert not window.isWindowModified()
    assert relgui.load(path).parameters["mu"] == 4
    assert files.recent_paths() == [path]


def test_unsaved_changes_are_asked_about(window, path, answers):
    window.files.open_path(path)
    set_mu(window, 4)
    answers.extend(["cancel", "cancel", "accept"])
    assert not window.close()
    assert not window.files.new_diagram()
    assert window.files.new_diagram()
    assert relgui.load(path).parameters["mu"] == 4


def test_a_file_changed_on_disk_is_not_overwritten_unasked(window, path, answers):
    window.files.open_path(path)
    set_mu(window, 4)
    relgui.save(unit(repair=7), path)
    answers.extend(["cancel", "destroy"])
    assert not window.files.save()
    assert relgui.load(path).parameters["mu"] == 7
    assert window.files.save()
    assert relgui.load(path).parameters["mu"] == 4


def test_a_bad_file_or_a_failed_save_loses_nothing(window, path, tmp_path, answers):
    window.files.open_path(path)
    set_mu(window, 4)
    (tmp_path / "bad.relgui").write_text('{"format": "relgui",\n oops')
    assert not window.files.open_path(tmp_path / "bad.relgui")
    assert "line 2" in answers.asked[-1]
    assert not window.files.save_to(tmp_path / "no folder" / "unit.relgui")
    assert (window.document.model.parameters["mu"], window.document.path) == (4, path)
    assert window.isWindowModified()


def test_a_dropped_file_opens(window, path, qtbot):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(path)])
    window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, content, Qt.LeftButton, Qt.NoModifier))
    qtbot.waitUntil(lambda: window.document.path == path)


def test_every_example_opens_untitled_from_the_menu_and_is_plotted(window, qtbot, answers):
    window.menus.examples.aboutToShow.emit()
    entries = [
        action
        for action in window.menus.examples.actions()
        if action.isEnabled() and not action.isSeparator()
    ]
    assert len(entries) == len(example_paths())
    for entry in entries:
        entry.trigger()
        assert window.document.path is None
        qtbot.waitUntil(lambda: window.results.current_plot_data() is not None, timeout=60_000)
    assert answers.asked == []


def test_work_is_offered_after_the_process_is_killed(window, answers):
    program = """
        import os
        from PySide6.QtCore import QCoreApplication, QTimer
        from relgui.gui.document import Document
        from relgui.gui.recovery import Autosave

        application, document = QCoreApplication(), Document()
        autosave = Autosave(document)
        with document.edit("Add") as model:
            model.add_state("Precious λ")
        QTimer.singleShot(600, lambda: os._exit(9))
        application.exec()
    """
    assert subprocess.run([sys.executable, "-c", textwrap.dedent(program)]).returncode == 9
    answers.extend(["cancel", "accept"])
    window.offer_recovery()
    assert not window.document.model.states
    window.offer_recovery()
    assert [state.id for state in window.document.model.states] == ["Precious λ"]
    assert window.isWindowModified()
    assert orphans() == []  # The copy now belongs to this window.


def test_an_unexpected_exception_is_shown_and_logged_and_the_model_can_be_saved(window, path, caplog):
    window.files.open_path(path)
    set_mu(window, 4)
    for _ in range(2):
        crashes.show_exception(KeyError, KeyError("<b>lost</b>"), None)
    [box] = [
        each for each in QApplication.topLevelWidgets() if isinstance(each, QMessageBox) and each.isVisible()
    ]
    assert "<b>lost</b>" in box.text()
    assert "KeyError" in caplog.text
    assert window.files.save()
    box.close()


def test_the_layout_is_remembered(window):
    window.panels.show_palette.trigger()
    window.close()
    again = MainWindow()
    again.show()
    assert (again.state_palette.isVisible(), again.values.isVisible()) == (False, True)


def test_each_command_that_loads_when_chosen_names_a_function_of_window_and_document(request, monkeypatch):
    targets, make = [], Menus._command

    def record(menus, text, target, *rest, **named):
        targets.append(target)
        return make(menus, text, target, *rest, **named)

    monkeypatch.setattr(Menus, "_command", record)
    window = request.getfixturevalue("window")
    assert targets
    for target in targets:
        inspect.signature(resolve_name(f"relgui.gui.{target}")).bind(window, window.document)


def test_the_editor_shows_under_the_first_screen_and_after_it(window):
    assert window.start.isVisible()
    assert window.canvas.isVisible()
    window.files.take(unit(), unsaved=True)
    assert not window.start.isVisible()
    assert window.canvas.isVisible()
