"""The block diagram, the fault tree, and their sheets."""

import random
from itertools import combinations

import pytest

import relgui
from relgui.base.errors import ModelError
from relgui.drawing.blocks.block_diagram import block_diagram
from relgui.drawing.blocks.fault_tree import as_events, fault_tree, network_cuts
from relgui.drawing.blocks.items import items_of
from relgui.drawing.blocks.sheets import SHEET_HEIGHT, SHEET_WIDTH, sheets
from relgui.drawing.geometry import enclosing
from relgui.model.blocks.outline.parts import GROUPS
from relgui.model.blocks.tree import blocks_of
from relgui.model.elements import Group, SameAs, Subsystem
from relgui.model.history import History
from relgui.reports.documents.contents import report_of
from relgui.reports.documents.parts import Picture
from tests.model.blocks.test_outline import A, B, C, D, plant, random_edit
from tests.models import unit

BRIDGE = GROUPS[-1].entry
LAYOUTS = {"blocks": (lambda root: root, block_diagram), "tree": (as_events, fault_tree)}


def stages(count, trains=2, length=2):
    def train(name):
        return Group(name, tuple(Subsystem(f"{name}.{n}", failure=1e-4, repair=1) for n in range(length)))

    return plant(*(Group(f"S{s}", tuple(train(f"T{s}.{t}") for t in range(trains)), 1) for s in range(count)))


@pytest.mark.parametrize("way", LAYOUTS)
@pytest.mark.parametrize("seed", range(12))
def test_no_cards_overlap_and_each_lies_within_its_groups(seed, way):
    chance, history, (prepare, layout) = random.Random(seed), History(plant(A)), LAYOUTS[way]
    for _ in range(15):
        try:
            with history.edit("Edit") as model:
                random_edit(model, chance)
        except ModelError:
            continue
    drawing = layout(prepare(items_of(history.model)))
    assert not any(one.box.overlaps(other.box) for one, other in combinations(drawing.cards, 2))
    for card in drawing.cards:
        assert enclosing([drawing.bounds, card.box]) == pytest.approx(drawing.bounds)
        for frame in drawing.frames:
            is_member = card.item.path[: len(frame.item.path)] == frame.item.path
            assert frame.box.overlaps(card.box) == is_member


def test_a_block_shows_its_vote_its_standby_and_its_crews():
    pumps = Subsystem("Pumps", "n", 2, "λ", "μ", "cold", crews=2)
    model = plant(pumps, A, SameAs("A"))
    model.parameters = {"n": 3}
    first, second, third = items_of(model).children
    assert first.lines == ("2 of 3 needed (2 of n)", "cold standby", "failure λ", "repair μ, 2 crews")
    assert second.lines == third.lines == ("failure 1", "repair 9, 1 crew", "shared: in 2 places")


def test_gates_count_failures_where_groups_count_working_members():
    model = plant(Group("Vote", (A, B, C, D), 3), Subsystem("Pair", 2, 1, 1))
    words = [line.text for _, line in fault_tree(as_events(items_of(model))).captions]
    assert words == ["2/4", "AND", "×2", "OR"]


def test_the_bridge_has_its_four_cut_sets():
    cuts = network_cuts(tuple(block.name for block in BRIDGE.members), BRIDGE.links)
    assert ["".join(name[-1] for name in cut) for cut in cuts] == ["12", "45", "135", "234"]


@pytest.mark.parametrize("way", LAYOUTS)
@pytest.mark.parametrize("size", [(30, 2, 2), (1, 30, 1), (1, 2, 40)])
def test_a_large_plant_is_split_into_sheets_that_hold_each_block_once(size, way):
    model, (prepare, layout) = stages(*size), LAYOUTS[way]
    parts = sheets(prepare(items_of(model)), layout)
    items = [card.item for _, drawing in parts for card in drawing.cards]
    assert len(parts) > 1
    assert all(d.bounds.width <= SHEET_WIDTH and d.bounds.height <= SHEET_HEIGHT for _, d in parts)
    assert sorted(i.name for i in items if i.role == "block") == sorted(
        b.name for b in blocks_of(model.system)
    )
    for item in items:
        if item.lines and item.lines[-1].startswith("see sheet"):
            assert parts[int(item.lines[-1].split()[-1]) - 1].subject == item.name


@pytest.mark.parametrize("ending", ["svg", "tex"])
def test_both_drawings_are_exported(ending, tmp_path):
    model, path = plant(Group("Trains", (A, B), 1), BRIDGE), tmp_path / f"plant.{ending}"
    relgui.diagram(model, path)
    assert "Trains: 1 of 2 needed" in path.read_text("utf-8")
    relgui.diagram(model, path, fault_tree=True)
    assert all(word in path.read_text("utf-8") for word in ("System fails", "AND", "Cut 4"))


def test_a_fault_tree_is_refused_where_there_is_none(tmp_path):
    with pytest.raises(ModelError, match="no fault tree"):
        relgui.diagram(unit(failure=1, repair=9), tmp_path / "tree.svg", fault_tree=True)
    with pytest.raises(ModelError, match="either"):
        relgui.diagram(plant(A), tmp_path / "tree.svg", fault_tree=True, states=True)


def test_a_report_holds_every_sheet_of_both_drawings():
    report, _ = report_of(stages(16), None, None)
    captions = " ".join(part.caption for part in report.parts if isinstance(part, Picture))
    assert all(words in captions for words in ("Block diagram, sheet 2 of", "Fault tree, sheet 2 of"))
