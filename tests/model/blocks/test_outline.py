"""The edits of a plant's structure, and its single points of failure."""

import random
from dataclasses import replace

import networkx as nx
import pytest

from relgui.base.errors import ModelError
from relgui.model.blocks.outline import edits, parts, settings
from relgui.model.blocks.outline.edits import Spot
from relgui.model.blocks.outline.nodes import next_name
from relgui.model.blocks.outline.single_points import single_points
from relgui.model.blocks.tree import blocks_of, walk
from relgui.model.elements import Group, SameAs, Shock, Subsystem, System
from relgui.model.history import History
from relgui.model.model import Model

A, B, C, D = (Subsystem(name, failure=1, repair=9) for name in "ABCD")


def plant(*members, **settings):
    return Model(system=System(members, fails_while_down=True, **settings))


def shape(model):
    """Such as A(B|C): a series is written together, and a repeat has a star."""

    def written(member):
        if not isinstance(member, Group):
            return member.name + "*" * isinstance(member, SameAs)
        return (
            f"({('~' if member.links else '|' if member.needed else '').join(map(written, member.members))})"
        )

    return "".join(map(written, model.system.subsystems))


def works(system, failed, names=None):
    defined = {member.name: member for _, member in walk(system) if not isinstance(member, SameAs)}

    def is_up(name):
        member = defined[name]
        if isinstance(member, Subsystem):
            return member.units - (name in failed) >= member.needed
        up = [each.name for each in member.members if is_up(each.name)]
        if not member.links:
            return len(up) >= (member.needed or len(member.members))
        graph = nx.DiGraph(list(member.links))
        graph.add_nodes_from(["in", "out"])
        return nx.has_path(graph.subgraph(["in", "out", *up]), "in", "out")

    return all(map(is_up, names or [member.name for member in system.subsystems]))


@pytest.mark.parametrize(
    ("spot", "expected"),
    [
        (Spot((0,), "series", True), "DA(B|C)"),
        (Spot((0,), "parallel"), "(A|D)(B|C)"),
        (Spot((1, 0), "series"), "A((BD)|C)"),
        (Spot((1, 0), "parallel"), "A(B|D|C)"),
        (Spot((1,), "parallel", True), "A(D|B|C)"),
        (Spot((1, 1), "beside"), "A(B|C|D)"),
        (Spot((), "parallel"), "((A(B|C))|D)"),
    ],
)
def test_a_block_joins_in_series_or_in_parallel(spot, expected):
    model = plant(A, Group("Pair", (B, C), 1))
    [path] = edits.add(model, [D], spot)
    assert shape(model) == expected
    assert dict(walk(model.system))[path] == D


def test_a_group_that_the_editor_made_goes_with_its_second_member_and_a_named_one_stays():
    model = plant(Group("Parallel 1", (A, B), 1), Group("Pumps", (C, D), 2))
    edits.delete(model, [(0, 0), (1, 0)])
    assert model.system.subsystems == (B, Group("Pumps", (D,), 1))


def test_a_deleted_block_lives_on_where_it_is_drawn_again():
    model = plant(Group("Train", (A, B)), Group("Other", (C, SameAs("B")), 1), SameAs("B"))
    edits.delete(model, [(0,)])
    assert shape(model) == "(C|B)B*"


def test_grouping_and_ungrouping_undo_each_other():
    model = plant(A, B, C)
    [path] = edits.group(model, [(2,), (1,)], "parallel")
    assert shape(model) == "A(B|C)"
    edits.ungroup(model, [path])
    assert model.system == plant(A, B, C).system


def test_links_follow_renaming_wrapping_and_ungrouping():
    model = plant(Group("Net", (A, B), 1))
    edits.set_logic(model, (0,), "network")
    settings.update(model, [((0, 0), {"name": "Z"})])
    edits.add(model, [C], Spot((0, 0), "series"))
    edits.ungroup(model, [(0, 0)])
    expected = {("in", "Z"), ("Z", "C"), ("C", "out"), ("in", "B"), ("B", "out")}
    assert set(model.system.subsystems[0].links) == expected


