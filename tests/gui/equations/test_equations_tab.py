import docx
import pytest
from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtWidgets import QApplication

import relgui
from relgui.gui.document import Document
from relgui.gui.equations.page import EquationPage
from relgui.gui.equations.tab import EquationsTab
from relgui.gui.results.live_results import LiveResults
from relgui.study.equations.api import PARTS
from tests.models import diagram, example, unit


@pytest.fixture(scope="module")
def shared_tab(qapp):
    owner = QObject()
    tab = EquationsTab(LiveResults(Document(), owner))
    tab.resize(900, 260)
    yield tab
    tab.results.calculator.close()
    tab.close()


@pytest.fixture
def tab(shared_tab):
    shared_tab.parts["states"].setChecked(True)
    shared_tab.method.setCurrentIndex(0)
    shared_tab.results.document.replace(unit())
    shared_tab.show()
    return shared_tab


def settle(qtbot, tab):
    qtbot.waitUntil(lambda: not tab.answer.stale, timeout=120_000)


def copied(action):
    action.trigger()
    return QApplication.clipboard().text()


def test_it_follows_edits_and_never_copies_what_is_stale(qtbot, tab):
    tab.parts["curves"].setChecked(True)
    settle(qtbot, tab)
    assert "A(t) = 0.9 + 0.1·e^(−10·t)" in copied(tab.copy_text)
    with tab.results.document.edit("Set") as model:
        model.parameters["mu"] = 3
    assert not tab.copy_latex.isEnabled()
    settle(qtbot, tab)
    assert r"A(t) &= 0.75 + 0.25\,\text{e}^{-4\,t}" in copied(tab.copy_latex)


def test_a_click_picks_one_equation(qtbot, tab):
    settle(qtbot, tab)
    first_line = QPoint(60, 3 * tab.fontMetrics().height())
    qtbot.mouseClick(tab.page.viewport(), Qt.MouseButton.LeftButton, pos=first_line)
    assert copied(tab.copy_text).count("=") == 1


def test_the_whole_derivation_is_shown_and_saved_for_word(qtbot, tab, tmp_path, monkeypatch):
    tab.parts["derivation"].setChecked(True)
    settle(qtbot, tab)
    assert "D(s) = s + lam − lam·S̄_μ(s)" in copied(tab.copy_text)
    monkeypatch.setattr("relgui.gui.equations.tab.ask_for_path", lambda *_: tmp_path / "d.docx")
    tab.save.trigger()
    assert docx.Document(tmp_path / "d.docx").element.xpath("//m:oMath")


def test_nothing_is_worked_out_while_it_is_hidden(qtbot, tab):
    tab.hide()
    qtbot.waitUntil(lambda: not tab.results.plot_data.stale, timeout=120_000)
    assert tab.answer.stale
    assert not tab.results.calculator.worker.busy


def test_a_refusal_takes_the_place_of_the_page(qtbot, tab):
    tab.results.document.replace(diagram([("A", "B", 1), ("B", "A", 1, "other")], down="B"))
    tab.method.setCurrentIndex(1)
    settle(qtbot, tab)
    assert "A → B → A" in tab.frame.message.text()
    assert not tab.page.isVisible()


@pytest.mark.parametrize("width", [320, 900])
def test_long_equations_are_broken_to_fit(qtbot, width):
    page = EquationPage()
    qtbot.addWidget(page)
    page.resize(width, 200)
    page.show()
    page.show_sections(relgui.equations(example("solar-irrigation"), PARTS).sections)
    assert width / 2 < page.content_width <= page.viewport().width()
    assert page.verticalScrollBar().maximum() > 0
