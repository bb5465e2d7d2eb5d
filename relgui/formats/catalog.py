"""The table of formats. Menus, help and messages all read it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from relgui.base.errors import ModelError, choose_from
from relgui.formats import features as has
from relgui.formats.checkers import drn, explicit, matlab, matrix_market, prism
from relgui.formats.graphs import dot, drawio, graphml, mermaid
from relgui.formats.importer.draft import Draft
from relgui.formats.listings import code, latex
from relgui.formats.native import model_file
from relgui.formats.plants import psa_reading, psa_writing
from relgui.formats.tables import delimited, workbook, writing
from relgui.formats.text import Source
from relgui.model.model import Model

Tables = dict[str, writing.Cells]


@dataclass(frozen=True)
class Format:
    """`signature` finds the format in the start of a file whose name does not tell.

    A `numeric` format is written from the chain, so it takes a system of blocks of any size.
    One `of_blocks` holds the blocks themselves.
    Formats of tables have `write_tables`, and a Layout says which tables.
    """

    title: str
    suffixes: tuple[str, ...]
    read: Callable[[Source], Draft] | None = None
    write: Callable[[Model], bytes] | None = None
    write_tables: Callable[[Tables], bytes] | None = None
    signature: str = ""
    lacks: tuple[has.Feature, ...] = ()
    numeric: bool = False
    of_blocks: bool = False

    @property
    def writable(self) -> bool:
        return bool(self.write or self.write_tables)


@dataclass(frozen=True)
class Layout:
    title: str
    tables: Callable[[Model], Tables]
    lacks: tuple[has.Feature, ...] = ()


def _read_model_file(source: Source) -> Draft:
    model, notices = model_file.parse_model(source.text())
    draft = Draft.of(model)
    draft.form, draft.notices = "a relgui model", notices
    draft.add_missing_parameters()
    return draft


_NO_CHECKER_HAS = (
    *has.NOT_CONSTANT,
    has.SPREAD_START,
    has.SCENARIOS,
    *has.FOR_MEASURES,
    has.LAYOUT,
    has.TEXTS,
)
_NO_MATRIX_HAS = (*has.NOT_CONSTANT, has.PARAMETERS, has.SCENARIOS, has.KINDS, has.COSTS)
_NO_GENERATOR_HAS = (
    *_NO_MATRIX_HAS,
    *has.FOR_MEASURES,
    has.PROFIT,
    has.CAPACITIES,
    has.MISSION_TIME,
    has.LAYOUT,
    has.TEXTS,
)
_NO_FAULT_TREE_HAS = (
    *has.NOT_CONSTANT,
    has.PARAMETERS,
    has.SCENARIOS,
    *has.FOR_MEASURES,
    has.PROFIT,
    has.MISSION_TIME,
    has.TEXTS,
)

# fmt: off
MODEL_FILE = Format("relgui model", (model_file.SUFFIX,), _read_model_file, model_file.model_bytes,
                    signature=r"\A\s*\{")
WORKBOOK = Format("Excel workbook", (".xlsx", ".xlsm"), workbook.read, write_tables=workbook.write)
CSV = Format("CSV", (".csv",), delimited.read, write_tables=partial(delimited.write, separator=","))
LISTINGS = (
    Format("Matrix or table in LaTeX", (".tex",), latex.read, signature=latex.SIGNATURE),
    Format("Matrix in MATLAB, NumPy or R", (".m", ".py", ".r"), code.read, signature=code.SIGNATURE),
)
FORMATS = (
    MODEL_FILE,
    WORKBOOK,
    CSV,
    Format("TSV", (".tsv", ".tab"), delimited.read, write_tables=partial(delimited.write, separator="\t")),
    Format("Graphviz DOT", (".dot", ".gv"), dot.read, dot.write, signature=r"^ *(?:strict +)?digraph\b"),
    Format("GraphML", (".graphml",), graphml.read, graphml.write, signature="<graphml"),
    Format("draw.io", (".drawio", ".svg", ".png"), drawio.read, signature="<mxfile|<mxGraphModel"),
    Format("Mermaid", (".mmd", ".mermaid"), mermaid.read, signature=mermaid.SIGNATURE),
    Format("PRISM or Storm explicit files", (".tra", ".pexp"), explicit.read,
           signature=r"\A(?:# Transitions \(|ctmc\n\d)"),
    Format("Storm DRN", (".drn",), drn.read, drn.write, signature="^@type:",
           lacks=(*_NO_CHECKER_HAS, has.PARAMETERS), numeric=True),
    Format("Open-PSA fault tree", (".xml", ".opsa"), psa_reading.read, psa_writing.write,
           signature="<opsa-mef", lacks=_NO_FAULT_TREE_HAS, of_blocks=True),
    *LISTINGS,
    Format("PRISM language", (".prism", ".sm"), write=prism.write,
           lacks=(*_NO_CHECKER_HAS, has.KINDS, has.MISSION_TIME)),
    Format("Matrix Market", (".mtx",), write=matrix_market.write, lacks=_NO_GENERATOR_HAS, numeric=True),
    Format("MATLAB", (".mat",), write=matlab.write, lacks=_NO_GENERATOR_HAS, numeric=True),
)
LAYOUTS = {
    "list": Layout("transition list", writing.list_tables),
    "matrix": Layout("rate matrix", writing.matrix_tables, (*_NO_MATRIX_HAS, has.DETECTED)),
    "parameters": Layout("parameter values", writing.parameter_tables),
}
# fmt: on
READABLE = tuple(entry for entry in FORMATS if entry.read)
WRITABLE = tuple(entry for entry in FORMATS if entry.writable)
TOLD_BY_CONTENT = (".txt", ".xml", ".dat", ".json", ".md", "")
_MAY_HOLD_A_LISTING = (
    ".csv",
    ".tsv",
    ".tra",
)  # Pasted into an editor and saved; or PRISM's layout for MATLAB.
_HEADER = re.compile(r".*\b(?:from[,;\t]to|setting[,;\t]value)\b", re.IGNORECASE)  # Its cells may quote code.
_SHARPE = re.compile(r"^[ \t]*+markov +\w+[^,;\t\n]*+$.*^[ \t]*+end\b", re.MULTILINE | re.DOTALL)
_SEARCHED = 20_000

_MENDS = {
    (".xls", ".xlsb", ".ods", ".numbers"): "Save the workbook as .xlsx or CSV.",
    (
        ".prism",
        ".sm",
        ".pm",
        ".nm",
        ".jani",
    ): "Have PRISM or Storm export the chain as .tra and .lab, or as .drn.",
    (".lab", ".sta"): "Import the .tra file beside it.",
    (".pdf", ".vsdx"): "If draw.io can open it, save it there as .drawio.",
}


def suffixes(formats: tuple[Format, ...]) -> list[str]:
    return [suffix for entry in formats for suffix in entry.suffixes]


def format_to_read(source: Source) -> Format:
    suffix = source.path.suffix.lower() if source.path else ""
    named = next((entry for entry in READABLE if suffix in entry.suffixes), None)
    if named and suffix not in TOLD_BY_CONTENT:
        start = _start(source) if suffix in _MAY_HOLD_A_LISTING else ""
        return (not _HEADER.match(start) and format_in(start, LISTINGS)) or named
    if suffix not in TOLD_BY_CONTENT:
        known = f"It reads {', '.join(suffixes(READABLE))}."
        mend = next((mend for endings, mend in _MENDS.items() if suffix in endings), known)
        raise ModelError(f"relgui does not read {suffix} files. {mend}")
    if source.content.startswith(b"PK\x03\x04"):
        return WORKBOOK
    if _SHARPE.search(start := _start(source)):
        raise ModelError(
            "this is a model in the language of SHARPE, which relgui does not read. Copy the lines between "
            "'markov' and the first 'end' under the header: from to rate."
        )
    return format_in(start) or CSV


def format_in(text: str, formats: tuple[Format, ...] = READABLE) -> Format | None:
    """The format whose signature stands in the start of the text."""
    start = text[:_SEARCHED].replace("\xa0", " ")
    return next((f for f in formats if f.signature and re.search(f.signature, start, re.MULTILINE)), None)


def _start(source: Source) -> str:
    return Source(source.content, encoding=source.encoding).text()[:_SEARCHED]


def format_to_write(path: Path) -> Format:
    suffix = path.suffix.lower()
    if named := next((entry for entry in WRITABLE if suffix in entry.suffixes and suffix != ".xlsm"), None):
        return named
    raise ModelError(
        f"relgui does not write {suffix or 'such'} files. End the name in "
        f"{', '.join(entry.suffixes[0] for entry in WRITABLE)}."
    )


def layout_named(name: str) -> Layout:
    if name not in LAYOUTS:
        raise ModelError(f"there is no table '{name}'. {choose_from(name, LAYOUTS)}")
    return LAYOUTS[name]
