import pytest

import relgui
from relgui.gui.document import Document
from relgui.gui.export.report_dialog import ReportDialog
from relgui.gui.results.live_results import Simulation
from relgui.model.elements import View
from tests.models import example, unit


@pytest.fixture
def opened(qtbot):
    def open_for(document, simulation=None):
        dialog = ReportDialog(None, document, simulation)
        qtbot.addWidget(dialog)
        return dialog

    return open_for


@pytest.mark.parametrize("model", [unit, lambda: example("every-key-report")])
def test_looking_at_the_dialog_changes_nothing(opened, model):
    document = Document(model())
    opened(document).accept()
    assert document.model.snapshot() == model().snapshot()


def test_what_is_typed_is_kept_even_on_closing_and_is_one_step_to_undo(opened, qtbot):
    document = Document(unit())
    dialog = opened(document)
    qtbot.keyClicks(dialog.pages["client"], "Water works")
    qtbot.keyClicks(dialog.texts["conclusions"], "Fine")
    qtbot.keyClicks(dialog.sources["lam"], "Records")
    qtbot.keyClicks(dialog.contents["availability_target"], "0.99")
    dialog.sections.boxes["derivation"].click()
    dialog.reject()
    model = document.model
    assert (model.report.client, model.report.conclusions) == ("Water works", "Fine")
    assert (model.parameter_sources, model.availability_target) == ({"lam": "Records"}, 0.99)
    assert {"derivation", "summary"} <= set(model.report.sections)
    document.undo()
    assert document.model.report == relgui.ReportSettings()


def test_the_windows_simulation_is_offered(opened):
    model = unit()
    model.views = (View("Start"),)
    settings = opened(Document(model), Simulation("2%", 7)).settings()
    assert (settings.precision, settings.seed, settings.simulated_plot) == ("2%", 7, "Start")
    assert "simulation" in settings.sections


def test_a_paper_has_its_derivation_ticked(opened):
    dialog = opened(Document(unit()))
    dialog.format.setCurrentIndex(dialog.format.findData("tex"))
    assert "derivation" in dialog.sections.value()
    assert dialog.settings().sections == ()
