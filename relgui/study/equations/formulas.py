"""A measure as one expression: the call behind `relgui formula`."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from relgui.assembly.statistics import (
    Curve,
    Instant,
    LongRun,
    MeanLife,
    Reliability,
    Total,
)
from relgui.base.errors import ModelError, SolveError
from relgui.base.numbers import Value
from relgui.base.progress import watched_by
from relgui.model.expressions.syntax import parse
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.units.mean_times import with_rates
from relgui.study.equations.symbolic.limits import too_large, within
from relgui.study.kinds.processes import has_general_times, is_scheduled, require_sound, to_diagram
from relgui.study.kinds.published import published_chain
from relgui.study.measures.catalog import MEASURES, Measure, measure_named, require_defined
from relgui.study.measures.derived import written
from relgui.study.solving import solve_unchecked

TIME_LIMIT = 20.0  # Seconds. Symbolic work that takes longer seldom ends in a usable formula.
MAX_STATES = 300  # Larger models are refused at once, rather than at the time limit.

_MAX_TIDIED_LENGTH = 3000  # Characters. A longer formula will not factor into a short one.
_MAX_UNNAMED_LENGTH = 300  # Characters: a few lines, which can be read without named parts.

_TRANSFORMABLE = Instant | Total | Reliability

Outcome = TypeVar("Outcome")


class Formula(str):
    """An expression in the model's own syntax, with the `method` that made it and any `warnings`."""

    method: str
    warnings: list[str]


def formula(
    model: Model,
    measure: str,
    *,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    method: str = "exact",
    time_limit: float = TIME_LIMIT,
    laplace: bool = False,
) -> Formula:
    """Give a measure as one expression.

    Args:
        model: The model, which is left as it is.
        measure: The measure's name.
        parameters: Values or expressions that replace the model's own, by name.
        scenario: The name of one of the model's scenarios, applied before `parameters`.
        method: "exact", or "published" for the method of the literature.
        time_limit: The seconds that the work may take.
        laplace: Give a curve's Laplace transform, in `s` and the parameters. Only this takes time laws:
            fixed, uniform, gamma and Erlang ones.

    Returns:
        A `Formula`, which is a string in the model's own syntax. A curve is a sum of exponentials in `t`.
        A single number is written in the parameters that are not derived.

    Raises:
        ModelError: The model is wrong, or the measure has no formula.
        SolveError: The rates are not constant, the model is too large, or the time ran out.
    """
    variant, chosen = model.variant(scenario, parameters), measure_named(measure, model)
    warnings = require_sound(variant)
    _require_formula(chosen, method)
    if laplace:
        text, cautions = laplace_transform(variant, chosen, method, time_limit)
        result, warnings = Formula(text), warnings + cautions
    elif chosen.over_time:
        result = Formula(curve_formula(variant, chosen, method, time_limit))
    else:
        result = Formula(written(variant, chosen, lambda m, of: closed_form(m, of, method, time_limit)[0]))
        warnings += _limit_warnings(variant, chosen, method, result)
    result.method, result.warnings = method, warnings
    return result


def curve_formula(
    model: Model, measure: Measure, method: str, time_limit: float, digits: int | None = None
) -> str:
    from relgui.study.equations.symbolic import exponentials
    from relgui.study.equations.symbolic.chain import SymbolicChain

    diagram = formula_diagram(model, method)

    def work() -> str:
        curves = exponentials.Curves(SymbolicChain(diagram, "values"), method, digits)
        assert isinstance(measure.statistic, Curve)
        return exponentials.formula_of(measure.statistic, curves)

    return limited(work, time_limit)


def laplace_transform(
    model: Model, measure: Measure, method: str, time_limit: float
) -> tuple[str, list[str]]:
    """The expression, and warnings."""
    from relgui.study.equations.derivation.transforms import transform_text

    statistic = measure.statistic
    if not isinstance(statistic, _TRANSFORMABLE):
        known = [name for name in _with_formulas() if isinstance(MEASURES[name].statistic, _TRANSFORMABLE)]
        raise ModelError(f"{measure.name} has no Laplace transform. Choose from {', '.join(known)}.")
    diagram = formula_diagram(model, method, takes_laws=True)
    text, warnings = limited(lambda: transform_text(diagram, statistic, method), time_limit)
    _require_readable([text])
    return text, warnings


