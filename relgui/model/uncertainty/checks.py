"""What is doubtful about a model's distributions. All are warnings, since `solve` does not read them."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from relgui.base.errors import ModelError
from relgui.base.numbers import format_number
from relgui.base.units import time_unit
from relgui.model.model import Model
from relgui.model.problems import Problem
from relgui.model.uncertainty.inputs import Inputs, Uncertain, uncertainty_place

_FAR_TAIL = 1e-4  # A value further out in its own distribution is more likely a slip than a belief.
_SLACK = 0.01  # Of the width of a distribution, since the value may be the very end of a range.
_RAREST = 1e-6  # A run of any usual size is unlikely to meet a value that is rarer.
_HAIR = 1e-4  # Enough to make a count no whole number.
_TRIED_ALONE = 8  # More parameters are first tried together, since each trial checks the whole model.

FirstError = Callable[[Model], Problem | None]


def uncertainty_problems(model: Model) -> Iterator[Problem]:
    """A faulty distribution, or one that seems to be in another unit than its parameter."""
    try:
        inputs = Inputs(model)
    except ModelError as error:
        yield Problem("warning", error.message, error.place)
        return
    for each in inputs.parameters:
        if each.distribution.family.is_relative and not each.value:
            message = (
                f"{each.distribution} leaves a value of 0 as it is. Give a range, such as uniform(0, high)."
            )
            yield Problem("warning", message, uncertainty_place(each.name))
        low, high = np.sort(each.quantile([_FAR_TAIL, 1 - _FAR_TAIL]))
        slack = _SLACK * (high - low) + 1e-9 * abs(each.value)
        if not low - slack <= each.value <= high + slack:
            message = (
                f"the value {format_number(each.value)} lies outside {each.distribution}. Plain numbers "
                f"there count in {time_unit(model.time_unit).name}s. Give them units, or change the value."
            )
            yield Problem("warning", message, uncertainty_place(each.name))


def impossible_values(model: Model, first_error: FirstError) -> Iterator[Problem]:
    """Each parameter that spoils the model at one end of its distribution."""
    try:
        parameters = Inputs(model).parameters
    except ModelError:
        return
    found: dict[str, Problem] = {}
    for chance in (_RAREST, 1 - _RAREST):
        found = dict(_spoiling(model, parameters, chance, first_error)) | found
    yield from (found[each.name] for each in parameters if each.name in found)


def _spoiling(
    model: Model, parameters: Sequence[Uncertain], chance: float, first_error: FirstError
) -> Iterator[tuple[str, Problem]]:
    ends = {each.name: float(each.quantile([chance])[0]) for each in parameters}
    if len(parameters) > _TRIED_ALONE:
        if first_error(model.variant(None, ends)):
            half = len(parameters) // 2
            yield from _spoiling(model, parameters[:half], chance, first_error)
            yield from _spoiling(model, parameters[half:], chance, first_error)
        return
    for each in parameters:
        if error := first_error(model.variant(None, {each.name: ends[each.name]})):
            # If even a hair's breadth from its own value spoils the model, no limits would help.
            nearby = (model.variant(None, {each.name: each.value + side * _HAIR}) for side in (-1, 1))
            is_count = each.value == round(each.value) and all(map(first_error, nearby))
            mend = (
                "It is a count, so compare its values in a sweep instead."
                if is_count
                else "Choose a distribution with limits, such as triangular(low, mode, high)."
            )
            message = (
                f"{each.distribution} allows impossible values, and such samples have no result. "
                f"{mend} At {format_number(ends[each.name], 7 if is_count else 3)}, {error}"
            )
            yield each.name, Problem("warning", message, uncertainty_place(each.name))
