"""The empty Word document that a report is written into: the user's template, or one in relgui's styles."""

import io
import zipfile
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.exceptions import OpcError
from docx.shared import Mm, Pt, RGBColor

from relgui.base.errors import ModelError
from relgui.reports.documents.choices import paper_page
from relgui.reports.documents.parts import HEADINGS, TEXT_STYLES, Page, Report
from relgui.reports.documents.writers.word_elements import element

STYLE_NAMES = {
    "title": "Title", "subtitle": "Subtitle", "section": "Heading 1", "subsection": "Heading 2",
    "body": "Normal", "item": "List Bullet", "caption": "Caption", "footer": "Footer",
    "contents": "TOC Heading", "entry": "toc 1", "subentry": "toc 2",
    "answer": "Report Summary", "note": "Report Note", "detail": "Report Detail", "cell": "Report Table",
}  # fmt: skip

_FONT = "Arial"
_INDENT = Pt(14)
_LEAST_TEXT = 100  # Millimetres, across and down.
_LARGEST_TEMPLATE = 200_000_000  # Bytes, unpacked.
_SIDES = ("left_margin", "right_margin", "top_margin", "bottom_margin")


def read_template(content: bytes, name: str, paper: Page | None) -> tuple[bytes, Page]:
    """The template as a document without its text, and its page. `paper` takes the place of its own size."""
    try:
        document: Any = docx.Document(io.BytesIO(_as_document(content)))
        section, body = document.sections[-1], document.element.body
    except (zipfile.BadZipFile, OpcError, KeyError, IndexError, ValueError, SyntaxError, RuntimeError):
        raise ModelError(
            f"the template {name} is not a Word file that can be read. Save it from Word as .docx or .dotx."
        ) from None
    # The last section may only inherit its header and footer from those that are about to go.
    for earlier in reversed(document.sections[:-1]):
        own = {(each.tag, each.type_) for each in _references(section)}
        for reference in _references(earlier):
            if (reference.tag, reference.type_) not in own:
                section._sectPr.insert(0, reference)
    body.clear_content()
    if paper or not (section.page_width and section.page_height):
        size = paper or paper_page("")
        section.page_width, section.page_height = Mm(size.width), Mm(size.height)
    for side in _SIDES:
        if getattr(section, side) is None:
            setattr(section, side, Mm(paper_page("").margin))
    left, right, top, bottom = (abs(getattr(section, side).mm) for side in _SIDES)
    width, height = section.page_width.mm, section.page_height.mm
    page = Page(width, height, width - left - right, height - top - bottom)
    if min(page.text_width, page.text_height) < _LEAST_TEXT:
        raise ModelError(
            f"the template {name} leaves under {_LEAST_TEXT} mm for the text. Narrow its margins."
        )
    file = io.BytesIO()
    document.save(file)
    return file.getvalue(), page


def empty_document(report: Report) -> Any:
    """It has every style of STYLE_NAMES. Word saves only those in use, so a template may lack some."""
    document, page = docx.Document(io.BytesIO(report.template) if report.template else None), report.page
    for role, name in STYLE_NAMES.items():
        if name not in document.styles:
            _add_style(document, role)
        elif report.template:
            continue
        _set_look(document.styles[name], role, is_own=not report.template)
    if not report.template:
        section = document.sections[0]
        section.page_width, section.page_height = Mm(page.width), Mm(page.height)
        section.left_margin = section.right_margin = Mm(page.margin)
        section.top_margin = section.bottom_margin = Mm((page.height - page.text_height) / 2)
    return document


def has_own_numbers(style: Any) -> bool:
    """Whether Word puts a number or a bullet before each paragraph of this style."""
    return bool(style.element.xpath("w:pPr/w:numPr/w:numId[@w:val != '0']"))


def _references(section: Any) -> list[Any]:
    return section._sectPr.xpath("w:headerReference | w:footerReference")


def _as_document(content: bytes) -> bytes:
    """A .dotx differs from a .docx only in the type that it declares."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        if sum(entry.file_size for entry in old.infolist()) > _LARGEST_TEMPLATE:
            raise ValueError
        for name in old.namelist():
            part = old.read(name)
            is_index = name == "[Content_Types].xml"
            new.writestr(name, part.replace(b"ml.template.main", b"ml.document.main") if is_index else part)
    return file.getvalue()


def _add_style(document: Any, role: str) -> None:
    name = STYLE_NAMES[role]
    style = document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=not name.startswith("Report"))
    if role != "body":
        style.base_style = document.styles.default(WD_STYLE_TYPE.PARAGRAPH)
    layout = style.paragraph_format
    layout.alignment, layout.first_line_indent = 0, -_INDENT if role == "item" else 0
    layout.left_indent = _INDENT if role in ("item", "subentry") else 0
    if role in HEADINGS:
        layout.keep_with_next = True
        style.element.pPr.append(element("w:outlineLvl", val=str(HEADINGS.index(role))))


def _set_look(style: Any, role: str, is_own: bool) -> None:
    """In a user's template the style keeps the font and the colour of the text there."""
    look = TEXT_STYLES[role]
    # The theme fonts, letter spacing and rules of python-docx's template would win over ours.
    for setting in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing"):
        setting.getparent().remove(setting)
    style.font.bold = look.bold or role == "entry"
    if is_own or role not in ("answer", "item", "detail"):
        style.font.size = Pt(look.size)
    if is_own:
        style.font.name, style.font.color.rgb = _FONT, RGBColor.from_string(look.colour[1:])
    spacing = style.paragraph_format
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(look.before), Pt(look.after), 1.1
