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
from relgui.model.blocks.counts import MAX_STATES, PLAIN_OPTIONS, count_parameters, is_plain_series, plant_of
from relgui.model.blocks.options import in_force, options_of
from relgui.model.blocks.outline.single_points import single_points
from relgui.model.blocks.parts import calendar_of, has_laws, independent_parts, is_on_schedule, most_states
from relgui.model.blocks.structure import structure_of
from relgui.model.blocks.tree import blocks_of, walk
from relgui.model.checks import Problem, diagram_problems, one_of_each_rate, uses_time
from relgui.model.elements import Group, Shock, Subsystem, System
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
    rate_holder: ClassVar[str]
    """What a rate or a law is put on."""

    @abstractmethod
    def is_empty(self) -> bool:
        """Whether there is nothing to solve yet."""

    @abstractmethod
    def problems(self, scope: Scope) -> Iterator[Problem]:
        """What is wrong with its structure and rates, with the parameters' values of `scope`."""

    @abstractmethod
    def count_states(self) -> int:
        """The size of its whole chain, or a bound on it, at once. Raises ModelError for a wrong count."""

    @abstractmethod
    def rates(self) -> list[tuple[str, Value | None]]:
        """Its rates as typed, each after its kind: "failure", "repair" or "other"."""

    @abstractmethod
    def describe(self, shown: Shown) -> Iterator[str]:
        """Sentences for a report. `shown` writes an expression."""

    def blocks(self) -> list[Subsystem]:
        """Its blocks at every depth, if it has any."""
        return []

    def block_descriptions(self) -> dict[str, str]:
        return {block.name: block.description for block in self.blocks() if block.description}

    def single_points(self) -> frozenset[str]:
        """The blocks in which one event stops the system."""
        return single_points(self.model)

    def is_static(self) -> bool:
        """Whether all that can fail has only a chance of being failed, as in a plain fault tree."""
        return False

    def tables(self, shown: Shown, unit: str) -> Iterable[Table]:
        """Caption, headings and rows for its parts other than states and arrows. Times are in `unit`."""
        return ()

    def count_parameters(self) -> list[str]:
        """The parameters that decide which states there are. They are whole, and have no derivative."""
        return []

    def has_laws(self) -> bool:
        """Whether anything waits for a time law in place of a rate."""
        return any(arrow.time is not None for arrow in self.model.transitions)

    def has_schedule(self, scope: Scope) -> bool:
        """Whether it changes with time: by inspections, tests, phases or rates that use `t`."""
        ages = any(uses_time(arrow, scope) for arrow in one_of_each_rate(self.model.transitions))
        return ages or bool(self.model.inspections or self.model.phases)

    def calendar(self) -> Model:
        """A model whose inspections and phases fall just when anything happens by the calendar here."""
        return self.model

    def has_arrows(self) -> bool:
        """Whether its chain has arrows, be they drawn or generated."""
        return not self.is_drawn or bool(self.model.graph.number_of_edges())


class StateDiagram(ModelKind):
    """States and arrows, as drawn."""

    title, is_drawn, rate_holder = "State diagram", True, "arrow"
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
    """Blocks, groups and shocks, from which the states are generated."""

    system: System
    title, is_drawn, rate_holder = "Block system", False, "block"
    first_step = "Add a subsystem. Results appear here as you go."

    def is_empty(self) -> bool:
        return not self.system.subsystems

    def problems(self, scope: Scope) -> Iterator[Problem]:
        return block_problems(self.model, self.system, scope)

    def count_states(self) -> int:
        if is_plain_series(self.system):
            return plant_of(self.model, self.model.scope()).count_states()
        return most_states(structure_of(self.model, self.model.scope()))

    def blocks(self) -> list[Subsystem]:
        return blocks_of(self.system)

    def is_static(self) -> bool:
        return not self.system.shocks and all(block.probability is not None for block in self.blocks())

    def calendar(self) -> Model:
        return calendar_of(self.model, self.blocks())

    def has_laws(self) -> bool:
        return any(map(has_laws, self.blocks()))

    def has_schedule(self, scope: Scope) -> bool:
        return bool(self.model.phases) or any(is_on_schedule(b, scope) for b in self.blocks())

    def count_parameters(self) -> list[str]:
        return count_parameters(self.system, self.model.scope())

    def rates(self) -> list[tuple[str, Value | None]]:
        return [(kind, getattr(block, kind)) for block in self.blocks() for kind in ("failure", "repair")]

    def describe(self, shown: Shown) -> Iterator[str]:
        system, size = self.system, self.count_states()
        if is_plain_series(system) and size <= MAX_STATES:
            series = counted(len(system.subsystems), "subsystem")
            yield f"The system has {series} in series, and {counted(size, 'state')}."
        else:
            parts = len(independent_parts(structure_of(self.model, self.model.scope())))
            blocks = counted(len(blocks_of(system)), "block")
            yield f"The system has {blocks}, in {counted(parts, 'independent part')}."
        for team, crews in system.teams.items():
            yield f"The crews of the team {team} ({shown(crews)}) serve its blocks in the order listed."
        yield f"While it is down, units {'go on failing' if system.fails_while_down else 'do not fail'}."
        for option, value in in_force(system, system).items():
            if option.report:
                yield option.report.format(shown(value))

    def tables(self, shown: Shown, unit: str) -> Iterable[Table]:
        for caption, block_type, blocks in (
            (
                f"Subsystems. A duration is a mean time, and a plain number a rate in 1/{unit}",
                Subsystem,
                self.blocks(),
            ),
            ("Shocks, each of which stops the system", Shock, self.system.shocks),
        ):
            given = [in_force(block, self.system) for block in blocks]
            # The options of a plain series always have a column, and the others where a block uses them.
            options = [
                o
                for o in options_of(block_type)
                if o.name in PLAIN_OPTIONS or any(each.get(o, o.blank) != o.blank for each in given)
            ]
            rows = [
                [shown(values.get(o)) if o.is_expression else str(values.get(o, "")) for o in options]
                for values in given
            ]
            yield caption, [(o.report or o.title).format(unit=unit) for o in options], rows
        groups = [member for _, member in walk(self.system) if isinstance(member, Group)]
        if groups:
            rows = [[g.name, ", ".join(m.name for m in g.members), _rule(g, shown)] for g in groups]
            series = ", ".join(member.name for member in self.system.subsystems)
            yield "Groups", ["Group", "Members", "Works with"], [["The system", series, "all"], *rows]


def _rule(group: Group, shown: Shown) -> str:
    if group.links:
        return "a way along " + ", ".join(" → ".join(link) for link in group.links)
    needed = "all" if group.needed is None else f"{shown(group.needed)} of {len(group.members)}"
    return needed if group.standby == "active" else f"{needed}, {group.standby} standby"


def kind_of(model: Model) -> ModelKind:
    """`model` behind the interface of its kind. Ask again after an edit."""
    return StateDiagram(model) if model.system is None else BlockSystem(model, model.system)
