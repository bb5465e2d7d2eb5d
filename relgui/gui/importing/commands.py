"""Import, paste and export, as the main window calls them."""

import html
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QFileDialog, QInputDialog, QLabel, QMessageBox, QWidget

from relgui.base.errors import RelguiError
from relgui.formats import catalog
from relgui.formats.exporting import write_file
from relgui.formats.importer.draft import Draft
from relgui.formats.importing import PageError, apply_values, read_file, read_text
from relgui.formats.tables.row_sums import OrientationError
from relgui.gui.document import Document
from relgui.gui.export.choices import remember_folder
from relgui.gui.importing.frame import READ_AGAIN
from relgui.gui.importing.plant_addition import add_blocks
from relgui.gui.importing.plant_preview import ADD, PlantPreview
from relgui.gui.importing.preview import Preview
from relgui.gui.settings import settings
from relgui.gui.waiting import CancelledError, run_aside, run_here
from relgui.gui.widgets.fields import message_box, sentence, show_error
from relgui.model.kinds import kind_of
from relgui.model.model import Model

Reader = Callable[..., Draft]
"""Takes the choices of how to read: `page`, `transpose` and `time_unit`."""

# Below these sizes the work takes less time than the start of a process.
LONG_BYTES = 50_000
LONG_ARROWS = 3000
_FOLDER = "importing/folder"
_EXPORT_CHOICE = "importing/export_choice"


def looks_like_table(text: str) -> bool:
    """Whether pasted text is meant as cells, or is in a format that its content tells."""
    if catalog.format_in(text) not in (None, catalog.MODEL_FILE):
        return True
    start = text[:2000].strip()
    if start.startswith(("{", "[", "<")):
        return False
    rows = sum(bool(re.search("[,;|]", line)) for line in start.splitlines())
    return "\t" in start or rows > 1 or re.search(r"\bdigraph\b[^\n]*\s*\{", start) is not None


def import_file(parent: QWidget, path: Path | None = None) -> Model | None:
    """The model in a file, after the preview. None if cancelled, refused, or read into `parent.document`."""
    path = Path(path) if path else _ask_for_file(parent)
    if path is None:
        return None
    long = path.is_file() and path.stat().st_size > LONG_BYTES
    model = _import(parent, path.name, partial(read_file, path), long)
    if model:
        model.title = model.title or path.stem
    return model


def import_text(parent: QWidget, text: str) -> Model | None:
    """As `import_file`, for cells from the clipboard."""
    return _import(parent, "the pasted text", partial(read_text, text), len(text) > LONG_BYTES)


def _import(parent: Any, name: str, read: Reader, long: bool) -> Model | None:
    try:
        draft = _read(parent, name, read, long)
        if draft.only_values:
            _take_values(parent, parent.document, draft, name)
            return None
        while (verdict := _preview(parent, draft, name))[0] == READ_AGAIN:
            draft = _read(parent, name, read, long, **verdict[1])
        if verdict[0] == ADD:
            add_blocks(parent, parent.document, draft.model(), name)
            return None
        return (
            run_here(parent, "Building the model", draft.model)
            if len(draft.arrows) > LONG_ARROWS
            else draft.model()
        )
    except RelguiError as error:
        show_error(parent, f"Nothing was imported from {name}.", error)
    except CancelledError:
        pass
    return None


def _read(parent: QWidget, name: str, read: Reader, long: bool, **choices: Any) -> Draft:
    """A matrix that is a generator only if it is read the other way is shown so, with the reason."""
    reason = ""
    while True:
        try:
            draft = (
                run_aside(parent, f"Reading {name}", partial(read, **choices)) if long else read(**choices)
            )
        except PageError as error:
            choices["page"] = _ask_for_page(parent, error)
        except OrientationError as error:
            if reason:
                raise
            reason = sentence(str(error).partition(". ")[0] + ".")
            choices["transpose"] = not choices.get("transpose")
        else:
            draft.notices[:0] = [reason] * bool(reason)
            return draft


def _preview(parent: Any, draft: Draft, name: str) -> tuple[int, dict[str, Any]]:
    """The dialog's result, and the choices with which to read the file again."""
    dialog = (
        Preview(draft, name, parent)
        if kind_of(draft.settings).is_drawn
        else PlantPreview(draft, name, parent, may_add=bool(kind_of(parent.document.model).blocks()))
    )
    answer, choices = dialog.exec(), dialog.choices()
    dialog.deleteLater()
    if answer == QDialog.DialogCode.Rejected:
        raise CancelledError
    return answer, choices


