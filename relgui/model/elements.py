"""The parts of a model. All are immutable, so undo and the canvas can share and compare them.

A field marked `expression` holds a number or an expression; renaming and the checks find it by that mark.
"""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field
from typing import Any, Literal

from relgui.base.errors import Place
from relgui.base.numbers import Value

Status = Literal["up", "degraded", "down"]
Kind = Literal["failure", "repair", "other"]
Standby = Literal["active", "cold", "warm"]
Point = tuple[float, float]


def expression(default: Any = MISSING) -> Any:
    return field(default=default, metadata={"expression": True})


@dataclass(frozen=True)
class State:
    """`position` is the centre in canvas pixels, y downwards."""

    id: str
    label: str = ""
    status: Status = "up"
    initial: Value | None = expression(None)
    capacity: Value | None = expression(None)
    reward: Value = expression(0)
    position: Point | None = None

    @property
    def working(self) -> bool:
        return self.status != "down"

    @property
    def place(self) -> Place:
        return Place("state", self.id, f"state {self.id}")


@dataclass(frozen=True)
class Transition:
    """An arrow with a `rate`, or else with a `time` law.

    `bends` are points that the arrow passes through and `label_at` is its label's centre. Both are
    (along, across) in the arrow's own frame, so that they follow when a state moves.
    `key` tells arrows apart while a model is open, and is not saved.
    """

    source: str
    target: str
    kind: Kind = "failure"
    rate: Value | None = expression(None)
    time: str | None = None
    clock: str = ""
    probability: Value = expression(1)
    cost: Value = expression(0)
    bends: tuple[Point, ...] = ()
    label_at: Point | None = None
    key: int = field(default=-1, compare=False)

    @property
    def place(self) -> Place:
        return Place("transition", self.key, f"arrow {self.source} → {self.target}")


@dataclass(frozen=True)
class Note:
    """Free text on the canvas; `position` is its top left corner."""

    text: str
    position: Point = (0, 0)


@dataclass(frozen=True)
class Profit:
    revenue: Value = expression(0)
    service_cost: Value = expression(0)


@dataclass(frozen=True)
class Subsystem:
    """`units` alike, of which `needed` must work."""

    name: str
    units: Value = expression(1)
    needed: Value = expression(1)
    failure: Value = expression("")
    repair: Value = expression(0)
    standby: Standby = "active"
    standby_failure: Value | None = expression(None)
    common_cause: Value = expression(0)
    crews: Value = expression(1)


@dataclass(frozen=True)
class Shock:
    name: str
    rate: Value = expression()


@dataclass(frozen=True)
class System:
    """Subsystems in series, which take the place of states and transitions."""

    subsystems: tuple[Subsystem, ...] = ()
    shared_crews: Value | None = expression(None)
    fails_while_down: bool = False
    restoration: Value | None = expression(None)
    shocks: tuple[Shock, ...] = ()


@dataclass(frozen=True)
class Move:
    source: str
    target: str
    probability: Value = expression(1)


@dataclass(frozen=True)
class Inspection:
    every: Value = expression()
    first: Value | None = expression(None)
    cost: Value = expression(0)
    moves: tuple[Move, ...] = ()
    name: str = ""


@dataclass(frozen=True)
class Phase:
    name: str = ""
    duration: Value = expression("")
    parameters: Mapping[str, Value] = field(default_factory=dict)


ViewKind = Literal["curve", "sweep", "heat_map", "sensitivity", "tornado", "comparison"]


@dataclass(frozen=True)
class View:
    """A plot with its table, as a recipe that a model can keep.

    `times` and the values of `vary` are lists such as `0,1,5` or `0:20:1`; empty ones are chosen to suit
    the model. In `scenarios`, the empty name stands for the model's own values.

    | kind        | shows                                                                          |
    | curve       | measures over time; one curve for each scenario and each value in `vary`       |
    | sweep       | measures against each parameter of `vary` in turn                              |
    | heat_map    | one measure against the two parameters of `vary`                               |
    | sensitivity | derivatives: against each parameter of `vary` in turn, or over time by `wrt`   |
    | tornado     | the parameters ranked by elasticity                                            |
    | comparison  | the exact and published methods, with the total probability                    |
    """

    name: str = ""
    kind: ViewKind = "curve"
    measures: tuple[str, ...] = ("availability",)
    times: str = ""
    vary: Mapping[str, str] = field(default_factory=dict)
    wrt: tuple[str, ...] = ()
    scenarios: tuple[str, ...] = ()
    method: str = "exact"
    elasticity: bool = False
    log_x: bool = False
    log_y: bool = False
