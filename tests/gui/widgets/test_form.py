from functools import partial

import pytest
from PySide6.QtCore import Qt

from relgui.gui.widgets.controls import Choice, ChoiceButtons, Number, Paragraphs, Switch
from relgui.gui.widgets.fields import LiveText
from relgui.gui.widgets.form import Field, Form

VALUES = {"cost": "2c", "unit": None, "kind": "b", "log": True, "runs": 7, "title": "A", "text": "B\nC"}


@pytest.fixture
def form(qtbot):
    form = Form(
        Field("cost", "&Cost", blank=0),
        Field("unit", "Unit", control=Choice, choices={"": "Empty", "h": "Hours", None: "Other"}),
        Field("kind", "Kind", control=ChoiceButtons, choices={"a": "A", "b": "B"}),
        ("Both", Field("log", "Log", control=Switch), Field("runs", "Runs", control=partial(Number, 1, 9))),
        Field("title", "Title", control=LiveText),
        (Field("text", "Text", control=Paragraphs),),
    )
    qtbot.addWidget(form)
    form.show()
    form.edits = []
    form.edited.connect(lambda *edit: form.edits.append(edit))
    form.show_values(VALUES)
    return form


def test_shown_values_come_back_and_are_no_edits(form):
    assert (form.values(), form.edits) == (VALUES, [])
    assert form["unit"].currentText() == "Other"


def test_each_control_has_an_accessible_name(form):
    assert [form[name].accessibleName() for name in VALUES] == [name.title() for name in VALUES]


def test_edits_carry_the_name_and_the_value(form, qtbot):
    form["cost"].clear()
    qtbot.keyClick(form["cost"], Qt.Key.Key_Return)
    qtbot.keyClick(form["unit"], Qt.Key.Key_Up)
    form["kind"].buttons["a"].click()
    form["log"].click()
    form["runs"].stepUp()
    assert form.edits == [("cost", 0), ("unit", "h"), ("kind", "a"), ("log", False), ("runs", 8)]


def test_a_row_is_hidden_whole(form):
    form.show_rows({"cost": False, "log": False})
    assert [name for name in VALUES if not form[name].isVisible()] == ["cost", "log", "runs"]
