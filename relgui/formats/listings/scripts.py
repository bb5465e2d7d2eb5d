"""What a script says about its matrices: their entries, the values of their symbols, the states' names."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import islice

from relgui.base.errors import ModelError
from relgui.formats.importer.raw_model import RawParameter
from relgui.formats.listings.literals import Grid, grid_of, literal
from relgui.formats.listings.statements import STRING, Piece, split, without_comments
from relgui.model.expressions.functions import FUNCTIONS
from relgui.model.expressions.syntax import quoted

_NAME = r"[^\W\d][\w.]*+"
_ASSIGNMENT = re.compile(rf"({_NAME})(?:: [\w.]++)?\s*+([(\[][^=<]*?)?(=(?!=)|<-|[-+*/]=)\s*+(.*)", re.DOTALL)
_SEVERAL = re.compile(rf"({_NAME}(?:\s*+,\s*+{_NAME})++)\s*+=(.*)", re.DOTALL)
_NEXT_ASSIGNMENT = re.compile(rf"{_NAME}\s*+=[^=]")
_INDEXED = re.compile(rf"(?<![\w.])({_NAME}) ?([(\[])(?:([0-9]{{1,6}})[)\]])?")
_DEFAULTS = re.compile(r"def \w+\((.*)\)[^()]*", re.DOTALL)
_CONTROL = re.compile(r"(?:for|while|if|elseif|elif|else|switch)\b")
_DIAGONAL_FILL = re.compile(r"(?:\w+\.)?(?:diag|fill_diagonal|diag_indices\w*)\(")
_COLUMN_SUMS = re.compile(
    r"colSums|axis ?= ?0|\.sum\(0\)|(?<![.\w])sum\(\w+(?:, ?1)?\)|\(:, ?\w+\)|\[:?, ?\w+\]"
)
_STRING_LIST = re.compile(rf"[\[{{(]\s*+((?:(?:{STRING})[\s,;]*+){{2,}}+)[\]}})]")
_R_ROW = re.compile(r"\s*\[(\d{1,6}),\](.*)")
_NUMBER = r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?"
_COMMON_FACTOR = re.compile(rf"\s*({_NUMBER}) \*\s*")


@dataclass
class Script:
    """`changes` are, by name, the statements that alter a variable in a way that only running would show."""

    grids: dict[str, Grid] = field(default_factory=dict)
    scalars: dict[str, list[Piece]] = field(default_factory=lambda: defaultdict(list))
    changes: dict[str, list[Piece]] = field(default_factory=lambda: defaultdict(list))
    by_columns: set[str] = field(default_factory=set)
    name_lists: list[list[str]] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)
    is_printed: bool = False
    is_r: bool = False

    def require_known(self, name: str) -> None:
        values = self.scalars[name]
        others = [value for value in values if value.text != values[0].text]
        for line, text in (*self.changes[name], *others):
            raise ModelError(
                f"line {line}: {name} is changed by {quoted(text)}, and no code is run. "
                "Delete that line, or paste the matrix as it comes out."
            )

    def parameters(self, grid: Grid) -> list[RawParameter]:
        """The variables that the entries use, directly or through others, in the script's order."""
        waiting, used = list(grid.cells.values()), dict[str, tuple[Piece, str]]()
        while waiting:
            for name in re.findall(rf"(?<![\w.]){_NAME}", self._without_indices(waiting.pop())):
                self.require_known(name)
                if name not in used and self.scalars[name]:
                    used[name] = self.scalars[name][0], self.formula(self.scalars[name][0])
                    waiting.append(self.scalars[name][0])
        return [
            RawParameter(f"line {used[name][0].line}", name.replace(".", "_"), used[name][1])
            for name in self.scalars
            if name in used
        ]

    def formula(self, code: Piece) -> str:
        """An expression of MATLAB, NumPy or R in relgui's spelling."""
        text = re.sub(r"\.(?=[*/^])", "", self._without_indices(code))
        text = re.sub(rf"(?<![\w.]){_NAME}", lambda name: name[0].replace(".", "_"), text)
        text = re.sub(r"(?<![\w.])\d[\d_]*+", lambda digits: digits[0].replace("_", ""), text)
        return re.sub(r"(?<![\w.])(\d+)\.(?![\deE])", r"\1", text)

    def _without_indices(self, code: Piece) -> str:
        """An entry of a vector, such as rate(2), becomes the variable rate_2. It is no product."""

        def entry(use: re.Match[str]) -> str:
            name, bracket, index = use.groups()
            if bracket == "(" and name in FUNCTIONS and name not in self.grids:
                return use[0]
            vector = self.grids.get(name)
            cells = list(vector.cells.values()) if vector and vector.shape and 1 in vector.shape else []
            place = int(index) - (self.is_r or bracket == "(") if index else -1
            if not 0 <= place < len(cells):
                raise ModelError(
                    f"line {code.line}: {quoted(code.text)} needs the code to be run, which is never done. "
                    "Write its value there."
                )
            self.require_known(name)
            self.scalars[f"{name}_{index}"].append(cells[place])
            return f"{name}_{index}"

        text = re.sub(r"\b(?:np|numpy|math|sp|sympy)\.", "", " ".join(code.text.split()))
        return _INDEXED.sub(entry, text)


