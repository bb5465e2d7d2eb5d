"""The arrows and blocks that can take a fitted law."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from relgui.base.errors import ModelError, choose_from
from relgui.base.numbers import value_text
from relgui.model.elements import Transition
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.study.blocks.fit_target import BlockTarget

Targets = str | int | Iterable[str | int]
"""A block's name, an arrow as "S0->S1" or by its key, or several of them."""

_MULTIPLE = re.compile(r"([2-9]|[1-9]\d+) ?[*×·]? ?(?![eE][-+]?\d)[^\W\d]\w*|[^\W\d]\w* ?\* ?(\d+)")


@dataclass(frozen=True)
class ArrowTarget:
    arrow: Transition
    tag = ""

    @property
    def title(self) -> str:
        return f"{self.arrow.source} → {self.arrow.target}"

    @property
    def listed(self) -> str:
        """Tells parallel arrows apart."""
        return f"{self.title}: {held}" if (held := self.held("life")) else self.title

    def samples(self, offered: list[str]) -> list[str]:
        if self.arrow.kind == "failure" and "life" not in offered:
            raise ModelError(f"{self.title} is a failure, and these are repair times. Choose a repair.")
        return ["repair" if self.arrow.kind == "repair" or "life" not in offered else "life"]

    def held(self, sample: str) -> str:
        return value_text(self.arrow.time or self.arrow.rate)

    def put(self, model: Model, sample: str, law: str, rate: str | None) -> str:
        """The data are of one unit, so the 2 of a rate 2λ stays. Arrows on one clock share its law."""
        arrow = self.arrow
        match = None if arrow.time else _MULTIPLE.fullmatch(self.held(sample))
        units = match and (match[1] or match[2])
        if units and not rate:
            raise ModelError(
                f"the rate {arrow.rate} of {self.title} stands for {units} units, each with an age of "
                "its own. Take the exponential law, or model the units as a block."
            )
        if rate and not (arrow.time and (arrow.clock or arrow.probability != 1)):
            written = f"{units}*{rate}" if units else rate
            model.update_transition(arrow.key, rate=written, time=None)
            return written
        for other in model.transitions:
            if other.key == arrow.key or (arrow.clock and other.time and other.clock == arrow.clock):
                model.update_transition(other.key, rate=None, time=law)
        return law

    def doubts_on_age(self, model: Model) -> list[str]:
        """A law holds for a unit that is new, or a repair that has just begun, when its clock starts."""
        arrow = self.arrow
        exits = sum(other.source == arrow.source for other in model.transitions)
        entries = sum(other.target == arrow.source for other in model.transitions)
        if arrow.clock or max(exits, entries) < 2:
            return []
        return [
            f"Its time starts again whenever {arrow.source} is entered. If it should carry on from another "
            "state, say so in the arrow's timing, or model the unit as a block."
        ]


Target = BlockTarget | ArrowTarget


def targets_of(model: Model) -> dict[str | int, Target]:
    """Every block by its name, or every arrow by its key."""
    if blocks := kind_of(model).blocks():
        return {block.name: BlockTarget(block) for block in blocks}
    return {arrow.key: ArrowTarget(arrow) for arrow in model.transitions}


def find_targets(model: Model, wanted: Targets) -> list[Target]:
    def plain(title: object) -> str:
        return re.sub(r"\s*(->|→)\s*", "→", str(title).strip()).casefold()

    known, found = targets_of(model), []
    for name in [wanted] if isinstance(wanted, str | int) else wanted:
        matches = (
            [known[name]] if name in known else [t for t in known.values() if plain(t.title) == plain(name)]
        )
        if not matches:
            titles = [target.title.replace(" → ", "->") for target in known.values()]
            noun = kind_of(model).rate_holder
            raise ModelError(f"there is no {noun} '{name}'. {choose_from(str(name), titles)}")
        if matches[1:]:
            raise ModelError(f"'{name}' could mean {len(matches)} of them. Choose one in the window.")
        found += matches
    if not found:
        raise ModelError("nothing is named to take the law. Name a block or an arrow.")
    return found
