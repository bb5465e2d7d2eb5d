"""What a model keeps for its report. None of it changes a number."""

from dataclasses import dataclass

from relgui.base.numbers import Value


@dataclass(frozen=True)
class ReportSettings:
    """The choices for a report, and the texts that the user writes for it.

    Attributes:
        author, client, document_number, revision: They stand under the title.
        date: As it is to be printed. If empty, the day on which the report is written.
        assumptions: One a line.
        conclusions: One paragraph a line.
        sections: Such as "summary" and "derivation". If empty, those that suit the model.
        scenarios: Those whose figures are set beside the reported ones.
        method: "exact" or "published".
        paper: "a4" or "letter". If empty, A4, or the paper of the Word template.
        logo, template: The paths of a PNG or JPEG image, and of a Word file whose styles to use.
        precision, seed: Of the simulation, as for `relgui.simulate`.
        simulated_plot: The name of the plot that is simulated. If empty, the first curve.
    """

    author: str = ""
    client: str = ""
    document_number: str = ""
    revision: str = ""
    date: str = ""
    assumptions: str = ""
    conclusions: str = ""
    sections: tuple[str, ...] = ()
    scenarios: tuple[str, ...] = ()
    method: str = "exact"
    paper: str = ""
    logo: str = ""
    template: str = ""
    precision: Value = "5%"
    seed: Value = 0
    simulated_plot: str = ""
