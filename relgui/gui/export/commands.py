"""What the window's export, copy and print commands do."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLocale, QMimeData, QRectF, Qt
from PySide6.QtGui import QImage, QPageLayout, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QApplication, QWidget

from relgui.base.errors import RelguiError
from relgui.drawing.scene import fault_tree_scene
from relgui.gui.document import Document
from relgui.gui.export.choices import ask_for_path, export_folder, remember_folder
from relgui.gui.export.dialog import FigureDialog
from relgui.gui.export.folder_dialog import FolderDialog
from relgui.gui.export.jobs import run_job, show_warnings
from relgui.gui.export.style_form import remembered_style
from relgui.gui.widgets.fields import show_error
from relgui.reports import api
from relgui.reports.figures.files import Diagram, Subject, figure_bytes
from relgui.reports.figures.style import MM_PER_INCH
from relgui.reports.file_names import file_stem
from relgui.reports.jobs import with_warnings
from relgui.reports.tables import TABLE_FORMATS, clipboard_html, delimited
from relgui.study.views.plot_data import PlotData, Table

_PRINT_DPI = 600
_PRINT_MARGIN_MM = 12


def export_plot(parent: QWidget | None, document: Document, plot_data: PlotData) -> None:
    _export_figure(parent, document, plot_data.plot, plot_data.title)


def export_diagram(parent: QWidget | None, document: Document) -> None:
    _export_figure(
        parent, document, _shown_diagram(document), "fault tree" if document.as_fault_tree else "diagram"
    )


def export_table(parent: QWidget | None, document: Document, plot_data: PlotData) -> None:
    if path := ask_for_path(parent, document, "table", plot_data.title, TABLE_FORMATS):
        with _waiting(parent, "The table was not exported."):
            api.save_plot_data(plot_data, path)
            document.message.emit(f"Exported {path}")


def export_all(parent: QWidget | None, document: Document) -> None:
    name = document.path.stem if document.path else document.model.title
    dialog = FolderDialog(parent, export_folder(document) / file_stem(f"{name} results"))
    if dialog.exec():
        folder = Path(dialog.folder.text().strip()).expanduser()
        options = {
            "formats": dialog.formats(),
            "scenario": document.scenario,
            **asdict(dialog.form.figure_style()),
        }
        if outcome := run_job(
            parent, partial(api.export, document.model, folder, **options), "The export failed."
        ):
            paths, warnings = outcome
            remember_folder(folder.parent)
            document.message.emit(f"Exported {len(paths)} files into {folder}")
            show_warnings(parent, f"{len(paths)} files were exported, with warnings.", warnings)
    dialog.deleteLater()


def copy_plot(plot_data: PlotData) -> None:
    _copy_figure(plot_data.plot, "plot")


def copy_diagram(document: Document) -> None:
    _copy_figure(_shown_diagram(document), "diagram")


def copy_table(table: Table) -> None:
    """Numbers take the system's decimal mark, which a spreadsheet expects."""
    mark = "," if QLocale.system().decimalPoint() == "," else "."
    content = QMimeData()
    content.setText(delimited(table, "\t", mark))
    content.setHtml(clipboard_html(table, mark))
    QApplication.clipboard().setMimeData(content)


def print_plot(parent: QWidget | None, plot_data: PlotData) -> None:
    _print_figure(parent, plot_data.plot, plot_data.title)


def print_diagram(parent: QWidget | None, document: Document) -> None:
    _print_figure(parent, _shown_diagram(document), document.model.title)


def print_on(printer: QPrinter, subject: Subject, title: str) -> None:
    """At the top of one page, as wide as the page allows."""
    page = printer.pageLayout().paintRect(QPageLayout.Unit.Millimeter)
    style = remembered_style("diagram" if isinstance(subject, Diagram) else "plot")
    grey = style.black_and_white or printer.colorMode() == QPrinter.ColorMode.GrayScale
    style = replace(
        style, width=max(60, page.width() - 2 * _PRINT_MARGIN_MM), height=None, font_size=10, title=title,
        dpi=_PRINT_DPI if page.width() < 300 else 150, black_and_white=grey,
    )  # fmt: skip
    image = QImage.fromData(with_warnings(figure_bytes, subject, style, "png")[0])
    margin = _PRINT_MARGIN_MM / MM_PER_INCH * printer.resolution()
    painter = QPainter()
    if not painter.begin(printer):
        raise RelguiError("the printer did not answer. Check it, or the file to print to.")
    with painter:
        room = QRectF(painter.viewport()).adjusted(margin, margin, -margin, -margin)
        size = image.size().toSizeF().scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
        painter.drawImage(QRectF(room.topLeft(), size), image)


def _shown_diagram(document: Document) -> Diagram:
    """Under the chosen scenario, which can change the counts in a system of blocks."""
    try:
        model = document.model.variant(document.scenario)
        return fault_tree_scene(model) if document.as_fault_tree else model
    except RelguiError:
        return document.model


def _export_figure(parent: QWidget | None, document: Document, subject: Subject, name: str) -> None:
    dialog = FigureDialog(parent, subject)
    try:
        if dialog.exec() and (
            path := ask_for_path(parent, document, dialog.kind, name, dialog.format.formats)
        ):
            failure = f"The {dialog.kind} was not exported."
            job = partial(api.save_figure, subject, path, dialog.form.figure_style())
            if run_job(parent, job, failure, dialog.worker):
                document.message.emit(f"Exported {path}")
    finally:
        dialog.worker.close()
        dialog.deleteLater()


def _copy_figure(subject: Subject, kind: str) -> None:
    """As an image and as SVG, in the style of the last export; the receiving program takes what it can."""
    with _waiting(QApplication.activeWindow(), f"The {kind} was not copied."):
        style = remembered_style(kind)
        png, svg = (with_warnings(figure_bytes, subject, style, format)[0] for format in ("png", "svg"))
        content = QMimeData()
        content.setImageData(QImage.fromData(png))
        content.setData("image/png", png)
        content.setData("image/svg+xml", svg)
        QApplication.clipboard().setMimeData(content)


def _print_figure(parent: QWidget | None, subject: Subject, title: str) -> None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(title)
    printer.setColorMode(QPrinter.ColorMode.Color)
    if QPrintDialog(printer, parent).exec():
        with _waiting(parent, "Nothing was printed."):
            print_on(printer, subject, title)


@contextmanager
def _waiting(parent: QWidget | None, failure: str) -> Iterator[None]:
    """A wait cursor meanwhile, and a message if the work fails."""
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        try:
            yield
        finally:
            QApplication.restoreOverrideCursor()
    except RelguiError as error:
        show_error(parent, failure, error)
