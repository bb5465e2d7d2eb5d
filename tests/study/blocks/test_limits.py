"""What is too tangled or too deep is refused with advice, whichever way it comes in."""

import json
import random

import pytest

import relgui
from relgui import Group, SameAs, Subsystem, System
from relgui.base.errors import ModelError, SolveError
from relgui.model.blocks.tree import MAX_DEPTH
from relgui.solvers.blocks import decision_diagram


def nested(depth):
    """Parallel and series by turns, so that no level can be merged."""
    member, down = Subsystem("Core", probability=0.5), 0.5
    for level in range(depth):
        member = Group(f"G{level}", (Subsystem(f"B{level}", probability=0.5), member), 1 + level % 2)
        down = (down + level % 2) / 2
    return relgui.Model(system=System((member,), fails_while_down=True)), down


def test_the_deepest_nesting_is_solved_saved_and_drawn(tmp_path):
    model, down = nested(MAX_DEPTH)
    relgui.save(model, tmp_path / "deep.relgui")
    model = relgui.load(tmp_path / "deep.relgui")
    assert relgui.solve(model, "steady_unavailability")["steady_unavailability"] == pytest.approx(down)
    assert relgui.cutsets(model).count == MAX_DEPTH // 2 + 1
    relgui.diagram(model, tmp_path / "deep.svg")
    assert "Core" in (tmp_path / "deep.svg").read_text("utf-8")


@pytest.mark.parametrize("depth", [MAX_DEPTH + 1, 300])
@pytest.mark.parametrize(
    "ask", [relgui.solve, relgui.importance, relgui.cutsets, relgui.simulate, relgui.to_diagram]
)
def test_deeper_nesting_is_refused(depth, ask):
    with pytest.raises(ModelError, match=r"nested more than 100 deep\. Merge"):
        ask(nested(depth)[0])


@pytest.mark.parametrize("depth", [MAX_DEPTH + 1, 5000])
def test_a_file_that_is_nested_too_deep(depth, tmp_path):
    relgui.save(nested(1)[0], path := tmp_path / "deep.relgui")
    content = json.loads(path.read_text("utf-8"))
    content["system"]["subsystems"] = ["HERE"]
    groups = "".join(f'{{"name": "G{level}", "members": [' for level in range(depth))
    path.write_text(
        json.dumps(content).replace('"HERE"', groups + '{"name": "A", "failure": 1}' + "]}" * depth)
    )
    with pytest.raises(ModelError, match="nested"):
        relgui.solve(relgui.load(path))


def tangled(blocks):
    """Random pairs and triples of shared blocks, for which no order of the variables is good."""
    draw, units = random.Random(0), [Subsystem(f"B{at}", failure=1, repair=50) for at in range(blocks)]
    triples = (tuple(SameAs(unit.name) for unit in draw.sample(units, 3)) for _ in range(2 * blocks))
    groups = (Group(f"G{at}", members, 1) for at, members in enumerate(triples))
    return relgui.Model(system=System((Group("All", tuple(units), 1), *groups), fails_while_down=True))


@pytest.mark.parametrize(
    "ask", [lambda m: relgui.solve(m, "steady_availability"), relgui.importance, relgui.cutsets]
)
def test_a_structure_past_the_budget_of_nodes(monkeypatch, ask):
    monkeypatch.setattr(decision_diagram, "_BUDGETS", (1 << 10, 1 << 13))
    with pytest.raises(SolveError, match=r"decision diagram of over .* Draw fewer blocks in several places"):
        ask(tangled(60))


@pytest.mark.parametrize("write", [relgui.save, relgui.diagram])
def test_very_deep_nesting_is_neither_saved_nor_drawn(write, tmp_path):
    with pytest.raises(ModelError, match="nested more than"):
        write(nested(5000)[0], tmp_path / "deep.svg")
