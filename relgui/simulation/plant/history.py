"""One run of a plant: its units fail, wait, queue for crews and come back, an event at a time."""

import math
from bisect import insort
from functools import partial
from heapq import heappop, heappush

import numpy as np

from relgui.simulation.plant.layout import NO_POOL, Block, Layout
from relgui.simulation.plant.machines import Position
from relgui.simulation.plant.status import COLD, RUNNING, WARM, Status
from relgui.simulation.samplers import Sampler

# Timer 4u + k is the one of kind k in unit u. A block's common cause belongs to its first unit.
FAILURE, REPLACEMENT, COMMON_CAUSE, CALENDAR = range(4)
KINDS = 4
RESTORATION = NOTHING = -1
SOUND, HIDDEN, AT_REPAIR, REPLACING, LOST = range(5)

_MASK = 2**64 - 1
_MULTIPLIER = 6364136223846793005  # Of a linear congruential generator with the full period of 2^64.


class History:
    """Units wear by a clock that stands still while the plant is halted, and is `lag` behind the calendar.

    These lists have an entry for each unit. It has random numbers of its own, so that a change of one
    parameter leaves the luck of all units as it was.

        condition, duty   such as AT_REPAIR, and COLD
        life, age, since  how long it will run in all; how long it had, at that time of the wearing clock
        worn              how long it has run in all its lives
        work              what is left of its repair, as of when a crew last left it
        place             where it stands in its diagram, if it has one
    """

    def __init__(
        self, layout: Layout, new: Status, seeds: list[int], horizon: float, staggered: bool
    ) -> None:
        self.layout, self._new, self.seeds, self.horizon = layout, new, seeds, horizon
        self.now = self.lag = self.paid = 0.0
        self.restorations = 0
        self.tripped = False  # Whether the last event was a detected failure.
        self.repair_begun: int | None = None  # The unit whose repair the last event began.
        blocks = enumerate(layout.block_of)
        self._lost = [
            unit for unit, block in blocks if block.probability and self.luck(unit) < block.probability
        ]
        self.worn = [0.0] * len(layout.block_of)
        self._renew_all(staggered)

    def copy(self) -> "History":
        twin = object.__new__(History)
        twin.__dict__ = {
            name: each.copy() if type(each) in (list, dict) else each for name, each in vars(self).items()
        }
        twin.status, twin._queues = self.status.copy(), [queue.copy() for queue in self._queues]
        return twin

    def luck(self, unit: int) -> float:
        seed = self.seeds[unit] = (self.seeds[unit] * _MULTIPLIER + 1) & _MASK
        return ((seed >> 12) + 0.5) * 2.0**-52

    def _draw(self, law: Sampler | None, unit: int) -> float:
        return math.inf if law is None else law.age(-math.log(self.luck(unit)))

    def _renew_all(self, staggered: bool = False) -> None:
        layout, count = self.layout, len(self.layout.block_of)
        self.status, self.is_up, self.halted = self._new.copy(), True, False
        self.due = [math.inf] * (KINDS * count + 1)
        self._wearing: list[tuple[float, int]] = []
        self._calendar: list[tuple[float, int]] = []
        self._queues: list[list[tuple[int, float, int]]] = [[] for _ in layout.crews]
        self.condition, self.duty, self.failed = [SOUND] * count, [COLD] * count, 0
        self.life = [self._draw(block.life, unit) for unit, block in enumerate(layout.block_of)]
        self.age, self.since, self.work = [0.0] * count, [0.0] * count, [0.0] * count
        self.place: dict[int, Position] = {}
        for unit in self._lost:
            self._take_out(unit, LOST)
        for unit, block in enumerate(layout.block_of):
            if block.machine:
                self._enter(unit, block.machine.start(self.now, partial(self.luck, unit)))
            elif staggered and block.has_memory:
                self._age(unit, block)
        self._settle(layout.blocks, calls=not self.restorations, at_start=True)

    def _running_when_new(self, unit: int) -> bool:
        """The others that run from the start are spares, called on for what has failed already."""
        block = self.layout.block_of[unit]
        is_first = block.standby == "active" or unit - block.units.start < block.needed
        return is_first and self._new.duty[block.number] == RUNNING

    def _age(self, unit: int, block: Block) -> None:
        """Start as in the long run. New spares would take ages to wear, and new units would keep in step."""
        ages, shares = block.settled_ages
        age = self.age[unit] = float(np.interp(self.luck(unit), shares, ages))
        if block.life:
            self.life[unit] = max(block.life.age(block.life.hazard(age) - math.log(self.luck(unit))), age)

    def set_timer(self, timer: int, time: float) -> None:
        """An entry of a heap counts only while it agrees with `due`."""
        self.due[timer] = time
        if time < math.inf:
            heappush(self._calendar if timer % KINDS == CALENDAR else self._wearing, (time, timer))

    def next_event(self) -> tuple[float, int]:
        """Its time by the calendar, and its timer."""
        due, calendar, wearing = self.due, self._calendar, self._wearing
        if self.layout.restores and not self.is_up:
            return due[RESTORATION], RESTORATION
        while calendar and due[calendar[0][1]] != calendar[0][0]:
            heappop(calendar)
        while wearing and due[wearing[0][1]] != wearing[0][0]:
            heappop(wearing)
        if wearing and not self.halted and (not calendar or wearing[0][0] + self.lag < calendar[0][0]):
            return max(wearing[0][0] + self.lag, self.now), wearing[0][1]
        return calendar[0] if calendar else (math.inf, NOTHING)

    def fire(self, time: float, timer: int) -> None:
        if self.halted:
            self.lag += time - self.now
        self.now, self.due[timer], self.paid, self.repair_begun = time, math.inf, 0.0, None
        self.tripped = False
        if timer == RESTORATION:
            self.restorations += 1
            self._renew_all()
            return
        unit, kind = divmod(timer, KINDS)
        block, failed = self.layout.block_of[unit], self.failed
        if kind == FAILURE:
            self._fail(unit, block)
        elif kind == CALENDAR:
            self._proceed(unit, block)
        elif kind == REPLACEMENT:
            self._replace(unit, block)
        elif kind == COMMON_CAUSE:
            for each in block.units:
                if self.condition[each] == SOUND:
                    self._fail(each, block)
        self._settle([block], calls=self.failed > failed)

    def _settle(self, blocks: list[Block], calls: bool, at_start: bool = False) -> None:
        """Start and stop units. After a failure, spares are called until all that are called have started."""
        while blocks:
            called: list[int] = []
            for block in (
                dict.fromkeys([*blocks, *switched]) if (switched := self.status.switched()) else blocks
            ):
                called += self._assign(block)
            if at_start and calls:
                called = [unit for unit in called if not self._running_when_new(unit)] if self.failed else []
            blocks, at_start = [], False
            for unit in called if calls else ():
                block = self.layout.block_of[unit]
                if block.start_failure and self.luck(unit) < block.start_failure:
                    self._fail(unit, block, is_seen=True)
                    blocks.append(block)
        if self.is_up != self.status.up[self.layout.root.number]:
            self.is_up = not self.is_up
            self.halted = self.layout.halts and not self.is_up
            if self.layout.restores and not self.is_up:
                self.due[RESTORATION] = self.now + self._draw(self.layout.restoration, 0)
            for unit in self.layout.machine_units if self.layout.halts else ():
                self._plan(unit)

    def _assign(self, block: Block) -> list[int]:
        """Give each sound unit its duty, and return those that start. One that runs goes on running."""
        duty, condition, started = self.status.duty[block.number], self.condition, []
        wanted, spare = len(block.units), WARM if block.standby == "warm" else COLD
        if duty == RUNNING and block.standby != "active":
            wanted = block.needed - sum(self.duty[unit] == RUNNING for unit in block.units)
        for unit in block.units:
            if block.machine:
                self.duty[unit] = duty
                self._plan(unit)
            elif condition[unit] == SOUND and not self.duty[unit] == RUNNING == duty:
                own = duty if duty != RUNNING or wanted > 0 else spare
                if own != self.duty[unit]:
                    self._set_duty(unit, block, own)
                if own == RUNNING:
                    wanted -= 1
                    started.append(unit)
        if block.common_cause:
            timer = KINDS * block.units[0] + COMMON_CAUSE
            if duty != RUNNING or not self.status.working[block.number]:
                self.due[timer] = math.inf
            elif self.due[timer] == math.inf:
                self.set_timer(timer, self.now - self.lag + self._draw(block.common_cause, block.units[0]))
        return started

    def _set_duty(self, unit: int, block: Block, duty: int) -> None:
        clock, timer = self.now - self.lag, KINDS * unit
        if self.duty[unit] == RUNNING:
            self.age[unit] += clock - self.since[unit]
            self.worn[unit] += clock - self.since[unit]
        self.duty[unit], self.since[unit] = duty, clock
        self.due[timer + FAILURE] = self.due[timer + REPLACEMENT] = math.inf
        if duty == RUNNING:
            self.set_timer(timer + FAILURE, clock + self.life[unit] - self.age[unit])
            if block.replace_at < math.inf:
                self.set_timer(timer + REPLACEMENT, clock + block.replace_at - self.age[unit])
        elif duty == WARM:
            self.set_timer(timer + FAILURE, clock + self._draw(block.spare_life, unit))

    def _take_out(self, unit: int, condition: int) -> None:
        block = self.layout.block_of[unit]
        self._set_duty(unit, block, COLD)
        self.condition[unit] = condition
        self.failed += 1
        self.status.set_unit(unit, block, None)

    def _put_back(self, unit: int, block: Block) -> None:
        self.condition[unit], self.age[unit], self.life[unit] = SOUND, 0.0, self._draw(block.life, unit)
        self.failed -= 1
        self.status.set_unit(unit, block, block.capacity)

    def _fail(self, unit: int, block: Block, is_seen: bool = False) -> None:
        self._take_out(unit, LOST)
        if block.tests and not (is_seen and block.pool != NO_POOL):
            first, every = block.tests
            self.condition[unit] = HIDDEN
            self.set_timer(
                KINDS * unit + CALENDAR, first + every * max(math.ceil((self.now - first) / every), 0)
            )
            self.paid += block.cost if block.pool == NO_POOL else 0
        elif block.pool != NO_POOL:
            self._queue(unit, block)

    def _replace(self, unit: int, block: Block) -> None:
        self.paid += block.replace_cost
        if block.replace_time:
            self._take_out(unit, REPLACING)
            self.set_timer(KINDS * unit + CALENDAR, self.now + block.replace_time)
        else:
            self._set_duty(unit, block, COLD)
            self.age[unit], self.life[unit] = 0.0, self._draw(block.life, unit)
            self._set_duty(unit, block, RUNNING)

    def _proceed(self, unit: int, block: Block) -> None:
        """A move of its diagram, a test, or the end of a repair or a replacement."""
        if block.machine:
            luck = partial(self.luck, unit)
            position, self.paid, self.tripped = block.machine.moved(self.place[unit], self.now, luck)
            self._enter(unit, position)
        elif self.condition[unit] == HIDDEN and block.pool != NO_POOL:
            self._queue(unit, block)
        else:
            if self.condition[unit] == AT_REPAIR:
                self._release(unit, block)
            self._put_back(unit, block)

    def _queue(self, unit: int, block: Block) -> None:
        """Crews serve the head of the queue. A job that is dropped for an earlier block is resumed later."""
        queue, crews, job = (
            self._queues[block.pool],
            self.layout.crews[block.pool],
            (block.number, self.now, unit),
        )
        self.condition[unit], self.work[unit] = AT_REPAIR, self._draw(block.repair, unit)
        insort(queue, job)
        if job in queue[:crews]:
            self.repair_begun = unit
            self.set_timer(KINDS * unit + CALENDAR, self.now + self.work[unit])
            if len(queue) > crews:
                timer = KINDS * (dropped := queue[crews][2]) + CALENDAR
                self.work[dropped], self.due[timer] = self.due[timer] - self.now, math.inf

    def _release(self, unit: int, block: Block) -> None:
        queue, crews = self._queues[block.pool], self.layout.crews[block.pool]
        queue.remove(next(job for job in queue if job[2] == unit))
        self.paid += block.cost
        if len(queue) >= crews:
            self.set_timer(KINDS * (waiting := queue[crews - 1][2]) + CALENDAR, self.now + self.work[waiting])

    def _enter(self, unit: int, position: Position) -> None:
        block = self.layout.block_of[unit]
        assert block.machine
        self.place[unit], works = position, block.machine.working[position.state]
        self.failed += (not works) - (self.status.output[unit] is None)
        self.status.set_unit(
            unit, block, block.capacity * block.machine.capacity[position.state] if works else None
        )

    def _plan(self, unit: int) -> None:
        machine, position = self.layout.block_of[unit].machine, self.place[unit]
        may_fail, timer = self.duty[unit] == RUNNING and not self.halted, KINDS * unit + CALENDAR
        if machine and (position.racer is None or may_fail != position.may_fail):
            luck = partial(self.luck, unit)
            self.place[unit], due = machine.planned(position, self.now, may_fail, self.horizon, luck)
            self.set_timer(timer, due)
