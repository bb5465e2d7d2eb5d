"""The choices for a report: what there is to choose from, and the files that they name."""

import io
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relgui.base.errors import ModelError, choose_from
from relgui.model.report_settings import ReportSettings

if TYPE_CHECKING:
    from relgui.reports.documents.parts import Logo, Page

REPORT_FORMATS = {"docx": "Word document", "pdf": "PDF", "tex": "LaTeX paper"}
# The title, and the size in millimetres.
PAPERS = {"a4": ("A4", 210.0, 297.0), "letter": ("US Letter", 215.9, 279.4)}
# What stands under the title, by its field of `ReportSettings`.
DETAILS = {
    "client": "Client", "author": "Author", "document_number": "Document number", "revision": "Revision",
    "date": "Date",
}  # fmt: skip
FILES = ("logo", "template")

_TEXT_WIDTH, _MARGIN = 170, 20  # Millimetres: room for a figure of two columns.
_LOGO_BOX = (60, 18)  # Millimetres.
_LOGO_PIXELS = 1500


def chosen(kept: ReportSettings, **given: Any) -> ReportSettings:
    """The model's choices, with those that are given in their place."""
    changes = {name: value for name, value in given.items() if value is not None}
    for name, value in changes.items():
        if name in ("sections", "scenarios"):
            changes[name] = (value,) if isinstance(value, str) else tuple(value)
        elif name in (*DETAILS, *FILES):
            changes[name] = str(value)
    return replace(kept, **changes)


def files_beside(settings: ReportSettings, folder: Path, format: str) -> dict[str, str]:
    """The files that a model in `folder` names and that this format uses, as `report` takes them."""
    used = FILES if format == "docx" else ("logo",)
    return {name: str(folder / path) for name in used if (path := getattr(settings, name))}


def paper_page(paper: str) -> "Page":
    from relgui.reports.documents.parts import Page

    if (key := paper.strip().lower() or "a4") not in PAPERS:
        raise ModelError(f"there is no paper size '{paper}'. {choose_from(key, PAPERS)}")
    _, width, height = PAPERS[key]
    return Page(width, height, _TEXT_WIDTH, height - 2 * _MARGIN)


def file_bytes(path: str, what: str) -> bytes:
    file = Path(path).expanduser()
    try:
        if file.is_file():
            return file.read_bytes()
        fault = "there is no such file"
    except (OSError, ValueError) as error:
        fault = getattr(error, "strerror", None) or "that is no file's name"
    raise ModelError(f"the report's {what} {path} cannot be read ({fault}). Choose another file, or none.")


def read_logo(path: str) -> "Logo":
    """As a PNG, which every format takes."""
    from PIL import Image, ImageOps

    from relgui.reports.documents.parts import Logo

    content, png = file_bytes(path, "logo"), io.BytesIO()
    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "GIF", "BMP", "TIFF")) as opened:
            image = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise ModelError(
            f"the logo {path} is not an image that can be read. Save it as PNG or JPEG."
        ) from None
    image.thumbnail((_LOGO_PIXELS, _LOGO_PIXELS))
    image.save(png, "PNG", icc_profile=None)
    scale = min(_LOGO_BOX[0] / image.width, _LOGO_BOX[1] / image.height)
    return Logo(png.getvalue(), scale * image.width, scale * image.height)
