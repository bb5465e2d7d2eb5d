"""The parts of a model. All are immutable, so undo and the canvas can share and compare them.

A field marked `expression` holds a number or an expression; renaming and the checks find it by that mark.
A field of a block is an `option`, which also says how it is checked, edited and reported.
"""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field
from functools import cached_property
from typing import Any, Literal, get_args

from relgui.base.errors import Place
from relgui.base.numbers import Value
from relgui.model.blocks.options import option

Status = Literal["up", "degraded", "down"]
Kind = Literal["failure", "repair", "other"]
Standby = Literal["active", "cold", "warm"]
Point = tuple[float, float]
Colour = Literal["blue", "teal", "green", "yellow", "orange", "red", "purple", "grey"]
Demand = Literal["low", "high"]


def expression(default: Any = MISSING) -> Any:
    return field(default=default, metadata={"expression": True})


def presentation(default: Any) -> Any:
    """A field that changes how the model looks, and no number."""
    return field(default=default, metadata={"presentation": True})


@dataclass(frozen=True)
class State:
    """A state of a diagram.

    Attributes:
        id, label: Its unique short name, and its description.
        status: The system works in up and degraded states.
        initial: Its probability at time 0. If no state has one, the first is the start.
        capacity: Its share of full output; by default 1 if it works, and otherwise 0.
        reward: What it earns per unit time.
        position: Its centre in canvas pixels, y downwards.
        colour, size: Its fill, and its least width and height. By default its status and text decide.
    """

    id: str
    label: str = ""
    status: Status = "up"
    initial: Value | None = expression(None)
    capacity: Value | None = expression(None)
    reward: Value = expression(0)
    position: Point | None = None
    colour: Colour | None = presentation(None)
    size: Point | None = presentation(None)

    @property
    def working(self) -> bool:
        return self.status != "down"

    @property
    def place(self) -> Place:
        return Place("state", self.id, f"state {self.id}")


@dataclass(frozen=True)
class Transition:
    """An arrow with a `rate`, or else with a `time` law.

    Attributes:
        source, target: The ids of the states that it joins.
        kind: Measures without repair leave out the arrows of the kind "repair".
        clock: Arrows with a time law that name one clock share its age.
        probability: The chance that this arrow is the one taken when its time is up.
        cost: Paid each time that it is taken.
        bends, label_at: Points that it passes through, and its label's centre. Both are (along, across)
            in the arrow's own frame, so that they follow when a state moves.
        key: Tells arrows apart while a model is open, and is not saved.
        detected: Diagnostics find this failure at once and trip the process, so PFH leaves it out.
        caption: Words that are drawn with its rate.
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
    detected: bool = False
    caption: str = presentation("")

    @property
    def place(self) -> Place:
        return Place("transition", self.key, f"arrow {self.source} → {self.target}")


@dataclass(frozen=True)
class Note:
    """Free text on the canvas; `position` is its top left corner.

    With a `size` it is a frame of that width and height behind the states, and its text is the title.
    """

    text: str
    position: Point = (0, 0)
    size: Point | None = None
    colour: Colour | None = None


@dataclass(frozen=True)
class Profit:
    """`revenue` is earned per unit of working time, and `service_cost` is paid per unit of all time."""

    revenue: Value = expression(0)
    service_cost: Value = expression(0)


@dataclass(frozen=True)
class Move:
    """What an inspection does to the state `source`: with `probability`, it leads to `target`.

    `bends` and `label_at` shape its arrow, as for a `Transition`.
    """

    source: str
    target: str
    probability: Value = expression(1)
    bends: tuple[Point, ...] = presentation(())
    label_at: Point | None = presentation(None)


@dataclass(frozen=True)
class Inspection:
    """A test at `first` (by default `every`) and then each `every`. It has a `cost`, and makes `moves`."""

    every: Value = expression()
    first: Value | None = expression(None)
    cost: Value = expression(0)
    moves: tuple[Move, ...] = ()
    name: str = ""


@dataclass(frozen=True)
class BlockDiagram:
    """The states, arrows and inspections inside one block. They use the model's parameters."""

    states: tuple[State, ...] = ()
    transitions: tuple[Transition, ...] = ()
    inspections: tuple[Inspection, ...] = ()


def _has_units(block: "Subsystem", _: "System") -> bool:
    return block.diagram is None


def _has_rates(block: "Subsystem", _: "System") -> bool:
    return block.diagram is None and block.probability is None


_NAME = "text", "Name", "Shown on the block, and in the labels of the states"


