"""Any diagram as arrays: a schedule, and the ages of the time laws that run in each state."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from relgui.assembly.laws.distributions import Distribution
from relgui.assembly.laws.timers import TimedChain, Timer, assemble_timed
from relgui.assembly.schedule import Schedule, assemble_schedule
from relgui.model.diagram.schedule_checks import during_phase
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model

# One clock in one phase: its timer in each state where it runs.
Clock = tuple[Timer, ...]
Held = Mapping[str, frozenset[int]]


@dataclass(frozen=True, eq=False)
class Age:
    """The time since some clocks started, which always start together, as a life and its replacement do.

    It lasts while the system moves among `states`, but stands still in those of them that are `held`.
    `clocks[phase][k]` is its k-th clock in that phase.
    """

    states: frozenset[int]
    clocks: tuple[tuple[Clock, ...], ...]
    held: frozenset[int] = frozenset()

    def laws(self, phase: int) -> tuple[Distribution, ...]:
        """The laws of the clocks that start during a phase. They keep them when the phase changes."""
        return tuple(clock[0].distribution for clock in self.clocks[phase])

    @cached_property
    def versions(self) -> list[tuple[Distribution, ...]]:
        """The different sets of laws that the phases give it."""
        return list(dict.fromkeys(map(self.laws, range(len(self.clocks)))))


@dataclass(frozen=True, eq=False)
class AgedSchedule:
    """`timers` has those of each of the schedule's regimes. They differ only in their numbers.

    `held` gives, by a clock's name, the states in which it has no timer and yet keeps its age.
    """

    schedule: Schedule
    timers: tuple[tuple[Timer, ...], ...]
    held: Held = field(default_factory=dict)

    def without_repair(self) -> "AgedSchedule":
        return _joined(self.schedule.without_repair(), [t.without_repair() for t in self._timed], self.held)

    def until_failure(self) -> "AgedSchedule":
        working = frozenset(np.flatnonzero(self.schedule.chain.working).tolist())
        held = {name: states & working for name, states in self.held.items()}
        return _joined(self.schedule.until_failure(), [t.until_failure() for t in self._timed], held)

    @cached_property
    def ages(self) -> list[Age]:
        by_phase = [_clocks(timers) for timers in self.timers]
        groups: dict[tuple[frozenset[int], frozenset[int], object], list[object]] = {}
        for name, clock in by_phase[0].items():
            held = self.held.get(clock[0].clock, frozenset())
            states = held.union(timer.state for timer in clock)
            # Clocks of the same states stay in step unless one runs out, and starts again, among them.
            restarts = any(
                target in states
                for clocks, regime in zip(by_phase, self.schedule.regimes, strict=True)
                for timer in clocks.get(name, ())
                for target in regime.chain.target[timer.arrows]
            )
            groups.setdefault((states, held, name if restarts else None), []).append(name)
        return [
            Age(states, tuple(tuple(clocks[name] for name in names) for clocks in by_phase), held)
            for (states, held, _), names in groups.items()
        ]

    @property
    def _timed(self) -> list[TimedChain]:
        return [
            TimedChain(r.chain, timers) for r, timers in zip(self.schedule.regimes, self.timers, strict=True)
        ]


def assemble_aged(model: Model, scope: Scope, held: Held | None = None) -> AgedSchedule:
    schedule = assemble_schedule(model, scope)
    if all(arrow.time is None for arrow in model.transitions):
        return AgedSchedule(schedule, ((),) * len(schedule.regimes))
    timed: list[TimedChain] = []
    for index, regime in enumerate(schedule.regimes):
        with during_phase(model, index):
            timed.append(_sharing_laws(assemble_timed(model, regime.scope), timed))
    return _joined(schedule, timed, held or {})


def _joined(schedule: Schedule, timed: list[TimedChain], held: Held) -> AgedSchedule:
    regimes = tuple(replace(r, chain=t.chain) for r, t in zip(schedule.regimes, timed, strict=True))
    return AgedSchedule(replace(schedule, regimes=regimes), tuple(t.timers for t in timed), held)


def _clocks(timers: tuple[Timer, ...]) -> dict[object, Clock]:
    clocks: dict[object, list[Timer]] = {}
    for timer in timers:
        clocks.setdefault(timer.clock or timer.place, []).append(timer)
    return {name: tuple(clock) for name, clock in clocks.items()}


def _sharing_laws(timed: TimedChain, earlier: list[TimedChain]) -> TimedChain:
    """A law that a phase leaves as it was becomes the very object of the earlier phase."""
    known = {timer.distribution: None for other in earlier for timer in other.timers}
    same = {
        law: next((other for other in known if _alike(law, other)), law)
        for law in {timer.distribution for timer in timed.timers}
    }
    return replace(timed, timers=tuple(replace(t, distribution=same[t.distribution]) for t in timed.timers))


def _alike(a: Distribution, b: Distribution) -> bool:
    ages = np.geomspace(a.span[0] / 4, a.span[1], 200)
    return a.breaks == b.breaks and np.array_equal(a.tails(ages), b.tails(ages))
