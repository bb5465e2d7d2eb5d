"""The Laplace transform of a measure as one expression, and its inverse where it is rational."""

import sympy
from sympy.core.function import AppliedUndef

from relgui.assembly.statistics import Instant, Quantity, Reliability, Total
from relgui.base.errors import SolveError
from relgui.model.elements import Transition
from relgui.model.model import Model
from relgui.study.equations.ages import until_failure, with_plain_rates
from relgui.study.equations.derivation.factors import Factors
from relgui.study.equations.derivation.kernel import Kernel, NoClosedFormError
from relgui.study.equations.derivation.solution import Solution
from relgui.study.equations.symbolic import algebra
from relgui.study.equations.symbolic.algebra import Expr, Names
from relgui.study.equations.symbolic.chain import SymbolicChain
from relgui.study.equations.symbolic.exponentials import Curves
from relgui.study.equations.symbolic.inversion import inverse_of_fraction

_MAX_TIDIED_LENGTH = 400  # Characters. A longer transform will not cancel into a short one.


def transform_text(
    diagram: Model, statistic: Instant | Total | Reliability, method: str
) -> tuple[str, list[str]]:
    """The transform in s and the parameters that are not derived, and warnings."""
    whole, kernel = _transform(diagram, statistic, method, "underived")
    write = algebra.Writer()
    text = write(whole)
    if len(text) <= _MAX_TIDIED_LENGTH and (tidy := algebra.as_one_fraction(whole)) is not None:
        text = min(write(tidy), text, key=len)
    renamed = [f"A parameter is called s, so the transform's variable is {kernel.factors.s}."]
    return text, kernel.cautions + renamed * (kernel.factors.s.name != "s")


def inverted_availability(diagram: Model, digits: int | None = None) -> str:
    """The availability of a diagram with time laws, in t, by partial fractions."""
    refusal = SolveError("the transform is not rational, so the curve in t is found numerically.")
    try:
        whole, kernel = _transform(diagram, Instant(Quantity.WORKING), "exact", "values")
    except NoClosedFormError:
        raise refusal from None
    if whole.atoms(AppliedUndef):
        raise refusal
    terms = inverse_of_fraction(whole, kernel.factors.s)
    return Curves(SymbolicChain(diagram, "values"), "exact", digits).text(terms, 0, integrate=False)


def _transform(
    diagram: Model, statistic: Instant | Total | Reliability, method: str, names: Names
) -> tuple[Expr, Kernel]:
    diagram = with_plain_rates(diagram)
    if isinstance(statistic, Reliability):
        diagram = until_failure(diagram, statistic.repairs)
        quantities = [Quantity.DOWN if statistic.complement else Quantity.WORKING]
    else:
        quantities = [statistic.quantity, *filter(None, [getattr(statistic, "plus", None)])]
    kernel = Kernel(diagram, Factors(diagram, naming=False), names, particular=True)
    chain, s, is_profit = kernel.chain, kernel.factors.s, Quantity.PROFIT in quantities
    if is_profit and any(arrow.cost for outcomes in kernel.ages.idle for arrow in outcomes):
        raise SolveError(
            "a timed self-loop has a cost, which the transform does not count. Solve it in numbers."
        )

    def of_ending(arrow: Transition) -> Expr:
        is_failure = chain.working[arrow.source] and not chain.working[arrow.target]
        return int(is_failure and Quantity.FAILURES in quantities) - int(is_profit) * chain.read(arrow.cost)

    each = [chain.weights(quantity) for quantity in quantities]
    weights = {state: sympy.Add(*(own[state] for own in each)) for state in chain.working}
    whole = Solution(kernel, method).weighted(weights, of_ending) - int(is_profit) * chain.service_cost / s
    return whole / s if isinstance(statistic, Total) else whole, kernel
