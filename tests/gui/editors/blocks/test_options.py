"""Each option of a block goes through saving, renaming, the editor, the drawing and the report."""

from dataclasses import replace

import pytest

import relgui
from relgui.drawing.blocks.items import items_of, system_summary
from relgui.model.blocks.options import options_of
from relgui.model.elements import Group, Shock, Subsystem, System
from relgui.model.kinds import kind_of
from relgui.model.parameters import rename_parameter

PUMPS = Subsystem("Pumps", 5, 1, 1, 4, "warm", 0.5, test_every=7, replace_at=8)
VALVES = Group("Valves", tuple(Subsystem(name, failure=1, repair=1) for name in "UV"), 1)
STORM = Shock("Storm", 0.25)
PLANT = System((PUMPS, VALVES), restoration=5, shocks=(STORM,), teams={"Zeta": 1})
PATHS = {Subsystem: [(0,)], Group: [(1,)], Shock: [(2,)], System: []}
OPTIONS = [pytest.param(t, o, id=f"{t.__name__}.{o.name}") for t in PATHS for o in options_of(t)]
EXPRESSIONS = [each for each in OPTIONS if each.values[1].is_expression]


def sample(option, name="Zeta"):
    return (
        option.choices[1]
        if option.choices
        else {"switch": True, "law": f"weibull(2, {name})"}.get(option.holds, name)
    )


def plant_with(block_type, option, value):
    change = {option.name: value}
    change = {
        Subsystem: lambda: {"subsystems": (replace(PUMPS, **change), VALVES)},
        Group: lambda: {"subsystems": (PUMPS, replace(VALVES, **change))},
        Shock: lambda: {"shocks": (replace(STORM, **change),)},
        System: change.copy,
    }[block_type]()
    return relgui.Model(system=replace(PLANT, **change), parameters={"Zeta": 2})


@pytest.mark.parametrize(("block_type", "option"), OPTIONS)
def test_it_is_saved(block_type, option, tmp_path):
    model = plant_with(block_type, option, sample(option))
    relgui.save(model, tmp_path / "plant.relgui")
    assert relgui.load(tmp_path / "plant.relgui").system == model.system != PLANT


@pytest.mark.parametrize(("block_type", "option"), EXPRESSIONS)
def test_an_expression_follows_a_renamed_parameter(block_type, option):
    model = plant_with(block_type, option, sample(option))
    rename_parameter(model, "Zeta", "Z")
    assert model.system == plant_with(block_type, option, sample(option, "Z")).system


@pytest.mark.parametrize(
    ("block_type", "option"), [o for o in EXPRESSIONS if o.values[1].holds not in ("law", "number")]
)
def test_a_negative_value_is_named(block_type, option):
    model = plant_with(block_type, option, "Zeta")
    model.parameters["Zeta"] = -1
    assert any(f'"{option.name}"' in problem.message for problem in relgui.check(model))


@pytest.mark.parametrize(("block_type", "option"), OPTIONS)
def test_it_is_shown_and_edited_in_the_inspector(block_type, option, editor):
    editor.document.replace(relgui.Model(system=PLANT, parameters={"Zeta": 2}))
    editor.plant.select(PATHS[block_type])
    editor.inspector.block.more.setChecked(True)
    form = editor.inspector.forms[block_type]
    if option.name in ("life", "probability"):
        form["way"].committed.emit(option.name)
    control = form[option.name]
    assert control.isVisibleTo(editor.inspector)
    control.committed.emit(sample(option))
    edited = editor.plant.entry(*PATHS[block_type]) if PATHS[block_type] else editor.plant.system
    assert getattr(edited, option.name) == control.value() == sample(option)


def test_the_table_has_a_column_for_each(editor):
    editor.equipment.show()
    editor.equipment.all_options.setChecked(True)
    assert {option.name for option in options_of(Subsystem)} < {c.name for c in editor.equipment.columns}


@pytest.mark.parametrize(("block_type", "option"), OPTIONS)
def test_it_is_drawn_and_reported(block_type, option):
    def drawn(model):
        return (
            f"{[(item.name, item.lines) for item in items_of(model).walk()]} {system_summary(model.system)}"
        )

    def reported(model):
        return f"{list(kind_of(model).tables(str, 'h'))} {list(kind_of(model).describe(str))}"

    model = plant_with(block_type, option, sample(option))
    for text_of in (drawn, reported):
        if option.holds == "switch":
            assert text_of(model) != text_of(relgui.Model(system=PLANT))
        else:
            assert sample(option) in text_of(model)
