"""A matrix or a table in LaTeX, with the values that the text around it gives to its symbols."""

import re

from relgui.base.errors import ModelError
from relgui.formats import limits
from relgui.formats.graphs.markup import without_latex
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.values import squeezed
from relgui.formats.tables.reading import read_sheets
from relgui.formats.tables.sheet import Sheet, tidy_row
from relgui.formats.text import Source
from relgui.model.expressions.syntax import quoted

_ENVIRONMENTS = r"[pbBvV]?(?:small)?matrix\*?|array|tabular|blockarray"
SIGNATURE = rf"\\begin\{{(?:{_ENVIRONMENTS})\}}|\\k?bordermatrix|^[^&\n]*+&[^\n]*\\\\(?:[ \t]*+$|[^&\n]*+&)"
_TABLE = re.compile(
    rf"\\begin\{{({_ENVIRONMENTS})\}}(.*?)(?:\\end\{{\1\}}|\Z)"
    r"|\\k?bordermatrix\s*+\{((?:[^{}]++|\{(?:[^{}]++|\{[^{}]*+\})*+\})*+)\}",
    re.DOTALL,
)
_COLUMNS = re.compile(r"\A(?:\[\w+\])?(?:\s*+\{(?:[lcrpS|@*\d ]|\{[^{}]*+\})++\})?")
_RULES = re.compile(
    r"\\(?:hline|toprule|midrule|bottomrule|c(?:line|midrule)\{[^{}]*\})|\\(?:begin|end)\{block\}(?:\{[^{}]*\})?"
)
_ROW_END = re.compile(r"\\\\(?:\[[^][]*\])?|\\cr\b")
_FRAME = re.compile(
    r"\\(?:left|right|[bB]igg?[lr]?)\s*+[][().|]|\\[][(),;!]|\\(?:begin|end)\{[^{}]*\}|\\label\{[^{}]*\}|[$&]"
)
_TRANSPOSED = re.compile(r"\s*\^\s*\{?(?:\\(?:mathrm|mathsf|text)\{)?(?:T|\\top|\\intercal)")


def read(source: Source) -> Draft:
    text = re.sub(r"(?<!\\)%.*", "", source.code())
    limits.CELLS.require(text.count("&"))
    if not _TABLE.search(text):
        return read_sheets([_cells(text, 1)], source)
    # The vectors beside a matrix, as in its differential equation, have one column.
    sheets = [_sheet(text, table) for table in _TABLE.finditer(text) if "&" in table[0]]
    for number, sheet in enumerate(sheets if len(sheets) > 1 else (), 1):
        sheet.name = f"table {number}"
    return read_sheets(sheets, source, prose=_TABLE.sub("\n", text))


def _sheet(text: str, table: re.Match[str]) -> Sheet:
    line = text.count("\n", 0, table.start()) + 1
    sheet = _cells(_COLUMNS.sub("", table[2]) if table[1] else table[3], line)
    before = re.split(r"=|\n\s*\n", text[max(0, table.start() - 200) : table.start()])
    factor = _FRAME.sub("", before[-1]).strip() if len(before) > 1 and table[1] != "tabular" else ""
    after = _FRAME.sub(
        "", re.split(r"\$|\\\]|\\end|\\begin|\n", text[table.end() : table.end() + 200])[0]
    ).strip()
    for outside in (factor, after):
        if re.match(r"-|\d|/|\\(?:[dt]?frac|times|cdot|lambda|mu) ?(?!\s|\\begin|_?\S* ?=)", outside + "."):
            raise ModelError(
                f"line {line}: the matrix is multiplied by {quoted(outside)}. Write that into its entries."
            )
    if _TRANSPOSED.match(after) and sheet.rows:
        columns = zip(*(row.cells for row in sheet.rows), strict=False)
        sheet.rows = [
            tidy_row(row.number, list(cells)) for row, cells in zip(sheet.rows, columns, strict=False)
        ]
    return sheet


def _cells(body: str, line: int) -> Sheet:
    sheet = Sheet([])
    for text in _ROW_END.split(_RULES.sub("", body)):
        if re.search(r"\\[lcvd]?dots(?![a-z])", text):
            raise ModelError(f"line {line}: dots stand for entries of the matrix. Write them all out.")
        # Rows are told apart by their numbers, also where several share a line.
        number = max(
            line + text[: len(text) - len(text.lstrip())].count("\n"),
            sheet.rows[-1].number + 1 if sheet.rows else 0,
        )
        cells = [
            without_latex(squeezed(cell)).replace("\0", "&") for cell in text.replace("\\&", "\0").split("&")
        ]
        if (row := tidy_row(number, ["" if cell == "*" else cell for cell in cells])).cells:
            sheet.rows.append(row)
        line += text.count("\n")
    return sheet
