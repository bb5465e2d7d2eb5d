"""Every entry of the table of plots goes the whole way, so that a half-added one fails here."""

import csv
from typing import get_args

import docx
import numpy as np
import pytest
import qtawesome

import relgui
from relgui.cli.main import main
from relgui.gui.results.plots.drawings import drawing_of
from relgui.gui.results.views.suggestions import first_view, measures_for
from relgui.model.elements import View
from relgui.reports.figures.plot_figure import plot_figure
from relgui.reports.figures.style import FigureStyle
from relgui.study.views.catalog import PLOT_KINDS, plot_data_of
from relgui.study.views.plot_data import Axis, BarChart, Plot
from relgui.study.views.simulated import with_simulation
from tests import models
from tests.reports.reading import svg_texts

each_kind = pytest.mark.parametrize("kind", PLOT_KINDS)


def unit(kind="curve"):
    model = models.unit()
    model.uncertainty = {"lam": "factor(2)"} if PLOT_KINDS[kind].needs_uncertainty else {}
    return model


def with_plot(kind):
    model = unit(kind)
    model.views = (first_view(kind, model),)
    return model


@each_kind
def test_it_is_computed_and_saved(kind, tmp_path):
    model = with_plot(kind)
    data = plot_data_of(model, model.views[0])
    assert isinstance(data.plot, Plot)
    assert {len(row) for row in data.table.rows} == {len(data.table.columns)}
    assert any(isinstance(cell, float) and np.isfinite(cell) for row in data.table.rows for cell in row[1:])
    relgui.save(model, tmp_path / "model.relgui")
    assert relgui.load(tmp_path / "model.relgui").views == model.views


@each_kind
def test_the_window_adds_draws_and_edits_it(kind, opened, settle):
    area = opened(unit(kind))
    action, editor = area.sidebar.add_actions[kind], area.sidebar.editor
    assert qtawesome.charmap(f"mdi6.{PLOT_KINDS[kind].icon}")
    action.trigger()
    settle()
    view, before = area.document.model.views[-1], area.current_plot_data()
    assert view.kind == kind
    assert area.results.plot_data.error is None
    assert before.title == area.sidebar.chooser.currentText()
    assert area.plots.view.plot is before.plot
    assert area.plots.view.drawing.items()
    titles = {measure.name: measure.title for measure in measures_for(view)}
    assert editor["measure"].currentText() == titles.pop(view.measures[0])
    for name, title in list(titles.items())[:1]:
        editor["measure"].activated.emit(editor["measure"].findText(title))
        settle()
        assert area.document.model.views[-1].measures == (name,)
        assert title in area.current_plot_data().title


@each_kind
def test_it_is_plotted_exported_and_reported(kind, tmp_path):
    model = with_plot(kind)
    [view] = model.views
    data = plot_data_of(model, view)
    relgui.save(unit(kind), tmp_path / "model.relgui")
    options = ["--kind", kind, *(f"--vary={name}=1,2" for name in view.vary)]
    assert not main(["plot", str(tmp_path / "model.relgui"), *options, "-o", str(tmp_path / "plot.svg")])
    assert svg_texts(tmp_path / "plot.svg")
    figure, table = relgui.export(model, tmp_path, formats=["svg", "csv"])
    assert data.plot.x.label in " ".join(svg_texts(figure))
    assert tuple(next(csv.reader(table.read_text("utf-8-sig").splitlines()))) == data.table.columns
    relgui.report(model, tmp_path / "report.docx", sections=["-uncertainty"])
    report = docx.Document(tmp_path / "report.docx")
    assert len(report.inline_shapes) == 2  # The diagram and the plot.
    subject = "the exact and the published method" if PLOT_KINDS[kind].compares_methods else data.plot.subject
    assert any(subject in paragraph.text for paragraph in report.paragraphs)


@pytest.mark.parametrize("kind", [name for name, kind in PLOT_KINDS.items() if kind.simulated])
def test_simulation_lays_a_band_over_its_curves(kind):
    model = with_plot(kind)
    [view] = model.views
    solved, simulated = with_simulation(model, view, plot_data_of(model, view), runs=2000).plot.series
    assert simulated.y == pytest.approx(np.interp(simulated.x, solved.x, solved.y), rel=0.15)


def test_some_kind_takes_each_shape_that_way():
    shapes = {type(plot_data_of(unit(kind), first_view(kind, unit())).plot) for kind in PLOT_KINDS}
    assert shapes == set(get_args(Plot))


def test_an_unknown_shape_is_not_drawn_as_another():
    class Pie:
        x, y, series, names, values = Axis("Share"), BarChart.y, (), ("a",), np.ones(1)

    with pytest.raises(AssertionError, match="Pie"):
        drawing_of(Pie(), set(), None)
    with pytest.raises(AssertionError, match="Pie"):
        plot_figure(Pie(), FigureStyle())


def test_an_unknown_kind_is_refused_in_a_file_and_in_python(tmp_path):
    model, path = unit(), tmp_path / "model.relgui"
    model.views = (View(kind="tornedo"),)
    relgui.save(model, path)
    with pytest.raises(relgui.ModelError, match="Did you mean 'tornado'"):
        relgui.load(path)
    with pytest.raises(relgui.ModelError, match="no kind of plot 'tornedo'"):
        relgui.plot(unit(), kind="tornedo", output=tmp_path / "plot.svg")


@pytest.mark.parametrize("kind", ["sweep", "family"])
def test_a_parameter_that_nothing_uses_is_not_suggested_and_is_pointed_out(kind):
    model = unit()
    for arrow in model.transitions:
        model.update_transition(arrow.key, rate=0.5)
    view = first_view(kind, model)
    assert not view.vary.keys() & model.parameters
    assert "Nothing" not in plot_data_of(model, view).caption
    flat = View(kind=kind, measures=("mttf",), vary={"lam": "1,2", "mu": "1,2"})
    assert "Nothing in the model uses μ, so it has no effect." in plot_data_of(model, flat).caption
