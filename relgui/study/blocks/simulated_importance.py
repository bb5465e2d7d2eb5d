"""The effects of the blocks in a plant that must be simulated.

The runs show which blocks are failed together. The decision diagram then says, for each such combination,
on which blocks the system hangs.
"""

from typing import Any

import numpy as np
from numpy.random import Generator

from relgui.base.errors import SolveError
from relgui.model.blocks.structure import structure_of
from relgui.model.model import Model
from relgui.simulation.experiment import Experiment
from relgui.simulation.moments import FEW_EVENTS, Moments, moments_of
from relgui.simulation.plant.failed_sets import FailedSets
from relgui.simulation.plant.layout import Layout
from relgui.simulation.plant.simulator import PlantSimulator
from relgui.simulation.precision import Z_95, relative_reach
from relgui.simulation.simulator import Settling, Simulator, Work
from relgui.simulation.tallies import Window
from relgui.solvers.blocks.network import Effects, Moment, Network
from relgui.solvers.process import Log
from relgui.solvers.questions import Question
from relgui.study.kinds.simulated import run_to_precision, settled_window

_NUMBERS_AT_ONCE = 1_000_000  # In one array. More combinations are taken in turns.
_GATHERED = ("down", *Effects._fields, "failures", "criticality")


class _EffectsExperiment(Experiment[None]):
    too_long = "The blocks cannot be ranked, since a run takes too many steps. Ask for earlier times."

    def __init__(self, simulator: Simulator, network: Network, when: Window | np.ndarray) -> None:
        super().__init__(simulator, dict.fromkeys(_GATHERED))
        self._network, self._when = network, when

    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[dict[str, Moments], Work]:
        network = self._network
        tally = FailedSets(runs, network.blocks, self._when)
        work = self.simulator.follow(random, tally, tally.end, max_rounds)
        patterns, shares = tally.patterns(), tally.shares()
        totals, step = np.zeros((shares.shape[0], 1 + 3 * network.blocks)), _NUMBERS_AT_ONCE // network.width
        for chosen in np.array_split(np.arange(len(patterns)), 1 + len(patterns) // max(step, 1)):
            up = patterns[chosen].T.astype(float)
            moment = Moment(network, up, 1 - up, {})
            totals += shares[:, chosen] @ np.vstack([moment.down[network.root], *moment.effects()]).T
        totals = totals.reshape(len(tally.sizes), tally.columns, -1).transpose(0, 2, 1)
        down, effects = totals[:, :1], Effects(*np.split(totals[:, 1:], 3, axis=1))
        sums = {"down": down, **effects._asdict(), "failures": tally.failures()}
        moments = {name: moments_of(each, tally.sizes) for name, each in sums.items()}
        return moments | {"criticality": moments_of(effects.avoidable, down, down)}, work


def simulated_effects(model: Model, times: np.ndarray | None, log: Log) -> tuple[Any, Effects, np.ndarray]:
    """U, the `Effects` and how often each block sets off a failure, in the long run or at `times`."""
    scope = model.scope()
    structure, simulator = structure_of(model, scope), PlantSimulator(Layout(model, scope, True))
    network = Network(structure, [[node] for node in range(len(structure.blocks))], {})
    when: Window | np.ndarray
    order: int | np.ndarray
    if times is None:
        when, order = settled_window(simulator, Settling.LONG_RUN), 0
    else:
        when, order = np.unique(times, return_inverse=True)
    experiment = _EffectsExperiment(simulator, network, when)
    estimates = run_to_precision(experiment, {"criticality": False}).estimates
    criticality = estimates["criticality"]
    if criticality.event_count is None or criticality.event_count.max() < FEW_EVENTS:
        raise SolveError(
            "The blocks cannot be ranked: so many act on each other that the plant must be simulated, and "
            'it fails too seldom in the runs. Untie them with "fails_while_down" and crews of their own.'
        )
    log.used(simulator.method)
    log.approximate(
        Question.LONG_RUN if times is None else Question.VALUES, relative_reach(criticality, False)
    )
    log.warn(
        f"The importances are simulated. Each share of the downtime is within "
        f"{100 * Z_95 * np.nanmax(criticality.error):.2g} percentage points (95% interval), so blocks that "
        "are closer may be out of order, and the figures of blocks with smaller shares are rough."
    )
    down, if_working, birnbaum, avoidable, failures = (estimates[n].value[:, order] for n in _GATHERED[:-1])
    if times is not None:
        log.undefined["failure_share"] = "no simulated run fails at exactly the time asked"
    if ((if_working == 0) & (down > 0)).any():
        log.undefined["rrw"] = "for some blocks, no simulated run was down without them"
    if_working = np.where(if_working > 0, if_working, np.nan)  # It may be small, and not 0.
    return down[0], Effects(if_working, birnbaum, avoidable), failures
