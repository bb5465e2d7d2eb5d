from PySide6.QtCore import Qt

import relgui
from relgui.gui.document import Document
from relgui.gui.optimize.dialog import OptimizeDialog
from relgui.model.elements import Subsystem, System
from tests.models import unit


def test_the_best_values_are_found_adopted_and_forgotten_when_stale(qtbot):
    document = Document(unit())
    dialog = OptimizeDialog(document)
    qtbot.addWidget(dialog)
    dialog.show()
    dialog.form.varied.item(1, 0).setCheckState(Qt.Checked)
    assert dialog.form.keywords()["vary"] == {"mu": "1.8:45"}
    dialog.form.varied.item(1, 1).setText("1, 4, 19")
    dialog.form["constraints"].setPlainText("100 mu <= 500")
    dialog.start.click()
    qtbot.waitUntil(lambda: dialog.optimum is not None, timeout=30_000)
    assert dialog.answer.text() == "Best: μ = 4.   Steady availability: 0.8"
    dialog.adopt()
    assert document.model.parameters["mu"] == 4
    document.undo()
    assert not dialog.outcome.isVisible()
    dialog.close()


def test_the_units_and_the_replacement_age_of_a_block_need_no_names(qtbot):
    belt = Subsystem("Belt", 2, 1, failure=0.002, repair=0.1, replace_at="5 months")
    dialog = OptimizeDialog(Document(relgui.Model(system=System((belt,)))))
    qtbot.addWidget(dialog)
    dialog.show()
    for row in (2, 3):
        dialog.form.varied.item(row, 0).setCheckState(Qt.Checked)
    assert dialog.form.keywords()["vary"] == {"units_Belt": "1:4:1", "replace_at_Belt": "1 months:25 months"}
    dialog.close()
