"""The whole counts of a system of blocks. They alone decide which states it has, and how many."""

import math
from dataclasses import dataclass, fields, replace
from itertools import accumulate

from relgui.base.errors import ModelError, Place, located
from relgui.base.numbers import Value, format_number
from relgui.model.blocks.options import Option, in_force
from relgui.model.elements import Shock, Subsystem, System
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model

MAX_STATES = 2_000_000
MAX_COUNT = 10_000_000
SYSTEM_PLACE = Place("model", "system", "system")

_WHOLE_WITHIN = 1e-9
_NEW = {field.name: field.default for field in fields(Subsystem)[9:]}


def subsystem_place(index: int, subsystem: Subsystem) -> Place:
    return Place("subsystem", index, f"subsystem {subsystem.name or index + 1}")


def shock_place(index: int, shock: Shock) -> Place:
    return Place("shock", index, f"shock {shock.name or index + 1}")


@dataclass(frozen=True)
class Block:
    """A subsystem with its counts worked out. `crews` are the shared ones, if the system has those."""

    subsystem: Subsystem
    place: Place
    units: int
    needed: int
    crews: int

    @property
    def spares(self) -> int:
        return self.units - self.needed

    # Only a plain 0 leaves arrows out: a parameter that is 0 now must give the same states as ever.
    @property
    def has_common_cause(self) -> bool:
        return self.subsystem.common_cause != 0

    @property
    def has_repair(self) -> bool:
        return self.subsystem.repair != 0 and self.crews > 0


@dataclass(frozen=True)
class Plant:
    """A system with its counts worked out.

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
                "or solve subsystems that share nothing as models of their own.",
                SYSTEM_PLACE,
            )


def plant_of(model: Model, scope: Scope) -> Plant:
    """The model's system with its counts worked out. Raises ModelError for a wrong one.

    The rates are not looked at.
    """
    system = model.system
    if system is None:
        raise ModelError("the model is a diagram, not a system of blocks.")
    if not system.subsystems:
        raise ModelError("it has no subsystems. Add one.", SYSTEM_PLACE)
    if any(
        not isinstance(member, Subsystem) or replace(member, **_NEW) != member for member in system.subsystems
    ):
        raise ModelError("groups and the newer options of blocks cannot be solved yet.", SYSTEM_PLACE)
    return Plant(system, tuple(block_of(system, index, scope) for index in range(len(system.subsystems))))


def block_of(system: System, index: int, scope: Scope) -> Block:
    """Subsystem number `index` with its counts worked out. Raises ModelError if one is wrong."""
    subsystem = system.subsystems[index]
    assert isinstance(subsystem, Subsystem)
    place = subsystem_place(index, subsystem)
    with located(place):
        own = {o.name: _whole(o.name, value, scope, o.least) for o, value in _counts(subsystem, system)}
        units, needed = own["units"], own["needed"]
        if needed > units:
            raise ModelError(f"it needs {needed:,} units but has only {units:,}. Add units, or need fewer.")
    with located(SYSTEM_PLACE):
        shared = {o.name: _whole(o.name, value, scope, o.least) for o, value in _counts(system, system)}
    return Block(subsystem, place, units, needed, own["crews"] if "crews" in own else shared["shared_crews"])


def count_parameters(system: System, scope: Scope) -> list[str]:
    """The parameters that a count of units or crews depends on. They have no derivative."""
    counts = [value for block in (*system.subsystems, system) for _, value in _counts(block, system)]
    keys = {key for count in counts for key in scope.dependencies(count)}
    return [spelling for key, spelling in scope.spellings.items() if key in keys]


def _counts(block: object, system: System) -> list[tuple[Option, Value]]:
    return [(option, value) for option, value in in_force(block, system).items() if option.holds == "count"]


def _whole(field: str, value: Value, scope: Scope, least: int) -> int:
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
