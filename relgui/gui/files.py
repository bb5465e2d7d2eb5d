"""New, open, import and save, with the questions that keep work from being lost."""

import warnings
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from relgui.base.errors import RelguiError, RelguiWarning
from relgui.base.numbers import typed_value
from relgui.drawing.layout.arrange import place_missing
from relgui.formats.native.model_file import SUFFIX, load, save
from relgui.gui.document import Document
from relgui.gui.settings import settings
from relgui.gui.widgets.fields import ask, commit_typing, message_box, show_error
from relgui.model.elements import System
from relgui.model.model import Model
from relgui.shipped_files import example_paths

MAX_RECENT = 10

_FILTER = f"relgui models (*{SUFFIX});;All files (*)"
_MAX_WARNINGS = 12


def recent_paths() -> list[Path]:
    remembered = settings().value("recent", [], list)
    return [Path(text) for text in remembered] if isinstance(remembered, list) else []


def _remember(path: Path) -> None:
    paths = dict.fromkeys([path.resolve(), *recent_paths()])
    settings().setValue("recent", [str(each) for each in paths][:MAX_RECENT])


def _content(path: Path | None) -> int | None:
    """A fingerprint of the file. Its date would cry wolf after a copy or a checkout."""
    try:
        return hash(path.read_bytes()) if path else None
    except OSError:
        return None


class FileCommands:
    """Each command returns whether it was carried out."""

    def __init__(self, window: QWidget, document: Document) -> None:
        self.window = window
        self.document = document
        self._content_seen: int | None = None

    @property
    def name(self) -> str:
        return self.document.path.name if self.document.path else self.document.model.title or "Untitled"

    def new_diagram(self) -> bool:
        return self.take(Model())

    def new_block_system(self) -> bool:
        return self.take(Model(system=System(fails_while_down=True)))

    def choose_path(self) -> Path | None:
        chosen, _ = QFileDialog.getOpenFileName(self.window, "Open a model", str(self._folder()), _FILTER)
        return Path(chosen) if chosen else None

    def open(self) -> bool:
        return (path := self.choose_path()) is not None and self.open_path(path)

    def open_path(self, path: Path) -> bool:
        """Open a model file, or import any other. An example opens untitled, so it is never overwritten."""
        if path.suffix.lower() not in (SUFFIX, ".json", "") and not path.name.lower().endswith(
            f"{SUFFIX}.txt"
        ):
            return self.import_file(path)
        # Asked first, since saving may change the very file that is to be read.
        if not self.may_discard():
            return False
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", RelguiWarning)
                model = load(path)
        except RelguiError as error:
            show_error(self.window, "The model could not be opened.", str(error), capital=False)
            return False
        is_example = path.resolve() in example_paths().values()
        self.show(model, None if is_example else path.resolve())
        if not is_example:
            _remember(path)
        if notices := [str(each.message) for each in caught if each.category is RelguiWarning]:
            headline = "The model is open, but parts of its file were not understood. Saving drops them."
            message_box(
                self.window, QMessageBox.Icon.Warning, headline, "\n".join(notices[:_MAX_WARNINGS])
            ).exec()
        return True

    def import_file(self, path: Path | None = None) -> bool:
        from relgui.gui.importing.commands import import_file

        return self._take_imported(import_file(self.window, path))

    def import_text(self, text: str) -> bool:
        from relgui.gui.importing.commands import import_text, looks_like_table

        if not looks_like_table(text):
            self.document.message.emit("The clipboard holds neither states nor a table of rates.")
            return False
        return self._take_imported(import_text(self.window, text))

    def take(self, model: Model, unsaved: bool = False) -> bool:
        if not self.may_discard():
            return False
        self.show(model, None, unsaved)
        return True

    def show(self, model: Model, path: Path | None, unsaved: bool = False) -> None:
        """Replace the open model without asking. Unsaved work has not seen the file at its `path`."""
        place_missing(model)
        self._content_seen = None if unsaved else _content(path)
        self.document.replace(model, path, unsaved)

    def apply_variant(self, scenario: str | None, parameters: Mapping[str, str]) -> None:
        """--scenario and --set. The values are an edit, made in the scenario if one is named."""
        try:
            self.document.model.variant(scenario, parameters)
        except RelguiError as error:
            show_error(self.window, "The values from the command line were not applied.", error)
            return
        with self.document.edit("Set parameters") as model:
            values = {model.parameter_name(name): typed_value(text) for name, text in parameters.items()}
            values = {name: model.scope().in_place_of(name, value) for name, value in values.items()}
            (model.scenarios[scenario] if scenario else model.parameters).update(values)
        self.document.set_scenario(scenario)

    def save(self) -> bool:
        commit_typing(self.window)
        path = self.document.path
        if path is None:
            return self.save_as()
        if _content(path) in (None, self._content_seen):
            return self.save_to(path)
        answer = ask(
            self.window,
            f"{path.name} on disk is not the file that this window opened.",
            "It may hold changes made elsewhere, which overwriting would lose.",
            accept="Save as…",
            destroy="Overwrite",
        )
        return self.save_as() if answer == "accept" else answer == "destroy" and self.save_to(path)

    def save_as(self) -> bool:
        commit_typing(self.window)
        dialog = QFileDialog(self.window, "Save the model", str(self._folder()), _FILTER)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(SUFFIX.lstrip("."))
        stem = "".join(sign for sign in self.name.removesuffix(SUFFIX) if sign not in '\\/:*?"<>|')
        dialog.selectFile(stem + SUFFIX)
        return bool(dialog.exec()) and self.save_to(Path(dialog.selectedFiles()[0]))

    def save_to(self, path: Path) -> bool:
        try:
            save(self.document.model, path)
        except RelguiError as error:
            show_error(self.window, "The model was not saved.", str(error), capital=False)
            return False
        self._content_seen = _content(path)
        _remember(path)
        self.document.mark_saved(path)
        self.document.message.emit(f"Saved {path}")
        return True

    def may_discard(self) -> bool:
        """Whether the open model may go: it is saved, or the user lets it."""
        commit_typing(self.window)
        if not self.document.modified:
            return True
        answer = ask(self.window, f"Save the changes to {self.name}?", "", accept="Save", destroy="Discard")
        return self.save() if answer == "accept" else answer == "destroy"

    def _take_imported(self, model: Model | None) -> bool:
        return model is not None and self.take(model, unsaved=True)

    def _folder(self) -> Path:
        known = [path.parent for path in (self.document.path, *recent_paths()) if path]
        return next((folder for folder in known if folder.is_dir()), Path.cwd())
