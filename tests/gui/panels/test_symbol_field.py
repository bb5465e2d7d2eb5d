from PySide6.QtCore import QTimer

from relgui.gui.document import Document
from relgui.gui.panels.symbol_field import SymbolField
from tests.models import unit


def test_a_symbol_is_set_and_a_misleading_one_is_refused(qtbot, monkeypatch):
    refusals, document = [], Document()
    monkeypatch.setattr("relgui.gui.panels.symbol_field.show_error", lambda *told: refusals.append(told[-1]))
    document.replace(unit())
    qtbot.addWidget(field := SymbolField(document))
    field.show_parameter("lam")
    for typed in ("lambda_p", "μ"):
        field.committed.emit(typed)
    qtbot.waitUntil(lambda: bool(refusals))
    assert document.model.parameter_symbols == {"lam": "lambda_p"}
    assert field.text() == "lambda_p"
    # The timer holds the field, which must not go while that timer is being deleted.
    qtbot.waitUntil(lambda: not field.findChildren(QTimer))
