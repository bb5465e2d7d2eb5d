"""A copy of unsaved work, kept on disk so that the next start can offer it after a crash."""

import contextlib
import json
import time
import uuid
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from relgui.base.errors import ModelError
from relgui.formats.native.model_file import model_text, parse_model
from relgui.formats.text import write_atomically
from relgui.gui.document import Document
from relgui.gui.settings import home
from relgui.model.model import Model

_DELAY_MILLISECONDS = 250
# Writing may take at most this share of the time, however large the model is.
_SHARE_OF_TIME = 0.05


def _folder() -> Path:
    return home() / "recovery"


def _lock_for(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Only the death of its process frees a lock, never its age.
    return lock


class Autosave(QObject):
    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._copy = _folder() / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_for(self._copy)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self.write)
        document.changed.connect(self._schedule)
        document.saved.connect(self.discard)

    def write(self) -> bool:
        """Bring the copy up to date now, and say whether that worked."""
        document, started = self._document, time.monotonic()
        if not document.modified:
            self.discard()
            return True
        content = {"path": document.path and str(document.path), "model": model_text(document.model)}
        try:
            _folder().mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_atomically(self._copy, json.dumps(content).encode())
        except (OSError, ModelError):
            document.message.emit(f"No recovery copy can be kept in {_folder()}. Save often.")
            return False
        spent = 1000 * (time.monotonic() - started)
        self._timer.setInterval(max(_DELAY_MILLISECONDS, int(spent / _SHARE_OF_TIME)))
        return True

    def discard(self) -> None:
        self._timer.stop()
        with contextlib.suppress(OSError):
            self._copy.unlink(missing_ok=True)
        self._lock.unlock()

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()


@dataclass
class Orphan:
    """Unsaved work whose window is gone. It stays locked until it is discarded or released."""

    model: Model
    path: Path | None
    written: datetime
    copy: Path
    lock: QLockFile

    def discard(self) -> None:
        self.copy.unlink(missing_ok=True)
        self.release()

    def release(self) -> None:
        self.lock.unlock()


def orphans() -> list[Orphan]:
    """The copies that no running window owns, newest first."""
    found = []
    for copy in _folder().glob("*.json"):
        lock = _lock_for(copy)
        if not lock.tryLock(0):
            continue
        try:
            content = json.loads(copy.read_bytes())
            model, _ = parse_model(content["model"])
            path = Path(content["path"]) if content["path"] else None
            found.append(Orphan(model, path, datetime.fromtimestamp(copy.stat().st_mtime), copy, lock))
        except (OSError, ValueError, KeyError, TypeError):
            lock.unlock()  # Perhaps a later version's; it stays for that version to offer.
    return sorted(found, key=lambda orphan: orphan.written, reverse=True)
