"""The model: a diagram on a NetworkX graph, or a system of blocks, with its parameters."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, get_args

import networkx as nx

from relgui.base.errors import ModelError, Place, choose_from
from relgui.base.notebook import ShownInNotebooks
from relgui.base.numbers import Value
from relgui.model.elements import (
    Demand,
    Inspection,
    Kind,
    Note,
    Phase,
    Profit,
    State,
    Status,
    System,
    Transition,
    View,
)
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import Scope, shared_scope
from relgui.model.fit_record import FitRecord
from relgui.model.number_names import followed, name_stem, values_in_schedule, values_within, with_new_stem
from relgui.model.own_measures import OwnMeasure, with_state_renamed, without
from relgui.model.report_settings import ReportSettings


@dataclass(frozen=True)
class Snapshot:
    """A model at one moment. It shares the immutable parts, so it is cheap to keep and to compare."""

    states: tuple[State, ...]
    transitions: tuple[Transition, ...]
    settings: dict[str, Any]

    def __eq__(self, other: object) -> bool:
        # Dictionaries compare equal in any order, but the order of parameters is the user's.
        return (
            isinstance(other, Snapshot)
            and (self.states, self.transitions) == (other.states, other.transitions)
            and self.settings == other.settings
            and all(list(self.settings[k]) == list(other.settings[k]) for k in ("parameters", "scenarios"))
        )


@dataclass(eq=False)
class Model(ShownInNotebooks):
    """A repairable system. It may be half finished: `relgui.check` says what is missing.

    Attributes:
        title, description, source: Texts for reports; `source` says where the model was published.
        time_unit: The unit of times, and the one that rates are per.
        mission_time: The span of the measures that need one, such as `pfd_avg`.
        parameters, parameter_descriptions: By name, a number or an expression, and what it means.
        parameter_symbols: By name, what diagrams and equations show in its place, such as "lambda_p".
        system: Blocks, in place of states and arrows.
        inspections, phases: What happens at set times.
        profit: The revenue and the cost of service.
        scenarios: By name, other values for some of the parameters.
        notes, views: The texts on the canvas, and the saved plots.
        measures: By name, measures of the user's own, which work wherever a measure does.
        display_unit: The unit in which results show times. If empty, one that suits them is chosen.
        parameter_sources: By name, where its value comes from.
        availability_target: The share of the time that the system is meant to work, such as 0.999.
        contract_period, contract_confidence: The time over which the target is judged, and the chance with
            which a promise is to be kept. By default a year, and 90%.
        contract_start: How long the system has run when that period starts. By default it is new.
        report: The choices and texts of its report.
        uncertainty: By name, the distribution of a parameter that is not known exactly, such as "factor(3)".
        correlations: By two names, the correlation of uncertain parameters' normal scores.
        fits: What its report shows of the field data to which its laws were fitted.
        demand: "low" gives the SIL band to PFDavg alone, and "high" to PFH. By default both have one.
        counts_trips: False only in the copy of a system of blocks that gives its PFH. It is not saved.
    """

    title: str = ""
    description: str = ""
    source: str = ""
    time_unit: str = "h"
    mission_time: Value | None = None
    parameters: dict[str, Value] = field(default_factory=dict)
    parameter_descriptions: dict[str, str] = field(default_factory=dict)
    system: System | None = None
    inspections: tuple[Inspection, ...] = ()
    phases: tuple[Phase, ...] = ()
    profit: Profit = field(default_factory=Profit)
    scenarios: dict[str, dict[str, Value]] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    views: tuple[View, ...] = ()
    measures: dict[str, OwnMeasure] = field(default_factory=dict)
    display_unit: str = field(default="", metadata={"presentation": True})
    parameter_symbols: dict[str, str] = field(default_factory=dict, metadata={"presentation": True})
    parameter_sources: dict[str, str] = field(default_factory=dict, metadata={"presentation": True})
    availability_target: Value | None = None
    contract_period: Value | None = field(default=None, metadata={"presentation": True})
    contract_confidence: Value | None = field(default=None, metadata={"presentation": True})
    contract_start: Value | None = field(default=None, metadata={"presentation": True})
    report: ReportSettings = field(default_factory=ReportSettings, metadata={"presentation": True})
    uncertainty: dict[str, str] = field(default_factory=dict)
    correlations: dict[str, dict[str, Value]] = field(default_factory=dict)
    fits: tuple[FitRecord, ...] = field(default=(), metadata={"presentation": True})
    demand: Demand | None = field(default=None, metadata={"presentation": True})
    counts_trips: bool = field(default=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        # Nodes are state ids and carry "state"; edge keys are arrow keys and carry "transition".
        self.graph = nx.MultiDiGraph()
        self._ends: dict[int, tuple[str, str]] = {}
        self._next_key = 0

    @property
    def states(self) -> list[State]:
        return [state for _, state in self.graph.nodes(data="state")]

    @property
    def transitions(self) -> list[Transition]:
        edges = self.graph.get_edge_data
        return [edges(source, target, key)["transition"] for key, (source, target) in self._ends.items()]

    def state(self, state_id: str) -> State:
        if state_id not in self.graph:
            raise ModelError(f"there is no state '{state_id}'. {choose_from(state_id, self.graph)}")
        return self.graph.nodes[state_id]["state"]

    def transition(self, key: int) -> Transition:
        return self.graph.get_edge_data(*self._ends[key], key)["transition"]

    def has_transition(self, key: int) -> bool:
        return key in self._ends

    def add_state(self, id: str, status: Status = "up", **details: Any) -> State:
        """Add a state and return it. `details` are the other fields of `State`, such as `label`."""
        return self.insert_state(State(id, status=status, **details))

    def add_transition(
        self, source: str, target: str, rate: Value | None = None, kind: Kind = "failure", **details: Any
    ) -> Transition:
        """Add an arrow between two states' ids, and return it with its `key`.

        `details` are the other fields of `Transition`, such as `time` and `cost`.
        """
        return self.insert_transition(Transition(source, target, kind, rate, **details))

    def insert_state(self, state: State) -> State:
        self._require_free(state.id)
        _require_one_of(state.status, Status, state.place)
        self.graph.add_node(state.id, state=state)
        return state

    def insert_transition(self, transition: Transition) -> Transition:
        """Add a copy of `transition` under a new key."""
        transition = replace(transition, key=self._next_key)
        self._validate(transition)
        self._connect(transition)
        return transition

    def update_state(self, state_id: str, /, **changes: Any) -> State:
        """Change fields of a state, and return it. A new `id` carries along all that refers to it."""
        state = replace(self.state(state_id), **changes)
        _require_one_of(state.status, Status, state.place)
        if state.id != state_id:
            self._rename_state(state_id, state.id)
        self.graph.nodes[state.id]["state"] = state
        return state

    def update_transition(self, key: int, /, **changes: Any) -> Transition:
        """Change fields of an arrow, its ends too, and return it. It keeps its key and its place."""
        transition = replace(self.transition(key), **changes)
        self._validate(transition)
        if self._ends[key] != (transition.source, transition.target):
            self.graph.remove_edge(*self._ends[key], key)
        self._connect(transition)
        return transition

    def remove_transition(self, key: int) -> None:
        """Remove the arrow whose `key` this is."""
        ends = self._ends.pop(key)
        self.graph.remove_edge(*ends, key)
        if not self.graph.has_edge(*ends):
            self.measures = without(self.measures, lambda counted: counted == ends)

    def remove_state(self, state_id: str) -> None:
        """Remove a state, with the arrows and inspection moves that touch it."""
        self.state(state_id)
        for *_, key in [*self.graph.in_edges(state_id, keys=True), *self.graph.edges(state_id, keys=True)]:
            self._ends.pop(key, None)
        self.graph.remove_node(state_id)
        self.measures = without(self.measures, lambda counted: state_id in counted)
        self.inspections = tuple(
            replace(test, moves=tuple(m for m in test.moves if state_id not in (m.source, m.target)))
            for test in self.inspections
        )

    def find_parameter(self, name: str) -> str | None:
        """The spelling under which the model holds this parameter, if it does."""
        key = name_key(name.strip())
        return next((spelling for spelling in self.parameters if name_key(spelling) == key), None)

    def parameter_name(self, name: str) -> str:
        """As `find_parameter`, but an unknown name is an error."""
        if spelling := self.find_parameter(name):
            return spelling
        raise ModelError(f"there is no parameter '{name}'. {choose_from(name, self.parameters)}")

    def variant(self, scenario: str | None = None, parameters: Mapping[str, Value] | None = None) -> "Model":
        """The model under a scenario and then `parameters`. It shares the graph, so only read it."""
        if scenario and scenario not in self.scenarios:
            raise ModelError(f"there is no scenario '{scenario}'. {choose_from(scenario, self.scenarios)}")
        variant = copy.copy(self)
        variant.parameters = dict(self.parameters)
        for settings in (self.scenarios[scenario] if scenario else {}, parameters or {}):
            if settings:
                kept = variant.scope().in_place_of
                variant.parameters |= {self.parameter_name(n): kept(n, v) for n, v in settings.items()}
        return variant

    def scope(self) -> Scope:
        """The parameters and the time unit, with which to evaluate the model's expressions."""
        return shared_scope(self.parameters, self.time_unit)

    def snapshot(self) -> Snapshot:
        settings = _detached({setting.name: getattr(self, setting.name) for setting in fields(self)})
        return Snapshot(tuple(self.states), tuple(self.transitions), settings)

    def restore(self, snapshot: Snapshot) -> None:
        vars(self).update(_detached(snapshot.settings))
        self._rebuild(snapshot.states, snapshot.transitions)

    def copy(self) -> "Model":
        """An equal model, which can be edited without changing this one."""
        model = Model()
        model.restore(self.snapshot())
        return model

    def _rebuild(self, states: tuple[State, ...], transitions: tuple[Transition, ...]) -> None:
        self.graph = nx.MultiDiGraph()
        self._ends = {}
        self.graph.add_nodes_from((state.id, {"state": state}) for state in states)
        for transition in transitions:
            self._connect(transition)

    def _connect(self, transition: Transition) -> None:
        self.graph.add_edge(transition.source, transition.target, transition.key, transition=transition)
        self._ends[transition.key] = transition.source, transition.target
        self._next_key = max(self._next_key, transition.key + 1)

    def _validate(self, transition: Transition) -> None:
        self.state(transition.source)
        self.state(transition.target)
        _require_one_of(transition.kind, Kind, transition.place)

    def _require_free(self, state_id: str) -> None:
        if not isinstance(state_id, str) or not state_id.strip():
            raise ModelError("a state needs an id. Give it a short text such as S1.")
        if state_id in self.graph:
            raise ModelError(f"there is already a state '{state_id}'. Give each state an id of its own.")

    def _rename_state(self, old: str, new: str) -> None:
        self._require_free(new)
        before = self._stems_of_numbers()

        def redirected(arrow: Any) -> Any:
            ends = {end: new for end in ("source", "target") if getattr(arrow, end) == old}
            return replace(arrow, **ends) if ends else arrow

        states = tuple(replace(state, id=new) if state.id == old else state for state in self.states)
        self._rebuild(states, tuple(map(redirected, self.transitions)))
        self.measures = with_state_renamed(self.measures, old, new)
        self.inspections = tuple(
            replace(test, moves=tuple(map(redirected, test.moves))) for test in self.inspections
        )
        stems = dict(zip(before, self._stems_of_numbers(), strict=True))
        self.views = tuple(
            followed(view, lambda name: name if self.find_parameter(name) else with_new_stem(name, stems))
            for view in self.views
        )

    def _stems_of_numbers(self) -> list[str]:
        """What saved plots may call the numbers that are named for states."""
        if not any(view.vary or view.wrt for view in self.views):
            return []
        values = (
            *values_within((*self.states, *self.transitions), "", ()),
            *values_in_schedule(self.inspections, "inspections", "Inspection"),
        )
        return [name_stem(owner, path) for owner, path, _ in values]


def _detached(value: Any) -> Any:
    """A copy that shares everything but dictionaries, the only mutable settings."""
    return {key: _detached(item) for key, item in value.items()} if isinstance(value, dict) else value


def _require_one_of(word: str, choices: Any, place: Place) -> None:
    if word not in get_args(choices):
        raise ModelError(f"'{word}' is not known here. {choose_from(str(word), get_args(choices))}", place)
