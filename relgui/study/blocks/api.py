"""What to improve in a system of blocks: the importance of each block, and the minimal cut sets."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from relgui.assembly.blocks.conditions import FAILED
from relgui.base.errors import ModelError, NeedsSimulationError, SolveError
from relgui.base.notebook import ShownInNotebooks
from relgui.base.numbers import Value
from relgui.model.blocks.structure import Structure, structure_of
from relgui.model.model import Model
from relgui.solvers.blocks.cut_sets import MinimalCutSets
from relgui.solvers.blocks.modules import modules_of
from relgui.solvers.blocks.network import Effects
from relgui.solvers.process import Log, Quantity
from relgui.solvers.questions import Question
from relgui.study.blocks.averages import Averages
from relgui.study.blocks.parts import Context
from relgui.study.blocks.plant import Plant, Reader, Reading
from relgui.study.grids import Grid, parse_times
from relgui.study.kinds.processes import one_chain_process, require_sound
from relgui.study.solving import Result, public

IMPORTANCES = {
    "birnbaum": "Birnbaum",
    "criticality": "Criticality",
    "raw": "Risk achievement worth",
    "rrw": "Risk reduction worth",
    "failure_share": "Share of failures",
}
MAX_LISTED = 1_000_000

_MOST_NAMED = 3
_CANDIDATES = (
    2000  # Where blocks depend on each other, this many more sets are weighed before they are ranked.
)


def importance(
    model: Model,
    times: Grid | None = None,
    *,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
) -> Result:
    """Say how much each block of a system matters.

    U is the system's unavailability, and U₁ and U₀ what it becomes when a block is counted as failed or as
    working while the others stay as they are.

    Args:
        model: A system of blocks.
        times: Numbers, or text such as "0:100:5". By default, the long run.
        parameters, scenario: As for `solve`.

    Returns:
        By each block's name: "birnbaum" U₁ − U₀, "criticality" (U − U₀)/U, "raw" U₁/U, "rrw" U/U₀, and
        "failure_share", its share of the system's failures. Each is a number, or an array over the `times`.
        What is undefined is None, or masked.

    Raises:
        ModelError: The model is at fault, or is a state diagram.
        SolveError: The plant must be simulated, and fails too seldom for that.
    """
    variant = model.variant(scenario, parameters)
    asked = None if times is None else parse_times(times, variant.scope())
    try:
        plant = _plant(variant)
        return _importance(plant.structure, *_effects(plant, asked), asked, plant.log)
    except NeedsSimulationError:
        from relgui.study.blocks.simulated_importance import simulated_effects

        structure, log = structure_of(variant, variant.scope()), Log(warnings=require_sound(variant))
        return _importance(structure, *simulated_effects(variant, asked, log), asked, log)


def _effects(plant: Plant, asked: np.ndarray | None) -> tuple[np.ndarray, Effects, np.ndarray]:
    """U, the `Effects` and how often each block sets off a failure."""

    def effects(reading: Reading) -> np.ndarray:
        return np.vstack([reading.of(Quantity.DOWN), *reading.moment.effects()])

    found = _gathered(plant, effects, asked)
    try:
        failures = _gathered(plant, Reading.failures, asked)
    except SolveError as error:
        failures = np.full_like(np.split(found[1:], 3)[0], np.nan)
        plant.log.undefined["failure_share"] = str(error).rstrip(".")
    return found[0], Effects(*np.split(found[1:], 3)), failures


def _importance(
    structure: Structure,
    down: np.ndarray,
    effects: Effects,
    failures: np.ndarray,
    asked: np.ndarray | None,
    log: Log,
) -> Result:
    if backed := _backed_by_standby(structure):
        more = f" and {len(backed) - _MOST_NAMED:,} more" if len(backed) > _MOST_NAMED else ""
        log.warn(
            f"for {', '.join(backed[:_MOST_NAMED])}{more}, Birnbaum's measure and the factor while it is out "
            "can be far too low: they leave the standby at rest, where it neither fails to start nor runs. "
            "Go by the share of downtime."
        )
    if_working, birnbaum, avoidable = effects
    with np.errstate(all="ignore"):
        ratios = (
            avoidable / down,
            (down + (birnbaum - avoidable)) / down,
            down / if_working,
            failures / failures.sum(axis=0),
        )
    table = dict(zip(IMPORTANCES, (birnbaum, *ratios), strict=True))
    for name, numbers in table.items():
        if np.isnan(numbers).any():
            why = (
                "the system has no rate of failures"
                if name == "failure_share"
                else "the system is never down"
            )
            log.undefined.setdefault(
                name, why + (" in the long run" if asked is None else " at some of the times")
            )
    blocks = {
        name: {key: public(numbers[node]) for key, numbers in table.items()}
        for node, name in enumerate(structure.names)
    }
    shown = np.zeros(0) if asked is None else asked
    return Result(blocks, shown, "exact", log.solvers, log.warnings, log.undefined, log.error_estimates)


def _backed_by_standby(structure: Structure) -> list[str]:
    """The blocks whose failure calls on a waiting member of their group."""
    with_spares = (gate for gate in structure.gates if gate.standby != "active" and not gate.is_series)
    called_on = [member for gate in with_spares for member in gate.members[:-1]]
    return [structure.names[node] for node in structure.below(called_on) if not structure.gate(node)]


@dataclass(frozen=True)
class CutSet:
    """The names of `blocks` whose failure stops the system, and the `probability` that all are failed."""

    blocks: tuple[str, ...]
    probability: float | None


@dataclass
class CutSets(ShownInNotebooks):
    """The `count` of all minimal cut sets, and the likeliest `cut_sets`."""

    count: int
    cut_sets: list[CutSet]
    log: Log = field(default_factory=Log)

    @property
    def warnings(self) -> list[str]:
        return self.log.warnings


def cutsets(
    model: Model,
    limit: int = 100,
    *,
    time: Value | None = None,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
) -> CutSets:
    """Find the smallest sets of blocks whose failure stops the system.

    Args:
        model: A system of blocks.
        limit: How many to list. All are counted.
        time: When their probabilities are taken. By default, in the long run.
        parameters, scenario: As for `solve`.

    Returns:
        Their `count`, and `cut_sets` with the likeliest first. Each has `blocks` and a `probability`.

    Raises:
        ModelError: The model is at fault, or is a state diagram.
        SolveError: The structure is too tangled.
    """
    if not isinstance(limit, int | np.integer) or not 0 <= limit <= MAX_LISTED:
        raise ModelError(f"the limit is {limit}. Make it a whole number from 0 to {MAX_LISTED:,}.")
    variant = model.variant(scenario, parameters)
    asked = None if time is None else parse_times(str(time), variant.scope())
    if asked is not None and len(asked) != 1:
        raise ModelError("cut sets are ranked at one time. Give just one.")
    try:
        return _weighed(_plant(variant), limit, asked)
    except NeedsSimulationError as error:
        structure = structure_of(variant, variant.scope())
        family = MinimalCutSets(modules_of(structure, []))
        smallest = islice(family.likeliest([0.5] * len(structure.blocks)), limit)
        warning = f"The cut sets have no probabilities, and the smallest come first: {error}"
        listed = [CutSet(tuple(structure.names[node] for node in nodes), None) for nodes in smallest]
        return CutSets(family.count(), listed, Log(warnings=[warning]))


def _weighed(plant: Plant, limit: int, asked: np.ndarray | None) -> CutSets:
    names, family = plant.structure.names, MinimalCutSets(plant.network.modules)
    down = _gathered(plant, lambda reading: reading.moment.down[: len(names)], asked).ravel()
    is_dependent = bool(plant.tied) or (asked is None and plant.beats_together)
    sets = list(islice(family.likeliest(down.tolist()), limit and limit + _CANDIDATES * is_dependent))
    if is_dependent and sets:
        chances = _gathered(
            plant, lambda reading: np.array([_all_failed(reading, s) for s in sets]), asked
        ).ravel()
    else:
        chances = np.array([np.prod(down[nodes]) for nodes in sets])
    ranked = sorted(
        zip(chances.tolist(), sets, strict=True), key=lambda each: (-each[0], len(each[1]), each[1])
    )
    listed = [CutSet(tuple(names[node] for node in nodes), chance) for chance, nodes in ranked[:limit]]
    return CutSets(family.count(), listed, plant.log)


def _all_failed(reading: Reading, nodes: list[int]) -> np.ndarray:
    plant, left = reading.plant, set(nodes)
    chance = np.ones(reading.moment.down.shape[1])
    for number, part in plant.tied.items():
        if own := [position for position, node in enumerate(plant.sets[number]) if node in left]:
            chance = chance * ((part.levels[:, own] == FAILED).all(axis=1) @ reading.moment.tables[number])
            left -= set(plant.sets[number])
    return chance * reading.moment.down[sorted(left)].prod(axis=0)


def _plant(model: Model) -> Plant:
    log, scope = Log(warnings=require_sound(model)), model.scope()
    return Plant(Context(model, scope, one_chain_process), structure_of(model, scope), log)


def _gathered(plant: Plant, read: Reader, times: np.ndarray | None) -> np.ndarray:
    """(curves,) in the long run, or (curves, times)."""
    if times is None:
        found = Averages(plant).long_run(read)
    else:
        distinct, order = np.unique(times, return_inverse=True)
        found = plant.curves(read, distinct)[:, order]
    plant.account(Question.LONG_RUN if times is None else Question.VALUES)
    return found
