"""Bytes to text and back, for every format: the one place that decodes, and the one that writes."""

import codecs
import contextlib
import gc
import locale
import os
import re
import shutil
import time
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from relgui.base.errors import ModelError, RelguiError, choose_from
from relgui.base.progress import report
from relgui.formats import limits

_RETRY_SECONDS = (0.05, 0.15, 0.4)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED_ENCODING = re.compile(rb"""(?:<\?xml[^>]{0,80}encoding|charset)\s*=\s*["']?([\w-]{3,20})""")
_JAPANESE_WORD = re.compile("[ぁ-ヶー]{2}")
_PLAIN_SPACES = str.maketrans("\xa0\u2009\u202f", "   ", "\u200b\u2060\ufeff")
_END_OF_FILE_MARKS = "\x1a\x00"


@dataclass
class Source:
    """What a reader is given. `page` picks a sheet or a page; `notices` collects what decoding assumed.

    With `transpose`, each column of a matrix holds the rates that leave one state. `time_unit` is
    that of the times which an equipment list gives without one.
    """

    content: bytes
    path: Path | None = None
    page: str | None = None
    encoding: str | None = None
    notices: list[str] = field(default_factory=list)
    pages: list[str] = field(default_factory=list)
    transpose: bool = False
    time_unit: str | None = None

    def text(self) -> str:
        return decode(self.content, self.notices, self.encoding)

    def code(self) -> str:
        """The text without the no-break spaces and invisible signs that a web page adds to copied code."""
        return unicodedata.normalize("NFC", self.text()).translate(_PLAIN_SPACES)

    def choose_page(self, pages: Sequence[str]) -> str:
        """Settle `page`, which may be a name or a number; by default it is the first of `pages`."""
        known = {str(number): page for number, page in enumerate(pages, 1)}
        known |= {page.casefold(): page for page in pages} | {page: page for page in pages}
        wanted = self.page or pages[0]
        if wanted not in known and wanted.casefold() not in known:
            raise ModelError(f"there is no page '{wanted}' with a chain. {choose_from(wanted, pages)}")
        self.pages, self.page = list(pages), known[wanted if wanted in known else wanted.casefold()]
        return self.page


def read_bytes(path: Path) -> bytes:
    try:
        limits.FILE_SIZE.require(path.stat().st_size)
        with path.open("rb") as stream:
            content = stream.read(-1 if path.is_file() else limits.FILE_SIZE.most + 1)  # A pipe has no size.
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", "its name is malformed")
        raise ModelError(f"the file cannot be read ({reason}). Check its name and folder.") from None
    limits.FILE_SIZE.require(len(content))
    return content


def decode(content: bytes, notices: list[str] | None = None, encoding: str | None = None) -> str:
    """Text with plain line ends, from Unicode in any form or from a Windows code page.

    Nothing in a file says which code page it is in, so `notices` is told which one was assumed.
    """
    text = _strictly(content, encoding) if encoding else _unicode(content)
    if text is None:
        text, notice = _from_code_page(content)
        if notices is not None:
            notices.append(notice)
    text = text.lstrip("\ufeff").rstrip(_END_OF_FILE_MARKS)
    if "\x00" in text:
        raise ModelError("this is not a text file. Check that its name ends as its format demands.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _strictly(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except LookupError:
        raise ModelError(f"there is no encoding '{encoding}'. Name one such as utf-8 or cp1251.") from None
    except ValueError:
        raise ModelError(f"the text is not valid {encoding.upper()}. Save the file again as UTF-8.") from None


def _unicode(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return _strictly(content, encoding)
    declared = _DECLARED_ENCODING.search(content[:500])
    for encoding in (_unmarked_unicode(content[:2000]), *([declared[1].decode()] if declared else [])):
        with contextlib.suppress(ValueError, LookupError):
            return content.decode(encoding)
    return None


def _unmarked_unicode(start: bytes) -> str:
    """Digits and punctuation leave zero bytes in UTF-16 and UTF-32, in places that tell them apart."""
    zeros = [start[place::4].count(0) > len(start) / 12 for place in range(4)]
    if zeros[1] and zeros[2]:
        return "utf-32-le" if zeros[3] else "utf-32-be"
    return "utf-16-le" if zeros[1] else "utf-16-be" if zeros[0] else "utf-8"


def _from_code_page(content: bytes) -> tuple[str, str]:
    with contextlib.suppress(ValueError):
        # The second byte of a Japanese letter may be a backslash or a bar, which would break the syntax.
        if _JAPANESE_WORD.search(text := content.decode("cp932")):
            return text, "The file is not Unicode, and was read in the encoding Shift-JIS."
    own = locale.getencoding()
    page = own if own.startswith("cp125") else "cp1252"
    # The few bytes that a page leaves undefined stay distinct, so that two names never become one.
    letters = {0xDC00 + byte: bytes([byte]).decode(page, "ignore") or chr(byte) for byte in range(128, 256)}
    text = content.decode("utf-8", errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text[:100_000]))
    if 2 * strays > len(re.findall(r"[^\x00-\x7f]", text[:100_000])):  # Otherwise it is UTF-8 with a slip.
        text = content.decode("ascii", errors="surrogateescape")
    example = re.search(r"\w{0,20}[\udc80-\udcff][\w\udc80-\udcff]{0,20}", text)
    shown = example[0].translate(letters) if example else ""
    notice = f"The file is not Unicode, and was read as Windows-{page[2:]}."
    return text.translate(letters), f"{notice} If '{shown}' looks wrong, save it as UTF-8."


def encode(text: str) -> bytes:
    """UTF-8, also of the half characters that a clipboard can leave in a text.

    A NUL is replaced, since readers take it for the mark of a file that is not text.
    """
    return text.replace("\x00", "\ufffd").encode("utf-8", errors="backslashreplace")


def report_step(done: int, total: int, activity: str) -> None:
    """Progress through many small steps, so that a small file shows none."""
    if done % 1000 == 999:
        report(min(1, done / total), activity)


@contextlib.contextmanager
def in_bulk() -> Iterator[None]:
    """Pause the collector of cycles, which would search a growing chain again and again, and find none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextlib.contextmanager
def naming(where: object) -> Iterator[None]:
    """Put a file's name, or a place in the file, before the message of an error raised inside."""
    try:
        yield
    except RelguiError as error:
        raise type(error)(f"{where}: {error}") from None


def write_atomically(path: Path, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            path.write_bytes(content)  # A pipe or a device must not be replaced by a file.
        else:
            _replace(path.resolve(), content)
    except OSError as error:
        # Windows denies access to a file that Word or Excel has open, though its mode allows writing.
        in_use = isinstance(error, PermissionError) and path.is_file() and os.access(path, os.W_OK)
        mend = "If another program has it open, close it there. Or choose" if in_use else "Choose"
        raise ModelError(f"{path} cannot be written ({error.strerror}). {mend} another place.") from None


def _patiently(step: Callable[[], object]) -> None:
    """A virus scanner or a file synchroniser may hold a file for a moment."""
    for pause in _RETRY_SECONDS:
        with contextlib.suppress(PermissionError):
            step()
            return
        time.sleep(pause)
    step()


def _replace(target: Path, content: bytes) -> None:
    draft = target.parent / f".{target.name[:50]}.{os.getpid()}.tmp"
    try:
        if target.exists():
            _patiently(lambda: target.open("r+b").close())  # Renaming over a read-only file would succeed.
        with draft.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        _patiently(lambda: draft.replace(target))
    finally:
        draft.unlink(missing_ok=True)
