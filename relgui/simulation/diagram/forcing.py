"""Rare moves are not waited for: each is forced, in a branch that carries its probability as a weight.

States are ranked from the most visited to the least, and a move to a higher rank is a climb. At each step,
every climb with a probability p below `_RARE` starts a branch of p times the run's weight. The branch takes
the climb, and lives until it is back at the rank that it left. A run that happens to take such a climb itself
is muted for just as long, so every excursion counts once and the estimate has no bias, whatever the ranks.
Branches branch in turn, so a triple failure is seen as often as a single one.

p is conditional on the other clocks: for a slot of hazard H that has to fire before their first time T,
p = 1 − exp(H(now) − H(T)). For a fixed time t, p is the chance that the other clocks outlast t.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from relgui.simulation.diagram.runs import (
    ACTIVE,
    FORCED_TIME,
    NO_MOVE,
    RIVAL,
    ROULETTE,
    SLOTS,
    Clocks,
    Runs,
    joined,
    stirred,
    uniform,
)
from relgui.simulation.diagram.tables import Tables, Timer
from relgui.simulation.diagram.timers import Series
from relgui.simulation.hazards import HazardTable

_RARE = 0.25  # A likelier move is seen often enough unforced.
_STRETCH = 3.5  # The mean cumulative hazard of a stretched clock, in place of 1. No weight grows by more.
_QUICK = 10  # A rival is stretched if it is this many times as fast as the climb.
_HEAVIEST_SAVING = 0.5  # Thrift makes no branch heavier, so a climb is seen twice as often as it happens.
_OWN_BINS = 100  # Up to this many states, each gets its own share of the branches.


class Branches(NamedTuple):
    """Copies of runs, with their new weights, that have yet to take their `moves`."""

    runs: Runs
    moves: np.ndarray


class Climbs:
    """`rank` and `bin` are (modes,). `moves[first[g] : first[g] + count[g]]` are the climbs of slot g.

    g is mode·slots + slot. `rival`, (slots, modes), is the slot that mostly beats each one, or −1.
    """

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        speeds = np.array([_speed(timer) for timer in tables.timers])[tables.timer]
        speeds[0] = tables.exit_rate
        quick = (speeds.max(axis=0) > _QUICK * speeds) & ~tables.sharp[tables.timer]
        self.rival = np.where(quick, speeds.argmax(axis=0), -1)
        rarity = _rarity(tables, speeds)
        self.rank = np.unique(rarity, return_inverse=True)[1][tables.state]
        bins = (
            np.arange(tables.size)
            if tables.size <= _OWN_BINS
            else 2 * rarity.astype(int) + tables.rules.working
        )
        self.bin = bins[tables.state]
        self.is_climb = self.rank[tables.target] > self.rank[tables.source]
        moves = np.flatnonzero(self.is_climb)
        groups = tables.source[moves] * tables.slots + tables.slot[moves]
        self.moves = moves[np.argsort(groups, kind="stable")]
        self.count = np.bincount(groups, minlength=tables.timer.size)
        self.first = np.cumsum(self.count) - self.count
        self.slots = np.unique(tables.slot[moves]).tolist()

    def branch(self, clocks: Clocks, runs: Runs, taken: np.ndarray, until: float) -> list[Branches]:
        """The branches of this step. Mutes the runs whose own move, in `taken`, is one of those forced."""
        if not self.slots:
            return []
        tables, found, active = self.tables, [], runs.muted == ACTIVE
        climbing = active & (taken != NO_MOVE) & self.is_climb[taken]
        for slot in self.slots:
            if (rows := np.flatnonzero(active & (self.count[runs.mode * tables.slots + slot] > 0))).size:
                found.append(self._branches(clocks, runs.only(rows), slot, until))
                rows = np.flatnonzero(climbing & (tables.slot[taken] == slot))
                chances = _chance_of_firing(clocks, runs, slot, rows, until) * tables.chance[taken[rows]]
                rows = rows[(chances > 0) & (chances < _RARE)]
                runs.muted[rows] = self.rank[runs.mode[rows]]
        return found

    def _branches(self, clocks: Clocks, copies: Runs, slot: int, until: float) -> Branches:
        self._stretch_rivals(clocks, copies, slot)
        rows, groups = np.arange(len(copies)), copies.mode * self.tables.slots + slot
        chances = _chance_of_firing(clocks, copies, slot, rows, until)
        counts, places = self.count[groups], self.first[groups]
        if counts.max() > 1:
            rows, chances = rows.repeat(counts), chances.repeat(counts)
            places = (places - np.cumsum(counts) + counts).repeat(counts) + np.arange(len(rows))
        moves = self.moves[places]
        chances *= self.tables.chance[moves]
        forced = np.flatnonzero((chances > 0) & (chances < _RARE))
        copies, moves = copies.only(rows[forced]), moves[forced]
        copies.weight *= chances[forced]
        copies.key = stirred(copies.key, SLOTS + self.tables.slots + moves)
        return Branches(copies, moves)

    def _stretch_rivals(self, clocks: Clocks, copies: Runs, slot: int) -> None:
        """Draw a quick rival again from a law with a longer tail, and weigh by the likelihood ratio.

        Second failures come mostly during the rare long repairs, which plain draws would seldom meet.
        """
        rivals = self.rival[slot][copies.mode]
        for rival in np.flatnonzero(np.bincount(rivals + 1)[1:]).tolist():
            rows = np.flatnonzero((rivals == rival) & ~self.tables.sharp[copies.timer[rival]])
            extra, now = -_STRETCH * np.log(uniform(copies.key[rows], RIVAL)), copies.now[rows]
            hazards = clocks.hazards(copies, rival, rows, now) + extra
            copies.due[rival][rows] = np.maximum(clocks.times_of(copies, rival, rows, hazards), now)
            copies.weight[rows] *= _STRETCH * np.exp(extra / _STRETCH - extra)

    def thinned(self, found: list[Branches], about: int, least_weight: float, thrift: int = 1) -> Branches:
        """Russian roulette, which leaves about as many branches for each state that they lead to.

        It leaves `thrift` times fewer, as far as those are still more than plain runs would see.
        """
        weights = np.concatenate([each.runs.weight for each in found])
        bins = self.bin[self.tables.target[np.concatenate([each.moves for each in found])]]
        totals = np.bincount(bins, weights, self.bin.max() + 1)
        wanted = np.maximum(totals * np.count_nonzero(totals) / about, least_weight)
        wanted = np.clip(_HEAVIEST_SAVING, wanted, thrift * wanted)
        kept = []
        for runs, moves in found:
            weight = np.maximum(runs.weight, wanted[self.bin[self.tables.target[moves]]])
            rows = np.flatnonzero(uniform(runs.key, ROULETTE) * weight < runs.weight)
            survivors = runs.only(rows)
            survivors.weight, survivors.key = weight[rows], stirred(survivors.key, ROULETTE)
            kept.append(Branches(survivors, moves[rows]))
        return Branches(joined([each.runs for each in kept]), np.concatenate([each.moves for each in kept]))

    def force(self, clocks: Clocks, branches: Branches, until: float) -> np.ndarray:
        """Draw the clocks again, given that each branch's move comes first, and return when it does."""
        runs, moves = branches
        runs.floor, runs.muted[:] = self.rank[runs.mode], ACTIVE
        times, sharp = np.empty(len(runs)), self.tables.sharp[runs.timer]
        for slot in self.slots:
            own = self.tables.slot[moves] == slot
            rows = np.flatnonzero(own & ~sharp[slot])
            now, latest = runs.now[rows], _first_other(runs.due, slot, rows, until)
            low, high = (clocks.hazards(runs, slot, rows, time) for time in (now, latest))
            hazards = low - np.log1p(uniform(runs.key[rows], FORCED_TIME) * np.expm1(low - high))
            times[rows] = np.clip(clocks.times_of(runs, slot, rows, hazards), now, latest)
            if (rows := np.flatnonzero(own & sharp[slot])).size:
                times[rows] = runs.due[slot][rows]
                for other in range(self.tables.slots):
                    smooth = rows[~sharp[other][rows]]
                    clocks.draw(runs, other, smooth, times[smooth])
        return times


