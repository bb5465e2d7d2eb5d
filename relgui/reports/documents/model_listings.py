"""The tables of a report that describe the model."""

from collections.abc import Iterator, Mapping
from functools import partial

from relgui.base.errors import RelguiError
from relgui.base.numbers import Value
from relgui.base.units import time_unit
from relgui.drawing.geometry import initial_states
from relgui.model.elements import State, Transition
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.typeset import law_runs, plain, plain_runs
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.units.mean_times import with_rate
from relgui.reports.documents.parts import Listing
from relgui.reports.tables import printed

MAX_LISTED_ROWS = 200


def model_listings(model: Model) -> Iterator[Listing]:
    """Each without the columns that are empty, and cut short if it would fill many pages."""
    for listing in _listings(model, model.scope()):
        if not listing.rows:
            continue
        rows, caption = listing.rows[:MAX_LISTED_ROWS], listing.caption
        if len(rows) < len(listing.rows):
            caption += f" (the first {len(rows)} of {len(listing.rows):,}; the model file has all)"
        kept = [column for column in range(len(listing.columns)) if any(row[column] for row in rows)]
        yield Listing(
            caption,
            [listing.columns[column] for column in kept],
            [[row[column] for column in kept] for row in rows],
            [place for place, column in enumerate(kept) if column in listing.numeric],
        )


def settings_text(settings: Mapping[str, Value]) -> str:
    return ", ".join(f"{plain(name)} = {_shown(value)}" for name, value in settings.items())


def with_value(value: Value | None, scope: Scope) -> str:
    """Such as `2λ = 0.002`."""
    if value is None or value == "":
        return ""
    number = _number(value, scope)
    return _shown(value) if number in ("", _shown(value)) else f"{_shown(value)} = {number}"


def _listings(model: Model, scope: Scope) -> Iterator[Listing]:
    unit = time_unit(model.time_unit).symbol
    rows = [_parameter_row(name, model, scope) for name in model.parameters]
    yield Listing("Parameters", ("Name", "Description", "Defined as", "Value"), rows, [3])
    changes = [(name, settings_text(settings) or "none") for name, settings in model.scenarios.items()]
    yield Listing("Scenarios", ("Scenario", "Changed parameters"), changes)
    yield from (Listing(*table) for table in kind_of(model).tables(partial(with_value, scope=scope), unit))
    starts = initial_states(model)
    yield Listing(
        "States",
        ("State", "Description", "Status", "Initial probability", "Capacity", f"Reward (per {unit})"),
        [_state_row(state, state.id in starts) for state in model.states],
        [3, 4, 5],
    )
    timing = "Rate or time" if any(arrow.time for arrow in model.transitions) else "Rate"
    yield Listing(
        "Transitions",
        ("From", "To", "Kind", timing, f"Value (1/{unit})", "Clock", "Probability", "Cost"),
        [_transition_row(arrow, scope) for arrow in model.transitions],
        [4, 6, 7],
    )
    yield from _schedule_listings(model, scope, unit)


def _parameter_row(name: str, model: Model, scope: Scope) -> tuple[str, ...]:
    value = model.parameters[name]
    formula, number = (plain(value), _number(name, scope)) if isinstance(value, str) else ("", _shown(value))
    return plain(name), model.parameter_descriptions.get(name, ""), formula, number


def _state_row(state: State, starts: bool) -> tuple[str, ...]:
    initial = _shown(state.initial or 1) if starts else ""
    return state.id, state.label, state.status, initial, _shown(state.capacity), _shown(state.reward or None)


def _transition_row(arrow: Transition, scope: Scope) -> tuple[str, ...]:
    arrow = with_rate(arrow, scope)
    timing = plain_runs(law_runs(arrow.time)) if arrow.time else _shown(arrow.rate)
    rate = "" if arrow.rate is None else _number(arrow.rate, scope) or "varies"
    probability = "" if arrow.probability == 1 else _shown(arrow.probability)
    cost = _shown(arrow.cost or None)
    return arrow.source, arrow.target, arrow.kind, timing, rate, arrow.clock, probability, cost


def _schedule_listings(model: Model, scope: Scope, unit: str) -> Iterator[Listing]:
    tests = []
    for number, test in enumerate(model.inspections, 1):
        moves = "; ".join(
            f"{move.source} → {move.target}"
            + ("" if move.probability == 1 else f" with probability {with_value(move.probability, scope)}")
            for move in test.moves
        )
        values = (with_value(value, scope) for value in (test.every, test.first, test.cost or None))
        tests.append((test.name or str(number), *values, moves))
    yield Listing("Inspections", ("Inspection", f"Every ({unit})", f"First ({unit})", "Cost", "Moves"), tests)
    phases = [
        (phase.name or str(number), with_value(phase.duration, scope), settings_text(phase.parameters))
        for number, phase in enumerate(model.phases, 1)
    ]
    yield Listing(
        "Phases, which repeat in order", ("Phase", f"Duration ({unit})", "Changed parameters"), phases
    )


def _shown(value: Value | None) -> str:
    return "" if value is None else plain(value) if isinstance(value, str) else printed(value, 10)


def _number(value: Value, scope: Scope) -> str:
    """Empty where there is no single number, as for a rate that changes with time."""
    try:
        return printed(scope.number(value))
    except RelguiError:
        return ""
