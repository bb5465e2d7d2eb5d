"""Each option of a block goes through saving, the checks, renaming, the chain, the window and the report."""

from dataclasses import fields, replace

import pytest

import relgui
from relgui.assembly.assemble import assemble
from relgui.gui.document import Document
from relgui.gui.editors.blocks.editor import BlockEditor
from relgui.model.blocks.counts import SYSTEM_PLACE, shock_place, subsystem_place
from relgui.model.blocks.options import options_of
from relgui.model.elements import Shock, Subsystem, System
from relgui.model.kinds import kind_of
from relgui.model.parameters import rename_parameter

PUMPS = Subsystem("Pumps", 5, 1, failure=1, repair=4, standby="warm", standby_failure=0.5)
STORM = Shock("Storm", 0.25)
PLANT = System((PUMPS, Subsystem("Valve", failure=1, repair=1)), restoration=5, shocks=(STORM,))
PLACES = {Subsystem: subsystem_place(0, PUMPS), Shock: shock_place(0, STORM), System: SYSTEM_PLACE}
OPTIONS = [pytest.param(t, o, id=f"{t.__name__}.{o.name}") for t in PLACES for o in options_of(t)]
EXPRESSIONS = [each for each in OPTIONS if each.values[1].is_expression]
SAMPLES = {"text": "Zeta", "count": "Zeta", "rate": "Zeta", "switch": True}


def sample(option):
    return option.choices[1] if option.choices else SAMPLES[option.holds]


def plant_with(block_type, option, value, **parameters):
    change = {option.name: value}
    if block_type is Subsystem:
        change = {"subsystems": (replace(PUMPS, **change), *PLANT.subsystems[1:])}
    if block_type is Shock:
        change = {"shocks": (replace(STORM, **change),)}
    return relgui.Model(system=replace(PLANT, **change), parameters=parameters or {"Zeta": 2})


def test_every_field_of_a_block_is_an_option_or_a_list_of_blocks():
    for block_type in PLACES:
        others = {field.name for field in fields(block_type)} - {o.name for o in options_of(block_type)}
        assert others <= {"subsystems", "shocks"}


@pytest.mark.parametrize(("block_type", "option"), OPTIONS)
def test_it_is_saved(block_type, option, tmp_path):
    model = plant_with(block_type, option, sample(option))
    relgui.save(model, tmp_path / "plant.relgui")
    assert relgui.load(tmp_path / "plant.relgui").system == model.system != PLANT


@pytest.mark.parametrize(("block_type", "option"), [o for o in OPTIONS if o.values[1].holds != "text"])
def test_it_changes_the_chain(block_type, option):
    models = relgui.Model(system=PLANT), plant_with(block_type, option, sample(option))
    before, after = (assemble(model, model.scope()).rate.sum() for model in models)
    assert after != pytest.approx(before, rel=1e-9)


@pytest.mark.parametrize(("block_type", "option"), EXPRESSIONS)
def test_an_expression_is_checked_and_renamed(block_type, option):
    model = plant_with(block_type, option, "Zeta", Zeta=-1)
    [problem] = relgui.check(model)
    assert problem.place == PLACES[block_type] and f'"{option.name}"' in problem.message
    rename_parameter(model, "Zeta", "Z")
    assert model.system == plant_with(block_type, option, "Z").system
    assert kind_of(model).count_parameters() == ["Z"] * (option.holds == "count")


@pytest.mark.parametrize(("block_type", "option"), OPTIONS)
def test_it_is_shown_and_edited_in_the_window(block_type, option, qtbot):
    editor = BlockEditor(Document(relgui.Model(system=PLANT, parameters={"Zeta": 2})))
    for widget in (editor, editor.inspector, editor.block_palette):
        qtbot.addWidget(widget)
    if block_type is not System:
        editor.strip.select(PLACES[block_type])
    control = editor.inspector.forms[block_type.__name__.lower()][option.name]
    assert control.isVisibleTo(editor.inspector)
    control.committed.emit(sample(option))
    assert editor.document.model.system == plant_with(block_type, option, sample(option)).system
    assert control.value() == sample(option)


@pytest.mark.parametrize(("block_type", "option"), OPTIONS)
def test_it_is_reported(block_type, option):
    kind = kind_of(plant_with(block_type, option, sample(option)))
    text = f"{list(kind.describe(str))} {list(kind.tables(str, 'h'))}"
    if option.holds == "switch":
        assert list(kind.describe(str))[1:] != list(kind_of(relgui.Model(system=PLANT)).describe(str))[1:]
    else:
        assert sample(option) in text