def _ask_for_page(parent: QWidget, error: PageError) -> str:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("Import")
    dialog.setLabelText(f"<qt>{html.escape(sentence(error.reason))}<br><br>Read another page instead?</qt>")
    dialog.setComboBoxItems(error.other_pages)
    for label in dialog.findChildren(QLabel):
        label.setWordWrap(True)
    if not dialog.exec():
        raise CancelledError
    return dialog.textValue()


def _take_values(parent: QWidget, document: Document, draft: Draft, name: str) -> None:
    with document.edit("Import parameter values") as model:
        notices = draft.notices + apply_values(draft.settings, model)
    count = sum(value != "" for value in draft.settings.parameters.values())
    headline = f"{count} parameter {'value was' if count == 1 else 'values were'} read from {name}."
    document.message.emit(headline)
    if notices:
        message_box(parent, QMessageBox.Icon.Information, headline, "\n\n".join(notices)).exec()


def _ask_for_file(parent: QWidget) -> Path | None:
    everything = (*catalog.suffixes(catalog.READABLE), *filter(None, catalog.TOLD_BY_CONTENT))
    filters = [
        _filter("All that can be imported", everything),
        *(_filter(entry.title, entry.suffixes) for entry in catalog.READABLE),
        "All files (*)",
    ]
    name, _ = QFileDialog.getOpenFileName(
        parent, "Import", str(settings().value(_FOLDER, "")), ";;".join(filters)
    )
    if name:
        settings().setValue(_FOLDER, str(Path(name).parent))
        remember_folder(Path(name).parent)  # The report belongs beside the list that it is about.
    return Path(name) if name else None


def _filter(title: str, suffixes: tuple[str, ...]) -> str:
    return f"{title} ({' '.join('*' + suffix for suffix in suffixes)})"


def export_choices() -> dict[str, tuple[str, str | None]]:
    """The suffix and the table behind each entry in the file dialog's list of types."""
    choices: dict[str, tuple[str, str | None]] = {}
    for entry in catalog.WRITABLE:
        suffix = entry.suffixes[0]
        if entry.write_tables:
            for table, layout in catalog.LAYOUTS.items():
                choices[_filter(f"{entry.title}: {layout.title}", (suffix,))] = suffix, table
        elif entry is not catalog.MODEL_FILE:
            choices[_filter(entry.title, (suffix,))] = suffix, None
    return choices


def export_model(parent: QWidget, document: Document) -> None:
    """Ask for a file and a format, write the model under the scenario in view, and say what was left out."""
    if (target := _ask_for_target(parent, document)) is None:
        return
    path, table = target
    model = document.model.variant(document.scenario)
    write = partial(write_file, model, path, table)
    long = not kind_of(model).is_drawn or model.graph.number_of_edges() > LONG_ARROWS
    try:
        notices = run_aside(parent, f"Writing {path.name}", write) if long else write()
    except RelguiError as error:
        show_error(parent, "The model was not exported.", error)
    except CancelledError:
        document.message.emit("The export was cancelled.")
    else:
        if document.scenario:
            notices.insert(0, f"The values are those of the scenario {document.scenario}.")
        document.message.emit(headline := f"The model was exported to {path.name}.")
        if notices:
            message_box(parent, QMessageBox.Icon.Information, headline, "\n\n".join(notices)).exec()


def _ask_for_target(parent: QWidget, document: Document) -> tuple[Path, str | None] | None:
    choices = export_choices()
    last = str(settings().value(_EXPORT_CHOICE, ""))
    folder = document.path.parent if document.path else Path(str(settings().value(_FOLDER, "")))
    dialog = QFileDialog(parent, "Export the model", str(folder), ";;".join(choices))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.filterSelected.connect(lambda choice: dialog.setDefaultSuffix(choices[choice][0]))
    dialog.selectNameFilter(last if last in choices else next(iter(choices)))
    dialog.setDefaultSuffix(choices[dialog.selectedNameFilter()][0])
    dialog.selectFile(document.path.stem if document.path else "model")
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path, choice = Path(dialog.selectedFiles()[0]), dialog.selectedNameFilter()
    settings().setValue(_EXPORT_CHOICE, choice)
    # A typed ending wins over the chosen type.
    has_tables = any(table and suffix == path.suffix.lower() for suffix, table in choices.values())
    return path, choices[choice][1] if has_tables else None
