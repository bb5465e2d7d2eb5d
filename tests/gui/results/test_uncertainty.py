import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from relgui.gui.document import Document
from relgui.gui.panels.parameters import MEANING, UNCERTAINTY, ParametersPanel
from relgui.gui.results.uncertainty import UncertaintyDialog
from tests.models import example, unit


@pytest.fixture
def area(opened):
    return opened(unit(0.001, 0.1))


@pytest.fixture
def panel(qtbot, area):
    qtbot.addWidget(panel := ParametersPanel(area.document))
    panel.show()
    return panel


def type_in(panel, row, text):
    panel.table.cells.setData(panel.table.cells.index(row, UNCERTAINTY), text)


def test_nothing_shows_until_a_distribution_is_typed(area, panel, settle):
    editor, shares = area.sidebar.editor, area.sidebar.add_actions["shares"]
    assert panel.table.isColumnHidden(UNCERTAINTY)
    assert not (editor["band"].isVisible() or shares.isVisible())
    panel.uncertainty_action.trigger()
    assert not panel.table.isColumnHidden(UNCERTAINTY)
    type_in(panel, 0, "x3")
    assert area.document.model.uncertainty == {"lam": "factor(3)"}
    assert panel.table.cells.rows[0][MEANING].text == "± factor(3)"
    assert editor["band"].isVisible() and shares.isVisible()
    editor["band"].click()
    settle()
    low, high = area.current_plot_data().plot.series[0].band
    assert (low[-1], high[-1]) == pytest.approx((1 / 1.03, 1 / (1 + 0.01 / 3)), rel=2e-3)


def test_the_menu_sets_a_distribution_and_a_faulty_one_is_marked(area, panel):
    panel.table.go_to(1, UNCERTAINTY)
    panel.distributions.fill()
    actions = panel.distributions.menu().actions()
    actions[1].trigger()
    assert area.document.model.uncertainty == {"mu": "uniform(0.05, 0.15)"}
    actions[-1].trigger()
    assert not area.document.model.uncertainty
    type_in(panel, 1, "uniform(3)")
    assert "lacks its high" in panel.table.cells.rows[1][UNCERTAINTY].tip


def test_the_dialog_answers_and_follows_the_model(qtbot, area, panel):
    dialog = UncertaintyDialog(area.results, area)

    def says(text):
        qtbot.waitUntil(lambda: not dialog.answer.stale, timeout=60_000)
        return text in dialog.verdict.text()

    try:
        dialog.show()
        dialog.frame.button.click()
        assert panel.uncertainty_action.isChecked()
        type_in(panel, 0, "factor(2)")
        assert says("Steady availability lies between 0.98")
        choice, limit = dialog.question["measure"], dialog.question["limit"]
        choice.setCurrentText("MTTF")
        choice.activated.emit(choice.currentIndex())
        limit.setText("1000 h")
        limit.commit()
        assert says("MTTF ≥ 1000 h is met with 50% confidence")
        type_in(panel, 0, "uniform(0.0002, 0.0012)")
        assert not dialog.export_button.isEnabled()
        assert says("met with 80% confidence")
    finally:
        dialog.close_workers()


def test_no_meaning_is_cut_short_at_any_width(qtbot):
    qtbot.addWidget(panel := ParametersPanel(Document(example("pumping-station-weibull"))))
    panel.show()
    table, style = panel.table, panel.style()
    margin = 2 * (style.pixelMetric(style.PixelMetric.PM_FocusFrameHMargin) + 1)
    for width in range(300, 330):
        panel.resize(width, 330)
        for _ in range(4):  # The scroll bar, the columns and the rows follow each other.
            QApplication.processEvents()
        for row, cells in enumerate(table.cells.rows):
            room = table.visualRect(table.cells.index(row, MEANING)).adjusted(0, 0, -margin, 0)
            needed = table.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, cells[MEANING].text)
            assert needed.height() <= room.height(), (width, row)
