"""What a model keeps of a fit to field data, so that its report can show it without the data's file."""

from dataclasses import dataclass

from relgui.base.numbers import Value
from relgui.model.elements import Point


@dataclass(frozen=True)
class FitRecord:
    """One fit. It changes no number, and belongs to the parameters whose source is its `source`.

    Attributes:
        values: What those parameters were set to, by which a later change is noticed.
        law, sample, unit: The law that was taken, "life" or "repair", and the unit of the data's times.
        estimate: The logarithm of the law's time scale, and that of its shape or sigma.
        summary, notes, warnings: What the data say, what was done with the rows, and any doubt.
        table: The ranking of the laws, as a row of headings and rows of texts.
        points: Times, each with the share that had ended by then.
    """

    source: str = ""
    values: tuple[Value, ...] = ()
    law: str = ""
    sample: str = ""
    unit: str = ""
    estimate: tuple[Value, ...] = ()
    summary: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    table: tuple[tuple[str, ...], ...] = ()
    points: tuple[Point, ...] = ()
