"""A report as the skeleton of a paper: one LaTeX file, and a folder of figures beside it."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import assert_never

from relgui.base.errors import ModelError
from relgui.formats.text import write_atomically
from relgui.reports.characters import breakable_tex
from relgui.reports.documents.parts import Contents, Formulas, Part, Picture, Report, Text
from relgui.reports.equations.latex import latex_body
from relgui.reports.figures.rendering import render
from relgui.reports.file_names import file_stem
from relgui.reports.latex_tables import latex_table
from relgui.reports.listings import Listing

_ENVIRONMENTS = {"answer": "abstract", "item": "itemize"}
_PROMPTS = {
    "Introduction": "% Say here why the system matters, and what others have found.",
    "Conclusions": "% Say here what follows from the results.",
}
_LONGEST_IN_A_HEADING = 20  # Signs of one word.


def write_paper(report: Report, path: Path) -> None:
    # LaTeX takes only plain names of files safely.
    folder = file_stem(path.stem.encode("ascii", "ignore").decode()) + "-figures"
    files = {
        f"figure-{part.number}.pdf": render(part.draw, part.style, "pdf")
        for part in report.parts
        if isinstance(part, Picture)
    }
    files |= {"logo.png": report.logo.png} if report.logo else {}
    try:
        (path.parent / folder if files else path.parent).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ModelError(
            f"the folder {path.parent / folder} cannot be made ({error.strerror}). Choose another place."
        ) from None
    for name, content in files.items():
        write_atomically(path.parent / folder / name, content)
    write_atomically(path, "\n".join(_lines(report, folder)).encode())


def _lines(report: Report, folder: str) -> Iterator[str]:
    page, details = report.page, dict(report.details)
    yield r"% Compile with pdflatex, twice. [H] holds figures and tables in place; [htbp] lets them float."
    yield r"\documentclass[10pt]{article}"
    yield (
        rf"\usepackage[paperwidth={page.width:g}mm, paperheight={page.height:g}mm, "
        rf"textwidth={page.text_width:g}mm, textheight={page.text_height - 10:g}mm, centering]{{geometry}}"
    )
    yield r"\usepackage{amsmath,booktabs,float,graphicx,longtable}"
    yield rf"\graphicspath{{{{{folder}/}}}}"
    yield "\\sloppy\n\\raggedbottom\n"
    logo = rf"\includegraphics[width={report.logo.width:.1f}mm]{{logo.png}}\\[2ex]" if report.logo else ""
    title = breakable_tex(report.title, _LONGEST_IN_A_HEADING)
    yield rf"\title{{{logo}{title}\\[1ex]\large {breakable_tex(report.subtitle)}}}"
    yield rf"\author{{\parbox{{0.9\textwidth}}{{\centering {breakable_tex(details.pop('Author', ''))}}}}}"
    lines = [details.pop("Date"), *(f"{name}: {text}" for name, text in details.items())]
    yield r"\date{" + r"\\ ".join(map(breakable_tex, lines)) + "}"
    yield "\n\\begin{document}\n\\maketitle\n"
    for environment, parts in groupby(
        report.parts, lambda part: _ENVIRONMENTS.get(getattr(part, "role", ""))
    ):
        body = "\n".join(_source(part, report) for part in parts)
        yield f"\\begin{{{environment}}}\n{body}\\end{{{environment}}}\n" if environment else body
    yield "\\end{document}\n"


def _source(part: Part, report: Report) -> str:
    match part:
        case Text(text, "section" | "subsection" as level):
            heading = breakable_tex(text, _LONGEST_IN_A_HEADING).replace(
                r"\allowbreak", r"\protect\allowbreak"
            )
            prompt = _PROMPTS.get(text, "") if level == "section" else ""
            return f"\\{level}{{{heading}}}\n{prompt}".rstrip() + "\n"
        case Text(text, "item"):
            return f"\\item {breakable_tex(text)}\n"
        case Text(text, "note"):
            # A checksum is to be searched for, and is short enough to stay whole.
            return f"\\noindent{{\\small {breakable_tex(text, 64)}\\par}}\\smallskip\n"
        case Text(text):
            return breakable_tex(text) + "\n"
        case Listing():
            return latex_table(part, f"tab:{part.number}", report.page.room, place="H")
        case Picture(caption, number=number):
            return (
                f"\\begin{{figure}}[H]\n\\centering\n\\includegraphics[width=\\linewidth]{{figure-{number}.pdf}}\n"
                f"\\caption{{{breakable_tex(caption)}}}\\label{{fig:{number}}}\n\\end{{figure}}\n"
            )
        case Formulas(section):
            return latex_body([section], report.page.room)
        case Contents():
            return "\\tableofcontents\n"
        case _:
            assert_never(part)
