"""Diagrams at the width at which they are printed, measured in the files."""

import re
from xml.etree import ElementTree

import pytest
from PIL import Image

import relgui
from relgui.drawing.printing.clashes import clashes
from relgui.drawing.style import SCRIPT_SCALE
from relgui.reports.figures.diagram_page import page_of, printed_scene
from relgui.reports.figures.style import FigureStyle
from relgui.shipped_files import example_paths
from tests.models import example, unit
from tests.reports.reading import svg_texts


def font_sizes(path):
    styles = (text.get("style") for text in ElementTree.parse(path).findall(".//{*}text"))
    return [float(re.search(r"([\d.]+)px", style)[1]) for style in styles]


@pytest.mark.parametrize("name", example_paths())
def test_each_example_can_be_read_at_a_journal_s_width_and_keeps_its_shape(name):
    model, style = relgui.load(example_paths()[name]), FigureStyle(170)
    scene = printed_scene(model, style)
    if len(scene.states) <= 25:
        size = page_of(scene, style).smallest_lettering
        assert size >= 7
        assert size * SCRIPT_SCALE >= 5
    if model.states:
        assert clashes(scene) <= (name == "2oo3")  # One of its 72 arrows grazes another part.
        for axis in (0, 1):
            drawn = [state.position[axis] for state in model.states]
            printed = [shape.centre[axis] for shape in scene.states]
            assert [sorted(drawn).index(at) for at in drawn] == [sorted(printed).index(at) for at in printed]


@pytest.mark.parametrize("size", [6, 11])
def test_the_font_size_is_that_of_a_diagram_s_smallest_text(size, tmp_path):
    relgui.diagram(example("two-pumps"), tmp_path / "a.svg", width="170mm", font_size=size)
    assert min(font_sizes(tmp_path / "a.svg")) == pytest.approx(size, rel=0.03)


def test_ids_have_a_key(tmp_path):
    relgui.diagram(example("two-pumps"), tmp_path / "a.svg", labels="ids")
    texts = svg_texts(tmp_path / "a.svg")
    assert (texts.count("S1"), texts.count("One runs")) == (2, 1)


@pytest.mark.parametrize("write", [relgui.plot, relgui.diagram])
def test_eps_and_tiff_are_as_publishers_ask(write, tmp_path):
    for name in ("a.eps", "a.tiff"):
        write(
            unit(),
            output=tmp_path / name,
            width="1.5in",
            height="2in",
            **({"dpi": 100} if "tif" in name else {}),
        )
    image = Image.open(tmp_path / "a.tiff")
    assert (image.size, image.mode, image.info["compression"]) == ((150, 200), "RGB", "tiff_lzw")
    eps = (tmp_path / "a.eps").read_bytes()
    assert b"%%BoundingBox: 0 0 108 144" in eps
    assert b"CreationDate" not in eps
