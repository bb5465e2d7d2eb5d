"""XML without entities or outside files, and with plain tag names."""

import re
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from relgui.base.errors import ModelError
from relgui.formats import limits

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class _Builder(TreeBuilder):
    """Drops namespaces, which differ between versions of one program, and limits the depth."""

    depth = 0

    def start(self, tag: str, attributes: dict[str, str]) -> Element:  # type: ignore[override]
        self.depth += 1
        limits.NESTING.require(self.depth)
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str) -> Element:
        self.depth -= 1
        return super().end(tag.rpartition("}")[2])


def parse_xml(text: str) -> Element:
    parser = DefusedXMLParser(target=_Builder())
    try:
        parser.feed(xml_safe(text.strip()))
        return parser.close()
    except ParseError as error:
        raise ModelError(
            f"this is not valid XML ({error}). Save it again from the program that made it."
        ) from None
    except DefusedXmlException:
        raise ModelError(
            "the file declares XML entities, which are never expanded. Remove its DOCTYPE."
        ) from None


def xml_safe(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def number_in(element: Element | None, key: str) -> float:
    """A coordinate, which is 0 where it is left out."""
    text = element.get(key, "0") if element is not None else "0"
    try:
        if abs(number := float(text)) < 1e9:
            return number
    except ValueError:
        pass
    raise ModelError(f"'{text[:30]}' is no coordinate. Save the drawing again from the program that made it.")
