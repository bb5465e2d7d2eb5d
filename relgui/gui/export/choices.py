"""Asking for formats and file names. The last answers are offered again."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QFileDialog, QMessageBox, QWidget

from relgui.gui.document import Document
from relgui.gui.settings import settings
from relgui.gui.widgets.fields import message_box
from relgui.reports.file_names import file_stem


class FormatChoice(QComboBox):
    def __init__(self, kind: str, formats: Mapping[str, str]) -> None:
        super().__init__()
        self.kind = kind
        self.formats = formats
        for format, title in formats.items():
            self.addItem(title, format)
        self.setCurrentIndex(self.findData(last_format(kind, formats)))

    def remember(self) -> None:
        settings().setValue(f"export/{self.kind} format", self.currentData())


def last_format(kind: str, formats: Mapping[str, str]) -> str:
    last = str(settings().value(f"export/{kind} format"))
    return last if last in formats else next(iter(formats))


def export_folder(document: Document) -> Path:
    last = Path(str(settings().value("export/folder", "")))
    if last.is_absolute() and last.is_dir():
        return last
    return document.path.parent if document.path else Path.cwd()


def remember_folder(folder: Path) -> None:
    settings().setValue("export/folder", str(folder.resolve()))


def ask_for_path(
    parent: QWidget | None, document: Document, kind: str, name: str, formats: Mapping[str, str]
) -> Path | None:
    """A file to write the `kind` of thing to. Its ending is one of `formats`: as typed, or else as chosen."""
    filters = {f"{title} (*.{format})": format for format, title in formats.items()}
    format = last_format(kind, formats)
    model_name = document.path.stem if document.path else document.model.title
    # With no ending in the offered name, the chosen filter decides, on every platform.
    offered = export_folder(document) / file_stem(f"{model_name} {name}")
    text, chosen = QFileDialog.getSaveFileName(
        parent, f"Export {kind}", str(offered), ";;".join(filters), f"{formats[format]} (*.{format})"
    )
    if not text:
        return None
    path = Path(text)
    if path.suffix.lower().lstrip(".") not in formats:
        path = path.with_name(f"{path.name}.{filters.get(chosen, format)}")
        if path.exists() and not may_replace(parent, f"{path.name} exists already."):
            return None
    remember_folder(path.parent)
    settings().setValue(f"export/{kind} format", path.suffix.lower().lstrip("."))
    return path


def may_replace(parent: QWidget | None, headline: str) -> bool:
    box = message_box(parent, QMessageBox.Icon.Question, headline)
    replace = box.addButton("Replace", QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    return box.clickedButton() is replace
