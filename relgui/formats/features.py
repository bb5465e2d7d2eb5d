"""What a model may have that a format cannot hold. None of it is dropped in silence."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from relgui.base.errors import ModelError
from relgui.formats.importer.draft import some_of
from relgui.model.checks import state_numbers, uses_time
from relgui.model.elements import Profit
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


def _starts_spread(model: Model) -> bool:
    scope = model.scope()
    return sum(state_numbers(state, scope)[0] > 0 for state in model.states if state.initial) > 1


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
COSTS = Feature("the costs of arrows", lambda model: any(arrow.cost for arrow in model.transitions))
PROFIT = Feature("revenue and rewards", _has_profit)
CAPACITIES = Feature("capacities", lambda model: any(state.capacity is not None for state in model.states))
MISSION_TIME = Feature("the mission time", lambda model: model.mission_time)
LAYOUT = Feature("the layout", lambda model: any(state.position for state in model.states))
TEXTS = Feature(
    "descriptions, notes and saved plots",
    lambda model: model.description or model.source or model.notes or model.views,
)
OWN_MEASURES = Feature("the model's own measures", lambda model: model.measures)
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