# fmt: off
@dataclass(frozen=True)
class Subsystem:
    """`units` alike, of which `needed` must work.

    Each running unit fails at the rate `failure`, and each of `crews` repairs one at the rate `repair`.
    `standby` says how spares wait, and warm ones fail at `standby_failure`. The rate `common_cause` fails
    all the units at once. The time laws `life` and `repair_time` may stand in for the two rates, and a
    constant `probability` or a `diagram` for all rates. The manual's page on blocks has the other options.
    """

    name: str = option(MISSING, *_NAME, report="Subsystem")
    units: Value = option(
        1, "count", "Units (n)", "How many units there are. Type a parameter to sweep or optimise it",
        least=1, report="Units")
    needed: Value = option(1, "count", "Needed (k)", "How many units must work", least=1, report="Needed")
    failure: Value = option(
        "", "rate", "Failure rate", "Of one running unit", "such as λ or 500 FIT",
        applies=lambda block, system: _has_rates(block, system) and block.life is None, report="Failure")
    repair: Value = option(
        0, "rate", "Repair rate", "Of one crew on one unit; 0 for none", "such as μ or 1/(8 hours)",
        applies=lambda block, system: _has_rates(block, system) and block.repair_time is None,
        report="Repair")
    standby: Standby = option(
        "active", "choice", "Spares",
        "Active ones fail like the rest, cold ones never, warm ones more slowly",
        applies=_has_rates, choices=get_args(Standby), report="Standby")
    standby_failure: Value | None = option(
        None, "rate", "Spare fails at", "The failure rate of a waiting spare", "rate", None,
        lambda block, system: block.standby == "warm" or block.name in system.in_warm_groups,
        report="Failure of a spare")
    common_cause: Value = option(
        0, "rate", "Common cause", "A further rate, which fails all these units at once", "none", 0,
        _has_rates, caption="common cause {}")
    crews: Value = option(
        1, "count", "Crews", "How many units can be repaired at once", "1", 1,
        lambda block, system: _has_rates(block, system) and system.shared_crews is None and not block.team,
        after="repair")
    life: str | None = option(
        None, "law", "Life", "A time law in place of the failure rate. Each unit has its own clock",
        "such as weibull(2, 3 years)", None, _has_rates, caption="life {}")
    repair_time: str | None = option(
        None, "law", "Repair time", "A time law in place of the repair rate",
        "lognormal mean 8 h, sd 4 h", None, _has_rates, caption="repair takes {}")
    test_every: Value | None = option(
        None, "duration", "Tested every", "A failure stays hidden until the next test",
        "failures show at once", None, _has_rates, caption="tested every {}")
    test_first: Value | None = option(
        None, "duration", "First test at", "Staggers the tests of blocks that back each other up",
        "one interval", None, lambda block, _: block.test_every is not None, caption="first at {}")
    replace_at: Value | None = option(
        None, "duration", "Replaced at age", "A working unit is replaced when it has run this long",
        "never", None, _has_rates, caption="replaced at age {}")
    replace_time: Value | None = option(
        None, "duration", "Replacing takes", "The unit counts as failed meanwhile", "no time", None,
        lambda block, _: block.replace_at is not None, caption="replacing takes {}")
    start_failure: Value = option(
        0, "chance", "Fails to start", "The chance that a spare fails when called on", "never", 0,
        _has_rates, caption="fails to start: {}")
    probability: Value | None = option(
        None, "chance", "Probability", "In place of rates: each unit's constant chance of being failed",
        "such as 0.001", None, _has_units, caption="failed with probability {}")
    diagram: BlockDiagram | None = None
    team: str | None = option(
        None, "team", "Repair team", "Its repairs queue for this team's crews, in the order of the blocks",
        "its own crews", None, _has_rates, caption="repaired by {}")
    capacity: Value = option(
        1, "number", "Capacity", "One unit's share of full output", "1", 1, caption="capacity {}")
    cost: Value = option(
        0, "number", "Repair cost", "Paid for each repair", "none", 0, _has_rates,
        caption="a repair costs {}")
    description: str | None = option(
        None, "text", "Description", "What it is, in words, where its name is a tag", "none", None,
        after="name")
    replace_cost: Value = option(
        0, "number", "Replacing costs", "Paid for each replacement at that age", "nothing", 0,
        lambda block, _: block.replace_at is not None, after="replace_time", caption="replacing costs {}")


@dataclass(frozen=True)
class SameAs:
    """One physical block or group, drawn again. `same_as` is its name."""

    same_as: str

    @property
    def name(self) -> str:
        return self.same_as


