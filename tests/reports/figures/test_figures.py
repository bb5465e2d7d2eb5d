import re
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image

import relgui
from relgui.reports.api import save_figure
from relgui.reports.figures.plot_figure import plot_figure
from relgui.reports.figures.rendering import styled
from relgui.reports.figures.style import FigureStyle, millimetres
from relgui.study.views.plot_data import Axis, BarChart, HeatMap, LinePlot, Series, Zone
from tests.models import example, parallel, unit
from tests.reports.reading import AWKWARD, awkward_model, compiled, pdf_text, run, svg_texts

X = np.linspace(0, 10, 41)
GAPS = np.array([np.nan, np.inf, 0, -1])
PLOTS = {
    "bands and zones": LinePlot(
        Axis("Time (h)"),
        Axis("PFD", log=True),
        (Series("a", X, 1e-3 * X, band=(9e-4 * X, 2e-3 * X)), Series("b", X, 2e-3 * X, "dashed")),
        (Zone("SIL 2", "y", 1e-3, 1e-2), Zone("SIL 4", "y", 1e-9, 1e-8), Zone("Peak", "x", 0, 5)),
    ),
    "nothing to show": LinePlot(Axis("x", True), Axis("y", True), (Series("a", X[:4], GAPS),)),
    "no curves": LinePlot(Axis("x"), Axis("y"), ()),
    "many curves": LinePlot(Axis("x"), Axis("y"), tuple(Series(f"S{k}", X, k * X) for k in range(40))),
    "heat map": HeatMap(Axis("x", True), Axis("y"), Axis("z", True), X[1:5], X[:1], GAPS[None] + 1),
    "tornado": BarChart(Axis("Elasticity"), ("λ", "μ", "c", "d"), np.array([-2, 0.5, 0, np.nan])),
    "no bars": BarChart(Axis("Elasticity"), (), np.zeros(0)),
}


def drawn(plot, **options):
    style = FigureStyle(**options)
    with styled(style):
        figure = plot_figure(plot, style)
        figure.draw_without_rendering()
        return figure, figure.get_tightbbox()


@pytest.mark.parametrize("name", PLOTS)
def test_nothing_is_cut_off_in_one_column(name):
    figure, used = drawn(
        PLOTS[name], width=85, font_size=8, title="A title that is too long for one line " * 2
    )
    assert (used.min >= 0).all()
    assert (used.max <= figure.get_size_inches()).all()


def test_zones_are_named_but_do_not_stretch_the_axis(tmp_path):
    save_figure(PLOTS["bands and zones"], tmp_path / "a.svg", FigureStyle())
    texts = svg_texts(tmp_path / "a.svg")
    assert {"SIL 2", "Peak"} <= set(texts)
    assert "SIL 4" not in texts


def test_in_black_and_white_curves_differ_by_dashes_and_markers(tmp_path):
    plot = LinePlot(Axis("x"), Axis("y"), PLOTS["many curves"].series[:8])
    lines = drawn(plot, black_and_white=True)[0].axes[0].lines
    assert len({line.get_marker() for line in lines}) == 8
    assert [line.is_dashed() for line in lines[:3]] == [False, True, True]
    for subject in (PLOTS["bands and zones"], PLOTS["heat map"], PLOTS["tornado"], example("two-pumps")):
        save_figure(subject, tmp_path / "a.png", FigureStyle(dpi=40, black_and_white=True))
        assert np.ptp(np.asarray(Image.open(tmp_path / "a.png").convert("RGB")), axis=2).max() == 0


@pytest.mark.parametrize("write", [relgui.plot, relgui.diagram])
def test_a_figure_has_the_size_asked_for(write, tmp_path):
    for name, dpi in (("a.svg", None), ("a.pdf", None), ("a.png", 254)):
        write(unit(), output=tmp_path / name, width="85mm", height="2in", dpi=dpi)
    assert Image.open(tmp_path / "a.png").size == (850, 508)
    assert millimetres(ElementTree.parse(tmp_path / "a.svg").getroot().get("width")) == pytest.approx(85)
    box = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+)", (tmp_path / "a.pdf").read_bytes())
    assert (float(box[1]), float(box[2])) == pytest.approx((85 / 25.4 * 72, 144))


