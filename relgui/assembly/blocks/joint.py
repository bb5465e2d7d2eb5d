"""The joint chain of any blocks, found breadth first from the states in which they start.

Each wave takes all the newest states at once. A state is known by a 64-bit key, Σ digit × multiplier. The
multipliers are those of a mixed-radix code while that fits, and else random: two of a million states then
share a key with a chance of about 1e-7.

A chain may be cut to its likely states. Their weights are rough: Σ weight × λ/μ over the arrows that lead in.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relgui.assembly.blocks.conditions import Condition, Layout, set_clocks
from relgui.assembly.blocks.events import PAUSED, Cause, Events, Moves
from relgui.assembly.chain import Chain
from relgui.base.errors import NeedsSimulationError
from relgui.base.progress import report
from relgui.model.blocks.counts import SYSTEM_PLACE
from relgui.model.blocks.structure import Structure
from relgui.model.expressions.scope import Scope

CUT, DOWN = -1, -2  # Targets that are no state: one that was left out, and the end of a chain until failure.

_ALWAYS_WHOLE = 5000  # States. A smaller chain is quick, and is never cut.
_NEGLIGIBLE = 1e-13  # Of the weight of the down states: so little cannot show in ten digits.


@dataclass(frozen=True)
class Arrows:
    """One cause in m states. `source` and `target` are state numbers, and the rates `multiple` × its own."""

    cause: Cause
    source: np.ndarray
    target: np.ndarray
    multiple: np.ndarray


class JointStates:
    """At most `limit` states. A larger chain is cut if it `may_cut`, and is else refused.

    So is one with a clock that stands still, unless it `may_hold` them.

    Attributes:
        condition: What holds in the states.
        arrows: The moves between them. With `until_failure`, every down state is DOWN.
        starts: Moves from nowhere, whose chances are the initial probabilities.
        held: By the name of each clock that may stand still, the states in which it does.
    """

    def __init__(
        self,
        structure: Structure,
        scope: Scope,
        limit: int,
        *,
        repairs: bool = True,
        until_failure: bool = False,
        may_cut: bool = False,
        may_hold: bool = False,
    ) -> None:
        self.structure, self.scope, self.until_failure = structure, scope, until_failure
        self._layout, self._limit, self._may_cut = Layout(structure, scope), limit, may_cut
        self._multipliers = _multipliers(self._layout)
        self._keys = np.zeros(0, dtype=np.uint64)
        self._down_weight = 0.0
        new = np.zeros((self._layout.size, 1), dtype=self._layout.dtype)
        moves = Events(Condition(self._layout, new), repairs).starts()
        starts, frontier, weights = self._wave(moves, np.ones(1), 0)
        found, arrows = [frontier], []
        while count := frontier.shape[1]:
            report(len(self._keys) / limit, "Building the states")
            moves = list(Events(Condition(self._layout, frontier), repairs).all())
            if not moves:
                break
            wave, frontier, weights = self._wave(moves, weights, len(self._keys) - count)
            found.append(frontier)
            arrows += wave
        self.condition = Condition(self._layout, np.concatenate(found, axis=1))
        self.size = len(self._keys)
        clocks = Events(self.condition, repairs).held()
        self.held = {name: frozenset(np.flatnonzero(still).tolist()) for name, still in clocks if still.any()}
        if self.held and not may_hold:
            raise NeedsSimulationError(PAUSED, SYSTEM_PLACE)
        self.starts, self.arrows = list(self._numbered(starts)), list(self._numbered(arrows))

    def _wave(
        self, moves: list[Moves], weights: np.ndarray, first: int
    ) -> tuple[list[tuple[Arrows, np.ndarray]], np.ndarray, np.ndarray]:
        """The arrows, with keys for targets and whether those work; the new states; and their weights."""
        after = Condition(self._layout, np.concatenate([each.states for each in moves], axis=1))
        counts = after.working | (not self.until_failure)
        if (set_clocks(after) & counts).any():
            raise NeedsSimulationError(PAUSED, SYSTEM_PLACE)
        keys = np.zeros(len(counts), dtype=np.uint64)
        for digits, multiplier in zip(after.states, self._multipliers, strict=True):
            keys += digits.astype(np.uint64) * multiplier
        shares = np.concatenate([weights[each.source] * self._odds(each) for each in moves])
        self._down_weight += shares[~after.working].sum()
        unknown = np.flatnonzero(counts & ~np.isin(keys, self._keys))
        new_keys, at, which = np.unique(keys[unknown], return_index=True, return_inverse=True)
        weights = np.minimum(np.bincount(which, shares[unknown]), 1)
        kept = self._kept(weights)
        kept = kept[np.argsort(at[kept])]
        self._keys = np.concatenate([self._keys, new_keys[kept]])
        ends = np.cumsum([0, *(len(each.source) for each in moves)]).tolist()
        arrows = [
            (Arrows(each.cause, each.source + first, keys[low:high], each.multiple), counts[low:high])
            for each, low, high in zip(moves, ends, ends[1:], strict=False)
        ]
        return arrows, after.states[:, unknown[at[kept]]], weights[kept]

    def _odds(self, moves: Moves) -> np.ndarray:
        cause = moves.cause
        if not self._may_cut or cause.node is None or cause.kind != "failure":
            return np.ones(len(moves.source))
        repair = self.scope.rate(self.structure.blocks[cause.node].subsystem.repair)
        return (
            np.minimum(1, self.rate(cause) * moves.multiple / repair)
            if repair
            else np.ones(len(moves.source))
        )

    def _kept(self, weights: np.ndarray) -> np.ndarray:
        total = len(self._keys) + len(weights)
        if total > self._limit and not self._may_cut:
            raise NeedsSimulationError(
                f"its joint chain has over {self._limit:,} states. Use fewer blocks, or ask only for "
                "measures of the whole system, which need no list of states.",
                SYSTEM_PLACE,
            )
        if not self._may_cut or total <= min(_ALWAYS_WHOLE, self._limit // 2):
            return np.arange(len(weights))
        # Half the room is left for later waves, in which the down states may lie.
        likeliest = np.argsort(-weights, kind="stable")[: (self._limit - len(self._keys)) * 2 // 3]
        return likeliest[weights[likeliest] > _NEGLIGIBLE * min(1, self._down_weight)]

    def _numbered(self, arrows: list[tuple[Arrows, np.ndarray]]) -> Iterator[Arrows]:
        order = np.argsort(self._keys)
        ordered, numbers = np.append(self._keys[order], np.uint64(0)), np.append(order, CUT).astype(np.int32)
        for each, counts in arrows:
            at = np.searchsorted(ordered[:-1], each.target)
            target = np.where(counts, np.where(ordered[at] == each.target, numbers[at], CUT), DOWN)
            yield Arrows(each.cause, each.source.astype(np.int32), target, each.multiple)

    def chance(self, cause: Cause) -> float:
        return math.prod(map(self.scope.number, cause.chances))

    def rate(self, cause: Cause) -> float:
        return self.scope.rate(cause.rate or 0) * self.chance(cause)

    def each_arrow(self, of_cause: Sequence[float | int | bool]) -> np.ndarray:
        """(arrows,): a number for each of `arrows`, repeated for each of its moves."""
        return np.repeat(of_cause, np.array([len(each.source) for each in self.arrows], dtype=int))

    @cached_property
    def source(self) -> np.ndarray:
        return np.concatenate([np.zeros(0, np.int32), *(each.source for each in self.arrows)])

    @cached_property
    def target(self) -> np.ndarray:
        return np.concatenate([np.zeros(0, np.int32), *(each.target for each in self.arrows)])

    @property
    def is_cut(self) -> bool:
        return bool((self.target == CUT).any())

    def chain(self, names: Sequence[str] = (), cut_fails: bool = False) -> Chain:
        """For constant rates. Until failure, it has one last state that is down.

        A failure that would lead to a state that was cut does not happen or, if `cut_fails`, leads to that
        last state. Any other such move leads to the first.
        """
        causes, size = [each.cause for each in self.arrows], self.size + self.until_failure
        initial = np.zeros(size)
        for start in self.starts:
            if start.target[0] == CUT:
                raise NeedsSimulationError("its joint chain could start in too many states.", SYSTEM_PLACE)
            initial[self.size if start.target[0] == DOWN else start.target[0]] += self.chance(start.cause)
        is_failure = self.each_arrow([cause.kind == "failure" for cause in causes]).astype(bool)
        instead = self.size if cut_fails else np.where(is_failure, self.source, 0)
        target = np.where(self.target == CUT, instead, np.where(self.target == DOWN, self.size, self.target))
        multiple = np.concatenate([np.zeros(0), *(each.multiple for each in self.arrows)])
        end = [0] * self.until_failure
        return Chain(
            names=names,
            initial=initial / initial.sum(),
            working=np.append(self.condition.working, end).astype(bool),
            capacity=np.append(np.maximum(self.condition.levels[-1], 0), end),
            reward=np.append(self._rewards(), end),
            source=self.source,
            target=target.astype(np.int32),
            rate=self.each_arrow(list(map(self.rate, causes))) * multiple,
            is_repair=self.each_arrow([cause.kind == "repair" for cause in causes]).astype(bool),
            cost=self.each_arrow([math.fsum(map(self.scope.number, cause.costs)) for cause in causes]),
        )

    def _rewards(self) -> np.ndarray:
        rewards = np.zeros(self.size)
        for block, digits in zip(self.structure.blocks, self._layout.digits, strict=True):
            if diagram := block.subsystem.diagram:
                own = np.array([self.scope.number(state.reward) for state in diagram.states])
                rewards += own[self.condition.states[digits.inner]].sum(axis=0)
        return rewards


def _multipliers(layout: Layout) -> np.ndarray:
    radices = [3] * layout.size
    for block, digits in zip(layout.structure.blocks, layout.digits, strict=True):
        for row in (digits.failed, *digits.hidden):
            radices[row] = block.units + 1
        for row in digits.inner:
            radices[row] = len(block.subsystem.diagram.states) if block.subsystem.diagram else 1
    if math.prod(radices) < 2**64:
        return np.cumprod(np.array([1, *radices[:-1]], dtype=np.uint64))
    return np.random.default_rng(0).integers(0, 2**64, layout.size, dtype=np.uint64) | np.uint64(1)
