"""What a large transient method is asked for, and what it answers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from relgui.solvers.large.accuracy import FLOOR


@dataclass(frozen=True, eq=False)
class Question:
    """The curves `readout` · p(t) of a chain. No weight is negative, so each curve has a relative error.

    A curve below its entry in `floors` is judged against that floor.

    `rates` is (states, states), `initial` (states,), `readout` (curves, states) and `floors` (curves,).
    """

    rates: sparse.csr_array
    initial: np.ndarray
    readout: sparse.csr_array
    floors: np.ndarray
    wants_integrals: bool

    @property
    def size(self) -> int:
        return len(self.initial)

    @cached_property
    def exits(self) -> np.ndarray:
        return self.rates @ np.ones(self.size)

    @cached_property
    def largest_weights(self) -> np.ndarray:
        return self.readout.max(axis=1).toarray().ravel()

    def smallest_share(self, distribution: np.ndarray) -> float:
        """The smallest curve at this distribution, on the scale of a probability."""
        largest, curves = self.largest_weights, np.maximum(self.readout @ distribution, self.floors)
        return float((curves[largest > 0] / largest[largest > 0]).min(initial=1))

    def relative_errors(self, times: np.ndarray, readings: "Readings") -> np.ndarray:
        """The worst of all curves at each time."""
        return self._worst(times, readings, np.maximum(self.floors, FLOOR))

    def absolute_error(self, times: np.ndarray, readings: "Readings") -> float:
        """The worst error of all, on the scale of a probability."""
        return float(self._worst(times, readings, np.maximum(self.largest_weights, FLOOR)).max())

    def _worst(self, times: np.ndarray, readings: "Readings", floors: np.ndarray) -> np.ndarray:
        with np.errstate(over="ignore", invalid="ignore"):
            errors = readings.errors / np.clip(readings.values, floors, self.largest_weights + floors)
            if self.wants_integrals:
                sizes = np.maximum(readings.integrals, np.outer(times, floors))
                errors = np.maximum(errors, readings.integral_errors / np.maximum(sizes, FLOOR))
        return np.nan_to_num(errors, nan=np.inf, posinf=np.inf).max(axis=1, initial=0)


@dataclass
class Readings:
    """Each array is (times, curves). Errors are absolute."""

    values: np.ndarray
    integrals: np.ndarray
    errors: np.ndarray
    integral_errors: np.ndarray
    solvers: list[str]

    @classmethod
    def blank(cls, times: int, curves: int) -> "Readings":
        values, integrals, errors, integral_errors = np.zeros((4, times, curves))
        return cls(values, integrals, errors, integral_errors, [])

    def at(self, rows: np.ndarray) -> "Readings":
        arrays = self.values, self.integrals, self.errors, self.integral_errors
        values, integrals, errors, integral_errors = (array[rows] for array in arrays)
        return Readings(values, integrals, errors, integral_errors, self.solvers)

    def fill(self, rows: np.ndarray, other: "Readings") -> None:
        self.values[rows], self.integrals[rows] = other.values, other.integrals
        self.errors[rows], self.integral_errors[rows] = other.errors, other.integral_errors
        self.solvers += other.solvers
