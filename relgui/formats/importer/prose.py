r"""The values that a paper's sentences give to the symbols of its matrix: "where $\mu = 2$ per day"."""

import re
from collections.abc import Iterable

from relgui.formats.graphs.markup import without_latex
from relgui.formats.importer.raw_model import RawParameter
from relgui.formats.importer.values import unit_suffix
from relgui.model.expressions.names import NAME_PATTERN, RESERVED, name_key

_NUMBER = r"\d++(?:[.,]\d++)*+(?:[eE][+-]?\d++)?"
_POWER = r"(?:\^\(?[-−]?\d++\)?|[⁻⁰-⁹¹²³]++)?"
_DEFINITION = re.compile(
    rf"(?<![\w^+*/-])(?<![+*/-] )((?:{NAME_PATTERN}+ *+= *+){{1,20}})"
    rf"({_NUMBER}{_POWER}(?: *+[*×x/] *+{_NUMBER}{_POWER})?)(?=([^;,=\n]{{0,40}}))"
)
_MOST_UNIT_WORDS = 4


def values_in_prose(text: str, cells: Iterable[str]) -> list[RawParameter]:
    """A number counts only if a unit, a word or the sentence's end follows it, and not more of a formula."""
    symbols = {
        name_key(name) for cell in set(cells) for name in re.findall(NAME_PATTERN, without_latex(cell))
    }
    plain = without_latex(re.sub(r"\\\\|\\end", "\n", text).replace("&", "").replace("~", " "))
    values = []
    for names, number, rest in _DEFINITION.findall(plain):
        words = rest.split()
        starts = (" ".join(words[:count]).rstrip(".") for count in range(_MOST_UNIT_WORDS, 0, -1))
        unit = next((start for start in starts if start != "a" and unit_suffix(start)), "")
        if unit or not words or re.match(r"\.|(?:and|or|is|are|in|for|with|the|which|while|so)$", words[0]):
            values += [
                RawParameter("the text beside the matrix", name, number, unit)
                for name in names.replace("=", " ").split()
                if name_key(name) in symbols and name not in RESERVED
            ]
    return values
