import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt
from PySide6.QtGui import QDropEvent, QMouseEvent
from PySide6.QtWidgets import QApplication

import relgui
from relgui.base.errors import Place
from relgui.gui.editors.blocks.own_states import OwnStatesDialog
from relgui.gui.editors.blocks.painter import toggle_box
from relgui.model.blocks.tree import blocks_of
from relgui.model.elements import Group, Shock, Subsystem
from tests.model.blocks.test_outline import A, B, C, plant, shape

LEFT, RIGHT, UNDER, MIDDLE = (-0.05, 0.5), (1.05, 0.5), (0.5, 1.1), (0.5, 0.5)


def near(editor, name, side=MIDDLE):
    box = [card.box for card in editor.view.drawing.cards if card.item.name == name][-1]
    return box.left + side[0] * box.width, box.top + side[1] * box.height


def drop_content(editor, content, point):
    position, details = (
        editor.view.mapFromScene(*point),
        (Qt.CopyAction, content, Qt.LeftButton, Qt.NoModifier),
    )
    event = QDropEvent(QPointF(position), *details)
    editor.view.dragEnterEvent(event)
    editor.view.dropEvent(event)


def drop(editor, title, point=(0, 0)):
    palette = editor.block_palette
    drop_content(editor, palette.mimeData(palette.findItems(title, Qt.MatchExactly)), point)


def drag(editor, start, end=None, keys=Qt.NoModifier):
    """Without an end, a click."""
    kinds = QMouseEvent.MouseButtonPress, QMouseEvent.MouseMove, QMouseEvent.MouseButtonRelease
    positions = [QPointF(editor.view.mapFromScene(*point)) for point in (start, end or start, end or start)]
    for kind, position in zip(kinds, positions, strict=True):
        event = QMouseEvent(kind, position, position, Qt.LeftButton, Qt.LeftButton, keys)
        QApplication.sendEvent(editor.view.viewport(), event)
        editor.view.grab()


def type_in(qtbot, form, **texts):
    for name, text in texts.items():
        form[name].selectAll()
        qtbot.keyClicks(form[name], text)
        qtbot.keyClick(form[name], Qt.Key_Return)


def test_a_dropped_pair_with_its_rates_solves(editor, qtbot):
    drop(editor, "Parallel pair")
    type_in(qtbot, editor.inspector.block, failure="0,001", repair="1/(10 hours)")
    assert relgui.solve(editor.document.model, "mttf")["mttf"] == pytest.approx(51_500)
    assert "1 of 2 needed" in editor.view.drawing.cards[0].item.lines
    with qtbot.waitSignal(editor.diagram_made) as made:
        editor.convert.click()
    assert len(made.args[0].states) == 3


def test_two_trains_that_share_a_supply_are_built_by_dropping(editor, qtbot):
    def add(name, point):
        drop(editor, "Single unit", point)
        type_in(qtbot, editor.inspector.block, name=name, failure="1", repair="9")

    add("A", (0, 0))
    add("S", near(editor, "A", RIGHT))
    add("B", near(editor, "A", (0.5, 3)))
    drop(editor, "S", near(editor, "B", (0.9, 0.5)))
    assert shape(editor.document.model) == "((AS)|(BS*))"
    assert editor.view.single_points == {"S"}
    availability = relgui.solve(editor.document.model, "steady_availability")["steady_availability"]
    assert availability == pytest.approx(0.9 * 0.99)


def test_blocks_are_moved_copied_repeated_and_deleted_one_step_each(editor, qtbot):
    document = editor.document
    document.replace(plant(A, B, C))
    drag(editor, near(editor, "C"), near(editor, "A", UNDER))
    assert shape(document.model) == "(A|C)B"
    drag(editor, near(editor, "B"), near(editor, "C", (0.9, 0.5)), Qt.ShiftModifier)
    drag(editor, near(editor, "A"), near(editor, "B", RIGHT), Qt.ControlModifier)
    assert shape(document.model) == "(A|(CB*))BA 2"
    qtbot.keyClick(editor.view, Qt.Key_Left, Qt.ControlModifier)
    assert shape(document.model) == "(A|(CB*))A 2B"
    editor.commands.delete.trigger()
    assert shape(document.model) == "(A|(CB*))B"
    for _ in range(5):
        document.undo()
    assert shape(document.model) == "ABC"


def test_a_band_selects_and_the_selection_is_grouped_collapsed_and_pasted(editor):
    editor.document.replace(plant(A, B, C))
    drag(editor, near(editor, "A", (0, -1)), near(editor, "B"))
    drag(editor, near(editor, "C"), keys=Qt.ControlModifier)
    drag(editor, near(editor, "A"), keys=Qt.ControlModifier)
    assert editor.plant.selected == [(1,), (2,)]
    editor.commands.groupings[1].trigger()
    editor.commands.copy.trigger()
    drag(editor, toggle_box(editor.view.drawing.frames[0]).centre)
    assert [card.item.name for card in editor.view.drawing.cards] == ["A", "Parallel 1"]
    editor.document.reveal_requested.emit(Place("subsystem", "1.0", "block B"))
    assert (editor.plant.selected, editor.plant.collapsed) == ([(1, 0)], set())
    editor.plant.select([])
    editor.commands.paste.trigger()
    assert shape(editor.document.model) == "A(B|C)(B 2|C 2)"


