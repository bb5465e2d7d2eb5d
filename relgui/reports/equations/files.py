"""Equations as a document of their own."""

from pathlib import Path

from relgui.base.errors import ModelError
from relgui.formats.text import write_atomically
from relgui.reports.equations.latex import latex_document
from relgui.study.equations.api import Equations


def save_equations(equations: Equations, path: str | Path) -> None:
    """Write equations as a document, with each one numbered and broken to the page.

    Args:
        equations: What `relgui.equations` returned.
        path: Ends in .docx, for Word with editable equations, or in .tex, for pdfLaTeX.

    Raises:
        ModelError: The path has another ending.
    """
    path, title = Path(path), equations.title or "Equations"
    if path.suffix.lower() == ".docx":
        from relgui.reports.equations.word import word_document

        write_atomically(path, word_document(equations.sections, title))
    elif path.suffix.lower() == ".tex":
        write_atomically(path, latex_document(equations.sections, title).encode())
    else:
        raise ModelError(f"'{path.name}' is not a document for equations. End its name in .docx or .tex.")
