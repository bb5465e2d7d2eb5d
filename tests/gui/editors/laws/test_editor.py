import pytest
from PySide6.QtCore import Qt

import relgui
from relgui.gui.document import Document
from relgui.gui.editors.laws.editor import TimingEditor
from relgui.model.laws.catalog import LAWS
from relgui.model.laws.copula_repair import LITERAL, TWO_TEAMS
from tests.timed_models import pair

SECOND_FAILURE, REPAIR, LAST_REPAIR = 1, 2, 3


@pytest.fixture
def editing(qtbot):
    def opened(repair, clock="", **parameters):
        model = pair(0.001, repair, clock=clock)
        model.parameters = parameters
        editor = TimingEditor(Document(model))
        qtbot.addWidget(editor)
        editor.set_transition(REPAIR)
        editor.show()
        return editor

    return opened


def pick(choice, key):
    choice.setCurrentIndex(choice.findData(key))
    choice.activated.emit(choice.currentIndex())


def type_in(qtbot, field, text):
    field.selectAll()
    qtbot.keyClicks(field, text)
    qtbot.keyClick(field, Qt.Key.Key_Return)


def arrow(editor, key=REPAIR):
    return editor.document.model.transition(key)


def test_a_plain_arrow_shows_only_its_rate(editing, qtbot):
    editor = editing("1/MTTR", MTTR=8)
    assert editor.result.text() == "Rate 0.125/h, mean time 8 h"
    assert not any(part.isVisible() for part in (editor.law, editor.clock, editor.density, editor.facts))
    type_in(qtbot, editor["rate"], "-2")
    assert "negative" in editor.fault.text()
    assert not editor.result.isVisible()
    type_in(qtbot, editor["rate"], "2 mu")
    assert editor.result.text() == "Give mu a value under Parameters."


def test_copula_repair_in_its_three_readings(editing, qtbot):
    editor = editing(0.1)
    pick(editor["timing"], "copula")
    assert editor.document.model.parameters == {"theta": 1, "x": 1, "phi": 1}
    assert editor.result.text().startswith("Rate 2.718/h")
    assert all(fact in editor.facts.text() for fact in ("whatever θ", "2.718 times", "φ < 1"))
    pick(editor.copula["reading"], LITERAL.title)
    assert editor.result.text().startswith("Mean 0.59635 h")
    pick(editor.copula["reading"], TWO_TEAMS.title)
    type_in(qtbot, editor.copula["theta"], "2")
    assert arrow(editor).time == "first_of(exponential(phi), exponential(phi2), gumbel(2))"
    assert editor.result.text() == "Mean 0.70711 h · Kendall’s τ 0.5\nOn average 1.41421 per hour"


@pytest.mark.parametrize("name", LAWS)
def test_every_law_starts_sound_and_is_one_undo_step(editing, name):
    editor = editing("mu", mu=0.1)
    pick(editor["timing"], name)
    assert editor["timing"].currentData() == name
    assert not relgui.check(editor.document.model)
    assert editor.density.isVisible()
    assert not editor.grab().isNull()
    editor.document.undo()
    assert (arrow(editor).rate, editor["timing"].currentData()) == ("mu", "rate")


def test_a_rate_survives_a_round_through_the_laws(editing):
    editor = editing("mu", mu=0.1)
    for name in ("weibull", "lognormal", "uniform", "gamma", "deterministic", "rate"):
        pick(editor["timing"], name)
    assert arrow(editor).rate == "mu"


def test_mean_and_spread_reach_every_arrow_on_the_clock(editing, qtbot):
    editor = editing("gamma(2, 5)", clock="crew")
    pick(editor.law.form["entry"], "moments")
    type_in(qtbot, editor.law.form["spread"], "2")
    assert arrow(editor).time == arrow(editor, LAST_REPAIR).time == "gamma(25, 0.4)"
    type_in(qtbot, editor.law.form["spread"], "-1")
    assert "above 0" in editor.fault.text()
    assert arrow(editor).time == "gamma(25, 0.4)"


def test_a_slip_in_one_argument_does_not_break_the_law(editing, qtbot):
    editor = editing("weibull(2, 5)")
    type_in(qtbot, editor.law.form["scale"], "5), 7")
    assert arrow(editor).time == "weibull(2, 5)"
    type_in(qtbot, editor.law.form["shape"], "0")
    assert "shape = 0" in editor.fault.text()
    assert not editor.density.isVisible()


def test_the_parts_and_the_copula_of_a_pair(editing, qtbot):
    editor = editing("last_of(exponential(0.5), exponential(1))")
    pick(editor.law.form["a"], "deterministic")
    pick(editor.law.form["copula"], "clayton")
    type_in(qtbot, editor.law.parts["b"].form["rate"], "0,25")
    pick(editor["timing"], "first_of")
    assert arrow(editor).time == "first_of(deterministic(2), exponential(0.25), clayton(2))"


def test_the_clock_question_halves_the_unavailability(editing):
    editor = editing("deterministic(10)")

    def unavailability():
        return relgui.solve(editor.document.model, "steady_unavailability")["steady_unavailability"]

    assert editor.clock.again.isChecked()
    editor.clock.carries.click()
    assert editor.clock.mates.boxes[LAST_REPAIR].isChecked()
    assert unavailability() == pytest.approx(9.86758e-5, rel=1e-5)
    editor.clock.again.click()
    assert unavailability() == pytest.approx(1.97004e-4, rel=1e-5)


def test_outcomes_keep_summing_to_one(editing, qtbot):
    editor = editing("deterministic(10)", c=0.95)
    editor.clock.outcomes.boxes[SECOND_FAILURE].click()
    assert editor.clock.again.isChecked()
    assert not relgui.check(editor.document.model)
    type_in(qtbot, editor.clock["probability"], "c")
    assert arrow(editor, SECOND_FAILURE).probability == "1 - c"
    editor.clock.outcomes.boxes[SECOND_FAILURE].click()
    assert (arrow(editor).probability, arrow(editor).clock) == (1, "")


def test_a_malformed_law_can_be_mended_as_text(editing, qtbot):
    editor = editing("weibull(2)")
    assert "lacks its scale" in editor.fault.text()
    type_in(qtbot, editor["rate"], "weibull(2, 3)")
    assert editor["timing"].currentData() == "weibull"


def test_a_lognormal_law_by_its_median_and_error_factor(editing, qtbot):
    editor = editing("lognormal(2, 0.5)")
    pick(editor.law.form["entry"], "median")
    assert editor.law.form["median"].text() == "7.389056"
    type_in(qtbot, editor.law.form["median"], "36 h")
    type_in(qtbot, editor.law.form["factor"], "3")
    assert [editor.law.form[name].text() for name in ("median", "factor")] == ["36 h", "3"]
    assert editor.result.text().startswith("Mean 44.994 h")  # 36·exp((ln 3/1.645)²/2)


@pytest.mark.parametrize(
    ("typed", "kept"),
    [("MTBF 50,000 h", "50000 h"), ("0,5 h", "0.5 h"), ("MTTF 2 million hours", "2 million hours")],
)
def test_a_data_sheets_mean_time_goes_into_a_law(editing, typed, kept):
    editor = editing(typed)
    pick(editor["timing"], "deterministic")
    assert arrow(editor).time == f"deterministic({kept})"
