"""What an experiment asks of a model: random histories, written into a tally."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from numpy.random import Generator

from relgui.simulation.tallies import Tally, Window

FOREVER = 1e100  # Later than any event, and still safe to double.
SAME_INSTANT = 1 + 1e-11  # An event that falls due at an asked time, but for rounding, has happened by then.


class ExhaustedError(Exception):
    """The runs took more rounds than they were allowed."""


class Work(NamedTuple):
    """Both count steps of one run of a diagram. `overhead` is what does not grow with the number of runs."""

    steps: int
    overhead: int = 0


class Simulator(Protocol):
    """A round is one step of each run. `batch_runs` are as many as are best made in one go."""

    batch_runs: int
    steps_an_event: int
    forces_failures: bool
    method: str

    @property
    def state_names(self) -> Sequence[str]: ...

    @property
    def can_fail(self) -> bool: ...

    def follow(self, random: Generator, tally: Tally, until: float, max_rounds: int) -> Work:
        """Make the runs of `tally`, from time 0, and return the work that it took."""

    def settled_window(self, random: Generator, max_rounds: int) -> Window:
        """When the start is forgotten, and how long to average from then on."""

    def overview(self) -> float:
        """A span that shows how the tests and phases repeat, or 0 if there are none."""

    def warnings(self, frequencies: bool) -> list[str]:
        """What a reader must know, who may have asked for `frequencies` of failure over time."""

    def require_failure_rates(self, measure: str, instead: str) -> None:
        """Raise SolveError unless the rate at which a run would go down is known at each instant."""
