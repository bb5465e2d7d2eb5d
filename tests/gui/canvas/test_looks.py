"""Colours, sizes, frames, captions, and the bends of inspections."""

from relgui.drawing.style import state_style
from relgui.gui.canvas.surface.hits import Hit
from relgui.model.elements import Inspection, Move
from tests.gui.canvas.user import Key, Keys


def choose(user, hit, *titles):
    menu = user.view.menus.context_menu(hit, (0, 0))
    path = []  # In PySide 6.8 a menu dies with the last reference to its action.
    for title in titles:
        actions = (path[-1].menu() if path else menu).actions()
        path.append(next(action for action in actions if action.text().replace("&", "") == title))
    path[-1].trigger()


def corner(user):
    ((_, at),) = user.view.marks.handles
    return at


def framed(user):
    user.document.select(["S0", "S1"])
    choose(user, Hit("state", "S0"), "Add frame")
    user.enter("Pumps")
    return user.view.diagram.notes[len(user.model.notes) - 1].box


def test_a_state_takes_a_colour_and_gives_it_back(user):
    user.click((0, 0))
    for title, colour in (("Teal", "teal"), ("Usual", None)):
        choose(user, Hit("state", "S0"), "Colour", title)
        assert user.model.state("S0").colour == colour
        fill = user.view.diagram.states["S0"].root.brush().color().name()
        assert fill == state_style("up", "light", colour).fill.lower()


def test_the_corner_sizes_a_state_about_its_centre(user):
    user.click((220, 0))
    before, (x, y) = user.view.diagram.states["S1"].shape.box, corner(user)
    user.drag((x, y), (x + 20, y + 30))
    width, height = user.model.state("S1").size
    assert abs(width - before.width - 40) <= 7 and abs(height - before.height - 60) <= 7
    assert user.centre("S1") == (220, 0)
    user.double_click(corner(user))
    assert user.model.state("S1").size is None


def test_a_state_that_is_drawn_small_is_moved_and_not_sized(user):
    user.view.zoom_to(0.1)
    user.click((220, 0))
    user.drag((220, 0), (220, 400))
    assert user.steps == ["Move"]


def test_a_frame_carries_its_states_and_is_deleted_alone(user):
    box = framed(user)
    assert user.model.notes[-1].text == "Pumps"
    user.drag((box.left + 20, box.top + 10), (box.left + 20, box.top + 210))
    first, second, third = (state.position[1] for state in user.model.states)
    assert abs(first - 200) <= 10 and (second, third) == (first, 0)
    user.press(Key.Key_Delete)
    assert len(user.model.states) == 3 and not any(note.size for note in user.model.notes)


def test_a_frame_is_copied_with_its_states(user, open_canvas):
    framed(user)
    user.press(Key.Key_C, Keys.ControlModifier)
    other = open_canvas()
    other.press(Key.Key_V, Keys.ControlModifier)
    assert [state.id for state in other.model.states] == ["S0", "S1"]
    assert all(other.view.diagram.notes[0].box.holds(s.shape.box) for s in other.view.diagram.states.values())


def test_a_caption_is_typed_on_its_arrow(user):
    user.document.select(transitions=[0])
    choose(user, Hit("line", 0), "Edit caption")
    user.enter("Seal <b>leaks")
    assert user.model.transition(0).caption == "Seal <b>leaks"
    assert "Seal <b>leaks" in [text.text() for text in user.view.diagram.arrows[0].label.childItems()]


def test_an_inspections_arrow_is_bent_and_straightened(user):
    with user.document.edit("Add inspection") as model:
        model.update_state("S2", position=(0, 240))
        model.inspections = (Inspection(100, moves=(Move("S2", "S0"),)),)
    user.drag(user.on_line((0, 0)), (-120, 120))
    assert len(user.model.inspections[0].moves[0].bends) == 1
    choose(user, Hit("line", (0, 0)), "Straighten arrow")
    assert user.model.inspections[0].moves[0].bends == ()
