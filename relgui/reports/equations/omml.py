"""Mathematics as Office Math (OMML), which Word shows and edits as its own equations.

The notation tree has one OMML element for each of its pieces, so it is written directly. A library would
have to go by way of LaTeX and MathML, and would lose what is upright and what is a user's text.
"""

from collections.abc import Iterator
from xml.sax.saxutils import escape

from relgui.reports.characters import printable
from relgui.study.equations.notation import (
    MACRON,
    Brackets,
    Fraction,
    Letter,
    Math,
    Piece,
    Scripted,
    Sign,
    Times,
    Word,
)

_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
_UPRIGHT, _TEXT = '<m:rPr><m:sty m:val="p"/></m:rPr>', "<m:rPr><m:nor/></m:rPr>"
_INTEGRAL = (Word("∫"),)


def omml(math: Math) -> str:
    """The content of an m:oMath element, or of an argument."""
    # Word spaces single letters itself. Only a longer name needs a gap to part it from the next factor.
    kept = (
        piece
        for position, piece in enumerate(math)
        if piece != Times() or any(map(_is_name, math[max(position - 1, 0) : position + 2]))
    )
    return "".join(_elements(kept))


def _is_name(piece: Piece) -> bool:
    if isinstance(piece, Scripted):
        return any(map(_is_name, piece.base))
    return isinstance(piece, Word) and piece.text[:1].isalpha()


def _elements(pieces: Iterator[Piece]) -> Iterator[str]:
    for piece in pieces:
        if isinstance(piece, Scripted) and piece.base == _INTEGRAL:
            limits = _part("sub", piece.below) + _part("sup", piece.above)
            layout = '<m:naryPr><m:limLoc m:val="subSup"/></m:naryPr>'  # With no m:chr, it is an integral.
            yield f"<m:nary>{layout}{limits}{_part('e', _integrand(pieces))}</m:nary>"
        else:
            yield _element(piece)


def _integrand(pieces: Iterator[Piece]) -> Math:
    """Up to the differential, which ends it."""
    taken: list[Piece] = []
    for piece in pieces:
        taken.append(piece)
        if taken[-2:-1] == [Word("d")]:
            break
    return tuple(taken)


def _element(piece: Piece) -> str:
    match piece:
        case Letter(text) if text.endswith(MACRON):
            accent = '<m:accPr><m:chr m:val="\N{COMBINING OVERLINE}"/></m:accPr>'
            return f"<m:acc>{accent}{_part('e', (Letter(text[:-1]),))}</m:acc>"
        case Letter(text):
            return _run(text)
        case Word(text):
            # As normal text, a user's signs are not read as operators, nor a lone bracket as a fault.
            return _run(text, _UPRIGHT if text.replace(".", "").isdigit() or text == "−" else _TEXT)
        case Sign(text):
            return _run(text.replace("·", "⋅"), _UPRIGHT)
        case Times():
            return _run("\N{THIN SPACE}", _TEXT)
        case Scripted(base, below, above):
            kind = "sSubSup" if below and above else "sSub" if below else "sSup"
            scripts = "".join(_part(tag, part) for tag, part in (("sub", below), ("sup", above)) if part)
            return f"<m:{kind}>{_part('e', base)}{scripts}</m:{kind}>"
        case Fraction(above, below):
            return f"<m:f>{_part('num', above)}{_part('den', below)}</m:f>"
        case Brackets(inside):
            return f"<m:d>{_part('e', inside)}</m:d>"


def _part(tag: str, math: Math) -> str:
    return f"<m:{tag}>{omml(math)}</m:{tag}>"


def _run(text: str, style: str = "") -> str:
    return f'<m:r>{style}{_FONT}<m:t xml:space="preserve">{escape(printable(text))}</m:t></m:r>'
