"""The time laws of a diagram, beside the chain of its constant rates."""

from dataclasses import dataclass, replace

import numpy as np

from relgui.assembly.chain import Chain
from relgui.assembly.diagram import assemble_diagram
from relgui.assembly.laws.distributions import Distribution, distribution_of
from relgui.base.errors import Place, located
from relgui.model.expressions.scope import Scope
from relgui.model.laws.arguments import law_numbers
from relgui.model.laws.checks import law_of, outcome_groups, outcome_probabilities
from relgui.model.model import Model


@dataclass(frozen=True, eq=False)
class Timer:
    """A time that runs in one state. When it runs out, one of `arrows` is taken.

    arrows: (outcomes,), indices into the chain's arrows. probabilities: (outcomes,), summing to 1.
    """

    state: int
    clock: str
    distribution: Distribution
    arrows: np.ndarray
    probabilities: np.ndarray
    place: Place


@dataclass(frozen=True, eq=False)
class TimedChain:
    """The arrows of the timers have rate 0 in `chain`."""

    chain: Chain
    timers: tuple[Timer, ...]

    def without_repair(self) -> "TimedChain":
        """An outcome that is a repair becomes a self-loop: its time runs out and starts again in vain."""
        chain = self.chain
        target = np.where(chain.is_repair, chain.source, chain.target)
        timers = tuple(timer for timer in self.timers if not chain.is_repair[timer.arrows].all())
        return TimedChain(replace(chain, rate=chain.rate * ~chain.is_repair, target=target), timers)

    def until_failure(self) -> "TimedChain":
        """With no way out of a down state, and no costs."""
        chain = self.chain
        rate = chain.rate * chain.working[chain.source]
        timers = tuple(timer for timer in self.timers if chain.working[timer.state])
        return TimedChain(replace(chain, rate=rate, cost=np.zeros_like(chain.cost)), timers)


def assemble_timed(model: Model, scope: Scope) -> TimedChain:
    """An exponential time has no memory, so it becomes a constant rate, whatever clock it is on."""
    chain = assemble_diagram(model, scope)
    state_index = {name: index for index, name in enumerate(chain.names)}
    arrow_index = {arrow.key: index for index, arrow in enumerate(model.transitions)}
    rate = chain.rate.copy()
    distributions: dict[str, Distribution] = {}
    timers = []
    for outcomes in outcome_groups(model):
        first, law = outcomes[0], law_of(outcomes[0])
        arrows = np.array([arrow_index[arrow.key] for arrow in outcomes])
        probabilities = np.array(outcome_probabilities(outcomes, scope))
        with located(first.place):
            if law.name == "exponential":
                rate[arrows] = law_numbers(law, scope)[0] * probabilities
                continue
            if str(law) not in distributions:
                distributions[str(law)] = distribution_of(law, scope)
        possible = arrows[probabilities > 0], probabilities[probabilities > 0]
        state = state_index[first.source]
        timers.append(Timer(state, first.clock, distributions[str(law)], *possible, first.place))
    return TimedChain(replace(chain, rate=rate), tuple(timers))
