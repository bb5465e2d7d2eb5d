"""What Word has and python-docx lacks: fields, bookmarks and vector pictures."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn

_SVG_EXTENSION = "{96DAC541-7B7A-43D3-8B79-37D633B846F1}"
_SVG_NAMESPACE = "http://schemas.microsoft.com/office/drawing/2016/SVG/main"
_CHOICE_NAMESPACES = (
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml"'
)
# Those that the schema puts after w:updateFields.
_LATER_SETTINGS = (
    "hdrShapeDefaults footnotePr endnotePr compat docVars rsids mathPr attachedSchema themeFontLang "
    "clrSchemeMapping doNotIncludeSubdocsInStats doNotAutoCompressPictures forceUpgrade captions "
    "readModeInkLockDown smartTagType schemaLibrary shapeDefaults doNotEmbedSmartTags decimalSymbol "
    "listSeparator"
)


def element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def begin_field(paragraph: Any, instruction: str) -> None:
    """What follows, up to `end_field`, is the field's result as it was last worked out."""
    code = element("w:instrText")
    code.text = f" {instruction} "
    code.set(qn("xml:space"), "preserve")
    for content in (
        element("w:fldChar", fldCharType="begin"),
        code,
        element("w:fldChar", fldCharType="separate"),
    ):
        paragraph.add_run()._r.append(content)


def end_field(paragraph: Any) -> None:
    paragraph.add_run()._r.append(element("w:fldChar", fldCharType="end"))


@contextmanager
def only_for_word(paragraph: Any) -> Iterator[None]:
    """The runs that are added meanwhile are passed over by other programs, and by Word before 2013."""
    known = len(paragraph.runs)
    yield
    for run in paragraph.runs[known:]:
        choice = '<mc:Choice Requires="w15"/><mc:Fallback/>'
        alternatives = parse_xml(f"<mc:AlternateContent {_CHOICE_NAMESPACES}>{choice}</mc:AlternateContent>")
        alternatives[0].extend(list(run._r))
        run._r.append(alternatives)


def add_field(paragraph: Any, instruction: str, result: str) -> None:
    begin_field(paragraph, instruction)
    paragraph.add_run(result)
    end_field(paragraph)


@contextmanager
def bookmarked(paragraph: Any, name: str, number: int) -> Iterator[None]:
    paragraph._p.append(element("w:bookmarkStart", id=str(number), name=name))
    yield
    paragraph._p.append(element("w:bookmarkEnd", id=str(number)))


def update_fields_on_opening(document: Any) -> None:
    """Only Word knows on which page a heading falls."""
    settings, update = document.settings.element, element("w:updateFields", val="true")
    for old in settings.findall(qn("w:updateFields")):
        settings.remove(old)
    later = (each for each in settings if str(each.tag).partition("}")[2] in _LATER_SETTINGS.split())
    if (successor := next(later, None)) is None:
        settings.append(update)
    else:
        successor.addprevious(update)


def add_vector(document: Any, shape: Any, svg: bytes) -> None:
    """Word 2016 and later show the SVG in place of the shape's image, which stays for older programs."""
    package = document.part.package
    part = Part(package.next_partname("/word/media/figure%d.svg"), "image/svg+xml", svg, package)
    relation = document.part.relate_to(part, RELATIONSHIP_TYPE.IMAGE)
    blip = f'<asvg:svgBlip xmlns:asvg="{_SVG_NAMESPACE}" r:embed="{relation}"/>'
    extension = f'<a:extLst {nsdecls("a", "r")}><a:ext uri="{_SVG_EXTENSION}">{blip}</a:ext></a:extLst>'
    shape._inline.xpath(".//a:blip")[0].append(parse_xml(extension))
