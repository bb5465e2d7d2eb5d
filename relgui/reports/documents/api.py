"""A report as a file: the call behind `relgui report` and the window's Write report."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

from relgui.base.errors import ModelError, RelguiWarning
from relgui.base.numbers import Value
from relgui.base.progress import report as report_progress
from relgui.formats.text import write_atomically
from relgui.model.model import Model
from relgui.reports.documents.choices import REPORT_FORMATS, chosen
from relgui.reports.file_names import format_of


def report(
    model: Model,
    output: str | Path,
    *,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    black_and_white: bool = False,
    sections: Sequence[str] | None = None,
    compare: Sequence[str] | None = None,
    method: str | None = None,
    paper: str | None = None,
    logo: str | Path | None = None,
    template: str | Path | None = None,
    author: str | None = None,
    client: str | None = None,
    document_number: str | None = None,
    revision: str | None = None,
    date: str | None = None,
    assumptions: str | None = None,
    conclusions: str | None = None,
    target: Value | None = None,
    precision: Value | None = None,
    seed: int | None = None,
) -> None:
    """Write a report as Word (`.docx`) or PDF, or the skeleton of a paper as LaTeX (`.tex`).

    A choice that is left out is taken from `model.report`.

    Args:
        model: The model to solve and describe. It is left as it is.
        output: The file to write. A paper's figures go into a folder beside it.
        scenario: The name of a scenario whose values to use.
        parameters: Values that take the place of the model's and the scenario's.
        black_and_white: Use dashes and markers in place of colours.
        sections: Such as "summary", "model" and "results". Those that all begin with + or - change the
            usual choice, as in ["+derivation", "-model"].
        compare: Scenarios whose figures to set beside the reported ones.
        method: "exact", or "published" for the study as the literature computes it.
        paper: "a4" or "letter".
        logo: A PNG or JPEG image for the first page.
        template: A Word file (`.docx` or `.dotx`) whose styles, margins, header and footer to use.
        author, client, document_number, revision: They stand under the title.
        date: As it is to be printed; by default today. With a date, the same input gives the same bytes.
        assumptions, conclusions: Your own text, one item or paragraph a line.
        target: The availability to meet, such as 0.999, in place of the model's `availability_target`.
        precision, seed: Of the simulation section, as for `simulate`.

    Raises:
        ModelError: The model or a choice is wrong, or the file cannot be written.
    """
    path = Path(output)
    format = format_of(path, REPORT_FORMATS)
    if template and format != "docx":
        raise ModelError("a template gives its styles only to a Word report. End the report's name in .docx.")
    from relgui.reports.documents.contents import report_of
    from relgui.reports.documents.sections.catalog import sections_asked

    settings = chosen(
        model.report, scenarios=compare, method=method, paper=paper, logo=logo, template=template,
        author=author, client=client, document_number=document_number, revision=revision, date=date,
        assumptions=assumptions, conclusions=conclusions, precision=precision, seed=seed,
    )  # fmt: skip
    needs = {"scenarios": compare, "assumptions": assumptions, "conclusions": conclusions}
    implied = [name for name, value in needs.items() if value]
    implied += ["simulation"] * (precision is not None or seed is not None)
    settings = chosen(settings, sections=sections_asked(model, settings, format, sections, implied))
    contents, notes = report_of(model, scenario, parameters, black_and_white, settings, format, target)
    for note in notes:
        warnings.warn(note, RelguiWarning, stacklevel=2)
    report_progress(1, "Setting the pages")
    if format == "tex":
        from relgui.reports.documents.writers.latex import write_paper

        write_paper(contents, path)
    elif format == "pdf":
        from relgui.reports.documents.writers.pdf import pdf_bytes

        write_atomically(path, pdf_bytes(contents))
    elif format == "docx":
        from relgui.reports.documents.writers.word import word_bytes

        write_atomically(path, word_bytes(contents))