def read_script(text: str) -> Script:
    code, comments = without_comments(text.replace("−", "-"))
    script = Script(comments=comments)
    lists = _STRING_LIST.findall(code)
    script.name_lists = [[name[1:-1] for name in re.findall(STRING, names)] for names in lists]
    if printed := _printed(code):
        script.grids["Q"], script.is_printed = printed, True
        return script
    script.is_r = bool(re.search(r"<-|(?<![.\w])matrix\(", code))
    exposed = 0  # So many of the matrices were there before a loop or a branch, which may set their entries.
    for statement in _statements(code):
        exposed = len(script.grids) if _CONTROL.match(statement.text) else exposed
        _take(statement, script, exposed)
    return script


def _statements(code: str) -> list[Piece]:
    statements = []
    # R's braces hold statements, which must not be hidden as a bracket's contents.
    code = re.sub(r"(?<=\))[ \t]*+\{", ";", code)
    for statement in split(Piece(1, re.sub(r"(=|<-)([ \t]*+)\n", "\\1\\2\v", code)), ";\n"):
        parts = split(statement, ",")
        if len(parts) > 1 and all(_NEXT_ASSIGNMENT.match(part.text) for part in parts):
            statements += parts
        elif defaults := _DEFAULTS.fullmatch(statement.text):
            statements += split(Piece(statement.line, defaults[1]), ",")
        elif several := _SEVERAL.fullmatch(statement.text):
            pairs = zip(several[1].split(","), split(Piece(statement.line, several[2]), ","), strict=False)
            statements += [Piece(value.line, f"{name.strip()} = {value.text}") for name, value in pairs]
        else:
            statements.append(statement)
    return statements


def _take(statement: Piece, script: Script, exposed: int) -> None:
    assignment = _ASSIGNMENT.fullmatch(statement.text)
    mentioned = script.grids.keys() & set(re.findall(r"\w+", statement.text)) if script.grids else set()
    if _fills_diagonal(statement.text, assignment, mentioned):
        script.by_columns |= mentioned if _COLUMN_SUMS.search(statement.text) else set()
    elif assignment is None:
        if _CONTROL.match(statement.text):  # It may set a variable in its head, or on the same line.
            for name in re.findall(
                r"(\w++)\s*+(?:[(\[][^=<()]{0,80}[)\]]\s*+)?(?:[-+*/]?=(?!=)|<-|\sin\s)", statement.text
            ):
                script.changes[name].append(statement)
        elif grid := literal(Piece(statement.line, statement.text.removeprefix("return "))):
            script.grids[f"line {statement.line}"] = grid
    else:
        name, index, sign, text = assignment.groups()
        value = Piece(statement.line + len(re.findall("[\n\v]", statement.text[: assignment.start(4)])), text)
        if sign not in ("=", "<-") or (
            name in script.grids and (not index or name in islice(script.grids, exposed))
        ):
            script.changes[name].append(statement)
        elif index:
            _set_entry(name, index, value, script, first=int(script.is_r or index[0] == "("))
        elif grid := literal(value):
            script.grids[name] = grid
        else:
            script.scalars[name].append(value)


def _fills_diagonal(text: str, assignment: re.Match[str] | None, matrices: set[str]) -> bool:
    """Whether it only makes the diagonal minus the sum of the rest, which relgui does in any case."""
    if not matrices or "sum" not in text.lower():
        return False
    if _DIAGONAL_FILL.match(text) or assignment is None:
        return _DIAGONAL_FILL.match(text) is not None
    name, index, sign, value = assignment.groups()
    if index:
        return bool(_DIAGONAL_FILL.search(index) or re.fullmatch(r"[(\[](\w+)(?:, ?|\]\[)\1[)\]]\s*", index))
    own = "" if sign == "-=" else rf"{re.escape(name)} ?- ?"
    return re.fullmatch(rf"{own}(?:\w+\.)?diag\([\w\s.,=()]*\)", value) is not None


def _set_entry(name: str, index: str, value: Piece, script: Script, first: int) -> None:
    """`first` is the number of the first row: 1 in MATLAB and R, 0 in Python."""
    at = re.fullmatch(r"[(\[]\s*([0-9]{1,7})\s*(?:,|\]\[)\s*([0-9]{1,7})\s*[)\]]\s*", index)
    if at and min(int(at[1]), int(at[2])) >= first:
        script.grids.setdefault(name, Grid({})).cells[int(at[1]) - first, int(at[2]) - first] = value
    else:
        script.changes[name].append(Piece(value.line, f"{name}{index}= {value.text}"))


def _printed(code: str) -> Grid | None:
    """Rows of numbers as R or MATLAB prints them, or as they are copied from between MATLAB's brackets."""
    lines = [Piece(number, line) for number, line in enumerate(code.split("\n"), 1) if line.strip()]
    rows: dict[int, list[Piece]] = defaultdict(list)
    if any(line.text.lstrip().startswith("[,1]") for line in lines):
        for number, line in lines:  # A wide matrix is printed in several strips.
            if row := _R_ROW.fullmatch(line):
                rows[int(row[1])] += [Piece(number, cell) for cell in row[2].split()]
        return grid_of(list(rows.values()))
    lines = [line for line in lines if not re.fullmatch(r"\s*\w+\s*(?:=\s*)?", line.text)]
    factor = _COMMON_FACTOR.fullmatch(lines[0].text) if lines else None
    lines = lines[1:] if factor else lines
    if not lines or any(re.search(r"[]=[]|<-|\w\(", line.text) for line in lines):
        return None
    grid = grid_of([split(row, ", ") for line in lines for row in split(line, ";")])
    return grid.scaled(f"{factor[1]}*") if factor else grid
