"""From a plain series of blocks straight to arrays, a whole family of arrows at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from relgui.assembly.blocks.states import StateNames, StateSpace
from relgui.assembly.chain import Chain
from relgui.base.errors import Place
from relgui.base.numbers import Value
from relgui.base.progress import report
from relgui.model.blocks.checks import block_rate
from relgui.model.blocks.counts import SYSTEM_PLACE, Block, plant_of, shock_place
from relgui.model.checks import profit_numbers
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model


@dataclass(frozen=True)
class Term:
    """Part of a family's rates: the rate in a `field`, times the units or crews that it applies to."""

    field: str
    rate: Value
    multiple: np.ndarray | int = 1


@dataclass(frozen=True)
class Family:
    """The arrows of one cause, such as the failure of a pump, from every state in which it can happen.

    `source` and `target` are state numbers, (arrows,). The rates are Σ multiple × rate over the `terms`.
    """

    place: Place
    source: np.ndarray
    target: np.ndarray
    terms: tuple[Term, ...]
    is_repair: bool = False


def assemble_series(model: Model, scope: Scope) -> Chain:
    """The chain that `model`'s plain series generates, with the parameters' values of `scope`.

    States and arrows, and their order, depend on the counts alone and not on the values of rates.
    """
    space = StateSpace(plant_of(model, scope))
    names = StateNames(space)
    families = list(arrow_families(space))
    lengths = [len(family.source) for family in families]
    rate = np.zeros(sum(lengths))
    for family, rates in zip(families, np.split(rate, np.cumsum(lengths[:-1], dtype=int)), strict=True):
        for term in family.terms:
            rates += term.multiple * block_rate(term.field, term.rate, family.place, scope)
    working = np.concatenate([space.working, np.zeros(len(names) - space.size, dtype=bool)])
    initial = np.zeros(len(names))
    initial[0] = 1
    revenue, service_cost = profit_numbers(model, scope)
    return Chain(
        names=names,
        initial=initial,
        working=working,
        capacity=working.astype(float),
        reward=np.zeros(len(names)),
        source=np.concatenate([family.source for family in families]),
        target=np.concatenate([family.target for family in families]),
        rate=rate,
        is_repair=np.repeat([family.is_repair for family in families], lengths),
        cost=np.broadcast_to(0.0, rate.shape),
        revenue=revenue,
        service_cost=service_cost,
    )


def arrow_families(space: StateSpace) -> Iterator[Family]:
    """Each subsystem's failures, common cause and repairs; then the shocks and the restoration."""
    plant = space.plant
    may_fail = space.working | plant.system.fails_while_down
    may_mend = space.working | (not plant.is_restored)
    taken = np.zeros(space.size, dtype=np.int32)
    for index, block in enumerate(plant.blocks):
        report(index / len(plant.blocks), "Building the states")
        failed = space.failed(index)
        yield from _failures(space, index, failed, _states(may_fail & (failed < block.units)))
        busy = np.minimum(failed, block.crews - taken)
        if plant.shares_crews:
            taken += busy
        if block.has_repair:
            source = _states(may_mend & (busy > 0))
            before = failed.take(source)
            repair = Term("repair", block.subsystem.repair, busy.take(source))
            target = space.moved(source, index, before, before - 1)
            yield Family(block.place, source, target, (repair,), is_repair=True)
    yield from _shocks_and_restoration(space)


def _failures(space: StateSpace, index: int, failed: np.ndarray, source: np.ndarray) -> Iterator[Family]:
    block = space.plant.blocks[index]
    before = failed.take(source)
    terms = _failure_terms(block, block.units - before)
    yield Family(block.place, source, space.moved(source, index, before, before + 1), terms)
    if block.has_common_cause:
        target = space.moved(source, index, before, np.full_like(before, block.units))
        yield Family(block.place, source, target, (Term("common_cause", block.subsystem.common_cause),))


def _failure_terms(block: Block, sound: np.ndarray) -> tuple[Term, ...]:
    subsystem = block.subsystem
    running = sound if subsystem.standby == "active" else np.minimum(sound, block.needed)
    in_service = Term("failure", subsystem.failure, running)
    if subsystem.standby != "warm":
        return (in_service,)
    return in_service, Term("standby_failure", subsystem.standby_failure or 0, sound - running)


def _shocks_and_restoration(space: StateSpace) -> Iterator[Family]:
    system = space.plant.system
    for index, shock in enumerate(system.shocks):
        source = _states(space.working)
        target = np.full_like(source, space.size + index)
        yield Family(shock_place(index, shock), source, target, (Term("rate", shock.rate),))
    if system.restoration is not None:
        down = _states(np.concatenate([~space.working, np.ones(len(system.shocks), dtype=bool)]))
        restoration = Term("restoration", system.restoration)
        yield Family(SYSTEM_PLACE, down, np.zeros_like(down), (restoration,), is_repair=True)


def _states(mask: np.ndarray) -> np.ndarray:
    return np.flatnonzero(mask).astype(np.int32)
