import pytest
from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtWidgets import QApplication

from relgui.gui.fitting.dialog import show_fitting
from tests.models import example, unit


@pytest.fixture
def dialog(window):
    dialog = show_fitting(window, window.document)
    yield dialog
    dialog.close()


def fitted(qtbot, dialog):
    qtbot.waitUntil(lambda: dialog.data.laws.result is not None, timeout=60_000)
    return dialog.data.laws.result


def test_pasted_lives_are_asked_about_and_put_on_the_selected_arrow(qtbot, window, dialog):
    document, page = window.document, dialog.data
    document.replace(unit())
    document.select(transitions=[document.model.transitions[0].key])
    QApplication.clipboard().setText("Hours\tStatus\n10\t1\n20\t0\n60\t1\n35\t1\n")
    dialog.paste()
    qtbot.waitUntil(lambda: bool(page.prompt.buttons), timeout=60_000)
    assert not dialog.adoption.button.isEnabled()
    page.prompt.buttons[0].click()
    result = fitted(qtbot, dialog)
    assert result.fits["exponential"].mean == pytest.approx(125 / 3)

    page.laws.table.selectRow(list(result.fits).index("weibull"))
    dialog.adoption.button.click()
    assert document.model.transitions[0].time == "weibull(shape_fit, scale_fit)"
    assert document.model.correlations and len(document.model.uncertainty) == 2
    document.undo()
    assert document.model.transitions[0].rate == "lam" and not document.model.fits
    assert dialog.adoption.outcome.text() == ""

    page.choose("failed", "0")
    assert not dialog.adoption.button.isEnabled()  # The last reading's law is no longer on offer.
    assert fitted(qtbot, dialog).fits["exponential"].mean == pytest.approx(125)


def test_the_example_goes_on_the_selected_blocks_and_a_bad_file_clears_it(qtbot, window, dialog, tmp_path):
    window.document.replace(example("two-trains"))
    plant = dialog.adoption.plant
    plant.select(plant.paths_of(["Pump A", "Pump B"]))
    dialog.data.open_example()
    assert fitted(qtbot, dialog).warnings == []
    dialog.adoption.button.click()
    assert [record.sample for record in window.document.model.fits] == ["life", "repair"]

    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(tmp_path / "absent.csv"))])
    dialog.take(dropped)
    assert "absent.csv" in dialog.data.prompt.text.text().lower()
    assert not dialog.adoption.button.isEnabled()


def test_a_handbook_rate_follows_the_typing(qtbot, window, dialog):
    document, page = window.document, dialog.handbook
    document.replace(unit())
    document.select(transitions=[document.model.transitions[0].key])
    dialog.pages.setCurrentWidget(page)
    for name, text in {
        "rate": "0.5/year",
        "error_factor": "3",
        "failures": "7",
        "exposure": "40 years",
    }.items():
        qtbot.keyClicks(page.form[name], text)
    dialog.adoption.button.click()
    assert document.model.transitions[0].rate == "lambda_fit"
    qtbot.keyClicks(page.form["failures"], ".5")
    assert "whole number" in page.answer.text() and not dialog.adoption.button.isEnabled()


def test_the_buttons_stay_where_they_are_when_a_message_appears(dialog):
    bar, places = dialog.adoption, set()
    for message in ("", "The life is now another. " * 20):
        bar.outcome.show_text(message)
        for _ in range(3):
            QApplication.processEvents()
        places.add(bar.button.mapTo(dialog, bar.button.rect().center()).toTuple())
    assert len(places) == 1
