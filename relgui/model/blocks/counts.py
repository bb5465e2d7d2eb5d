"""The whole counts of a system of blocks. They alone decide which states it has, and how many."""

import math
from dataclasses import dataclass, fields
from itertools import accumulate
from typing import Any

from relgui.base.errors import ModelError, Place, choose_from, located
from relgui.base.numbers import format_number
from relgui.model.blocks.options import in_force
from relgui.model.blocks.tree import walk
from relgui.model.elements import SameAs, Shock, Subsystem, System
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model

MAX_STATES = 2_000_000
MAX_COUNT = 10_000_000
SYSTEM_PLACE = Place("model", "system", "system")

_WHOLE_WITHIN = 1e-9
PLAIN_OPTIONS = frozenset(
    ["name", "units", "needed", "failure", "repair", "standby", "standby_failure", "common_cause", "crews"]
)
_DEFAULTS = {field.name: field.default for field in fields(Subsystem)}


def subsystem_place(index: int, subsystem: Subsystem) -> Place:
    return Place("subsystem", index, f"subsystem {subsystem.name or index + 1}")


def shock_place(index: int, shock: Shock) -> Place:
    return Place("shock", index, f"shock {shock.name or index + 1}")


@dataclass(frozen=True)
class Block:
    """A subsystem with its counts worked out.

    If it waits in a `queue`, which is its team's name or "" for the shared crews, `crews` are the queue's.
    """

    subsystem: Subsystem
    place: Place
    units: int
    needed: int
    crews: int
    queue: str | None = None

    @property
    def is_shock(self) -> bool:
        return self.place.kind == "shock"

    @property
    def spares(self) -> int:
        return self.units - self.needed

    # Only a plain 0 leaves arrows out: a parameter that is 0 now must give the same states as ever.
    @property
    def has_common_cause(self) -> bool:
        return self.subsystem.common_cause != 0

    @property
    def has_repair(self) -> bool:
        return (self.subsystem.repair != 0 or self.subsystem.repair_time is not None) and self.crews > 0


