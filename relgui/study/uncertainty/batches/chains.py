"""One chain of constant rates, with or without inspections, for many samples of its rates."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from relgui.assembly.chain import Chain
from relgui.assembly.schedule import Schedule
from relgui.assembly.statistics import Quantity
from relgui.solvers import sampled_gth, squaring
from relgui.solvers.graphs import reachable
from relgui.solvers.process import Log, state_weights
from relgui.solvers.sampled_gth import Elimination
from relgui.study.uncertainty.batches.probing import LinearRates, UnbatchedError

MOST_STATES = 700  # The plan of elimination costs their cube.
_MOST_STATES_IN_CURVES = 100  # Beyond this the matrix products are all the work, and a batch saves nothing.
_MOST_WORK = 1e6  # Multiplications for a sample. With more, the dense solver is quicker.
_MOST_EVENTS = 5000
_NUMBERS_AT_ONCE = 500_000  # In one array, so that it stays in the processor's cache.


class SampledChain:
    """With a `schedule`, its inspections move the states. The revenue and the service cost are left out."""

    def __init__(self, rates: LinearRates, log: Log, schedule: Schedule | None = None) -> None:
        self.rates, self.chain, self._log, self._schedule = rates, rates.chain, log, schedule
        self._renewals: dict[bool, tuple[Elimination, np.ndarray, np.ndarray] | None] = {}
        if self.chain.size > MOST_STATES:
            raise UnbatchedError

    def weights(self, rates: np.ndarray, quantity: Quantity) -> np.ndarray:
        """(states, samples): what each state adds to a quantity."""
        chain = self.chain
        if quantity is Quantity.FAILURES:
            return self.per_state(rates, chain.is_system_failure)
        if quantity is Quantity.PROFIT and not self._schedule:
            return chain.reward[:, None] - self.per_state(rates, chain.cost)
        if quantity not in (Quantity.WORKING, Quantity.DOWN, Quantity.CAPACITY):
            raise UnbatchedError
        return np.broadcast_to(state_weights(chain, quantity)[:, None], (chain.size, rates.shape[1]))

    def per_state(self, rates: np.ndarray, factors: np.ndarray) -> np.ndarray:
        """(states, samples): the sum of rate × factor over the arrows that leave each state."""
        entries = factors.astype(float), (self.chain.source, np.arange(len(rates)))
        return sparse.csr_array(entries, shape=(self.chain.size, len(rates))) @ rates

    def long_run(self, rates: np.ndarray) -> np.ndarray:
        """(states, samples)"""
        plan, states, arrows = self._closed_class
        distribution = np.zeros((self.chain.size, rates.shape[1]))
        distribution[states] = self._stationary(plan, rates[arrows])
        return distribution

    @cached_property
    def _closed_class(self) -> tuple[Elimination, np.ndarray, np.ndarray]:
        chain = self.chain
        classes = csgraph.connected_components(chain.rates, connection="strong")[1]
        source, target = (classes[each] for each in chain.rates.nonzero())
        closed = np.setdiff1d(classes[reachable(chain.rates, chain.initial > 0)], source[source != target])
        if self._schedule or len(closed) > 1:
            raise UnbatchedError
        states = classes == closed[0]
        arrows, position = states[chain.source] & (chain.rate > 0), np.cumsum(states) - 1
        plan = Elimination(int(states.sum()), position[chain.source[arrows]], position[chain.target[arrows]])
        return plan, states, arrows

    def mean_life(self, rates: np.ndarray, repairs: bool) -> np.ndarray:
        """(samples,). Failures lead to a state that restarts the chain at the rate 1, and so lasts 1."""
        if repairs not in self._renewals:
            self._renewals[repairs] = self._renewal(repairs)
        if (renewal := self._renewals[repairs]) is None:
            return np.full(rates.shape[1], np.inf)
        plan, arrows, restarts = renewal
        cycle = self._stationary(
            plan, np.vstack([rates[arrows], np.outer(restarts, np.ones(rates.shape[1]))])
        )
        return cycle[1:].sum(axis=0) / cycle[0]

    def _renewal(self, repairs: bool) -> tuple[Elimination, np.ndarray, np.ndarray] | None:
        """None if the system may never fail."""
        chain = self.chain
        if self._schedule:
            raise UnbatchedError
        arrows = self._before_failure(repairs) & (chain.rate > 0)
        links = chain.rates_of(arrows)
        passing = reachable(links, chain.initial > 0) & chain.working
        if not reachable(sparse.csr_array(links.T), ~chain.working)[passing].all():
            return None
        arrows &= passing[chain.source]
        position, starts = np.where(passing, np.cumsum(passing), 0), np.flatnonzero(passing * chain.initial)
        source = np.concatenate([position[chain.source[arrows]], 0 * starts])
        target = np.concatenate([position[chain.target[arrows]], position[starts]])
        return Elimination(1 + int(passing.sum()), source, target), arrows, chain.initial[starts]

    def _before_failure(self, repairs: bool) -> np.ndarray:
        return self.chain.working[self.chain.source] & (repairs | ~self.chain.is_repair)

    def _stationary(self, plan: Elimination, rates: np.ndarray) -> np.ndarray:
        if plan.work > _MOST_WORK:
            raise UnbatchedError
        self._log.used(sampled_gth.NAME)
        return np.hstack([plan.stationary(rates[:, some]) for some in _slices(rates.shape[1], plan.rows)])

    def survival(self, rates: np.ndarray, times: np.ndarray, repairs: bool) -> np.ndarray:
        """(states, times, samples), where down states are never left."""
        schedule = self._schedule and (self._schedule if repairs else self._schedule.without_repair())
        stopped = SampledChain(self.rates, self._log, schedule and schedule.until_failure())
        return stopped.transient(rates * self._before_failure(repairs)[:, None], times)[0]

    def transient(
        self, rates: np.ndarray, times: np.ndarray, integrals: Sequence[Quantity] = ()
    ) -> tuple[np.ndarray, np.ndarray]:
        """The distribution (states, times, samples), and the integrals (quantities, times, samples)."""
        chain, schedule = self.chain, self._schedule
        inspections = schedule.regimes[0].inspections if schedule else ()
        counts_tests = Quantity.FAILURES in integrals and any(m.failing(chain).any() for m in inspections)
        events = schedule.timetable.count(times[-1]) if schedule else 0
        if chain.size > _MOST_STATES_IN_CURVES or counts_tests or events > _MOST_EVENTS:
            raise UnbatchedError
        self._log.used(f"{squaring.NAME}, many samples at once")
        weights = np.reshape(
            [self.weights(rates, each) for each in integrals], (-1, chain.size, len(rates.T))
        ).T
        found = [
            self._through_events(_dense(chain, rates[:, some]), weights[some], times)
            for some in _slices(rates.shape[1], chain.size * int(chain.size + len(times) + events))
        ]
        distributions, totals = (np.concatenate(each).T for each in zip(*found, strict=True))
        return distributions, totals

    def _through_events(
        self, matrices: np.ndarray, weights: np.ndarray, times: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Goes from one inspection to the next, and then from the last before it to each of the `times`."""
        size = self.chain.size
        if not self._schedule or not self._schedule.timetable.periods:
            return squaring.propagate(matrices, self.chain.initial, times, weights)
        timetable, inspections = self._schedule.timetable, self._schedule.regimes[0].inspections
        moves = [each.chances.toarray() + np.diag(each.staying) for each in inspections]
        events = timetable.events(float(times[-1]))
        state, total = np.tile(self.chain.initial, (len(matrices), 1, 1)), 0 * weights[:, :1]
        steps, states, totals = {}, [], []
        for gap, inspected in zip(np.diff(events.times, prepend=0), events.inspected, strict=True):
            if (key := f"{gap:.12g}") not in steps:  # Equal gaps differ by rounding.
                steps[key] = squaring.propagate(matrices, np.eye(size), np.full(size, gap), weights)
            state, total = state @ steps[key][0], total + state @ steps[key][1]
            for number in np.flatnonzero(inspected):
                state = state @ moves[number]
            states.append(state)
            totals.append(total)
        last = np.searchsorted(events.times, times + timetable.slack(times), side="right") - 1
        since = np.maximum(times - events.times[last], 0)
        found, gained = squaring.propagate(matrices, np.hstack(states)[:, last], since, weights)
        return found, np.hstack(totals)[:, last] + gained


def _dense(chain: Chain, rates: np.ndarray) -> np.ndarray:
    """(samples, states, states)"""
    matrices = np.zeros((chain.size, chain.size, rates.shape[1]))
    np.add.at(matrices, (chain.source, chain.target), rates * (chain.source != chain.target)[:, None])
    return np.ascontiguousarray(matrices.transpose(2, 0, 1))


def _slices(samples: int, numbers_each: int) -> list[slice]:
    step = max(16, _NUMBERS_AT_ONCE // numbers_each)
    return [slice(start, start + step) for start in range(0, samples, step)]
