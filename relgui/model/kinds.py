"""The kinds of model, behind the one interface that studies, formats, reports and the window ask.

What needs a higher layer stands in one table there, by kind: `assemble`, `process_of` with `to_diagram`,
and `scene_of`. Nothing here builds states, so a kind may be solved in parts and never have one generator.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from relgui.base.numbers import Value, counted
from relgui.model.blocks.checks import block_problems
from relgui.model.blocks.counts import count_parameters, plant_of
from relgui.model.blocks.options import in_force, options_of
from relgui.model.blocks.tree import blocks_of
from relgui.model.checks import Problem, diagram_problems
from relgui.model.elements import Shock, Subsystem, System
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model

Shown = Callable[[Value | None], str]
Table = tuple[str, Sequence[str], Sequence[Sequence[str]]]


@dataclass(frozen=True)
class ModelKind(ABC):
    """A model, seen as its kind. `kind_of` makes one."""

    model: Model
    title: ClassVar[str]
    is_drawn: ClassVar[bool]
    """Whether the model's own states and arrows are its chain. If not, the chain is generated."""
    first_step: ClassVar[str]
    """What to do while there is nothing to solve."""

    @abstractmethod
    def is_empty(self) -> bool:
        """Whether there is nothing to solve yet."""

    @abstractmethod
    def problems(self, scope: Scope) -> Iterator[Problem]:
        """What is wrong with its structure and rates, with the parameters' values of `scope`."""

    @abstractmethod
    def count_states(self) -> int:
        """The size of its whole chain, at once and however large. Raises ModelError for a wrong count."""

    @abstractmethod
    def rates(self) -> list[tuple[str, Value | None]]:
        """Its rates as typed, each after its kind: "failure", "repair" or "other"."""

    @abstractmethod
    def describe(self, shown: Shown) -> Iterator[str]:
        """Sentences for a report. `shown` writes an expression."""

    def tables(self, shown: Shown, unit: str) -> Iterable[Table]:
        """Caption, headings and rows for its parts other than states and arrows. Times are in `unit`."""
        return ()

    def count_parameters(self) -> list[str]:
        """The parameters that decide which states there are. They are whole, and have no derivative."""
        return []

    def has_arrows(self) -> bool:
        """Whether its chain has arrows, be they drawn or generated."""
        return not self.is_drawn or bool(self.model.graph.number_of_edges())


class StateDiagram(ModelKind):
    """States and arrows, as drawn."""

    title, is_drawn = "State diagram", True
    first_step = "Draw two or more states and join them with arrows. Results appear here as you go."

    def is_empty(self) -> bool:
        return not self.model.graph

    def problems(self, scope: Scope) -> Iterator[Problem]:
        return diagram_problems(self.model, scope)

    def count_states(self) -> int:
        return len(self.model.graph)

    def rates(self) -> list[tuple[str, Value | None]]:
        return [(arrow.kind, arrow.rate) for arrow in self.model.transitions]

    def describe(self, shown: Shown) -> Iterator[str]:
        states, arrows = self.model.states, counted(len(self.model.transitions), "transition")
        down = sum(not state.working for state in states)
        yield f"The model has {counted(len(states), 'state')} ({down:,} down) and {arrows}."
        yield "The system works in its up and degraded states."


@dataclass(frozen=True)
class BlockSystem(ModelKind):
    """Subsystems and shocks, from which the states are generated."""

    system: System
    title, is_drawn = "Block system", False
    first_step = "Add a subsystem. Results appear here as you go."

    def is_empty(self) -> bool:
        return not self.system.subsystems

    def problems(self, scope: Scope) -> Iterator[Problem]:
        return block_problems(self.model, self.system, scope)

    def count_states(self) -> int:
        return plant_of(self.model, self.model.scope()).count_states()

    def count_parameters(self) -> list[str]:
        return count_parameters(self.system, self.model.scope())

    def rates(self) -> list[tuple[str, Value | None]]:
        return [
            (kind, getattr(block, kind)) for block in blocks_of(self.system) for kind in ("failure", "repair")
        ]

    def describe(self, shown: Shown) -> Iterator[str]:
        system, states = self.system, counted(self.count_states(), "state")
        yield f"The system has {counted(len(system.subsystems), 'subsystem')} in series, and {states}."
        yield f"While it is down, units {'go on failing' if system.fails_while_down else 'do not fail'}."
        for option, value in in_force(system, system).items():
            if option.report:
                yield option.report.format(shown(value))

    def tables(self, shown: Shown, unit: str) -> Iterable[Table]:
        for caption, block_type, blocks in (
            (f"Subsystems, with rates in 1/{unit}", Subsystem, self.system.subsystems),
            ("Shocks, each of which stops the system", Shock, self.system.shocks),
        ):
            options = options_of(block_type)
            rows = [
                [shown(values.get(o)) if o.is_expression else str(values.get(o, "")) for o in options]
                for values in (in_force(block, self.system) for block in blocks)
            ]
            yield caption, [(o.report or o.title).format(unit=unit) for o in options], rows


def kind_of(model: Model) -> ModelKind:
    """`model` behind the interface of its kind. Ask again after an edit."""
    return StateDiagram(model) if model.system is None else BlockSystem(model, model.system)
