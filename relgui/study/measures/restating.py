"""Long-run statistics of marked states and arrows, answered by what every solver knows already.

With the marked states counted as the down ones, their share of time is the unavailability, and the moves into
them are the system failures. With 1 earned on each marked arrow, their frequency is the profit rate. Neither
change alters how the system moves, so time laws, schedules, simulation and formulas need nothing new.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from relgui.assembly.statistics import LongRun, Marked, Passages, Quantity, Share, Statistic
from relgui.model.elements import Profit
from relgui.model.model import Model
from relgui.model.targets import allowed_downtime
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import Log, Process
from relgui.study.kinds.processes import process_of, to_diagram
from relgui.study.measures.evaluation import Evaluation
from relgui.study.measures.marking import require_arrows


class RestatingEvaluation(Evaluation):
    """An evaluation by any solver. What a second solution has to say goes into `log`."""

    def __init__(
        self, model: Model, process: Process, times: np.ndarray, statistics: Collection[Statistic], log: Log
    ) -> None:
        super().__init__(model, process, times, statistics)
        self._log = log

    def of_model(self, model: Model) -> Evaluation:
        return RestatingEvaluation(model, process_of(model, "exact", self._log), self.times, (), self._log)

    def shortfall(self) -> np.ndarray:
        from relgui.study.contracts.downtime import Downtime  # It brings the simulator, which loads slowly.

        return Downtime(self.model, self.times, self._log).miss_probability(allowed_downtime(self.model))

    def _marked_in(self, model: Model, process: Process, statistic: Marked) -> Any:
        return RestatingEvaluation(model, process, self.times, (), self._log).marked(statistic)

    def marked(self, statistic: Marked) -> Any:
        if in_parts := getattr(self.process, "marked", None):
            return in_parts(statistic, self._marked_in)
        if isinstance(self.process, MarkovProcess):
            return super().marked(statistic)
        diagram, plain = restated(self.model, statistic)
        return Evaluation(diagram, process_of(diagram, "exact", self._log), self.times).of(plain) + 0.0


def restated(model: Model, statistic: Marked) -> tuple[Model, LongRun]:
    """A diagram that moves as `model` does, and the plain statistic of it that equals `statistic`."""
    diagram = to_diagram(model)
    diagram.measures = {}
    if isinstance(statistic, Passages):
        pairs = set(statistic.pairs)
        require_arrows(statistic, {(arrow.source, arrow.target) for arrow in diagram.transitions})
        diagram.profit = Profit()
        diagram.inspections = tuple(replace(test, cost=0) for test in diagram.inspections)
        for state in diagram.states:
            diagram.update_state(state.id, reward=0)
        for arrow in diagram.transitions:
            diagram.update_transition(arrow.key, cost=-1 if (arrow.source, arrow.target) in pairs else 0)
        return diagram, LongRun(Quantity.PROFIT)
    if statistic.states is None:
        marked = {arrow.source for arrow in diagram.transitions if arrow.kind == "repair"}
    else:
        marked = {diagram.state(state).id for state in statistic.states}
    for state in diagram.states:
        diagram.update_state(state.id, status="down" if state.id in marked else "up")
    return diagram, LongRun(Quantity.DOWN if isinstance(statistic, Share) else Quantity.FAILURES)
