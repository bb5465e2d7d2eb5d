import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QMessageBox, QProgressDialog, QWidget

import relgui
from relgui.gui.document import Document
from relgui.gui.importing import commands
from relgui.gui.importing.plant_preview import PlantPreview
from relgui.gui.importing.preview import Preview
from tests.formats.graphs.test_drawio import LOOSE, PAGE, compressed
from tests.formats.helpers import IMPORTS, assert_is_pumps
from tests.models import example

CELLS = "From\tTo\tRate\r\nA\tB\t0,002\r\nB\tC\t0,001\r\nB\tA\t0,1\r\nC\tB\t0,1\r\n"


@pytest.fixture
def window(qtbot):
    widget = QWidget()
    widget.document = Document(example("two-pumps"))
    qtbot.addWidget(widget)
    return widget


@pytest.fixture
def user(qtbot):
    """Answers the dialogs that open, in turn. Each step is a kind of dialog and what to do in it."""
    steps = []

    def act():
        dialog = QApplication.activeModalWidget()
        if steps and isinstance(dialog, steps[0][0]):
            try:
                steps.pop(0)[1](dialog)
            except BaseException:
                dialog.reject()
                raise
        elif isinstance(dialog, QMessageBox):
            dialog.reject()
            pytest.fail(dialog.text())

    timer = QTimer(interval=5)
    timer.timeout.connect(act)
    timer.start()
    yield lambda *new: steps.extend(new)
    timer.stop()
    assert not steps


def reading(expected):
    def read(box):
        assert expected in box.text()
        box.accept()

    return QMessageBox, read


def saving_as(path, choice):
    def save(dialog):
        dialog.selectNameFilter(choice)
        dialog.filterSelected.emit(choice)
        dialog.setDirectory(str(path.parent))
        dialog.findChild(QWidget, "fileNameEdit").setText(path.name)
        dialog.accept()

    return QFileDialog, save


def test_pasted_cells_with_a_state_ticked_as_down(window, user, qtbot):
    def tick(dialog):
        assert "all count as up" in dialog.remarks.toPlainText()
        cell = dialog.states.visualRect(dialog.states.model().index(2, 0))
        qtbot.mouseClick(dialog.states.viewport(), Qt.LeftButton, pos=cell.topLeft() + QPoint(10, 10))
        assert "1 of them down" in dialog.summary.text()
        dialog.accept()

    user((Preview, tick))
    assert commands.looks_like_table(CELLS)
    assert_is_pumps(commands.import_text(window, CELLS))


@pytest.mark.parametrize("text", ["", "Pump 1, north", '{"states": [1,\n2,\n3]}', "one\ntwo"])
def test_other_text_is_no_table(text):
    assert not commands.looks_like_table(text)


def test_missing_values_are_typed_one_after_another(window, user, qtbot):
    def fill(dialog):
        for text in ("0,001", "1/MTRR", None, "1/MTTR", "10"):
            view = dialog.parameters
            if text is None:
                view.setCurrentIndex(view.model().index(1, 1))
                continue
            view.edit(view.currentIndex())
            editor = view.indexWidget(view.currentIndex())
            qtbot.keyClicks(editor, text)
            qtbot.keyClick(editor, Qt.Key_Return)
            qtbot.wait(1)
        assert "To fill in" not in dialog.remarks.toPlainText()
        dialog.accept()

    user((Preview, fill))
    model = commands.import_file(window, IMPORTS / "pumps.dot")
    assert model.parameters == {"λ": 0.001, "μ": "1/MTTR", "MTTR": 10}
    assert_is_pumps(model)


def test_a_label_that_is_no_rate_is_shown_as_text_and_mended(window, user):
    def mend(dialog):
        table = dialog.arrows.model()
        assert dialog.arrows.currentIndex() == table.index(0, table.RATE)
        assert "'<b>pump trips'" in dialog.remarks.toPlainText()
        table.setData(table.index(0, table.RATE), "2/1000")
        table.setData(table.index(0, table.KIND), "other")
        dialog.unit.setCurrentText("day")
        dialog.accept()

    user((Preview, mend))
    model = commands.import_text(window, CELLS.replace("0,002", "<b>pump trips"))
    assert (model.transitions[0].rate, model.transitions[0].kind, model.time_unit) == ("2/1000", "other", "d")


def test_states_are_marked_by_a_label_or_by_selection(window, user, tmp_path):
    (tmp_path / "a.tra").write_text("3 4\n0 1 0.002\n1 2 0.001\n1 0 0.1\n2 1 0.1\n")
    (tmp_path / "a.lab").write_text('0="init" 1="full"\n0: 0 1\n')

    def mark(dialog):
        dialog.labels.activated.emit(dialog.labels.findText("full means up (1)"))
        assert "2 of them down" in dialog.summary.text()
        dialog.states.selectRow(1)
        dialog.mark_selected.click()
        dialog.accept()

    user((Preview, mark))
    assert_is_pumps(commands.import_file(window, tmp_path / "a.tra"))