@dataclass(frozen=True)
class Plant:
    """A plain series with its counts worked out.

    Its states come in three runs. First the mixed-radix codes, with a digit for each subsystem: its count
    of failed units. Then the down states, in which one subsystem has more failed units than its digit can
    hold, and has halted the system. Then one state for each shock. If units fail while the system is down,
    the digits hold every count and the second run is empty.
    """

    system: System
    blocks: tuple[Block, ...]

    @property
    def shares_crews(self) -> bool:
        return self.system.shared_crews is not None

    @property
    def is_restored(self) -> bool:
        return self.system.restoration is not None

    @property
    def radices(self) -> list[int]:
        """How many values each subsystem's digit takes."""
        return [1 + (block.units if self.system.fails_while_down else block.spares) for block in self.blocks]

    def down_counts_by_failure(self, block: Block) -> list[int]:
        """The counts of failed units beyond the digit that a failure or a common cause leads to."""
        if self.system.fails_while_down:
            return []
        return sorted({block.spares + 1, block.units if block.has_common_cause else block.spares + 1})

    def down_counts_by_repair(self, block: Block) -> range:
        """The counts beyond the digit that only the repairs after a common cause pass through."""
        counts = self.down_counts_by_failure(block)
        return (
            range(counts[0] + 1, counts[-1])
            if counts and block.has_repair and not self.is_restored
            else range(0)
        )

    def count_states(self) -> int:
        """The number of states in all three runs, found without listing them."""
        radices = self.radices
        codes = math.prod(radices)
        total = codes + len(self.system.shocks)
        for index, block in enumerate(self.blocks):
            total += len(self.down_counts_by_failure(block)) * (codes // radices[index])
            if passed := len(self.down_counts_by_repair(block)):
                earlier = radices[:index]
                # Shared crews reach this subsystem only when the earlier ones leave one of them free.
                served = _count_sums_below(block.crews, earlier) if self.shares_crews else math.prod(earlier)
                total += passed * served * math.prod(radices[index + 1 :])
        return total

    def require_within_limit(self) -> None:
        if (count := self.count_states()) > MAX_STATES:
            shown = f"{count:,}" if count < 10**15 else f"over 1e{int(math.log10(count))}"
            raise ModelError(
                f"it has {shown} states, and the limit is {MAX_STATES:,}. Use fewer units or subsystems, "
                "or ask only for measures of the whole system, which need no list of states.",
                SYSTEM_PLACE,
            )


def options_set(subsystem: Subsystem) -> list[str]:
    """The names of the fields that are not at their defaults. A description sets nothing."""
    return [key for key, value in vars(subsystem).items() if value != _DEFAULTS[key] and key != "description"]


def is_plain_series(system: System) -> bool:
    """Whether it has only k-out-of-n blocks with constant rates in series, whose states a formula numbers."""
    return all(
        isinstance(member, Subsystem) and PLAIN_OPTIONS.issuperset(options_set(member))
        for member in system.subsystems
    )


def plant_of(model: Model, scope: Scope) -> Plant:
    """The model's plain series with its counts worked out. Raises ModelError for a wrong one.

    The rates are not looked at.
    """
    system = model.system
    if system is None or not is_plain_series(system):
        raise ModelError("the model is not a plain series of blocks.")
    if not system.subsystems:
        raise ModelError("it has no subsystems. Add one.", SYSTEM_PLACE)
    return Plant(system, tuple(block_of(system, index, scope) for index in range(len(system.subsystems))))


def block_of(system: System, index: int, scope: Scope) -> Block:
    """Subsystem number `index` of a plain series, with its counts worked out."""
    subsystem: Any = system.subsystems[index]
    return counted_block(system, subsystem, subsystem_place(index, subsystem), scope)


def counted_block(system: System, subsystem: Any, place: Place, scope: Scope) -> Block:
    """`subsystem` with its counts worked out. Raises ModelError if one is wrong."""
    has_crews = subsystem.probability is None and subsystem.diagram is None
    team = subsystem.team
    if (subsystem.units, subsystem.needed, subsystem.crews, team, system.shared_crews) == (
        1,
        1,
        1,
        None,
        None,
    ):
        return Block(subsystem, place, 1, 1, int(has_crews))  # Most blocks of a large plant are such.
    with located(place):
        units, needed = whole("units", subsystem.units, scope, 1), whole("needed", subsystem.needed, scope, 1)
        if needed > units:
            raise ModelError(f"it needs {needed:,} units but has only {units:,}. Add units, or need fewer.")
        if not has_crews:
            return Block(subsystem, place, units, needed, 0)
        if not team and system.shared_crews is None:
            return Block(subsystem, place, units, needed, whole("crews", subsystem.crews, scope, 0))
        if team and team not in system.teams:
            mend = choose_from(team, system.teams) if system.teams else 'Add it to the system\'s "teams".'
            raise ModelError(f"there is no team '{team}'. {mend}")
    with located(SYSTEM_PLACE):
        field, crews = (team, system.teams[team]) if team else ("shared_crews", system.shared_crews)
        return Block(subsystem, place, units, needed, whole(field, crews, scope, 0), team or "")


def count_parameters(system: System, scope: Scope) -> list[str]:
    """The parameters that a count of units or crews depends on. They have no derivative."""
    if not scope.spellings:
        return []
    parts = [system, *(member for _, member in walk(system) if not isinstance(member, SameAs))]
    counts = [v for part in parts for option, v in in_force(part, system).items() if option.holds == "count"]
    keys = {key for count in (*counts, *system.teams.values()) for key in scope.dependencies(count)}
    return [spelling for key, spelling in scope.spellings.items() if key in keys]


def whole(field: str, value: Any, scope: Scope, least: int) -> int:
    if isinstance(value, int) and least <= value <= MAX_COUNT:
        return value
    if value == "":
        raise ModelError(f'"{field}" has no value. Type a whole number or a parameter.')
    number = scope.number(value)
    if abs(number - round(number)) > _WHOLE_WITHIN or not least <= round(number) <= MAX_COUNT:
        shown = format_number(number, 10)
        raise ModelError(
            f'"{field}" is {f"{value} = {shown}" if isinstance(value, str) else shown}. '
            f"Make it a whole number from {least} to {MAX_COUNT:,}."
        )
    return round(number)


def _count_sums_below(limit: int, radices: list[int]) -> int:
    """How many mixed-radix codes have digits that sum to less than `limit`."""
    if limit > sum(radices) - len(radices):
        return math.prod(radices)
    ways = [1] + [0] * (limit - 1)
    for radix in radices:
        running = list(accumulate(ways))
        ways = [running[total] - (running[total - radix] if total >= radix else 0) for total in range(limit)]
    return sum(ways)
