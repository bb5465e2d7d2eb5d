"""What an experiment asks of a model: random histories, written into a tally."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple, Protocol

from numpy.random import Generator

from relgui.base.errors import SolveError
from relgui.simulation.tallies import Tally, Window

FOREVER = 1e100  # Later than any event, and still safe to double.
SAME_INSTANT = 1 + 1e-11  # An event that falls due at an asked time, but for rounding, has happened by then.

_SHIFTS = 2.5  # Of each fixed time by chance, after which those that began together are out of step.
_LONGEST_DRIFT = 60  # Of the wait without it. A longer one leaves too few runs.


class Settling(Enum):
    """What a window is for. Only runs for the long run may start part-way through their ages."""

    LONG_RUN = auto()
    FROM_NEW = auto()
    TO_FAILURE = auto()


def wait_to_drift(wait: float, between_shifts: float) -> float:
    """The `wait` of runs whose fixed times start in step, until chance has cut each of them short."""
    if _SHIFTS * between_shifts > _LONGEST_DRIFT * wait:
        raise SolveError(
            "Fixed times, such as ages of replacement, start together, and failures put them out of step "
            "too slowly to be simulated. Ask for the reliability over the times that matter."
        )
    return max(wait, _SHIFTS * between_shifts)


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

    @property
    def starts_in_step(self) -> bool:
        """Whether several fixed times start together, and stay so until chance cuts one short."""

    def follow(self, random: Generator, tally: Tally, until: float, max_rounds: int) -> Work:
        """Make the runs of `tally`, from time 0, and return the work that it took."""

    def settled_window(self, random: Generator, max_rounds: int, use: Settling) -> Window:
        """When the start is forgotten, and how long to average from then on."""

    def overview(self) -> float:
        """A span that shows how the tests and phases repeat, or 0 if there are none."""

    def warnings(self, frequencies: bool) -> list[str]:
        """What a reader must know, who may have asked for `frequencies` of failure over time."""

    def require_failure_rates(self, measure: str, instead: str) -> None:
        """Raise SolveError unless the rate at which a run would go down is known at each instant."""
