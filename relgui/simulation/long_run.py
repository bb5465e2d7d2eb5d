"""Long-run measures: each run is averaged over a window that opens once its start is forgotten."""

from collections.abc import Mapping

from numpy.random import Generator

from relgui.assembly.statistics import LongRun, Quantity
from relgui.simulation.experiment import EVIDENCE, Experiment
from relgui.simulation.moments import Moments, moments_of
from relgui.simulation.simulator import Settling, Simulator, Work
from relgui.simulation.tallies import Window, WindowTally

_LONGER_RUNS = 4  # They have many events each, so that fewer of them fill a batch.


class LongRunExperiment(Experiment[LongRun]):
    """The model must not age."""

    trial_rounds = 50_000
    too_long = (
        "The model settles too slowly, beside its fastest events, for its long run to be simulated. "
        "Simulate a mean over the times that matter instead, such as mean_availability."
    )

    def __init__(
        self, simulator: Simulator, measures: Mapping[str, LongRun], window: Window | None = None
    ) -> None:
        super().__init__(simulator, measures)
        asked = [q for each in measures.values() for q in (each.quantity, each.per) if q]
        self.quantities = dict.fromkeys([*asked, *(EVIDENCE[q] for q in asked if q in EVIDENCE)])
        self.batch_runs = max(self.batch_runs // _LONGER_RUNS, min(self.batch_runs, 16))
        self.window = window

    def observe(self, random: Generator, runs: int, max_rounds: int) -> tuple[dict[str, Moments], Work]:
        window = self.window = self.window or self.simulator.settled_window(
            random, max_rounds, Settling.LONG_RUN
        )
        tally = WindowTally(self.quantities, runs, len(self.simulator.state_names), window)
        work = self.simulator.follow(random, tally, window.end, max_rounds)
        return {name: _moments(tally, statistic) for name, statistic in self.measures.items()}, work


def _moments(tally: WindowTally, statistic: LongRun) -> Moments:
    x, y = (tally.totals[each] if each else tally.sizes for each in (statistic.quantity, statistic.per))
    if statistic.quantity is Quantity.CAPACITY:
        return moments_of(x, y, tally.sizes - x)
    evidence = EVIDENCE.get(statistic.quantity) or EVIDENCE.get(statistic.per)
    return moments_of(x, y, tally.totals[evidence] if evidence else None)
