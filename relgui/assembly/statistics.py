"""What a measure is, as plain data: a statistic of a quantity, such as the long-run average of DOWN.

The solvers, the simulator and the formulas each work out every statistic in their own way.
"""

from dataclasses import dataclass
from enum import Enum, auto


class Quantity(Enum):
    """A reward rate: what a system gathers per unit time. VISITS is known only in the long run."""

    WORKING = auto()
    DOWN = auto()
    CAPACITY = auto()
    FAILURES = auto()
    PROFIT = auto()
    STATES = auto()
    VISITS = auto()


PER_STATE = (Quantity.STATES, Quantity.VISITS)


@dataclass(frozen=True)
class Instant:
    """The expected value at t, of one quantity or of the sum of two."""

    quantity: Quantity
    plus: Quantity | None = None


@dataclass(frozen=True)
class Average:
    """The mean over [0, t]."""

    quantity: Quantity


@dataclass(frozen=True)
class Total:
    """The integral over [0, t]."""

    quantity: Quantity


@dataclass(frozen=True)
class Reliability:
    """The chance of no system failure by t or, as its `complement`, of one."""

    repairs: bool = True
    complement: bool = False


@dataclass(frozen=True)
class HazardRate:
    """The rate of the first system failure at t, given none so far."""


@dataclass(frozen=True)
class Shortfall:
    """The chance that the share of [0, t] spent working is below the model's target."""


@dataclass(frozen=True)
class LongRun:
    """The long-run amount of one quantity for each unit of another. None stands for time itself."""

    quantity: Quantity | None
    per: Quantity | None = None


@dataclass(frozen=True)
class MeanLife:
    """The mean time to the first system failure."""

    repairs: bool = True


@dataclass(frozen=True)
class LifeQuantile:
    """The time by which this `share` of systems has failed."""

    share: float


@dataclass(frozen=True)
class MissionAverage:
    """The mean over the model's mission time. Without `trips`, detected failures are not counted."""

    quantity: Quantity
    trips: bool = True


@dataclass(frozen=True)
class Share:
    """The long-run share of time in some states. None stands for those that a repair arrow leaves."""

    states: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Entries:
    """The long-run moves per unit time into some states from the others. None is as for `Share`."""

    states: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Passages:
    """The long-run moves per unit time along the arrows that join these (from, to) pairs."""

    pairs: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Combination:
    """An expression of parameters and of other measures."""

    text: str


# No solver sees these: `study.measures` restates them in terms of the others.
Marked = Share | Entries | Passages
Derived = Marked | Combination

Curve = Instant | Average | Total | Reliability | HazardRate
Life = MeanLife | LifeQuantile
Statistic = Curve | Shortfall | Life | LongRun | MissionAverage | Derived
