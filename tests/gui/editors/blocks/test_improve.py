import math

import pytest

from relgui.base.errors import ModelError
from relgui.gui.export.commands import _shown_diagram
from relgui.gui.main_window import MainWindow
from relgui.model.elements import Group, Subsystem
from relgui.study.blocks.ranking import ranking
from tests.model.blocks.test_outline import A, B, C, plant


@pytest.fixture
def window(qtbot):
    window = MainWindow()
    window.show()
    window.document.replace(plant(Group("Pair", (A, B), 1), C))
    yield window
    window.document.replace(plant())
    window.close()


def test_one_click_ranks_and_tints_and_a_cut_set_lights_up(window, qtbot):
    tab, shown = window.improvement, window.blocks.plant
    window.blocks.improve.click()
    qtbot.waitUntil(lambda: tab.cut_sets.fresh_value is not None, timeout=60_000)
    down = 0.1 + 0.9 * 0.01
    assert shown.shares == pytest.approx({"C": 1 - 0.01 / down, "A": 1 - 0.1 / down, "B": 1 - 0.1 / down})
    assert next(iter(shown.shares)) == "C"
    tab.cuts.selectRow(1)
    assert shown.lit == {"A", "B"}
    window.blocks.view.grab()
    tab.chart.selectRow(0)
    assert (shown.selected, shown.lit) == ([(1,)], set())
    window.blocks.commands.delete.trigger()
    assert shown.shares == {}  # Stale shares are never shown.
    tab.close_wanted.emit()
    assert not tab.isVisible()


def test_the_menus_and_the_export_follow_what_is_shown(window):
    commands = window.blocks.commands
    assert commands.fit.isEnabled() and not window.canvas.menus.fit.isVisible()
    commands.fault_tree.trigger()
    assert _shown_diagram(window.document).title == "Fault tree"
    window.files.new_diagram()
    assert window.canvas.menus.fit.isEnabled() and not commands.fit.isVisible()
    window.files.new_block_system()
    assert window.document.model.system.fails_while_down and not window.document.as_fault_tree


def test_a_system_without_repair_is_ranked_at_its_mission_time():
    model = plant(Subsystem("A", failure=1), Subsystem("B", failure=2))
    with pytest.raises(ModelError, match="Type a time"):
        ranking(model)
    model.mission_time = 0.5
    found = ranking(model)
    assert found.shares["B"] == pytest.approx(1 - math.expm1(-0.5) / math.expm1(-1.5))
    assert (found.time, found.plot_data().plot.names) == (0.5, ("B", "A"))


def test_a_collapsed_group_carries_the_largest_share_within_it(window):
    shown = window.blocks.plant
    assert shown.largest_share_within((0,)) is None
    shown.mark({"A": 0.2, "B": 0.3, "C": 0.7})
    assert shown.largest_share_within((0,)) == 0.3


def test_a_block_with_an_invalid_value_is_marked_until_it_is_mended(window, qtbot):
    blocks = window.blocks.plant
    window.document.replace(plant(Group("Pair", (A, Subsystem("Bad", failure=-1, repair=1)), needed=1), C))
    qtbot.waitUntil(lambda: list(blocks.faults) == ["Bad"], timeout=60_000)
    blocks.collapse_all(True)
    marked = {card.item.name: blocks.fault_of(card.item) for card in window.blocks.view.drawing.cards}
    assert "negative" in marked["Pair"] and not marked[C.name]
    with window.document.edit("Mend") as model:
        model.system = plant(A, C).system
    qtbot.waitUntil(lambda: not blocks.faults, timeout=60_000)
