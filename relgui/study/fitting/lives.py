"""Observed times, each known exactly or only within bounds."""

from dataclasses import dataclass, field

import numpy as np

from relgui.base.numbers import counted, format_number


@dataclass(frozen=True, eq=False)
class Lives:
    """`count[i]` times lie from `lower[i]` to `upper[i]`. Repair times are held in the same way.

    Equal bounds are an exact time. An infinite `upper` is right-censored, and a `lower` of 0 left-censored.
    """

    lower: np.ndarray
    upper: np.ndarray
    count: np.ndarray

    @property
    def exact(self) -> np.ndarray:
        return self.lower == self.upper

    @property
    def right(self) -> np.ndarray:
        return np.isinf(self.upper)

    @property
    def left(self) -> np.ndarray:
        return self.lower == 0

    @property
    def interval(self) -> np.ndarray:
        return ~(self.exact | self.right | self.left)

    @property
    def size(self) -> int:
        return round(self.count.sum())

    @property
    def events(self) -> int:
        """How many of the times are known to have ended."""
        return round(self.count[~self.right].sum())

    @property
    def exposure(self) -> float:
        """The total time, with the middle of each interval."""
        return float(self.count @ np.where(self.right, self.lower, (self.lower + self.upper) / 2))

    def kinds(self) -> dict[str, int]:
        masks = {"exact": self.exact, "right": self.right, "left": self.left, "interval": self.interval}
        return {kind: round(self.count[mask].sum()) for kind, mask in masks.items()}


@dataclass
class FieldData:
    """What was taken from a table. `samples` has "life", "repair" or, from a log of outages, both.

    `unit` is the symbol of the time unit, if one is known. `notes` say what was done with the rows, and
    `columns` give each one's heading, what it holds and how it was read.
    """

    samples: dict[str, Lives] = field(default_factory=dict)
    unit: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    outages: dict[str, float] = field(default_factory=dict)
    columns: list[tuple[str, str, str]] = field(default_factory=list)

    def add(self, sample: str, lower: np.ndarray, upper: np.ndarray, count: np.ndarray | None = None) -> None:
        """Equal rows become one. No law has a density at 0, so a time of 0 is taken as left-censored."""
        count = np.ones(len(lower)) if count is None else count
        telling = (count > 0) & ~((lower == 0) & np.isinf(upper))
        lower, upper, count = lower[telling], upper[telling], count[telling]
        if (zero := upper == 0).any():
            measured = upper[~zero & np.isfinite(upper)]
            what = counted(round(count[zero].sum()), "repair time" if sample == "repair" else "lifetime")
            if len(measured):
                upper = np.where(zero, measured.min(), upper)
                shortest = f"{format_number(measured.min(), 4)} {self.unit}".strip()
                self.notes.append(f"{what} of no length: taken as below the shortest measured, {shortest}.")
            else:
                self.warnings.append(f"{what} of no length: left out, since no longer one was measured.")
                lower, upper, count = lower[~zero], upper[~zero], count[~zero]
        order = np.lexsort((upper, lower))
        lower, upper = lower[order], upper[order]
        is_new = np.ones(len(lower), bool)
        is_new[1:] = (lower[1:] != lower[:-1]) | (upper[1:] != upper[:-1])
        totals = np.bincount(np.cumsum(is_new) - 1, count[order])
        self.samples[sample] = Lives(lower[is_new], upper[is_new], totals)
