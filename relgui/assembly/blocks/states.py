"""The states of a system of blocks, as numbers from which counts and names are read when needed."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from relgui.model.blocks.counts import Plant


class StateSpace:
    """Every state but the shocks', which come after them. State 0 is as-new.

    With fᵢ failed units and the radix rᵢ in subsystem i, a state's mixed-radix code is Σ fᵢ·strideᵢ, where
    strideᵢ = Π rⱼ over j > i. The codes below span = Π rᵢ are the states' own numbers. In a down state with
    fᵢ ≥ rᵢ, that term is a multiple of the span that no other subsystem or count has. Those codes are
    sparse, so they are kept sorted, and numbered from the span on by binary search.

    Attributes:
        plant: The system, with its counts.
        size: The number of these states.
    """

    def __init__(self, plant: Plant) -> None:
        plant.require_within_limit()
        self.plant = plant
        self._radices = plant.radices
        self._span = math.prod(self._radices)
        self._strides = [math.prod(self._radices[index + 1 :]) for index in range(len(self._radices))]
        self._first_down = np.cumsum([1] + [block.needed for block in plant.blocks])
        down = [codes for index in range(len(plant.blocks)) for codes in self._down_codes_of(index)]
        self._down_codes = np.sort(np.concatenate(down)) if down else np.zeros(0, dtype=np.int64)
        self.size = self._span + len(self._down_codes)

    def failed(self, index: int) -> np.ndarray:
        """(size,): each state's count of failed units in subsystem `index`."""
        radix, stride = self._radices[index], self._strides[index]
        counts = np.empty(self.size, dtype=np.int32)
        counts[: self._span].reshape(-1, radix, stride)[:] = np.arange(radix)[:, None]
        counts[self._span :] = self._failed_while_down[index]
        return counts

    def failed_in(self, state: int) -> list[int]:
        """One state's count of failed units in each subsystem."""
        code = self._codes(np.array([state]))
        return [int(self._failed_at(index, code)[0]) for index in range(len(self._radices))]

    def moved(self, states: np.ndarray, index: int, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        """Where `states` lead when one subsystem's count of failed units goes from `before` to `after`.

        The three arrays and the result have one shape, (arrows,).
        """
        if not self._down_codes.size:
            return states + (after - before) * self._strides[index]
        terms = self._term(index, np.arange(self.plant.blocks[index].units + 1))
        codes = self._codes(states) + terms.take(after) - terms.take(before)
        beyond = codes >= self._span
        codes[beyond] = self._span + np.searchsorted(self._down_codes, codes[beyond])
        return codes.astype(np.int32)

    @cached_property
    def working(self) -> np.ndarray:
        """(size,): whether every subsystem has the units that it needs."""
        working = np.ones(self.size, dtype=bool)
        for index, block in enumerate(self.plant.blocks):
            working &= self.failed(index) <= block.spares
        return working

    @cached_property
    def _failed_while_down(self) -> list[np.ndarray]:
        subsystems = range(len(self._radices))
        return [self._failed_at(index, self._down_codes).astype(np.int32) for index in subsystems]

    def _codes(self, states: np.ndarray) -> np.ndarray:
        codes = states.astype(np.int64)
        beyond = states >= self._span
        codes[beyond] = self._down_codes[states[beyond] - self._span]
        return codes

    def _term(self, index: int, failed: np.ndarray) -> np.ndarray:
        excess = failed.astype(np.int64) - self._radices[index]
        digit = (excess + self._radices[index]) * self._strides[index]
        return np.where(excess < 0, digit, (self._first_down[index] + excess) * self._span)

    def _failed_at(self, index: int, codes: np.ndarray) -> np.ndarray:
        excess = codes // self._span - self._first_down[index]
        is_down = (excess >= 0) & (excess < self.plant.blocks[index].needed)
        return np.where(is_down, self._radices[index] + excess, self._digit(index, codes))

    def _digit(self, index: int, codes: np.ndarray) -> np.ndarray:
        return codes // self._strides[index] % self._radices[index]

    def _down_codes_of(self, index: int) -> Iterator[np.ndarray]:
        plant, block = self.plant, self.plant.blocks[index]
        if not (by_failure := plant.down_counts_by_failure(block)):
            return
        others = np.arange(self._span).reshape(-1, self._radices[index], self._strides[index])[:, 0].ravel()
        yield np.add.outer(self._term(index, np.array(by_failure)), others).ravel()
        if by_repair := plant.down_counts_by_repair(block):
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
