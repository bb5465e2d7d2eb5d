import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QDropEvent

import relgui
from relgui.gui.document import Document
from relgui.gui.editors.blocks.editor import BlockEditor
from relgui.model.elements import System

SINGLE, PAIR, K_OF_N, COLD, SHOCK = range(5)


@pytest.fixture
def editor(qtbot):
    editor = BlockEditor(Document(relgui.Model(system=System())))
    for widget in (editor, editor.inspector, editor.block_palette):
        qtbot.addWidget(widget)
    editor.resize(900, 400)
    editor.show()
    return editor


def drop(editor, kind, x):
    content = editor.block_palette.mimeData([editor.block_palette.item(kind)])
    editor.strip.dropEvent(QDropEvent(QPointF(x, 50), Qt.CopyAction, content, Qt.LeftButton, Qt.NoModifier))


def type_in(qtbot, editor, form, name, text, end=Qt.Key_Return):
    field = editor.inspector.forms[form][name]
    field.selectAll()
    qtbot.keyClicks(field, text)
    if end:
        qtbot.keyClick(field, end)


def units(editor):
    return [subsystem.units for subsystem in editor.document.model.system.subsystems]


def test_a_dropped_pair_with_its_rates_solves(editor, qtbot):
    drop(editor, PAIR, 400)
    type_in(qtbot, editor, "subsystem", "failure", "0,001")
    type_in(qtbot, editor, "subsystem", "repair", "1/(10 hours)")
    assert relgui.solve(editor.document.model, "mttf")["mttf"] == pytest.approx(51_500)
    with qtbot.waitSignal(editor.diagram_made) as made:
        editor.convert.click()
    assert len(made.args[0].states) == 3


def test_the_state_count_follows_the_typing(editor, qtbot):
    drop(editor, PAIR, 400)
    type_in(qtbot, editor, "subsystem", "units", "40", end=None)
    assert (editor.count.text(), units(editor)) == ("41 states", [2])
    type_in(qtbot, editor, "subsystem", "units", "9000000")
    assert "more than the limit" in editor.count.text()
    assert not editor.convert.isEnabled()


def test_blocks_are_dropped_between_moved_and_deleted_one_step_each(editor, qtbot):
    drop(editor, SINGLE, 400)
    drop(editor, K_OF_N, 890)
    drop(editor, PAIR, 450)
    assert units(editor) == [1, 2, 3]
    qtbot.keyClick(editor.strip, Qt.Key_Right, Qt.ControlModifier)
    assert units(editor) == [1, 3, 2]
    qtbot.keyClick(editor.strip, Qt.Key_Delete)
    assert units(editor) == [1, 3]
    editor.document.undo()
    editor.document.undo()
    assert units(editor) == [1, 2, 3]


def test_a_shock_with_copula_restoration(editor, qtbot):
    drop(editor, SINGLE, 400)
    type_in(qtbot, editor, "subsystem", "failure", "1")
    type_in(qtbot, editor, "subsystem", "repair", "1")
    drop(editor, SHOCK, 0)
    type_in(qtbot, editor, "shock", "rate", "2")
    editor.inspector.copula.click()
    assert relgui.solve(editor.document.model, "mdt")["mdt"] == pytest.approx(1 / 2.718281828459045)
