import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QTextDocumentFragment

from relgui.gui.results.plots.axes import Scale
from relgui.gui.results.plots.plot_view import PlotView
from relgui.study.views.plot_data import Axis, BarChart, HeatMap, LinePlot, Series, Zone

X = np.arange(5.0)


@pytest.fixture
def view(qtbot):
    view = PlotView()
    qtbot.addWidget(view)
    view.resize(800, 240)
    view.show()
    return view


def lines(*series, log=False, zones=()):
    return LinePlot(Axis("Time (h)"), Axis("<b>y", log), series, zones)


def read_out(view, qtbot, x, y):
    qtbot.wait(10)
    spot = view.canvas.mapFromScene(view.box.mapViewToScene(QPointF(x, y)))
    qtbot.mouseMove(view.canvas.viewport(), spot)
    qtbot.waitUntil(view.read_out.isVisible)
    return QTextDocumentFragment.fromHtml(view.read_out.text()).toPlainText().replace("● ", "").splitlines()


def ticks(axis):
    return [label for _, label in axis.ticks_within(0, 1, 200)]


@pytest.mark.parametrize("scale", [Scale(0.99999999, 1), Scale(1e-25, 1e-3, log=True), Scale(-4e22, 4e22)])
def test_a_scale_goes_both_ways(scale):
    assert scale.position([scale.low, scale.high]) == pytest.approx([0, 1])
    assert scale.position(scale.value(0.3)) == pytest.approx(0.3)


def test_ticks_near_one_and_near_zero(view):
    view.show_plot(lines(Series("a", X, 1 - X * 1e-5)))
    assert {"0.99998", "1.00000"} <= set(ticks(view.y_axis))
    view.show_plot(lines(Series("a", X, np.array([0, 1e-14, 1e-13, 1e-12, 1e-11])), log=True))
    assert "10⁻¹²" in ticks(view.y_axis)


def test_users_text_stays_text(view, qtbot):
    view.show_plot(lines(Series("<b>a", X, X), Series("=1+1", X, 2 * X)))
    assert view.y_axis.label.toPlainText().strip() == "<b>y"
    assert [view.legend.item(row).text() for row in (0, 1)] == ["<b>a", "=1+1"]
    assert read_out(view, qtbot, 0.5, 0.5) == ["Time (h): 2", "<b>a: 2", "=1+1: 4"]


def test_the_read_out_at_a_jump_takes_the_side_of_the_mouse(view, qtbot):
    view.show_plot(lines(Series("a", np.array([0.0, 1, 1, 2]), np.array([0.0, 7, 0, 7]))))
    assert read_out(view, qtbot, 0.5, 0.9)[1] == "a: 7"
    assert read_out(view, qtbot, 0.5, 0.1)[1] == "a: 0"


def test_the_read_out_names_the_phase(view, qtbot):
    view.show_plot(lines(Series("a", X, X), zones=(Zone("Day", "x", 0, 2), Zone("Night", "x", 2, 4))))
    assert read_out(view, qtbot, 0.75, 0.5)[0] == "Time (h): 3, Night"


def test_show_all_is_offered_while_zoomed_in(view):
    view.show_plot(lines(Series("a", X, X)))
    assert not view.show_all_button.isVisible()
    view.box.scaleBy((0.5, 0.5))
    assert view.show_all_button.isVisible()
    view.show_all_button.click()
    assert view.box.viewRange() == [[0, 1], [0, 1]]


def test_a_click_in_the_legend_hides_a_curve_and_the_axis_closes_in(view, qtbot):
    view.show_plot(lines(Series("small", X, X), Series("large", X, 100 * X)))
    spot = view.legend.visualItemRect(view.legend.item(1)).center()
    qtbot.mouseClick(view.legend.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert view.drawing.y.high < 5


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("y", [[np.nan] * 5, [np.inf] * 5, [0] * 5, [1, np.nan, 1, np.inf, -1], [], [3]])
def test_curves_with_little_to_draw_still_get_an_axis(view, y, log):
    y = np.array(y, dtype=float)
    series = Series("a", X[: len(y)], y, band=(y, y))
    view.show_plot(lines(series, log=log, zones=(Zone("SIL 1", "y", 1e-2, 1e-1),)))
    view.grab()
    assert len(ticks(view.y_axis)) >= 2


def test_a_heat_map_with_uneven_values(view, qtbot):
    z = np.array([[1, 2, 3], [4, np.nan, 6]])
    view.show_plot(HeatMap(Axis("a"), Axis("b"), Axis("c"), np.array([10, 1, 2.0]), np.array([0, 1.0]), z))
    assert read_out(view, qtbot, 0.9, 0.8) == ["a: 10", "b: 1", "c: 4"]
    image = view.canvas.grab().toImage()
    lowest = view.canvas.mapFromScene(view.box.mapViewToScene(QPointF(0.7, 0.1)))
    assert image.pixelColor(lowest).name() == "#440154"


def test_a_tornado_starts_with_its_first_bar_and_keeps_room_for_names(view, qtbot):
    view.show_plot(BarChart(Axis("Elasticity"), tuple(f"p{i}" for i in range(40)), -1 / np.arange(1, 41)))
    assert read_out(view, qtbot, 0.5, 1) == ["p1: -0.5"]
    top, bottom = view.box.viewRange()[1]
    assert top == -0.5
    assert view.box.height() / (bottom - top) >= view.fontMetrics().height()
