"""A rate matrix in MATLAB, NumPy or R."""

from relgui.base.errors import ModelError
from relgui.formats import limits
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.listings.literals import Grid
from relgui.formats.listings.scripts import Script, read_script
from relgui.formats.tables.matrix import Matrix
from relgui.formats.tables.reading import read_matrix
from relgui.formats.tables.sheet import Row, Sheet
from relgui.formats.text import Source

_CALL = r"(?:\w++\.)*+(?:array|asarray|matrix|Matrix|rbind|cbind|zeros|sparse|lil_matrix|t)\("
_NUMBER = r"-?\d++\.?\d*+(?:[eE][+-]?\d++)?"
SIGNATURE = "|".join(
    (
        rf"(?:^|; )(?:>++ )?[ \t]*+(?:return |[\w.]++(?:: [\w.]++)?[ \t]*+(?:=|<-))\s*+"
        rf"(?:[\w.()/-]++ ?\.?\* ?|-)?(?:\[|\{{\{{|{_CALL})",
        rf"\A\s*+(?:{_CALL}|\[\s*+[-\d\[])",
        r"^[ \t]*+\w++[(\[]\d++, ?\d++[)\]] *+(?:=|<-)",
        r"^[ \t]*+\[,1\]",
        r"\A\s*+-[^\s;,]++(?: ++[^\s;,]++)++ *+;[ \t]*+(?:$|%)",
        rf"\A\s*+\w++ =\n\s*+(?:{_NUMBER} \*\s*+)?{_NUMBER} ++{_NUMBER}",
    )
)
_USUAL_NAMES = ("Q", "q", "A", "R", "G", "M")


def read(source: Source) -> Draft:
    script = read_script(source.code())
    squares = [
        name for name, grid in script.grids.items() if grid.is_square and (grid.cells or script.changes[name])
    ]
    if not squares:
        raise ModelError(
            "no square matrix is written out here, and no code is run. Give one as in Q = [-a a; b -b]."
        )
    name = source.choose_page(sorted(squares, key=lambda n: (*_USUAL_NAMES, n).index(n)))
    script.require_known(name)
    grid = script.grids[name]
    raw = RawModel("a rate matrix in code", is_code=True, parameters=script.parameters(grid))
    lines = {f"line {line}": comment for line, comment in script.comments.items()}
    raw.descriptions = {p.name: lines[p.where] for p in raw.parameters if p.where in lines}
    for other in squares:
        if other != name:
            raw.remark(f"Only the matrix {name} was read, and not", other)
    if script.is_printed:
        raw.remark("A matrix that a program printed may be rounded. Its code has all the digits")
    return read_matrix(_matrix(grid, script, name in script.by_columns), raw, source)


def _matrix(grid: Grid, script: Script, by_columns: bool) -> Matrix:
    """A comment at the end of a row becomes its state's label."""
    size = grid.size
    limits.CELLS.require(size * size)
    cells, lines = [[""] * size for _ in range(size)], [set[int]() for _ in range(size)]
    for (row, column), cell in grid.cells.items():
        cells[row][column] = script.formula(cell)
        lines[row].add(cell.line)
    starts = [min(own, default=1) for own in lines]
    has_own_lines = all(len(own) == 1 for own in lines) and len(set(starts)) == size == len(grid.cells) / size
    rows = [
        Row(start, [*row, script.comments.get(start, "") if has_own_lines else ""])
        for start, row in zip(starts, cells, strict=True)
    ]
    lists = {tuple(names) for names in script.name_lists if len(set(names)) == len(names) == size}
    names = list(lists.pop()) if len(lists) == 1 else [f"S{index}" for index in range(size)]
    return Matrix(Sheet(rows), names, rows, list(range(size)), None, (("label", size),), by_columns)
