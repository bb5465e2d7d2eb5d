"""The dialog that exports every saved plot and table into a folder."""

from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QGridLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from relgui.gui.export.style_form import StyleForm, remember_style
from relgui.gui.settings import settings
from relgui.gui.widgets.fields import plain_label
from relgui.reports.api import DEFAULT_FORMATS, PLOT_FORMATS


class FolderDialog(QDialog):
    def __init__(self, parent: QWidget | None, folder: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export all plots and tables")
        self.folder = QLineEdit(str(folder))
        last = str(settings().value("export/folder formats", ",".join(DEFAULT_FORMATS))).split(",")
        self.boxes = {name: QCheckBox(title) for name, title in PLOT_FORMATS.items()}
        for name, box in self.boxes.items():
            box.setChecked(name in last)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.export_button = buttons.addButton("Export", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        browse = QPushButton("Browse…", autoDefault=False)
        browse.clicked.connect(self._browse)
        self.form = StyleForm("plot", {}, ("Folder", self.folder, browse), ("Formats", self._format_boxes()))
        layout = QVBoxLayout(self)
        layout.addWidget(self.form)
        layout.addWidget(plain_label("Files of the same names in the folder are replaced.", muted=True))
        layout.addWidget(buttons)
        self.export_button.setDefault(True)
        self.folder.textChanged.connect(self._enable_export)
        self.folder.setFocus()
        self.setMinimumWidth(560)

    def formats(self) -> list[str]:
        return [name for name, box in self.boxes.items() if box.isChecked()]

    def accept(self) -> None:
        remember_style("plot", self.form.figure_style())
        settings().setValue("export/folder formats", ",".join(self.formats()))
        super().accept()

    def _format_boxes(self) -> QWidget:
        widget = QWidget()
        grid = QGridLayout(widget)
        grid.setContentsMargins(0, 0, 0, 0)
        for number, box in enumerate(self.boxes.values()):
            grid.addWidget(box, *divmod(number, 3))
            box.toggled.connect(self._enable_export)
        return widget

    def _browse(self) -> None:
        if chosen := QFileDialog.getExistingDirectory(self, "Export into", self.folder.text()):
            self.folder.setText(chosen)

    def _enable_export(self) -> None:
        self.export_button.setEnabled(bool(self.formats() and self.folder.text().strip()))
