"""A block as the place for a fitted law."""

import re
from dataclasses import dataclass

from relgui.base.errors import ModelError
from relgui.base.numbers import value_text
from relgui.model.blocks.outline.settings import update
from relgui.model.blocks.tree import paths_by_name
from relgui.model.elements import Subsystem
from relgui.model.model import Model


@dataclass(frozen=True)
class BlockTarget:
    block: Subsystem

    @property
    def title(self) -> str:
        return self.block.name

    @property
    def listed(self) -> str:
        return self.title

    @property
    def tag(self) -> str:
        """What the names of its parameters end in: one word, which can stand as a subscript."""
        words = re.findall(r"[A-Za-z0-9]+", self.block.name)
        return "".join(word[0].upper() + word[1:] for word in words)[:20]

    def samples(self, offered: list[str]) -> list[str]:
        return offered

    def held(self, sample: str) -> str:
        block = self.block
        return value_text(
            block.life or block.failure if sample == "life" else block.repair_time or block.repair
        )

    def put(self, model: Model, sample: str, law: str, rate: str | None) -> str:
        """Returns what was written. `rate` is given if the law has a constant one."""
        if self.block.diagram is not None or (self.block.probability is not None and sample == "repair"):
            has = "a constant probability" if self.block.diagram is None else "states of its own"
            raise ModelError(f"{self.title} has {has} in place of rates. Let it fail by a rate first.")
        rate_field, law_field = ("failure", "life") if sample == "life" else ("repair", "repair_time")
        assert model.system
        path = paths_by_name(model.system)[self.block.name]
        update(model, [(path, {rate_field: rate} if rate else {law_field: law})])
        return rate or law

    def doubts_on_age(self, model: Model) -> list[str]:
        """None, since each unit of a block has its own clock."""
        return []
