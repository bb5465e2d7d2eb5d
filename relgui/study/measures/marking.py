"""Long-run statistics of marked states and arrows in a chain of constant rates."""

from typing import Any, assert_never

import numpy as np

from relgui.assembly.statistics import Entries, Marked, Passages, Share
from relgui.base.errors import ModelError, choose_from


def of_constant_rates(statistic: Marked, chain: Any, shares: Any, rates: Any = None) -> Any:
    """The statistic straight from the long-run `shares`, (states,), of a chain of numbers or of duals.

    This spares a second solution, and works for systems too large to become a diagram.
    `rates` replace the chain's. They and the `shares` may then have a last axis of samples.
    """
    match statistic:
        case Share(states):
            return _total(shares[np.flatnonzero(_marked(chain, states))])
        case Entries(states):
            marked = _marked(chain, states)
            counted = ~marked[chain.source] & marked[chain.target]
        case Passages(pairs):
            counted = np.zeros(len(chain.source), dtype=bool)
            for pair in pairs:
                source, target = _numbers(chain, pair)
                arrows = (chain.source == source) & (chain.target == target)
                require_arrows(Passages((pair,)), {pair} if arrows.any() else set())
                counted |= arrows
        case _:
            assert_never(statistic)
    return _total(shares[chain.source[counted]] * (chain.rate if rates is None else rates)[counted])


def _total(terms: Any) -> Any:
    """Over the states or arrows, which are all that a dual has."""
    return terms.sum(axis=0) if isinstance(terms, np.ndarray) else terms.sum()


def _marked(chain: Any, states: tuple[str, ...] | None) -> np.ndarray:
    marked = np.zeros(chain.size, dtype=bool)
    marked[chain.source[chain.is_repair] if states is None else _numbers(chain, states)] = True
    return marked


def _numbers(chain: Any, states: tuple[str, ...]) -> list[int]:
    numbers = {name: number for number, name in enumerate(chain.names)}
    for state in states:
        if state not in numbers:
            raise ModelError(f"there is no state '{state}'. {choose_from(state, numbers)}")
    return [numbers[state] for state in states]


def require_arrows(statistic: Passages, present: set[Any]) -> None:
    for pair in statistic.pairs:
        if pair not in present:
            raise ModelError(f"there is no arrow {' → '.join(pair)}. Take it out of the measure.")
