"""How much a file may hold. The limits lie well above real use; past them the refusal is quick."""

from dataclasses import dataclass

from relgui.base.errors import ModelError


@dataclass(frozen=True)
class Limit:
    most: int
    unit: str
    mend: str

    def require(self, count: int) -> None:
        if count > self.most:
            raise ModelError(f"the file goes past the limit of {self.most:,} {self.unit}. {self.mend}")


_SMALLER = "Export a smaller model."
FILE_SIZE = Limit(200_000_000, "bytes", _SMALLER)
UNPACKED_SIZE = Limit(500_000_000, "bytes when unpacked", _SMALLER)
STATES = Limit(1_000_000, "states", _SMALLER)
TRANSITIONS = Limit(5_000_000, "transitions", _SMALLER)
BLOCKS = Limit(100_000, "blocks and gates", _SMALLER)
CELLS = Limit(50_000_000, "cells", "Delete what lies outside the table, or use a transition list.")
NESTING = Limit(100, "levels of nesting", "Ungroup its contents.")
