"""What a model may have that a format cannot hold. None of it is dropped in silence."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from relgui.base.errors import ModelError
from relgui.formats.importer.draft import some_of
from relgui.model.blocks.tree import blocks_of
from relgui.model.checks import state_numbers, uses_time
from relgui.model.diagram.trips import has_detected
from relgui.model.elements import Profit, Subsystem
from relgui.model.kinds import kind_of
from relgui.model.model import Model


@dataclass(frozen=True)
class Feature:
    """Without an `essential` feature the file would hold another process, so the export is refused."""

    name: str
    present: Callable[[Model], object]
    essential: bool = False


def _timed(model: Model) -> list[str]:
    return [f"{arrow.time} on {arrow.source} → {arrow.target}" for arrow in model.transitions if arrow.time]


def _ageing(model: Model) -> list[str]:
    scope = model.scope()
    return [f"{a.rate} on {a.source} → {a.target}" for a in model.transitions if uses_time(a, scope)]


def _blocks(model: Model) -> list[Subsystem]:
    return blocks_of(model.system) if model.system else []


def _starts_spread(model: Model) -> bool:
    """A block with a constant probability starts as failed with that chance."""
    scope = model.scope()
    diagrams = [model.states, *(block.diagram.states for block in _blocks(model) if block.diagram)]
    starts = (sum(state_numbers(s, scope)[0] > 0 for s in states if s.initial) for states in diagrams)
    return max(starts) > 1 or any(0 < scope.number(block.probability or 0) < 1 for block in _blocks(model))


def _has_costs(model: Model) -> bool:
    return any(arrow.cost for arrow in model.transitions) or any(block.cost for block in _blocks(model))


def _has_capacities(model: Model) -> bool:
    return any(s.capacity is not None for s in model.states) or any(b.capacity != 1 for b in _blocks(model))


def _has_profit(model: Model) -> bool:
    return model.profit != Profit() or any(state.reward for state in model.states)


TIME_LAWS = Feature("times that are not exponential", _timed, essential=True)
AGEING = Feature("rates that depend on t", _ageing, essential=True)
INSPECTIONS = Feature("inspections", lambda model: model.inspections, essential=True)
PHASES = Feature("phases", lambda model: model.phases, essential=True)
SPREAD_START = Feature("several initial states", _starts_spread, essential=True)
PARAMETERS = Feature("parameters (their values were put in)", lambda model: model.parameters)
SCENARIOS = Feature("scenarios", lambda model: model.scenarios)
KINDS = Feature("the kinds of arrows", lambda model: kind_of(model).has_arrows())
COSTS = Feature("the costs of arrows", _has_costs)
PROFIT = Feature("revenue and rewards", _has_profit)
CAPACITIES = Feature("capacities", _has_capacities)
MISSION_TIME = Feature("the mission time", lambda model: model.mission_time)
LAYOUT = Feature("the layout", lambda model: any(state.position for state in model.states))
TEXTS = Feature(
    "descriptions, notes and saved plots",
    lambda model: model.description or model.source or model.notes or model.views,
)
OWN_MEASURES = Feature("the model's own measures", lambda model: model.measures)
TARGET = Feature("the availability target", lambda model: model.availability_target is not None)
UNCERTAINTY = Feature("the uncertainty of parameters", lambda model: model.uncertainty)
DETECTED = Feature("which failures are detected", has_detected)
FOR_MEASURES = (OWN_MEASURES, TARGET, UNCERTAINTY, DETECTED)
NOT_CONSTANT = (TIME_LAWS, AGEING, INSPECTIONS, PHASES)


def losses(model: Model, lacking: Collection[Feature], title: str) -> list[str]:
    """The warning about what a format leaves out. Raises ModelError if that is essential."""
    lost = []
    for feature in lacking:
        found = feature.present(model)
        if found and feature.essential:
            where = f" ({some_of(found)})" if isinstance(found, list) else ""
            raise ModelError(
                f"{title} cannot hold {feature.name}{where}, and would give other results without them. "
                "Remove them, or write GraphML or a transition list."
            )
        lost += [feature.name] * bool(found)
    return [f"{title} does not hold {'; '.join(lost)}."] if lost else []
