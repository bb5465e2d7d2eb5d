"""Derivatives of a constant-rate diagram's measures, by solving it in dual numbers.

This is forward-mode automatic differentiation. Where a parameter lifts a rate off 0 it may open a new path,
so long-run measures take their one-sided derivative from a chain that is perturbed just off 0.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from relgui.model.model import Model
from relgui.solvers.derivatives.chain import NUMBER_FIELDS, DualChain
from relgui.solvers.derivatives.dual import Dual
from relgui.solvers.derivatives.process import DualProcess
from relgui.solvers.process import Log, Quantity
from relgui.solvers.published import PublishedProcess
from relgui.study.kinds.processes import process_of
from relgui.study.measures.catalog import Measure
from relgui.study.measures.derived import slopes
from relgui.study.measures.evaluation import Evaluation, mission_time
from relgui.study.measures.life import time_to_reach
from relgui.study.sensitivity.chain_derivatives import Gradients, dual_chain

_JUMPS = "the measure jumps as soon as the parameter moves"
_KINK = "an expression has a kink, an infinite slope or no neighbouring values there"
_NO_SIDE = "moving it either way makes a rate or an initial probability negative"
_ONE_START = "the published method needs one initial state"
# A step off 0 so small that no value or derivative can feel it, unless it opens a new path.
_PERTURBATION = 1e-70
_JUMP_FROM = 1e-9  # A larger relative change under the perturbation is no rounding, but a jump.


@dataclass
class Derivatives:
    """By measure: its values, and their derivatives with a first axis along the parameters.

    `reasons` says, by measure and position of the parameter, why derivatives are NaN.

    Values are (), (times,), (states,) or (times, states), as the measure is.
    """

    values: dict[str, np.ndarray]
    derivatives: dict[str, np.ndarray]
    state_names: Sequence[str]
    reasons: dict[tuple[str, int], str] = field(default_factory=dict)

    def withhold(self, position: int, reason: str, measure: str | None = None, where: Any = ...) -> None:
        for name in [measure] if measure else self.derivatives:
            self.derivatives[name][position, where] = np.nan
            self.reasons[name, position] = reason


def differentiate(
    model: Model, measures: Sequence[Measure], times: np.ndarray, method: str, names: Sequence[str]
) -> Derivatives:
    chain = dual_chain(model, names)
    numbers = [getattr(chain, number).derivatives for number in NUMBER_FIELDS]
    kinked = ~np.all([np.isfinite(d).reshape(len(names), -1).all(axis=1) for d in numbers], axis=0)
    for derivatives in numbers:
        derivatives[kinked] = 0
    result = _solved(model, chain, measures, times, method, names)
    lasting = [measure for measure in measures if measure.is_limit]
    for position, name in enumerate(names):
        signs = _signs_off_zero(chain, position)
        if kinked[position] or len(signs) > 1:
            result.withhold(position, _KINK if kinked[position] else _NO_SIDE)
        elif method == "published" and chain.initial.derivatives[position].any():
            result.withhold(position, _ONE_START)
        elif signs and lasting:
            perturbed, step = _perturbed(chain, position, signs.pop())
            _take_one_side(result, _solved(model, perturbed, lasting, times, method, [name]), position, step)
    return result


def _solved(
    model: Model,
    chain: DualChain,
    measures: Sequence[Measure],
    times: np.ndarray,
    method: str,
    names: Sequence[str],
) -> Derivatives:
    process = {"exact": DualProcess, "published": PublishedProcess}[method](chain)
    evaluation = _DualEvaluation(model, process, times, measures, names)
    with np.errstate(all="ignore"):
        duals = {measure.name: measure.compute(evaluation).copy() for measure in measures}
    values = {name: dual.value for name, dual in duals.items()}
    return Derivatives(values, {name: dual.derivatives for name, dual in duals.items()}, chain.names)


def _signs_off_zero(chain: DualChain, position: int) -> set[float]:
    """Which ways the parameter must move to lift the rates and initial probabilities that are 0."""
    derivatives = [dual.derivatives[position, dual.value == 0] for dual in (chain.rate, chain.initial)]
    return set(np.sign(np.concatenate(derivatives)).tolist()) - {0.0}


def _perturbed(chain: DualChain, position: int, sign: float) -> tuple[DualChain, float]:
    """The chain just off 0, differentiated by one parameter. Its paths are those of the one-sided limit."""
    moved = [d for d in (chain.rate, chain.initial) if d.derivatives[position, d.value == 0].any()]
    scales = (d.value[d.value > 0].min(initial=1) / abs(d.derivatives[position]).max() for d in moved)
    step = _PERTURBATION * min(scales)
    numbers: dict[str, Any] = {}
    for name in NUMBER_FIELDS:
        dual = getattr(chain, name)
        shift = sign * step * dual.derivatives[position] if name in ("rate", "initial") else 0
        numbers[name] = Dual(dual.value + shift, dual.derivatives[position : position + 1])
    return replace(chain, **numbers), step


def _take_one_side(result: Derivatives, beside: Derivatives, position: int, step: float) -> None:
    unfelt = _PERTURBATION**0.5
    for name, there in beside.values.items():
        here, derivative = result.values[name], beside.derivatives[name][0]
        # What is of second order in the parameter has the derivative 0, not one as small as the step.
        is_second_order = abs(derivative) * step < _PERTURBATION * unfelt * np.maximum(abs(here), unfelt**0.5)
        result.derivatives[name][position] = np.where(is_second_order, 0, derivative)
        if (jumps := ~np.isclose(there, here, rtol=_JUMP_FROM, atol=unfelt) & np.isfinite(here)).any():
            result.withhold(position, _JUMPS, name, jumps)


class _DualEvaluation(Evaluation):
    """The measures' own formulas work on duals, but for those whose time moves with the parameters."""

    def __init__(
        self, model: Model, process: Any, times: np.ndarray, measures: Sequence[Measure], names: Sequence[str]
    ) -> None:
        super().__init__(model, process, times, [measure.statistic for measure in measures])
        self.names = names

    def of_model(self, model: Model) -> Evaluation:
        chain = dual_chain(model, self.names)
        for number in NUMBER_FIELDS:  # A kink has been found in the first chain, and is withheld.
            np.nan_to_num(getattr(chain, number).derivatives, copy=False, posinf=0, neginf=0)
        return _DualEvaluation(model, DualProcess(chain), self.times, (), self.names)

    def mission_average(self, quantity: Quantity) -> Any:
        end = mission_time(self.model)
        end_derivatives = Gradients(self.model.scope(), self.names).of([self.model.mission_time])[:, 0]
        transient: Any = self.process.transient(np.array([end]), [quantity], [quantity])
        moving_end = Dual(0, end_derivatives) * transient.values[quantity].value[0]
        return (transient.integrals[quantity][0] + moving_end) / Dual(end, end_derivatives)

    def combined(self, text: str, measures: Mapping[str, Any]) -> Any:
        """The chain rule: through each measure, and through the parameters that the formula names."""
        values = {name: float(dual.value) for name, dual in measures.items()}
        by_measure, direct = np.split(slopes(self.model, text, values, self.names), [len(values)])
        through = (
            slope * dual.derivatives for slope, dual in zip(by_measure, measures.values(), strict=True)
        )
        return Dual(super().combined(text, values), direct + sum(through))

    def life(self, unreliability: float) -> Any:
        """F(T) stays as it is, so dT = −dF / f."""
        life = time_to_reach(process_of(self.model, "exact", Log()), unreliability)
        if not 0 < life < np.inf:
            return Dual.constant(life, len(self.names))
        survival: Any = self.process.survival(np.array([life]), repairs=True)
        density = survival.hazard.value[0] * survival.reliability.value[0]
        return Dual(life, -survival.unreliability.derivatives[:, 0] / density)