def _first_other(due: np.ndarray, slot: int, rows: np.ndarray, until: float) -> np.ndarray:
    first = np.full(len(rows), until)
    for other in range(len(due)):
        if other != slot:
            np.minimum(first, due[other][rows], out=first)
    return first


def _chance_of_firing(clocks: Clocks, runs: Runs, slot: int, rows: np.ndarray, until: float) -> np.ndarray:
    """That this slot is the next to fire, by `until`."""
    is_sharp, chances = clocks.tables.sharp, np.empty(len(rows))
    sharp = is_sharp[runs.timer[slot][rows]]
    own = rows[~sharp]
    latest = _first_other(runs.due, slot, own, until)
    low, high = (clocks.hazards(runs, slot, own, time) for time in (runs.now[own], latest))
    chances[~sharp] = -np.expm1(low - high)
    if (own := rows[sharp]).size:
        due = runs.due[slot][own]
        hazard = np.where(due <= until, 0, np.inf)
        for other in set(range(len(runs.due))) - {slot}:
            fixed, rival = is_sharp[runs.timer[other][own]], runs.due[other][own]
            hazard[fixed & ((rival <= due) if other < slot else (rival < due))] = np.inf
            smooth = ~fixed & (due <= until)
            hazard[smooth] += clocks.hazards(runs, other, own[smooth], due[smooth])
            hazard[smooth] -= clocks.hazards(runs, other, own[smooth], runs.now[own[smooth]])
        chances[sharp] = np.exp(-hazard)
    return chances


def _rarity(tables: Tables, speeds: np.ndarray) -> np.ndarray:
    """(states,): −ln of the chance of the likeliest path from the start, as if every timer were a rate."""
    rates = tables.chance * speeds[tables.slot, tables.source]
    source, target = tables.state[tables.source], tables.state[tables.target]
    moving = source != target
    graph = sparse.csr_array((rates[moving], (source[moving], target[moving])), shape=(tables.size,) * 2)
    leaving = graph.sum(axis=1).repeat(np.diff(graph.indptr))
    graph.data = np.log(leaving / graph.data) + 1e-6  # Even a certain move leads a little further.
    starts = np.flatnonzero(tables.rules.schedule.chain.initial > 0)
    return np.nan_to_num(csgraph.dijkstra(graph, indices=starts, min_only=True), posinf=0)


def _speed(timer: Timer) -> float:
    """One over a typical time. A rate that ages is taken as slow, since it may not be valid far ahead."""
    if timer is None:
        return 0.0
    if isinstance(timer, HazardTable):
        return 1e-9
    typical = timer.every / 2 if isinstance(timer, Series) else timer.time_at(np.array([0.5]))[0]
    return float(np.clip(1 / np.float64(typical), 1e-50, 1e50))