def test_links_are_drawn_and_deleted(editor):
    editor.document.replace(plant(Group("Net", (A, B), links=(("in", "A"), ("A", "out")))))
    for source, target in (("in", "B"), ("B", "out")):
        ports = {port.name: port.point for port in editor.view.drawing.ports}
        drag(editor, ports[source], ports[target] if target == "out" else near(editor, target))
    assert editor.view.single_points == set()
    (x0, y0), (x1, y1) = editor.view.drawing.links[0].points
    drag(editor, ((x0 + x1) / 2, (y0 + y1) / 2))
    editor.commands.delete.trigger()
    assert editor.document.model.system.subsystems[0].links == (("A", "out"), ("in", "B"), ("B", "out"))


def test_the_fault_tree_is_edited_too(editor):
    editor.document.replace(plant(A, Group("G", (B, C), 1)))
    editor.drawn_as.buttons["tree"].click()
    drop(editor, "Single unit", near(editor, "G", UNDER))
    drop(editor, "Single unit", near(editor, "A", UNDER))
    drag(editor, near(editor, "C"), near(editor, "Parallel 1", LEFT))
    assert shape(editor.document.model) == "C(A|Item 2)(B|Item 1)"


def test_a_refused_name_is_explained_and_taken_back(editor, qtbot):
    editor.document.replace(plant(A, B))
    editor.plant.select([(1,)])
    type_in(qtbot, editor.inspector.block, name="A")
    assert "already" in editor.refusal.text() and editor.refusal.isVisible()
    assert editor.inspector.block["name"].text() == "B"


def test_a_shock_with_copula_restoration(editor, qtbot):
    editor.document.replace(relgui.Model(system=relgui.System((Subsystem("A", failure=1, repair=1),))))
    drop(editor, "Shock", near(editor, "A", LEFT))
    type_in(qtbot, editor.inspector.forms[Shock], rate="2")
    editor.inspector.system.copula.click()
    assert relgui.solve(editor.document.model, "mdt")["mdt"] == pytest.approx(1 / 2.718281828459045)


def test_a_block_gets_its_own_states_in_one_step(editor, monkeypatch):
    def draw(dialog):
        with dialog.document.edit("Draw") as inner:
            inner.add_state("Tripped", "down", position=(0, 200))
            inner.add_transition("Working", "Tripped", "trips")
            inner.add_transition("Tripped", "Working", 4, "repair")
            inner.parameters["trips"] = 2
        return True

    monkeypatch.setattr(OwnStatesDialog, "exec", draw)
    editor.document.replace(plant(A))
    editor.view.opened.emit((0,))
    assert len(editor.document.history.done) == 1
    availability = relgui.solve(editor.document.model, "steady_availability")["steady_availability"]
    assert availability == pytest.approx(1 / (1 + 1 / 9 + 2 / 4))


def test_the_table_edits_many_blocks_at_once(editor):
    editor.document.replace(plant(A, B, C))
    equipment = editor.equipment
    equipment.show()
    names = [column.name for column in equipment.columns]
    equipment.table.selectColumn(names.index("repair"))
    equipment.cells.setData(equipment.cells.index(0, names.index("repair")), "8 hours")
    assert [block.repair for block in blocks_of(editor.document.model.system)] == ["8 hours"] * 3
    equipment.table.setCurrentIndex(equipment.cells.index(1, 0))
    QApplication.clipboard().setText("P1\tPumps\t3\t2\r\nP2\tPumps\t1\t1\r\n")
    equipment.paste()
    assert shape(editor.document.model) == "A(P1P2)"
    assert blocks_of(editor.document.model.system)[1].units == 3
    assert len(editor.document.history.done) == 2


def test_an_equipment_list_that_is_pasted_or_dropped_goes_to_the_importer(editor, qtbot):
    text, content = "Tag\tMTBF\tMTTR\nPump\t1000\t8\n", QMimeData()
    editor.document.replace(plant(A, B, C))
    editor.equipment.show()
    editor.equipment.table.setCurrentIndex(editor.equipment.cells.index(0, 0))
    QApplication.clipboard().setText(text)
    content.setText(text)
    for bring in (
        editor.commands.paste.trigger,
        editor.equipment.paste,
        lambda: drop_content(editor, content, (0, 0)),
    ):
        with qtbot.waitSignal(editor.foreign_text_pasted) as pasted:
            bring()
        assert pasted.args == [text]


def test_a_large_tree_of_probabilities_opens_as_a_fault_tree_with_its_lower_gates_collapsed(editor):
    gates = [
        Group(f"G{g}", tuple(Subsystem(f"e{g}.{n}", probability=0.1) for n in range(8)), 1) for g in range(3)
    ]
    editor.document.replace(plant(*gates))
    assert editor.document.as_fault_tree and editor.plant.collapsed == {"G1", "G2"}
    editor.view.opened.emit((2,))
    assert editor.plant.collapsed == {"G1"}
    editor.plant.show_fault_tree(False)
    assert len(editor.view.drawing.cards) == 24
