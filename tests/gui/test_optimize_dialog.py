from PySide6.QtCore import Qt

from relgui.gui.document import Document
from relgui.gui.optimize.dialog import OptimizeDialog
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
