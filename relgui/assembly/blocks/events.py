"""All that can happen next to blocks that act on each other, for many states at a time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from relgui.assembly.blocks.conditions import RUNNING, Condition, Layout
from relgui.base.errors import NeedsSimulationError
from relgui.base.numbers import Value, value_text
from relgui.model.blocks.counts import SYSTEM_PLACE
from relgui.model.elements import Inspection, Kind
from relgui.model.expressions.syntax import Name, Number, parse

PAUSED = (
    "a time law here must stand still and then go on, as when a unit waits, the system halts or a crew is "
    "called away. No state diagram can hold that, so the system has no states to list or draw. Ask solve for "
    "measures of the whole, such as its availability, or put rates in place of the laws."
)
MAX_STARTS = 5000  # Constant probabilities double the states in which the system may start.


@dataclass(frozen=True)
class Cause:
    """Why a move happens: at a `rate`, when the `time` on a `clock` is up, or by the `test` of this name.

    `node` is the block that it befalls, or None. `costs` and `chances` are to be added and multiplied.
    """

    node: int | None
    kind: Kind = "failure"
    rate: Value | None = None
    time: str | None = None
    clock: str = ""
    test: str = ""
    costs: tuple[Value, ...] = ()
    chances: tuple[Value, ...] = ()
    detected: bool = False


@dataclass(frozen=True)
class Moves:
    """One cause in m states, whose positions are `source`. It leads to `states`, at `multiple` × its rate."""

    cause: Cause
    source: np.ndarray
    states: np.ndarray
    multiple: np.ndarray

    def only(self, chosen: np.ndarray, *chances: Value, costs: tuple[Value, ...] = ()) -> "Moves":
        cause = replace(self.cause, chances=self.cause.chances + chances, costs=self.cause.costs + costs)
        return Moves(cause, self.source[chosen], self.states[:, chosen], self.multiple[chosen])


def operand(value: Value) -> str:
    """A value as text that can stand anywhere in an expression, where a decimal comma or a sum cannot."""
    tree = parse(value)
    if isinstance(tree, Number) and tree.value >= 0:
        return value_text(tree.value)
    return str(value).strip() if isinstance(tree, Name) else f"({value})"


def tests_of(layout: Layout) -> dict[str, Inspection]:
    """The proof tests and the inspections of the blocks' diagrams, by name and without moves."""
    tests = {}
    for name, block in zip(layout.structure.names, layout.structure.blocks, strict=True):
        own = block.subsystem
        if own.diagram:
            for unit, (at, test) in product(range(block.units), enumerate(own.diagram.inspections)):
                tests[_inner_name(name, unit, f"test {at + 1}")] = test
        elif own.test_every is not None and own.probability is None:
            tests[f"Test of {name}"] = Inspection(own.test_every, own.test_first)
    return {name: replace(test, name=name, moves=()) for name, test in tests.items()}


def _inner_name(block: str, unit: int, what: str) -> str:
    return f"{block} {unit + 1}: {what}"