def test_pages_can_be_chosen_after_a_refusal_and_in_the_preview(window, user, tmp_path):
    (tmp_path / "a.drawio").write_text(compressed(Sketch=LOOSE, Old=PAGE, New=PAGE.replace("Both", "All")))
    user((QInputDialog, QInputDialog.accept), (Preview, lambda dialog: dialog.pages.setCurrentText("New")))
    user((Preview, Preview.accept))
    assert commands.import_file(window, tmp_path / "a.drawio").states[0].id == "All"


def test_a_failed_or_cancelled_import_leaves_the_open_model(window, user):
    user(reading("probabilities"), (Preview, Preview.reject))
    assert commands.import_text(window, "\tA\tB\nA\t0.9\t0.1\nB\t0.5\t0.5\n") is None
    assert commands.import_text(window, CELLS) is None
    assert not window.document.modified


def test_a_table_of_values_is_one_edit_of_the_open_model(window, user):
    user(reading("nothing uses them: spare"))
    assert commands.import_text(window, "λ\t0,004\nspare\t1\n") is None
    assert window.document.model.parameters == {"lambda": 0.004, "MTTR": 10, "mu": "1/MTTR", "spare": 1}
    window.document.undo()
    assert not window.document.modified


def test_a_long_import_runs_aside_and_can_be_cancelled(window, user, monkeypatch):
    monkeypatch.setattr(commands, "LONG_BYTES", 0)
    monkeypatch.setattr(commands, "LONG_ARROWS", 0)
    user((QProgressDialog, QProgressDialog.close))
    assert commands.import_file(window, IMPORTS / "pumps-list.csv") is None
    user((Preview, Preview.accept))
    assert_is_pumps(commands.import_file(window, IMPORTS / "pumps-list.csv"))


def test_export_follows_the_chosen_type_and_names_the_losses(window, user, tmp_path):
    window.document.set_scenario("slow repair")
    user(saving_as(tmp_path / "pumps", "CSV: rate matrix (*.csv)"), reading("costs of arrows"))
    commands.export_model(window, window.document)
    with pytest.warns(relgui.RelguiWarning, match="guessed"):
        assert relgui.import_model(tmp_path / "pumps.csv").transitions[1].rate == 1 / 48


def row_of(view, row):
    return [view.model().index(row, column).data() for column in range(view.model().columnCount())]


def test_each_label_stands_beside_its_reading_and_a_guess_is_marked(window, user):
    def look(dialog):
        assert row_of(dialog.arrows, 0)[2:4] == ["2×10-3", "2×10^-3 = 0.002/h (guess)"]
        assert row_of(dialog.arrows, 1)[2:4] == ["0,001", "0.001/h"]
        dialog.reject()

    user((Preview, look))
    assert commands.import_text(window, CELLS.replace("0,002", "2×10-3")) is None


def test_a_matrix_by_columns_is_offered_transposed(window, user):
    def look(dialog):
        assert dialog.by_columns.isChecked()
        assert "but its columns do" in dialog.remarks.toPlainText()
        dialog.accept()

    text = "Q = [-1 9; 1 -9];"
    user((Preview, look))
    assert commands.looks_like_table(text)
    assert {(a.source, a.rate) for a in commands.import_text(window, text).transitions} == {
        ("S0", 1),
        ("S1", 9),
    }


def test_a_matrix_without_a_diagonal_is_transposed_on_request(window, user):
    user((Preview, lambda dialog: dialog.by_columns.click()), (Preview, lambda dialog: dialog.accept()))
    model = commands.import_text(window, "Q = [0 9; 1 0];")
    assert {(arrow.source, arrow.rate) for arrow in model.transitions} == {("S0", 1), ("S1", 9)}


def test_an_equipment_list_gets_its_unit_and_its_missing_data(window, user):
    def fill(dialog):
        assert row_of(dialog.blocks, 0)[:3] == ["Pump", "1 of 2 units", "5"]
        assert dialog.blocks.currentIndex() == dialog.table.index(1, dialog.table.FAILURE)
        dialog.table.setData(dialog.blocks.currentIndex(), "10")
        assert "no failure data" not in dialog.remarks.toPlainText()
        dialog.accept()

    user((PlantPreview, lambda dialog: dialog.unit.setCurrentText("year")), (PlantPreview, fill))
    model = commands.import_text(window, "Tag\tMTBF\tQty\tNeeded\nPump\t5\t2\t1\nValve\t\t1\t1\n")
    assert [block.failure for block in model.system.subsystems] == ["5 years", "10 years"]


def test_an_equipment_list_is_added_to_the_open_plant(window, user):
    pump = relgui.Subsystem("Pump", failure=2, repair=50)
    window.document.replace(
        relgui.Model(time_unit="yr", system=relgui.System((pump,), fails_while_down=True))
    )
    user((PlantPreview, lambda dialog: dialog.add.click()), reading("2 blocks from the pasted text"))
    assert commands.import_text(window, "Tag\tMTBF (h)\tMTTR (h)\nPump\t900\t100\nValve\t400\t100\n") is None
    result = relgui.solve(window.document.model, ["steady_availability", "mttf"])
    assert result["steady_availability"] == pytest.approx(50 / 52 * 0.9 * 0.8)
    assert result["mttf"] == pytest.approx(1 / (2 + 8760 / 900 + 8760 / 400))
    window.document.undo()
    assert window.document.model.system.subsystems == (pump,)