def test_a_copied_train_gets_the_next_names_and_keeps_its_shared_supply():
    pump = replace(A, name="Pump A", failure="2λ", team="Fitters")
    model = plant(Group("Train A", (pump, SameAs("B"))), B, teams={"Fitters": 2})
    model.parameters = {"λ": "base/2", "base": 1, "other": 2}
    part = parts.copied(model, [(0,)])
    assert (set(part.parameters), part.system.teams) == ({"λ", "base"}, {"Fitters": 2})
    parts.paste(model, part, Spot((0,), "parallel"))
    assert shape(model) == "((Pump AB*)|(Pump BB*))B"
    with pytest.raises(ModelError, match="B was copied only as a repeat"):
        parts.paste(plant(), part, edits.END)
    with pytest.raises(ModelError, match="time unit"):
        parts.paste(replace(model, time_unit="year"), part, edits.END)


def test_next_names():
    taken = {"P-099", "P-100", "Valve", "Train A", "Train B"}
    names = [next_name(name, taken) for name in ("P-099", "Valve", "Train A", "New")]
    assert names == ["P-101", "Valve 2", "Train C", "New"]


def test_a_blank_block_that_takes_a_name_becomes_that_block_and_one_with_data_is_refused():
    model = plant(A, B, parts.BLOCKS[0].entry)
    settings.update(model, [((2,), {"name": "A"})])
    assert shape(model) == "ABA*"
    with pytest.raises(ModelError, match="already a 'A'"):
        settings.update(model, [((1,), {"name": "A"})])
    settings.update(model, [((2,), {"name": "Z", "repair": 3})])
    assert model.system.subsystems == (replace(A, name="Z", repair=3), B, SameAs("Z"))


def test_a_group_is_not_drawn_within_itself():
    with pytest.raises(ModelError, match="within itself"):
        edits.add(plant(Group("G", (A, B))), [SameAs("G")], Spot((0,), "inside"))


def test_teams_come_and_go_with_their_blocks_and_a_new_way_to_fail_clears_the_old():
    model = plant(A)
    settings.update(model, [((0,), {"team": "Fitters"})])
    assert model.system.teams == {"Fitters": 1}
    settings.update(model, [((0,), {"probability": 0.1})])
    assert model.system == plant(Subsystem("A", probability=0.1)).system


def test_shocks_stay_at_the_end_and_ask_for_restoration():
    model = plant(Group("G", (A, B), 1))
    assert edits.add(model, [Shock("Storm", 1)], Spot((0, 0), "parallel")) == [(1,)]
    edits.add(model, [C], Spot((1,), "series"))
    assert (shape(model), model.system.restoration) == ("(A|B)C", "")
    edits.delete(model, [(2,)])
    assert (model.system.shocks, model.system.restoration) == ((), None)


def random_edit(model, chance):
    members = dict(walk(model.system))
    paths = chance.sample(list(members), min(len(members), chance.randint(1, 3)))
    spot = Spot(
        chance.choice([*members, ()]), chance.choice(["series", "parallel", "beside"]), chance.random() < 0.5
    )
    if not paths or chance.random() < 0.25:
        edits.add(model, [chance.choice([*parts.BLOCKS[:3], *parts.GROUPS]).entry], spot)
        return
    names = {block.name for block in blocks_of(model.system)}
    keeping = [
        lambda: edits.move(model, paths, spot),
        lambda: edits.group(model, paths, chance.choice(list(edits.GROUP_NAMES))),
        lambda: edits.ungroup(model, paths),
        lambda: edits.add(model, [SameAs(members[paths[0]].name)], spot),
    ]
    changing = [
        lambda: edits.delete(model, paths),
        lambda: parts.paste(model, parts.copied(model, paths[:1]), spot),
    ]
    (edit := chance.choice(keeping + changing))()
    assert edit in changing or names == {block.name for block in blocks_of(model.system)}


@pytest.mark.parametrize("seed", range(30))
def test_any_run_of_edits_leaves_a_sound_tree_whose_single_points_are_found(seed):
    chance, history = random.Random(seed), History(plant())
    for _ in range(25):
        try:
            with history.edit("Edit") as model:
                random_edit(model, chance)
        except ModelError:
            continue
        members = [member for _, member in walk(model.system)]
        names = [member.name for member in members if not isinstance(member, SameAs)]
        assert sorted(names) == sorted({member.name for member in members})
        for group in (member for member in members if isinstance(member, Group)):
            assert {end for link in group.links for end in link} <= {
                "in",
                "out",
                *(m.name for m in group.members),
            }
        if all(works(model.system, (), [name]) for name in names):
            stopping = {
                block.name for block in blocks_of(model.system) if not works(model.system, {block.name})
            }
            assert single_points(model) == stopping