class Events:
    """The moves out of the states of `condition`. Without `repairs`, repairs and tests are left out."""

    def __init__(self, condition: Condition, repairs: bool) -> None:
        self._now, self._repairs = condition, repairs
        self._layout, self._structure = condition.layout, condition.layout.structure
        self._starters = [
            n for n, block in enumerate(self._structure.blocks) if block.subsystem.start_failure
        ]

    def all(self) -> Iterator[Moves]:
        for node, block in enumerate(self._structure.blocks):
            if block.is_shock:
                yield from self._reset(Cause(node, rate=block.subsystem.failure), self._now.working)
            elif block.subsystem.diagram:
                yield from self._within_diagram(node)
            elif block.subsystem.probability is None:
                yield from self._failures(node)
                yield from self._replacements(node)
                yield from self._mendings(node) if self._repairs else ()
        if self._repairs and (restoration := self._structure.system.restoration) is not None:
            yield from self._reset(Cause(None, "repair", restoration), ~self._now.working)

    def held(self) -> Iterator[tuple[str, np.ndarray]]:
        """Each clock's name, and where it has started but stands still."""
        now = self._now
        for node, digits in enumerate(self._layout.digits):
            for unit, _, started in self._lives(node):
                still = started & (now.wearing(node) == 0)
                yield from ((f"life of {unit}", still), (f"age of {unit}", still))
            for at, row in enumerate(digits.repairs, 1):
                still = (now.states[row] > 0) & (now.busy[node] == 0)
                yield f"repair of {self._structure.names[node]} {at}", still

    def starts(self) -> list[Moves]:
        """From the one state in which all is new, to those in which the system may start."""
        starts = list(self._moves(Cause(None), np.ones(1, dtype=bool)))
        for node in range(len(self._structure.blocks)):
            for row, outcomes in self._first_values(node):
                if len(starts) * len(outcomes) > MAX_STARTS:
                    message = (
                        f"its joint chain could start in over {MAX_STARTS:,} states. Solve it as blocks."
                    )
                    raise NeedsSimulationError(message, SYSTEM_PLACE)
                starts = [start.only(np.arange(1), *chance) for start in starts for _, chance in outcomes]
                for position, start in enumerate(starts):
                    start.states[row] = outcomes[position % len(outcomes)][0]
        return [started for start in starts for started in self._with_spares(start, None)]

    def _first_values(self, node: int) -> Iterator[tuple[int, list[tuple[int, tuple[Value, ...]]]]]:
        block, digits = self._structure.blocks[node], self._layout.digits[node]
        if diagram := block.subsystem.diagram:
            given: list[tuple[int, tuple[Value, ...]]]
            given = [(at, (state.initial,)) for at, state in enumerate(diagram.states) if state.initial]
            yield from ((row, given or [(0, ())]) for row in digits.inner)
        elif (chance := block.subsystem.probability) is not None:
            yield digits.failed, [(j, (_binomial(block.units, j, chance),)) for j in range(block.units + 1)]

    def _moves(self, cause: Cause, multiple: np.ndarray) -> Iterator[Moves]:
        """Copies of the states in which `multiple` is not 0, for the caller to change."""
        if (source := np.flatnonzero(multiple)).size:
            yield Moves(cause, source, self._now.states[:, source], multiple[source])

    def _failures(self, node: int) -> Iterator[Moves]:
        block, digits, now = self._structure.blocks[node], self._layout.digits[node], self._now
        own, row = block.subsystem, (*digits.hidden, digits.failed)[0]
        failing = Cause(node, rate=own.failure, costs=self._early_costs(node, 1))
        wearing, waiting = now.wearing(node), now.warm(node) * now.may_fail
        for clock, life, started in self._lives(node):
            cause = (
                replace(failing, rate=None, time=own.life, clock=f"life of {clock}") if own.life else failing
            )
            for moves in self._moves(cause, started & (wearing > 0)):
                moves.states[life] *= -1
                moves.states[row] += 1
                yield from self._with_spares(moves, node)
        for moves in () if digits.lives else self._moves(failing, wearing):
            moves.states[row] += 1
            yield from self._with_spares(moves, node)
        if own.standby_failure is not None:
            # A waiting unit that has run before loses its age with its failure. The others have none.
            used = [
                ([life], (now.states[life] > 0) & (wearing == 0) & (waiting > 0)) for life in digits.lives
            ]
            for lives, units in [*used, ([], waiting - sum(units for _, units in used))]:
                for moves in self._moves(replace(failing, rate=own.standby_failure), units):
                    moves.states[lives] = 0
                    moves.states[row] += 1
                    yield from self._with_spares(moves, None)
        struck = (
            now.sound[node] * now.may_fail * (now.duty[node] == RUNNING) if block.has_common_cause else ()
        )
        for units in set(np.unique(struck).tolist()) - {0}:
            cause = Cause(node, rate=own.common_cause, costs=self._early_costs(node, units))
            for moves in self._moves(cause, np.equal(struck, units)):
                moves.states[digits.lives] = 0
                moves.states[row] += units
                yield from self._with_spares(moves, node)

    def _is_restored_by_test(self, node: int) -> bool:
        own = self._structure.blocks[node].subsystem
        return own.test_every is not None and own.repair == 0 and own.repair_time is None

    def _early_costs(self, node: int, units: int) -> tuple[Value, ...]:
        """A test's moves cannot cost anything, so what it restores is paid for at the failure."""
        cost = self._structure.blocks[node].subsystem.cost
        return (cost,) * units if cost and self._is_restored_by_test(node) else ()

    def _lives(self, node: int) -> Iterator[tuple[str, int, np.ndarray]]:
        """The name and row of each unit's clock, and where it has started."""
        for (at, row), turn in product(enumerate(self._layout.digits[node].lives, 1), (1, 2)):
            yield f"{self._structure.names[node]} {at}{'ab'[turn - 1]}", row, self._now.states[row] == turn

    def _replacements(self, node: int) -> Iterator[Moves]:
        own, pool = self._structure.blocks[node].subsystem, self._layout.digits[node].replacements
        if own.replace_at is None:
            return
        for clock, life, started in self._lives(node):
            age, costs = f"deterministic({operand(own.replace_at)})", (own.replace_cost,)
            due = Cause(node, "other", time=age, clock=f"age of {clock}", costs=costs if costs[0] else ())
            for moves in self._moves(due, started & (self._now.wearing(node) > 0)):
                moves.states[life] *= -1
                if pool:
                    moves.states[
                        pool[0] + moves.states[pool].argmin(axis=0), np.arange(len(moves.source))
                    ] = 1
                yield from self._with_spares(moves, node if pool else None)
        for at, row in enumerate(pool if self._repairs else (), 1):
            time, name = f"deterministic({operand(own.replace_time or 0)})", self._structure.names[node]
            done = Cause(node, "repair", time=time, clock=f"replacement of {name} {at}")
            for moves in self._moves(done, self._now.states[row]):
                moves.states[row] = 0
                yield moves

    def _mendings(self, node: int) -> Iterator[Moves]:
        block, digits, name = (
            self._structure.blocks[node],
            self._layout.digits[node],
            self._structure.names[node],
        )
        own = block.subsystem
        repair = Cause(node, "repair", own.repair, costs=(own.cost,) if own.cost else ())
        for at, row in enumerate(digits.repairs, 1):
            timed = replace(repair, rate=None, time=own.repair_time, clock=f"repair of {name} {at}")
            for moves in self._moves(timed, self._now.states[row] * (self._now.busy[node] > 0)):
                moves.states[row] = -1
                moves.states[digits.failed] -= 1
                yield moves
        for moves in self._moves(repair, self._now.busy[node]) if own.repair != 0 else ():
            moves.states[digits.failed] -= 1
            yield moves
        for row in digits.hidden:
            for moves in self._moves(Cause(node, "other", test=f"Test of {name}"), self._now.states[row] > 0):
                if not self._is_restored_by_test(node):
                    moves.states[digits.failed] += moves.states[row]
                moves.states[row] = 0
                yield moves

    def _within_diagram(self, node: int) -> Iterator[Moves]:
        block, name, now = self._structure.blocks[node], self._structure.names[node], self._now
        diagram = block.subsystem.diagram
        assert diagram
        number = {state.id: at for at, state in enumerate(diagram.states)}
        runs = now.may_fail & (now.duty[node] == RUNNING)
        for unit, row in enumerate(self._layout.digits[node].inner):
            causes: list[tuple[str, str, Cause]] = []
            for at, arrow in enumerate(diagram.transitions, 1):
                clock = _inner_name(name, unit, arrow.clock or f"arrow {at}") if arrow.time else ""
                costs, chances = (
                    (arrow.cost,) * (arrow.cost != 0),
                    (arrow.probability,) * (arrow.probability != 1),
                )
                cause = Cause(
                    node, arrow.kind, arrow.rate, arrow.time, clock, "", costs, chances, arrow.detected
                )
                causes += [(arrow.source, arrow.target, cause)] * (self._repairs or arrow.kind != "repair")
            for at, test in enumerate(diagram.inspections if self._repairs else (), 1):
                found = Cause(node, "other", test=_inner_name(name, unit, f"test {at}"))
                causes += [(m.source, m.target, replace(found, chances=(m.probability,))) for m in test.moves]
            for source, target, cause in causes:
                here = now.states[row] == number[source]
                allowed = {"failure": runs, "repair": now.may_mend}.get(cause.kind, ~now.is_shocked)
                if cause.time and (here & ~allowed).any():
                    raise NeedsSimulationError(PAUSED, block.place)
                fails = diagram.states[number[source]].working and not diagram.states[number[target]].working
                for moves in self._moves(cause, here & allowed):
                    moves.states[row] = number[target]
                    yield from self._with_spares(moves, node) if fails else [moves]

    def _reset(self, cause: Cause, where: np.ndarray) -> Iterator[Moves]:
        """A restoration, or a shock, which leaves nothing to remember but itself and the constant chances."""
        for moves in self._moves(cause, where):
            for block, digits in zip(self._structure.blocks, self._layout.digits, strict=True):
                diagram = block.subsystem.diagram
                arrows = diagram.transitions if diagram else ()
                runs_on = cause.node is None and moves.states[digits.lives].any()
                if runs_on or digits.replacements or any(arrow.time for arrow in arrows):
                    raise NeedsSimulationError(PAUSED, block.place)
                if diagram:
                    moves.states[digits.inner] = np.argmax([bool(state.initial) for state in diagram.states])
                elif block.subsystem.probability is None:
                    moves.states[[digits.failed, *digits.hidden, *digits.lives, *digits.repairs]] = 0
            if cause.node is not None:
                moves.states[self._layout.digits[cause.node].failed] = 1
            yield moves

    def _with_spares(self, moves: Moves, loser: int | None) -> Iterator[Moves]:
        """The outcomes of calling on spares, after the block `loser` has lost a running unit."""
        if not self._starters:
            return iter([moves])
        kept = [self._now.running(node)[moves.source] - (node == loser) for node in self._starters]
        return self._started(moves, np.maximum(kept, 0))

    def _started(self, moves: Moves, kept: np.ndarray) -> Iterator[Moves]:
        """`kept` (starters, m) counts the units that were running before, and still can."""
        after = Condition(self._layout, moves.states)
        running = np.array([after.running(node) for node in self._starters])
        patterns, which = np.unique(np.maximum(running - kept, 0), axis=1, return_inverse=True)
        for number, called in enumerate(patterns.T.tolist()):
            chosen = np.flatnonzero(which.ravel() == number)
            for failing in product(*(range(units + 1) for units in called)):
                tried = [each for each in zip(self._starters, called, failing, strict=True) if each[1]]
                chances = [
                    _binomial(n, j, self._structure.blocks[b].subsystem.start_failure) for b, n, j in tried
                ]
                costs = tuple(cost for node, _, j in tried for cost in self._early_costs(node, j))
                outcome = moves.only(chosen, *chances, costs=costs)
                for node, _, units in tried:
                    digits = self._layout.digits[node]
                    outcome.states[
                        digits.hidden[0] if self._is_restored_by_test(node) else digits.failed
                    ] += units
                    if units and digits.lives:
                        self._forget_age(outcome, node, kept[self._starters.index(node), chosen])
                if any(failing):
                    yield from self._started(outcome, running[:, chosen] - np.array(failing)[:, None])
                else:
                    yield outcome

    def _forget_age(self, outcome: Moves, node: int, kept: np.ndarray) -> None:
        """A used unit that fails to start will be as new. Among several, it is not known which."""
        block, lives = self._structure.blocks[node], self._layout.digits[node].lives
        if block.units == 1:
            outcome.states[lives] = 0
        elif ((outcome.states[lives] > 0).sum(axis=0) > kept).any():
            raise NeedsSimulationError(PAUSED, block.place)


def _binomial(units: int, failing: int, chance: Value) -> str:
    """The chance that just `failing` of the `units` fail, as an expression."""
    ways, text = math.comb(units, failing), operand(chance)
    powers = ((text, failing), (f"(1 - {text})", units - failing))
    factors = [base if power == 1 else f"{base}^{power}" for base, power in powers if power]
    return "*".join([str(ways)] * (ways > 1) + factors)
