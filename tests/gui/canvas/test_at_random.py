"""A user who draws, pastes, undoes, saves and reloads at random never loses or corrupts anything."""

import tempfile
from pathlib import Path

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from PySide6.QtWidgets import QApplication

from relgui.drawing import geometry
from relgui.drawing.links import links_of
from relgui.formats.native.model_file import load, model_text, save
from relgui.gui.canvas.editing import clipboard
from relgui.gui.canvas.palette import templates
from relgui.gui.editors.inspector import properties
from tests.gui.canvas.user import Key, Keys, User
from tests.models import example

points = st.tuples(st.integers(-200, 600), st.integers(-250, 250))
picks = st.integers(0, 1000)
texts = st.sampled_from(["2λ", "mu", "nu/3", "0,5", "weibull(2, eta)", "<b>", "=1+1", "$x_{", "S0", "1/"])
has_states = precondition(lambda self: self.user.model.states)
has_arrows = precondition(lambda self: self.user.model.transitions)


class Drawing(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        QApplication.clipboard().clear()
        self.user = User(example("two-pumps"))
        self.folder = tempfile.TemporaryDirectory()
        # The file's text at each depth of the undo history.
        self.texts = {0: model_text(self.user.model)}

    def teardown(self):
        self.user.window.close()
        self.user.window.deleteLater()
        self.folder.cleanup()

    def state(self, pick):
        return self.user.model.states[pick % len(self.user.model.states)].id

    def arrow(self, pick):
        return self.user.model.transitions[pick % len(self.user.model.transitions)].key

    def note_the_edit(self):
        self.user.view.settle()
        self.texts[len(self.user.steps)] = model_text(self.user.model)

    @rule(point=points, text=texts)
    def double_click_and_type(self, point, text):
        self.user.double_click(point)
        self.user.enter(text)
        self.note_the_edit()

    @rule(pick=picks, point=points)
    def drop_a_template(self, pick, point):
        parts = templates()
        self.user.drop(clipboard.to_mime(parts[pick % len(parts)], as_text=False), point)
        self.note_the_edit()

    @has_states
    @rule(start=picks, end=picks, rate=texts, value=texts)
    def connect(self, start, end, rate, value):
        self.user.drag(self.user.rim(self.state(start)), (700, 300), self.user.centre(self.state(end)))
        self.user.enter(rate)
        self.user.enter(value)
        self.note_the_edit()

    @has_states
    @rule(pick=picks, point=points, escape=st.booleans())
    def move(self, pick, point, escape):
        release = self.user.hold(self.user.centre(self.state(pick)), point)
        if escape:
            self.user.press(Key.Key_Escape)
        release()
        self.note_the_edit()

    @has_arrows
    @rule(pick=picks, grip=st.integers(0, 2), point=points)
    def reshape(self, pick, grip, point):
        key = self.arrow(pick)
        self.user.document.select(transitions=[key])
        shape = self.user.shape(key)
        self.user.drag((self.user.on_line(key), shape.label_box.centre, shape.head[0])[grip], point)
        self.note_the_edit()

    @has_states
    @rule(pick=picks, status=st.sampled_from(list(properties.STATUS.choices)))
    def change_status(self, pick, status):
        properties.STATUS.edit(self.user.document, [self.state(pick)], status)
        self.note_the_edit()

    @has_states
    @rule(pick=picks, is_framed=st.booleans(), point=points)
    def resize(self, pick, is_framed, point):
        self.user.document.select([self.state(pick)])
        if is_framed:
            self.user.view.commands.add_frame()
        ((_, corner),) = self.user.view.marks.handles
        self.user.drag(corner, point)
        self.note_the_edit()

    @rule(point=points, text=texts)
    def write_a_note(self, point, text):
        self.user.view.entry.add_note(point)
        self.user.enter(text)
        self.note_the_edit()

    @rule(start=points, end=points, letters=st.text("CXVD", min_size=1, max_size=3))
    def select_and_use_the_clipboard(self, start, end, letters):
        self.user.drag(start, end)
        for letter in letters:
            self.user.press(Key(ord(letter)), Keys.ControlModifier)
        self.note_the_edit()

    @rule(key=st.sampled_from([Key.Key_Delete, Key.Key_Left, Key.Key_Escape]))
    def press(self, key):
        self.user.press(key)
        self.note_the_edit()

    @rule(back=st.integers(1, 4), forth=st.integers(0, 4))
    def undo_and_redo(self, back, forth):
        for step in [self.user.document.undo] * back + [self.user.document.redo] * min(back, forth):
            step()
            text = model_text(self.user.model)
            assert self.texts.setdefault(len(self.user.steps), text) == text
        self.texts = {depth: text for depth, text in self.texts.items() if depth <= len(self.user.steps)}

    @rule(reopen=st.booleans())
    def save_and_reload(self, reopen):
        path = Path(self.folder.name) / "model.relgui"
        save(self.user.model, path)
        reloaded = load(path)
        assert reloaded.snapshot() == self.user.model.snapshot()
        if reopen:
            self.user.document.replace(reloaded, path)
            self.texts = {0: model_text(reloaded)}

    @invariant()
    def the_canvas_shows_the_model(self):
        model, diagram = self.user.model, self.user.view.diagram
        shapes = {state.id: geometry.state_shape(state) for state in model.states}
        arrows = {
            link.key: geometry.arrow_shape(link, shapes[link.source], shapes[link.target])
            for link in links_of(model)
        }
        assert {key: figure.shape for key, figure in diagram.states.items()} == shapes
        assert {key: figure.shape for key, figure in diagram.arrows.items()} == arrows
        assert all(
            figure.root.pos().isNull() and figure.root.isVisible() for figure in diagram.arrows.values()
        )
        assert tuple(figure.note for figure in diagram.notes.values()) == model.notes
        assert model.snapshot() == self.user.document.history.current


def test_at_random(qtbot):
    # No shrinking: each try opens a window, so it would take minutes.
    budget = settings(max_examples=12, stateful_step_count=25, phases=[Phase.generate])
    run_state_machine_as_test(Drawing, settings=budget)