@pytest.mark.parametrize("write", [relgui.plot, relgui.diagram])
@pytest.mark.parametrize("format", ["svg", "pdf", "png"])
def test_the_same_input_gives_the_same_bytes(write, format, tmp_path, monkeypatch):
    options = {"dpi": 50} if format == "png" else {}
    write(unit(), output=tmp_path / f"a.{format}", **options)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    with matplotlib.rc_context({"lines.linewidth": 9, "text.usetex": True, "savefig.bbox": "tight"}):
        write(unit(), output=tmp_path / f"b.{format}", **options)
    assert (tmp_path / f"a.{format}").read_bytes() == (tmp_path / f"b.{format}").read_bytes()


def test_users_text_stays_real_text(tmp_path):
    model = awkward_model()
    for format in ("svg", "pdf"):
        relgui.plot(model, compare=AWKWARD, title="$a$\x01", output=tmp_path / f"plot.{format}")
        relgui.diagram(model, tmp_path / f"diagram.{format}")
    assert {*AWKWARD, "$a$"} <= set(svg_texts(tmp_path / "plot.svg"))
    assert set(AWKWARD[:4]) <= set(svg_texts(tmp_path / "diagram.svg"))
    assert all(text in pdf_text(tmp_path / "plot.pdf") for text in AWKWARD)


def test_axes_read_well_at_many_nines_and_tiny_values(tmp_path):
    relgui.plot(unit(1e-5, 1), output=tmp_path / "a.svg")
    assert {"0.999990", "1.000000"} <= set(svg_texts(tmp_path / "a.svg"))
    relgui.plot(unit(4e-12, 1), "unavailability", output=tmp_path / "a.svg")
    assert {"1×10⁻¹²", "4×10⁻¹²"} <= set(svg_texts(tmp_path / "a.svg"))


def test_tikz_compiles_to_one_page_with_the_users_text(tmp_path):
    model = awkward_model()
    model.add_state("λ₁ é ą 泵 ж", label='#^~ "q" `')
    model.add_transition("<b>", "<b>", "1e-3*lambda_DU^2", "other")
    relgui.diagram(model, tmp_path / "a.tex", title=model.title)
    pdf = compiled(tmp_path / "a.tex")
    assert re.search(r"Pages: +1\b", run("pdfinfo", pdf))
    assert all(text in pdf_text(pdf) for text in ("=1+1", "<b>", "50%"))


def test_exporting_leaves_the_model_alone(tmp_path):
    model = unit()
    before = model.snapshot()
    relgui.diagram(model, tmp_path / "a.tex", arrange=True)
    assert model.snapshot() == before


def test_lettering_too_small_to_read_is_warned_of(tmp_path):
    with pytest.warns(relgui.RelguiWarning, match="lettering is only"):
        relgui.diagram(example("pumping-station"), tmp_path / "a.tex", width="column")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.jpg", {}, r"\.pdf, \.svg, \.png"),
        ("a.svg", {"width": "wide"}, "not a length"),
        ("a.svg", {"width": "1mm"}, "out of range"),
        ("a.svg", {"font": "No Such Font"}, "not installed"),
        ("a.png", {"width": 2000, "dpi": 2400}, "million pixels"),
        ("a.svg", {"measures": "mttf"}, "--vary"),
        ("a.svg", {"view": "Availabilty"}, "Did you mean 'Availability'"),
        ("absent/a.svg", {}, "cannot be written"),
    ],
)
def test_bad_options_are_named_and_write_nothing(name, options, message, tmp_path):
    with pytest.raises(relgui.ModelError, match=message):
        relgui.plot(unit(), output=tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []


def test_a_diagram_with_no_states_or_too_many_is_refused(tmp_path):
    for model, message in ((relgui.Model(), "nothing to draw"), (parallel(1000, 1, 1), "1,001 states")):
        with pytest.raises(relgui.ModelError, match=message):
            relgui.diagram(model, tmp_path / "a.svg")


def test_each_kind_of_band_is_in_the_legend_even_of_a_single_curve(tmp_path):
    model = unit()
    model.uncertainty["lam"] = "factor(3)"
    relgui.plot(model, "availability", output=tmp_path / "band.svg", band=True)
    assert "5th to 95th percentile" in svg_texts(tmp_path / "band.svg")
