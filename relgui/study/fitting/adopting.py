"""Puts an estimate into a model: its parameters, with their uncertainty, correlation and source."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from relgui.base.names import unused_name
from relgui.base.numbers import Value, typed_value
from relgui.base.units import time_unit
from relgui.model.expressions.names import name_key
from relgui.model.fit_record import FitRecord
from relgui.model.laws.families import FAMILIES
from relgui.model.laws.scaling import rounded
from relgui.model.model import Model
from relgui.model.parameters import remove_parameter, set_uncertainty, used_names
from relgui.model.uncertainty.distributions import NORMAL_P95
from relgui.study.fitting.estimation import LawFit
from relgui.study.fitting.ranking import SAMPLE_TITLES
from relgui.study.fitting.targets import ParameterTarget, Target, left_behind, parameters_of

_DIGITS = 6  # Far below any standard error, and short enough to read.
_CORRELATION_PLACES = 4  # The search leaves noise in the sixth, where there is no correlation at all.
_LARGEST_EXPONENT = 700


class Estimated(NamedTuple):
    stem: str
    meaning: str
    value: Value
    uncertainty: str = ""


@dataclass(frozen=True)
class Estimate:
    """A law for a life or a repair. `pattern` is its text, with braces for its parameters' names."""

    pattern: str
    parameters: Sequence[Estimated]
    record: FitRecord
    correlation: float | None = None


def rate_estimate(rate: float, unit: str, record: FitRecord, uncertainty: str = "") -> Estimate:
    stem, meaning = ("lambda", "Failure rate") if record.sample == "life" else ("mu", "Repair rate")
    return Estimate("exponential({})", [Estimated(stem, meaning, per(rate, unit), uncertainty)], record)


def per(rate: float, unit: str) -> str:
    return f"{rounded(rate, _DIGITS)}/{time_unit(unit).name}"


def law_estimate(fit: LawFit, unit: str, record: FitRecord) -> Estimate:
    """The logarithms of the parameters are taken as jointly normal, with the covariance of the fit."""
    errors = fit.covariance.diagonal() ** 0.5
    factors = [
        f"factor({rounded(math.exp(min(NORMAL_P95 * e, _LARGEST_EXPONENT)), _DIGITS)})" for e in errors
    ]
    if len(factors) == 1:
        return rate_estimate(fit.parameters["rate"], unit, record, factors[0])
    time, form = (rounded(math.exp(each), _DIGITS) for each in fit.theta)
    of = f"of the {FAMILIES[fit.law].title} {SAMPLE_TITLES[record.sample].lower()}"
    stems = ("median", "sigma") if fit.law == "lognormal" else ("scale", "shape")
    values = f"{time} {time_unit(unit).name}s", typed_value(form)
    parameters = [
        Estimated(stem, f"{stem.title()} {of}", value, factor)
        for stem, value, factor in zip(stems, values, factors, strict=True)
    ]
    if fit.law == "lognormal":
        return Estimate("lognormal(ln({}), {})", parameters, record, fit.correlation)
    return Estimate(f"{fit.law}({{}}, {{}})", parameters[::-1], record, fit.correlation)


def is_unchanged(model: Model, record: FitRecord) -> bool:
    values = [model.parameters[name] for name in parameters_of(model, record)]
    return sorted(map(str, values)) == sorted(map(str, record.values))


def adopt(model: Model, choices: Sequence[tuple[Target, Estimate]]) -> list[str]:
    """Give each target its law, and say what changed. An error leaves the model as it was."""
    edited, said = model.copy(), []
    # What the targets hold now goes first, so that a fit that is repeated gets its old names back.
    for target, estimate in choices:
        target.put(edited, estimate.record.sample, "exponential(1)", "1")
    spare = _retire_unused(edited)
    tags = {target.tag for target, _ in choices}
    tag = tags.pop() if len(tags) == 1 else ""  # What several blocks share is named after none of them.
    for target, estimate in choices:
        sample = estimate.record.sample
        names = _already_there(edited, estimate) or _add(edited, estimate, tag, spare)
        written = target.put(edited, sample, estimate.pattern.format(*names), None if names[1:] else names[0])
        held = target.held(sample)
        before = f", in place of {held}" if held not in ("", "0", written) else ""
        what = SAMPLE_TITLES[sample].lower() if names[1:] else estimate.parameters[0].meaning.lower()
        of = "" if isinstance(target, ParameterTarget) else "of "
        said.append(f"The {what} {of}{target.title} is now {written}{before}.")
        said += target.doubts_on_age(edited) if names[1:] else []
    for name in spare:
        remove_parameter(edited, name)
    said += left_behind(model, edited, [target for target, _ in choices])
    model.restore(edited.snapshot())
    return said


def _retire_unused(model: Model) -> list[str]:
    """Drops the fits that nothing uses, and returns their parameters."""
    used, spare, kept = used_names(model), [], []
    for record in model.fits:
        names = parameters_of(model, record)
        if any(name_key(name) in used for name in names):
            kept.append(record)
        else:
            spare += names
    model.fits = tuple(kept)
    for name in spare:
        model.parameter_sources.pop(name, None)
    return spare


def _already_there(model: Model, estimate: Estimate) -> list[str]:
    """Units that take one fit share its parameters, since an error in it is an error in all of them."""
    values = tuple(each.value for each in estimate.parameters)
    for record in model.fits:
        if replace(estimate.record, source=record.source, values=values) == record and is_unchanged(
            model, record
        ):
            by_value = {model.parameters[name]: name for name in parameters_of(model, record)}
            return [by_value[value] for value in values]
    return []


def _endings(tag: str, sample: str) -> Iterator[str]:
    """For the names of parameters, the shortest first. Only a block with one law for both tells which."""
    yield (ending := tag or ("repair" if sample == "repair" else "fit"))
    if tag and sample:
        yield (ending := tag + sample.title())
    yield from (f"{ending}_{number}" for number in count(2))


def _add(model: Model, estimate: Estimate, tag: str, spare: list[str]) -> list[str]:
    record, parameters = estimate.record, estimate.parameters
    for ending in _endings(tag, record.sample if parameters[1:] else ""):  # A rate's stem says what it is.
        names = [f"{each.stem}_{ending}" for each in parameters]
        if all(name in spare or not model.find_parameter(name) for name in names):
            break
    source = unused_name(record.source, model.parameter_sources.values())
    for name, each in zip(names, parameters, strict=True):
        model.parameters[name], model.parameter_descriptions[name] = each.value, each.meaning
        model.parameter_sources[name] = source
        set_uncertainty(model, name, "")
        set_uncertainty(model, name, each.uncertainty)
    spare[:] = [name for name in spare if name not in names]
    if estimate.correlation is not None:
        model.correlations[names[0]] = {names[1]: round(estimate.correlation, _CORRELATION_PLACES) + 0}
    model.fits += (replace(record, source=source, values=tuple(each.value for each in parameters)),)
    return names
