"""Tables for LaTeX, ruled by booktabs and no wider than the text."""

import math
from collections.abc import Iterator, Sequence

from relgui.reports.characters import breakable_tex, tex
from relgui.reports.listings import CELL_PADDING, Listing, cell_width

SIZE = 8.5  # Points. \footnotesize is 8 in a 10 point document, and 9 in one of 11.

_ARTICLE_WIDTH = 345.0  # Points: the narrowest text of the usual classes.
_LINES_IN_A_FLOAT = 40
_MOST_FLOATS = 8  # LaTeX holds only so many back.
_WIDEST_SIGN = 0.75  # Ems: the mean of a word in capitals.


def table_file(listing: Listing, label: str) -> str:
    """What a document can `\\input`."""
    pieces = listing.pieces(_ARTICLE_WIDTH, SIZE)
    tables = [
        latex_table(piece, f"{label}-{n}" if n > 1 else label, _ARTICLE_WIDTH, len(pieces) <= _MOST_FLOATS)
        for n, piece in enumerate(pieces, 1)
    ]
    packages = "booktabs" + ",longtable" * any(table.startswith(r"\begingroup") for table in tables)
    return f"% Needs \\usepackage{{{packages}}}.\n" + "\n".join(tables)


def latex_table(
    listing: Listing, label: str, room: float, may_float: bool = True, place: str = "htbp"
) -> str:
    """A float, or a longtable if it would not fit a page. `room` is the text's width in points."""
    widths = [width - 2 * CELL_PADDING for width in listing.widths(room, SIZE)]
    alignment = "".join("r" if column in listing.numeric else "l" for column in range(len(widths)))
    head = [
        r"\toprule",
        " & ".join(_cells(listing.columns, listing, widths, room, "b")) + r" \\",
        r"\midrule",
    ]
    body = [" & ".join(_cells(row, listing, widths, room, "t")) + r" \\" for row in listing.rows]
    caption = rf"\caption{{{breakable_tex(listing.caption)}}}\label{{{label}}}"
    look = rf"\footnotesize\setlength{{\tabcolsep}}{{{CELL_PADDING - 1}pt}}"
    height = sum(_lines(row, widths) for row in (listing.columns, *listing.rows))
    if may_float and height <= _LINES_IN_A_FLOAT:
        lines = [rf"\begin{{table}}[{place}]", r"\centering", caption, rf"\smallskip{look}"]
        lines += [rf"\begin{{tabular}}{{{alignment}}}", *head, *body, r"\bottomrule", r"\end{tabular}"]
        return "\n".join([*lines, r"\end{table}", ""])
    lines = [rf"\begingroup{look}\setlength{{\LTcapwidth}}{{\linewidth}}"]
    lines += [rf"\begin{{longtable}}{{{alignment}}}", caption + r" \\", *head, r"\endfirsthead", *head]
    lines += [r"\endhead", r"\bottomrule", r"\endfoot", *body]
    return "\n".join([*lines, r"\end{longtable}", r"\endgroup", ""])


def _cells(
    row: Sequence[str], listing: Listing, widths: Sequence[float], room: float, edge: str
) -> Iterator[str]:
    """A cell that is too long is a box of its own, which unlike a ragged column needs no package."""
    for column, (text, width) in enumerate(zip(row, widths, strict=True)):
        if cell_width(text, SIZE) <= width + 0.01:
            # booktabs would take a bracket that opens the first row for an argument of its rule.
            yield ("{}" if column == 0 and text.startswith("(") else "") + tex(text)
        else:
            side = "raggedleft" if column in listing.numeric else "raggedright"
            words = breakable_tex(text, int(width / (_WIDEST_SIGN * SIZE)) if _is_tight(text, width) else 99)
            yield rf"\parbox[{edge}]{{{width / room:.3f}\linewidth}}{{\{side}\strut {words}\strut}}"


def _is_tight(text: str, width: float) -> bool:
    return any(cell_width(word, SIZE) > width + 0.01 for word in text.split())


def _lines(row: Sequence[str], widths: Sequence[float]) -> int:
    return max(
        1, *(math.ceil(cell_width(text, SIZE) / (width + 1)) for text, width in zip(row, widths, strict=True))
    )