def closed_form(
    model: Model, measure: Measure, method: str, time_limit: float, letter: str = ""
) -> tuple[str, dict[str, str]]:
    """The formula and its named parts. With a `letter` for those, it is made for reading, not pasting."""
    from relgui.study.equations.symbolic import algebra, closed_forms
    from relgui.study.equations.symbolic.chain import SymbolicChain

    diagram = formula_diagram(model, method)
    assert isinstance(measure.statistic, MeanLife | LongRun)
    derive: dict[str, Callable[[SymbolicChain], algebra.Expr]] = {
        "exact": partial(closed_forms.formula_of, measure.statistic),
        "published": closed_forms.published_mean_time,
    }

    def work() -> tuple[str, dict[str, str]]:
        write = algebra.Writer()
        whole = derive[method](SymbolicChain(diagram, "all" if letter else "underived"))
        short, parts = algebra.with_named_parts(whole, letter) if letter else (whole, {})
        length = sum(len(write(part)) for part in (short, *parts.values()))
        if length <= _MAX_TIDIED_LENGTH:
            tidy = algebra.as_one_fraction(whole)
            if tidy is not None and len(write(tidy)) <= max(2 * length, 80):
                return write(tidy), {}
            if length <= _MAX_UNNAMED_LENGTH and len(write(whole)) <= _MAX_UNNAMED_LENGTH:
                return write(whole), {}
        texts = {name: write(part) for name, part in parts.items()}
        _require_readable([write(short), *texts.values()])
        return write(short), texts

    return limited(work, time_limit)


def _require_readable(texts: list[str]) -> None:
    try:
        for text in texts:
            parse(text)
    except ModelError:
        raise too_large("its brackets would be nested too deep") from None


def _limit_warnings(model: Model, measure: Measure, method: str, text: str) -> list[str]:
    """A formula takes every rate to be above 0, and may fail where one is not."""
    try:
        with watched_by(None):
            solved = solve_unchecked(model, [measure], None, method)[measure.name]
        if solved is not None and math.isclose(
            model.scope().number(text), solved, rel_tol=1e-6, abs_tol=1e-300
        ):
            return []
    except ModelError:
        pass
    return ["The formula does not give the measure at the present values, as happens where a rate is 0."]


def _with_formulas() -> list[str]:
    whole = (measure for measure in MEASURES.values() if not measure.per_state)
    return [measure.name for measure in whole if isinstance(measure.statistic, Curve) or measure.is_limit]


def _require_formula(measure: Measure, method: str) -> None:
    require_defined([measure], method)
    known = _with_formulas()
    for part in measure.parts:
        _require_formula(part, method)
    if measure.name in MEASURES and measure.name not in known:
        raise ModelError(f"{measure.name} has no one formula. Choose from {', '.join(known)}.")


def formula_diagram(model: Model, method: str, takes_laws: bool = False) -> Model:
    """The model as states and arrows. Raises an error that says why, if no measure of it has a formula."""
    if method == "published":
        published_chain(model, model.scope())
    if is_scheduled(model, model.scope()):
        raise SolveError(
            "formulas and transforms need constant rates, and this model has inspections, phases or rates "
            "that use t. Solve it in numbers."
        )
    if has_general_times(model) and not takes_laws:
        raise SolveError(
            "formulas need constant rates, and this model has time laws. Ask for a Laplace transform, "
            "or solve it in numbers."
        )
    if (size := kind_of(model).count_states()) > MAX_STATES:
        raise too_large(f"it has {size:,} states, and the limit is {MAX_STATES}")
    return with_rates(to_diagram(model))


def limited(work: Callable[[], Outcome], time_limit: float) -> Outcome:
    try:
        return within(time_limit, work)
    except RecursionError:
        raise too_large("its brackets would be nested too deep") from None
