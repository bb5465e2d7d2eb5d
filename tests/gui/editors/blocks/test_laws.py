import pytest

import relgui
from relgui import Subsystem, System


def open_with(editor, **options):
    editor.document.replace(
        relgui.Model(system=System((Subsystem("Pump", **options),), fails_while_down=True))
    )
    editor.plant.select([(0,)])
    editor.inspector.block.more.setChecked(True)
    return editor.inspector.block.laws


def test_a_law_is_chosen_and_keeps_the_mean(editor):
    laws = open_with(editor, life="weibull(1, 90)", repair="10 hours")
    laws["life"]["law"].committed.emit("gamma")
    laws["repair_time"]["law"].committed.emit("lognormal")
    block = editor.plant.entry((0,))
    assert block.life.startswith("gamma") and block.repair_time.startswith("lognormal")
    assert relgui.solve(editor.document.model, "steady_availability")["steady_availability"] == pytest.approx(
        0.9
    )
    assert "Mean 10 h" in laws["repair_time"].summary.text()


def test_an_argument_is_edited_and_a_wrong_one_is_named(editor):
    law = open_with(editor, life="weibull(2, 90)")["life"]
    law.arguments.form["shape"].committed.emit("-3")
    assert editor.plant.entry((0,)).life == editor.inspector.block["life"].text() == "weibull(-3, 90)"
    assert "shape" in law.fault.text() and not law.density.isVisibleTo(law)
    editor.document.undo()
    assert not law.fault.text() and law.density.isVisibleTo(law)


def test_a_block_with_rates_shows_no_editor_of_a_life(editor):
    laws = open_with(editor, failure=1)
    assert not laws["life"].isVisibleTo(editor.inspector)


@pytest.mark.parametrize("field", ["failure", "life"])
@pytest.mark.parametrize("text", ["Weibull(beta=1, eta=90 h)", "β = 1, η = 90 h", "weibull(1, 90 h)"])
def test_a_life_is_typed_as_a_data_sheet_has_it(editor, field, text):
    open_with(editor, failure=1, repair=1)
    editor.inspector.block[field].committed.emit(text)
    editor.inspector.block["repair"].committed.emit("after 10 h")
    model = editor.document.model
    assert (editor.plant.entry((0,)).life, relgui.check(model)) == ("weibull(1, 90 h)", [])
    assert relgui.solve(model, "steady_availability")["steady_availability"] == pytest.approx(0.9)
