"""The export dialog. Its preview is the very image that a PNG export would hold."""

from functools import partial

from PySide6.QtCore import QMargins, QPoint, QRect, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QVBoxLayout, QWidget

from relgui.base.errors import RelguiError
from relgui.gui.export.choices import FormatChoice
from relgui.gui.export.style_form import StyleForm, remember_style
from relgui.gui.widgets.fields import plain_label, sentence
from relgui.gui.widgets.room import resize_within_screen
from relgui.gui.worker import Worker
from relgui.reports.figures.files import Diagram, Subject
from relgui.reports.figures.style import DIAGRAM_FORMATS, FIGURE_FORMATS, MM_PER_INCH
from relgui.reports.jobs import Preview, preview

_TYPING_PAUSE_MILLISECONDS = 150
_PREVIEW_PIXELS = 1800


class FigureDialog(QDialog):
    """Enter accepts the settings of last time. The owner closes `worker`, which it may use for the export."""

    def __init__(self, parent: QWidget | None, subject: Subject) -> None:
        super().__init__(parent)
        self.subject = subject
        self.kind = "diagram" if isinstance(subject, Diagram) else "plot"
        self.setWindowTitle(f"Export {self.kind}")
        self.worker = Worker(self)
        self.format = FormatChoice(self.kind, DIAGRAM_FORMATS if self.kind == "diagram" else FIGURE_FORMATS)
        self.form = StyleForm(self.kind, _title_placeholders(subject), ("&Format", self.format))
        self.sheet = _Sheet()
        self.status = plain_label("Drawing the preview…", wrap=True)
        self._timer = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MILLISECONDS)
        self._timer.timeout.connect(self._refresh)
        self.form.edited.connect(lambda: self._timer.start())
        self.form.edited.connect(self.sheet.fade)
        self._lay_out()
        self._refresh()

    def done(self, result: int) -> None:
        self._timer.stop()
        if result:
            remember_style(self.kind, self.form.figure_style())
            self.format.remember()
        super().done(result)

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        export = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        top, bottom = QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.form, 0, Qt.AlignmentFlag.AlignTop)
        top.addWidget(self.sheet, 1)
        bottom.addWidget(self.status, 1)
        bottom.addWidget(buttons)
        layout = QVBoxLayout(self)
        layout.addLayout(top, 1)
        layout.addLayout(bottom)
        export.setDefault(True)  # Only once it is in the dialog, or Enter would cancel.
        self.format.setFocus()
        resize_within_screen(self, 1000, 560)

    def _refresh(self) -> None:
        job = partial(preview, self.subject, self.form.figure_style(), _PREVIEW_PIXELS)
        self.worker.submit(job, self._show_preview, self._show_fault)

    def _show_preview(self, result: Preview) -> None:
        image = QImage.fromData(result.png)
        self.sheet.show_image(image)
        self.form.offer_fonts(result.fonts)
        width, height = (pixels / result.dpi for pixels in (image.width(), image.height()))
        size = f"{width * MM_PER_INCH:.0f} × {height * MM_PER_INCH:.0f} mm."
        self.status.setText(" ".join([size, *map(sentence, result.warnings)]))

    def _show_fault(self, error: RelguiError) -> None:
        self.sheet.show_image(QImage())
        self.status.setText(sentence(str(error)))


class _Sheet(QWidget):
    """The figure as a sheet of paper, as large as fits."""

    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self.stale = False
        self.setMinimumSize(360, 260)

    def show_image(self, image: QImage) -> None:
        self.image, self.stale = image, False
        self.update()

    def fade(self) -> None:
        self.stale = True
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().color(QPalette.ColorRole.Mid))
            if self.image.isNull():
                return
            room = (self.size().shrunkBy(QMargins(14, 14, 14, 14))) * self.devicePixelRatioF()
            image = self.image.scaled(
                room, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            )
            image.setDevicePixelRatio(self.devicePixelRatioF())
            sheet = QRect(QPoint(), image.deviceIndependentSize().toSize())
            sheet.moveCenter(self.rect().center())
            painter.setOpacity(0.6 if self.stale else 1)
            painter.drawImage(sheet.topLeft(), image)


def _title_placeholders(subject: Subject) -> dict[str, str]:
    if isinstance(subject, Diagram):
        return {"title": "None"}
    return {"title": "None", "x_title": subject.x.label, "y_title": subject.y.label or "None"}
