"""The chance that a model is down for over a share of a period, by the most exact method that can say."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from relgui.assembly.assemble import assemble
from relgui.assembly.chain import Chain
from relgui.assembly.statistics import Quantity
from relgui.base.errors import ModelError, NeedsSimulationError
from relgui.base.progress import report
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.simulation.downtimes import JUST_MET, DowntimeExperiment
from relgui.simulation.experiment import Batch
from relgui.simulation.moments import FEW_EVENTS
from relgui.simulation.precision import Z_95
from relgui.solvers.downtime import counting, transform
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import Log
from relgui.solvers.questions import Question
from relgui.study.kinds.processes import has_general_times, is_scheduled
from relgui.study.kinds.simulators import simulator_of

_MOST_STATES = 70_000
_QUICK_WORK = 3e7  # Multiplications. Up to here counting is taken, since it never subtracts.
_MOST_WORK = 2e10  # About twenty seconds. Beyond it, the model is simulated.
_STEPS = 3e7  # Of a simulation: some seconds.
_FEWEST_RUNS, _MOST_RUNS = 64, 65_536
_MOST_SHARES_KEPT = 4_000_000  # Runs × times.
_SEED = 0  # Fixed, so that a model always gives the same estimate.


class Downtime:
    """The downtime of `model` over [start, start + t] for each t of `times`, which are sorted."""

    def __init__(self, model: Model, times: np.ndarray, log: Log, start: float = 0) -> None:
        self.model, self.times, self.log, self.start = model, times, log, start
        self.runs = 0
        """How many were simulated; 0 while the answers are exact."""

    def miss_probability(self, allowed: float) -> np.ndarray:
        """(times,). An estimate is marked as one in the log."""
        with suppress(NeedsSimulationError):
            return self.exceedance(np.array([allowed]))[:, 0]
        chances = (self.sample > allowed * JUST_MET).mean(axis=0)
        _mark_estimate(self.log, chances, self.runs)
        return chances

    def exceedance(self, shares: np.ndarray, calls: int = 1) -> np.ndarray:
        """(times, shares): the exact chance of being down for more than each share of each time.

        It raises NeedsSimulationError if no method can say, or if so many such `calls` would take too long.
        """
        if chain := self._chain:
            counted = counting.work(chain, self.times[-1], shares)
            inverted = transform.work(chain, len(self.times) * len(shares))
            methods = [(counting, counted), (transform, inverted)]
            for method, work in methods if counted <= max(inverted, _QUICK_WORK / calls) else methods[::-1]:
                if work * calls <= _MOST_WORK:
                    with suppress(NeedsSimulationError):
                        chances = method.exceedance(chain, self.times, shares)
                        self.log.used(method.NAME)
                        return np.where(shares < 1, chances, 0)
        raise NeedsSimulationError("No exact method gives the distribution of this downtime.")

    def mean(self) -> np.ndarray:
        """(times,): the exact mean share spent down, once `exceedance` has answered."""
        assert self._chain
        found = MarkovProcess(self._chain, self.log).transient(self.times, (), [Quantity.DOWN])
        return found.integrals[Quantity.DOWN] / self.times

    @cached_property
    def _chain(self) -> Chain | None:
        """As it is at the start of the period."""
        if (chain := self._new_chain()) and self.start:
            aged = MarkovProcess(chain, self.log).transient(np.array([self.start]), [Quantity.STATES], ())
            return replace(chain, initial=aged.values[Quantity.STATES][0])
        return chain

    def _new_chain(self) -> Chain | None:
        """None unless the rates are constant and the states few enough."""
        model, scope = self.model, self.model.scope()
        if has_general_times(model) or is_scheduled(model, scope):
            return None
        size = kind_of(model).count_states()
        try:
            return assemble(model, scope) if size <= _MOST_STATES else None
        except (ModelError, NeedsSimulationError):  # It is sound, but no chain holds it.
            return None

    @cached_property
    def sample(self) -> np.ndarray:
        """(runs, times): the share spent down."""
        simulator = simulator_of(self.model, self.model.scope())
        experiment = DowntimeExperiment(simulator, {}, self.times, self.start)
        most = min(_MOST_RUNS, _MOST_SHARES_KEPT / len(self.times), _STEPS / experiment.trial(_SEED))
        # A power of 2, so that nearby parameters meet the same random numbers.
        runs = 2 ** int(np.log2(max(_FEWEST_RUNS, most)))
        batches: list[Batch] = experiment.plan(runs, _SEED)
        seen = []
        for done, batch in enumerate(batches):
            report(done / len(batches), "Simulating downtime")
            seen.append(experiment.run(batch)[0])
        self.runs = runs
        self.log.used("simulation of each period's downtime")
        return np.concatenate(seen)


def _mark_estimate(log: Log, chances: np.ndarray, runs: int) -> None:
    """The margin is the widest 95% interval over the largest chance."""
    largest = float(chances.max())
    counted = np.clip(chances, 1 / runs, 1 - 1 / runs)  # That all runs agreed does not make it certain.
    reach = Z_95 * float(np.sqrt(counted * (1 - counted) / runs).max())
    log.approximate(Question.SHORTFALL, reach / largest if largest else 1.0)
    if not largest:
        log.warn(
            f"None of {runs:,} simulated periods missed the target, so the chance is below {3 / runs:.1g}."
        )
    elif (misses := round(largest * runs)) < FEW_EVENTS:
        log.warn(f"Only {misses} of {runs:,} simulated periods missed the target, so that chance is rough.")