@dataclass(frozen=True)
class Group:
    """Blocks and groups, of which `needed` must work: all by default, which is a series, and 1 in parallel.

    With `standby` cold or warm, only the first `needed` working members run. `links` make it a network:
    directed pairs of members' names, "in" and "out". It works while working members join those two.
    """

    name: str = option(MISSING, *_NAME, report="Group")
    members: "tuple[Subsystem | Group | SameAs, ...]"  # type: ignore[misc]  # `name` has no default
    needed: Value | None = option(
        None, "count", "Needed (k)", "How many members must work: 1 is parallel", "all: a series", None,
        lambda group, _: not group.links, least=1, report="Needed")
    standby: Standby = option(
        "active", "choice", "Spares",
        "Active members all run. Cold ones do not fail while they wait, and warm ones fail more slowly",
        applies=lambda group, _: not group.links, choices=get_args(Standby), report="Standby")
    links: tuple[tuple[str, ...], ...] = ()


Member = Subsystem | Group | SameAs


@dataclass(frozen=True)
class Shock:
    """An event that stops the working system at once, at `rate`. Only restoration undoes it."""

    name: str = option(MISSING, *_NAME, report="Shock")
    rate: Value = option(
        MISSING, "rate", "Rate", "How often it stops the working system", "such as 2/year",
        caption="at {}", report="Rate (1/{unit})")


@dataclass(frozen=True)
class System:
    """Blocks and groups in series, which take the place of states and transitions.

    `shared_crews` serve the subsystems in order, in place of their own. With `fails_while_down`, units go
    on failing while the system is down. A down system returns to as-new at the rate `restoration`.
    `teams` gives each repair team's count of crews, by its name.
    """

    subsystems: tuple[Member, ...] = ()
    shared_crews: Value | None = option(
        None, "count", "Shared crews", "Crews that serve all subsystems, from left to right",
        "each has its own", None, caption="shared crews: {}",
        report="Repair crews ({}) are shared, and serve the subsystems in the order listed.")
    fails_while_down: bool = option(
        False, "switch", "Units fail while the system is down",
        "Whether units go on failing while the system is down", after="restoration")
    restoration: Value | None = option(
        None, "rate", "Restoration", "The rate at which a down system returns to as-new. Shocks need it",
        "rate, or none", None, caption="restored to as-new at {}",
        report="A system that is down is restored to as new at the rate {}.")
    shocks: tuple[Shock, ...] = ()
    teams: Mapping[str, Value] = field(default_factory=dict, hash=False)

    @cached_property
    def in_warm_groups(self) -> frozenset[str]:
        """The names of the blocks and groups that are drawn within a warm standby group."""
        names, waiting = set(), [(member, False) for member in self.subsystems]
        while waiting:
            member, is_warm = waiting.pop()
            if is_warm:
                names.add(member.name)
            if isinstance(member, Group):
                waiting += [(each, is_warm or member.standby == "warm") for each in member.members]
        return frozenset(names)
# fmt: on


@dataclass(frozen=True)
class Phase:
    """A stretch of `duration` in which `parameters` have other values. Phases repeat in order."""

    name: str = ""
    duration: Value = expression("")
    parameters: Mapping[str, Value] = field(default_factory=dict)


@dataclass(frozen=True)
class View:
    """A plot with its table, as a recipe that a model can keep.

    `times` and the values of `vary` are lists such as `0,1,5` or `0:20:1`; empty ones are chosen to suit
    the model. In `scenarios`, the empty name stands for the model's own values.
    `kind` is a key of `study.views.catalog.PLOT_KINDS`, such as "curve", "sweep" or "tornado".
    `time_unit` is the unit in which it shows times, in place of the model's `display_unit`.
    `band` shades round each curve what the model's uncertain parameters allow.
    The fields from `x_range` to `curve_styles` change only its look; `study/views/looks.py` reads them.
    """

    name: str = ""
    kind: str = "curve"
    measures: tuple[str, ...] = ("availability",)
    times: str = ""
    vary: Mapping[str, str] = field(default_factory=dict)
    wrt: tuple[str, ...] = ()
    scenarios: tuple[str, ...] = ()
    method: str = "exact"
    elasticity: bool = False
    band: bool = False
    log_x: bool = False
    log_y: bool = False
    time_unit: str = ""
    x_range: str = ""
    y_range: str = ""
    legend: str = ""
    target: str = ""
    target_name: str = ""
    curve_names: Mapping[str, str] = field(default_factory=dict)
    curve_styles: Mapping[str, str] = field(default_factory=dict)
