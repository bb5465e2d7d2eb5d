"""A matrix written out in code: MATLAB's [a b; c d], NumPy's nested lists, R's matrix, rbind and cbind."""

import re
from dataclasses import dataclass, replace

from relgui.base.errors import ModelError
from relgui.formats import limits
from relgui.formats.listings.statements import Piece, enclosed, split
from relgui.model.expressions.syntax import quoted

_CALL = r"(?:\w++\.)*+(array|asarray|matrix|Matrix|rbind|cbind|zeros|sparse|lil_matrix|sym|t|transpose)\("
_START = re.compile(rf"(?P<factor>-|[^][]{{1,200}}?\*)?\s*+(?:{_CALL}|[\[{{])")
_TRANSPOSE = re.compile(r"\.?'|\.T\b|\.transpose\(\)")
_KEYWORD = re.compile(r"(\w+)\s*=\s*(.*)", re.DOTALL)


@dataclass(frozen=True)
class Grid:
    """`cells` are the entries by row and column, from 0. Without a `shape`, they alone give the size."""

    cells: dict[tuple[int, int], Piece]
    shape: tuple[int, int] | None = None

    @property
    def size(self) -> int:
        return max([*(self.shape or ()), *(max(at) + 1 for at in self.cells)], default=0)

    @property
    def is_square(self) -> bool:
        return self.size > 1 and self.shape in (None, (self.size, self.size))

    def transposed(self) -> "Grid":
        cells = {(column, row): cell for (row, column), cell in self.cells.items()}
        return Grid(cells, self.shape and (self.shape[1], self.shape[0]))

    def scaled(self, before: str, after: str = "") -> "Grid":
        def scale(text: str) -> str:
            return text if re.fullmatch(r"-?0\.?0*", text) else f"{before}({text}){after}"

        return replace(self, cells={at: Piece(line, scale(text)) for at, (line, text) in self.cells.items()})


def grid_of(rows: list[list[Piece]]) -> Grid:
    rows = [row for row in rows if row]
    for row in rows:
        if len(row) != len(rows[0]):
            raise ModelError(
                f"line {row[0].line}: this row of the matrix has {len(row)} entries, and the first has "
                f"{len(rows[0])}. Look for a missing comma, or a space before a sign."
            )
    cells = {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row)}
    return Grid(cells, (len(rows), len(rows[0]) if rows else 0))


def literal(value: Piece, depth: int = 0) -> Grid | None:
    """The matrix that this expression writes out, or None if it is something else."""
    limits.NESTING.require(depth)
    start = _START.match(value.text)
    if start is None:
        return grid_of([cells]) if (cells := _vector(value)) else None
    inside, after = enclosed(value, start.end() - 1)
    grid = _called(start[2], inside, depth) if start[2] else _bracketed(inside)
    if grid is None:
        return None
    if mark := _TRANSPOSE.match(after):
        grid, after = grid.transposed(), after[mark.end() :]
    before, after = start["factor"] or "", after.strip()
    is_product = all(
        len(split(Piece(0, re.sub(r"(?<![eE^*/])[+-]", ";", text)), ";")) < 2 for text in (before, after)
    )
    if grid.is_square and not (is_product and (not after or re.match(r"\.?[*/](?!\*)", after))):
        raise ModelError(
            f"line {value.line}: the matrix is part of a formula, and no code is run. Paste its result."
        )
    return grid.scaled(before, after) if before or after else grid


def _bracketed(inside: Piece) -> Grid:
    if not inside.text.lstrip().startswith(("[", "{")):
        return grid_of([split(row, ", ") for row in split(inside, ";\n")])
    rows = [enclosed(row, 0)[0] for row in split(inside, ",;\n ") if _is_one_list(row)]
    return grid_of([cells if len(cells := split(row, ",")) > 1 else split(row, " \n") for row in rows])


def _is_one_list(row: Piece) -> bool:
    if row.text[0] not in "[{" or enclosed(row, 0)[1].strip():
        raise ModelError(f"line {row.line}: {quoted(row.text)} is no plain row of a matrix. Write it out.")
    return True


def _called(function: str, inside: Piece, depth: int) -> Grid | None:
    arguments = split(inside, ",")
    if not arguments:
        return None
    if function in ("rbind", "cbind"):
        grid = grid_of([_vector(argument) for argument in arguments])
        return grid if function == "rbind" else grid.transposed()
    if function in ("zeros", "sparse", "lil_matrix"):
        sizes = re.findall(r"\w+", inside.text.partition("dtype")[0])
        return _empty(sizes) if len(sizes) <= 2 else None
    if function == "matrix" and not arguments[0].text.startswith("["):
        return _filled(arguments)
    inner = literal(arguments[0], depth + 1)
    return inner.transposed() if inner and function in ("t", "transpose") else inner


def _empty(sizes: list[str]) -> Grid:
    if not sizes or not all(re.fullmatch("[0-9]{1,9}", size) for size in sizes):
        return Grid({}, None if len(set(sizes)) == 1 else (0, 1))
    return Grid({}, (int(sizes[0]), int(sizes[-1])))


def _vector(argument: Piece) -> list[Piece]:
    start = re.match(r"(?:[^=(]*=\s*)?c\(", argument.text)
    if start is None:
        return []
    inside, after = enclosed(argument, start.end() - 1)
    return [Piece(line, f"({text}){after}" if after else text) for line, text in split(inside, ",")]


def _filled(arguments: list[Piece]) -> Grid | None:
    """R's matrix(data, nrow, ncol, byrow), which fills column after column unless byrow is true."""
    named = {m[1]: Piece(a.line, m[2]) for a in arguments if (m := _KEYWORD.fullmatch(a.text))}
    free = (name for name in ("data", "nrow", "ncol", "byrow") if name not in named)
    named |= dict(zip(list(free), (a for a in arguments if not _KEYWORD.fullmatch(a.text)), strict=False))
    sizes = [named[key].text for key in ("nrow", "ncol") if key in named]
    data = named.get("data", Piece(0, ""))
    if data.text == "0":
        return _empty(sizes)
    cells = _vector(data)
    size = round(len(cells) ** 0.5)
    if (
        size < 2
        or size * size != len(cells)
        or not sizes
        or any(n.isdigit() and n != str(size) for n in sizes)
    ):
        return None
    grid = grid_of([cells[at : at + size] for at in range(0, len(cells), size)])
    by_row = any(key.startswith("by") and value.text in ("T", "TRUE", "1") for key, value in named.items())
    return grid if by_row else grid.transposed()
