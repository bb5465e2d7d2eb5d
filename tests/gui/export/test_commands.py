import time
from functools import partial

import pytest
from PIL import Image
from PySide6.QtCore import Qt, QTimer
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QApplication, QFileDialog

from relgui.gui.document import Document
from relgui.gui.export import commands, jobs, report_dialog
from relgui.gui.export.dialog import FigureDialog
from relgui.gui.export.style_form import StyleForm, remember_style
from relgui.model.elements import View
from relgui.reports.figures.style import FigureStyle
from relgui.study.views.catalog import plot_data_of
from relgui.study.views.plot_data import Table
from tests.models import unit
from tests.reports.reading import svg_texts


@pytest.fixture
def document():
    return Document(unit())


@pytest.fixture
def plot_data():
    return plot_data_of(unit(), View("Availability", times="0,1"))


@pytest.fixture
def save_as(monkeypatch):
    """Answers the file dialog with a name, and the filter that it offered."""

    def answer(path):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *asked: (str(path), asked[4]))

    return answer


@pytest.fixture
def clipboard():
    yield QApplication.clipboard()
    QApplication.clipboard().clear()


def in_dialog(act):
    QTimer.singleShot(0, lambda: act(QApplication.activeModalWidget()))


def test_enter_and_a_name_export_the_plot_as_set(qtbot, document, plot_data, save_as, tmp_path):
    def choose(dialog):
        dialog.format.setCurrentText("SVG")
        qtbot.keyClicks(dialog.form["title"], "$x_{")
        qtbot.keyClick(dialog.form["title"], Qt.Key.Key_Return)

    in_dialog(choose)
    save_as(tmp_path / "figure 1.2")
    commands.export_plot(None, document, plot_data)
    assert "$x_{" in svg_texts(tmp_path / "figure 1.2.svg")


def test_the_preview_follows_the_size(qtbot, plot_data):
    dialog = FigureDialog(None, plot_data.plot)
    qtbot.addWidget(dialog)
    try:
        dialog.form["size"].activated.emit(
            dialog.form["size"].findText("Slide", Qt.MatchFlag.MatchStartsWith)
        )
        qtbot.waitUntil(lambda: dialog.status.text().startswith("254 × 143 mm"), timeout=60_000)
    finally:
        dialog.worker.close()
    assert dialog.sheet.image.width() / dialog.sheet.image.height() == pytest.approx(254 / 143, rel=0.01)


def test_a_style_is_remembered_without_its_titles(qtbot):
    remember_style("plot", FigureStyle(85, font="serif", title="Old", black_and_white=True))
    form = StyleForm("plot", {"title": ""})
    qtbot.addWidget(form)
    assert form.figure_style() == FigureStyle(85, font="serif", black_and_white=True)
    assert form["size"].currentText().startswith("One column")


def test_a_table_takes_the_format_of_its_name(document, plot_data, save_as, tmp_path):
    save_as(tmp_path / "a.tex")
    commands.export_table(None, document, plot_data)
    assert r"\toprule" in (tmp_path / "a.tex").read_text()


def test_export_all_fills_a_new_folder(document, tmp_path):
    def choose(dialog):
        dialog.folder.setText(str(tmp_path / "all"))
        for format, box in dialog.boxes.items():
            box.setChecked(format == "png")
        dialog.form["width"].setValue(127)
        dialog.form["dpi"].setValue(100)
        dialog.export_button.click()

    in_dialog(choose)
    commands.export_all(None, document)
    assert Image.open(tmp_path / "all" / "01-availability.png").width == 500


def test_a_failed_report_says_why(save_as, tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr(jobs, "show_error", lambda _, headline, error: shown.append(str(error)))
    save_as(tmp_path / "a.docx")
    monkeypatch.setattr(report_dialog.ReportDialog, "exec", lambda _: True)
    report_dialog.write_report(None, Document(unit(failure=-1)))
    assert "negative" in shown[0]
    assert not (tmp_path / "a.docx").exists()


def test_escape_cancels_an_export(qtbot):
    QTimer.singleShot(0, lambda: qtbot.keyClick(QApplication.activeModalWidget(), Qt.Key.Key_Escape))
    assert jobs.run_job(None, partial(time.sleep, 20), "It failed.") is None


def test_figures_are_copied_as_an_image_and_as_svg(document, clipboard):
    commands.copy_diagram(document)
    assert not clipboard.image().isNull()
    assert b">Down</text>" in clipboard.mimeData().data("image/svg+xml").data()


def test_a_table_is_copied_for_a_spreadsheet(clipboard):
    commands.copy_table(Table(("=1+1", "b"), [(1.0, -2.0)]))
    assert clipboard.text() == "'=1+1\tb\n1\t-2\n"
    assert ">=1+1<" in clipboard.mimeData().html()


def test_printing_fills_a_page(plot_data, tmp_path):
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "page.pdf"))
    commands.print_on(printer, plot_data.plot, "Title")
    assert b"/Subtype /Image" in (tmp_path / "page.pdf").read_bytes()
