"""A point that was typed to group thousands, and is read as a decimal mark."""

from collections.abc import Iterator
from contextlib import suppress

from relgui.base.errors import ModelError
from relgui.model.expressions.numerals import doubtful_point
from relgui.model.model import Model
from relgui.model.parameters import uses
from relgui.model.problems import Problem
from relgui.model.units.checks import expressions_of, text_mend


def points_of_thousands(model: Model) -> Iterator[Problem]:
    """One warning for each text, since its mends cover every field that holds it."""
    for use in uses(model, repeats=False):
        with suppress(ModelError):  # The checks of values report a malformed law.
            for field, text in expressions_of(use):
                if doubt := doubtful_point(text):
                    mends = tuple(text_mend(field, text, reading) for reading in doubt.readings)
                    yield Problem("warning", doubt.message, use.place, mends)
