"""The states of a system of blocks, as numbers from which counts and names are read when needed."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from relgui.model.blocks.counts import Plant


class StateSpace:
    """Every state but the shocks', which come after them. State 0 is as-new.

    A state's code is the sum of one term for each subsystem: within the box, its count of failed units
    as a digit; beyond it, a multiple of the box's size that no other subsystem or count has.
    """

    def __init__(self, plant: Plant) -> None:
        plant.require_within_limit()
        self.plant = plant
        self._sides = plant.sides
        self._box = math.prod(self._sides)
        self._strides = [math.prod(self._sides[index + 1 :]) for index in range(len(self._sides))]
        self._first_stops = np.cumsum([1] + [block.needed for block in plant.blocks])
        stops = [codes for index in range(len(plant.blocks)) for codes in self._stop_codes(index)]
        self._stops = np.sort(np.concatenate(stops)) if stops else np.zeros(0, dtype=np.int64)
        self.size = self._box + len(self._stops)

    def failed(self, index: int) -> np.ndarray:
        """Each state's count of failed units in one subsystem."""
        side, stride = self._sides[index], self._strides[index]
        counts = np.empty(self.size, dtype=np.int32)
        counts[: self._box].reshape(-1, side, stride)[:] = np.arange(side)[:, None]
        counts[self._box :] = self._failed_at(index, self._stops)
        return counts

    def failed_in(self, state: int) -> list[int]:
        """One state's count of failed units in each subsystem."""
        code = self._codes(np.array([state]))
        return [int(self._failed_at(index, code)[0]) for index in range(len(self._sides))]

    def moved(self, states: np.ndarray, index: int, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        """Where `states` lead when one subsystem's count of failed units goes from `before` to `after`."""
        if not self._stops.size:
            return states + (after - before) * self._strides[index]
        codes = self._codes(states) + self._term(index, after) - self._term(index, before)
        beyond = codes >= self._box
        codes[beyond] = self._box + np.searchsorted(self._stops, codes[beyond])
        return codes.astype(np.int32)

    @cached_property
    def working(self) -> np.ndarray:
        working = np.ones(self.size, dtype=bool)
        for index, block in enumerate(self.plant.blocks):
            working &= self.failed(index) <= block.spares
        return working

    def _codes(self, states: np.ndarray) -> np.ndarray:
        codes = states.astype(np.int64)
        beyond = states >= self._box
        codes[beyond] = self._stops[states[beyond] - self._box]
        return codes

    def _term(self, index: int, failed: np.ndarray) -> np.ndarray:
        excess = failed.astype(np.int64) - self._sides[index]
        digit = (excess + self._sides[index]) * self._strides[index]
        return np.where(excess < 0, digit, (self._first_stops[index] + excess) * self._box)

    def _failed_at(self, index: int, codes: np.ndarray) -> np.ndarray:
        excess = codes // self._box - self._first_stops[index]
        is_stopped = (excess >= 0) & (excess < self.plant.blocks[index].needed)
        return np.where(is_stopped, self._sides[index] + excess, self._digit(index, codes))

    def _digit(self, index: int, codes: np.ndarray) -> np.ndarray:
        return codes // self._strides[index] % self._sides[index]

    def _stop_codes(self, index: int) -> Iterator[np.ndarray]:
        plant, block = self.plant, self.plant.blocks[index]
        if not (by_failure := plant.stops_by_failure(block)):
            return
        others = np.arange(self._box).reshape(-1, self._sides[index], self._strides[index])[:, 0].ravel()
        yield np.add.outer(self._term(index, np.array(by_failure)), others).ravel()
        if by_repair := plant.stops_by_repair(block):
            if plant.shares_crews and index:
                others = others[sum(self._digit(earlier, others) for earlier in range(index)) < block.crews]
            yield np.add.outer(self._term(index, np.arange(by_repair.start, by_repair.stop)), others).ravel()


class StateNames(Sequence[str]):
    """S2-0-1 has 2, 0 and 1 failed units in the three subsystems; X1 is the first shock's state."""

    def __init__(self, space: StateSpace) -> None:
        self._space = space

    def __len__(self) -> int:
        return self._space.size + len(self._space.plant.system.shocks)

    def __getitem__(self, position: Any) -> Any:
        state = range(len(self))[position]
        if isinstance(state, range):
            return [self[each] for each in state]
        if state >= self._space.size:
            return f"X{state - self._space.size + 1}"
        return _name(self._space.failed_in(state))

    def __iter__(self) -> Iterator[str]:
        space = self._space
        columns = [space.failed(index).tolist() for index in range(len(space.plant.blocks))]
        yield from map(_name, zip(*columns, strict=True))
        yield from self[space.size :]


def _name(failed: Sequence[int]) -> str:
    return "S" + "-".join(map(str, failed))
