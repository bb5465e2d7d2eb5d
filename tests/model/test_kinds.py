"""Every kind of model answers the whole interface, and few files know which kinds there are."""

import re
from pathlib import Path

import pytest

import relgui
from relgui.assembly.assemble import assemble
from relgui.drawing.scene import scene_of
from relgui.model.kinds import BlockSystem, ModelKind, StateDiagram, kind_of
from tests.models import unit

# Besides these, the files of a kind's own folders and modules, which are called `blocks`.
FILES_THAT_KNOW = {
    "__init__.py",  # names the functions for blocks
    "model/slips/rates.py",
    "model/slips/checks.py",
    "study/kinds/simulators.py",
    "formats/features.py",
    "model/plain_numbers.py",
    "formats/importer/draft.py",
    "model/elements.py",  # declares the system
    "model/model.py",  # holds it
    "model/parameters.py",  # finds the expressions in it
    "model/kinds.py",
    "formats/native/records.py",  # tells a group from a block
    "assembly/assemble.py",
    "study/kinds/processes.py",
    "drawing/scene.py",
    "gui/main_window.py",  # shows the kind's editor
    "gui/files.py",  # File > New
    "formats/native/model_file.py",  # refuses to save blocks that are nested too deeply to be read
    "gui/fitting/adoption.py",  # follows the selected blocks
    "gui/fitting/dialog.py",
    "study/fitting/targets.py",  # has a target for each kind
    "reports/figures/diagram_page.py",  # fits each kind's drawing to the page
    "reports/documents/study.py",  # these two show results that only blocks have
    "reports/notebook.py",
}
OWN_FILES = r"/(blocks\b|plant|importance|cutsets)"
KNOWING = re.compile(
    r"(model|settings|variant|diagram)\.system\b|\bsystem(=|: System)|\b(StateDiagram|BlockSystem)\b"
    r"|from relgui[\w.]*\.blocks\b"
)
ONE_UNIT = {
    StateDiagram: lambda: unit(failure=1, repair=9),
    BlockSystem: lambda: relgui.Model(system=relgui.System((relgui.Subsystem("Unit", failure=1, repair=9),))),
}


def test_only_a_handful_of_files_know_the_kinds():
    root = Path(relgui.__file__).parent
    texts = {path.relative_to(root).as_posix(): path.read_text("utf-8") for path in root.rglob("*.py")}
    knowing = {name for name, text in texts.items() if KNOWING.search(text)}
    assert {name for name in knowing if not re.search(OWN_FILES, name)} <= FILES_THAT_KNOW


@pytest.mark.parametrize("kind_class", ModelKind.__subclasses__())
def test_each_kind_is_checked_assembled_solved_described_drawn_and_saved(kind_class, tmp_path):
    relgui.save(ONE_UNIT[kind_class](), tmp_path / "unit.relgui")
    model = relgui.load(tmp_path / "unit.relgui")
    kind = kind_of(model)
    assert type(kind) is kind_class
    assert kind.title and kind.first_step and kind.has_arrows() and not kind.is_empty()
    assert not relgui.check(model)
    assert kind.count_states() == len(relgui.to_diagram(model).states) == 2
    assert [(k, model.scope().number(rate)) for k, rate in kind.rates()] == [("failure", 1), ("repair", 9)]
    assert assemble(model, model.scope()).generator().toarray().tolist() == [[-1, 1], [9, -9]]
    assert relgui.solve(model, "steady_availability")["steady_availability"] == pytest.approx(0.9)
    assert "2 states" in " ".join(kind.describe(str))
    scene = scene_of(model)
    assert scene.states and {shape.status for shape in scene.states} <= set(scene.key)
