"""Equations for pdfLaTeX, numbered and broken to the page. They need only amsmath."""

from collections.abc import Iterable, Iterator

from relgui.drawing.math_boxes import Typesetter
from relgui.reports.characters import tex
from relgui.reports.equations.widths import estimator
from relgui.study.equations.notation import Math, Section
from relgui.study.equations.writing import equation_lines, latex

ARTICLE_WIDTH = 345.0  # Points: the text of the standard article class, at 10 points.

_SIZE = 10  # Points.
_NUMBER_ROOM = 4.5  # Ems, for "(100)" and the gap before it.
_LINES_ON_ONE_PAGE = 6
_ROWS_TOGETHER = 60  # amsmath holds a whole environment in memory, which a large model would exhaust.

# LaTeX makes \@nodocument mean \relax at \begin{document}, so the file can tell that it is being included.
_OPENING = r"""% Compile this file, or \input it into a document that loads amsmath.
\expandafter\ifx\csname @nodocument\endcsname\relax
\def\equationsbegin#1{}\def\equationsend{}
\else
\documentclass[a4paper]{article}
\usepackage{amsmath}
\def\equationsbegin#1{\begin{document}\begin{center}\Large #1\end{center}}
\def\equationsend{\end{document}}
\fi
"""


def latex_document(sections: Iterable[Section], title: str) -> str:
    return f"{_OPENING}\\equationsbegin{{{tex(title)}}}\n\n{latex_body(sections)}\\equationsend\n"


def latex_body(sections: Iterable[Section], width: float = ARTICLE_WIDTH) -> str:
    """For text that is `width` points wide."""
    typesetter = estimator(_SIZE)
    blocks = []
    for section in sections:
        title = tex(section.title)
        body = [*_glossary(section, typesetter, width), *_displays(section, typesetter, width)]
        blocks += [title and rf"\subsection*{{\raggedright {title}}}", _prose(section.lead)]
        blocks += ["\n".join(body), _prose(section.note)]
    return "".join(f"{block}\n\n" for block in blocks if block)


def _prose(text: str) -> str:
    return text and rf"\noindent{{\sloppy {tex(text)}\par}}"


def _math(math: Math) -> str:
    return latex(math, tex)


def _glossary(section: Section, typesetter: Typesetter, width: float) -> Iterator[str]:
    """A list, which unlike a table breaks across pages with no further package."""
    if section.glossary:
        column = min(max(typesetter.row(symbol).width for symbol, _ in section.glossary), width / 3)
        yield (
            rf"\begin{{list}}{{}}{{\labelwidth={column:.0f}pt\labelsep=1em\leftmargin=\labelwidth"
            r"\advance\leftmargin\labelsep\itemsep=1pt\parsep=0pt\def\makelabel#1{#1\hfil}}\raggedright"
        )
        yield from (rf"\item[{{${_math(symbol)}$}}] {tex(meaning)}" for symbol, meaning in section.glossary)
        yield r"\end{list}"


def _displays(section: Section, typesetter: Typesetter, width: float) -> Iterator[str]:
    groups: list[list[str]] = []
    for equation in section.equations:
        room = width - _NUMBER_ROOM * typesetter.em
        lines = equation_lines(equation, typesetter.width, room, typesetter.em)
        rows = [(rf"&\hspace{{{x:.0f}pt}}{{}}" if x else "&") + f"{_math(line)} &&" for x, line in lines]
        if not groups or len(groups[-1]) > _ROWS_TOGETHER:
            groups.append([])
        # The star keeps an equation's lines on one page, unless they are too many for that.
        new_line = " \\notag\\\\" + "*" * (len(rows) <= _LINES_ON_ONE_PAGE) + "\n"
        groups[-1].append(new_line.join(rows))
    for rows in groups:
        # Without the negative skip, a display that starts a paragraph has an empty line above it.
        yield r"{\allowdisplaybreaks\nopagebreak\abovedisplayskip=-\medskipamount\begin{flalign}"
        yield " \\\\\n".join(rows)
        yield r"\end{flalign}}"
