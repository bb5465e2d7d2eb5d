"""The tables of a report that describe the model."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from relgui.base.errors import RelguiError
from relgui.base.numbers import Value
from relgui.base.units import time_unit
from relgui.drawing.geometry import initial_states
from relgui.model.elements import State, Transition
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import Scope, renamed
from relgui.model.expressions.typeset import law_runs
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.symbols import symbol_of, usable_symbols
from relgui.model.units.mean_times import with_rate
from relgui.reports.characters import marked
from relgui.reports.documents.names import Verbatim, typeset
from relgui.reports.listings import Listing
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
        yield replace(listing, caption=caption, rows=rows).with_columns(kept)


def settings_text(settings: Mapping[str, Value], model: Model) -> str:
    symbols = {name_key(name): symbol for name, symbol in usable_symbols(model).items()}
    return ", ".join(
        f"{typeset(symbol_of(model, name))} = {_shown(renamed(value, symbols))}"
        for name, value in settings.items()
    )


def with_value(value: Value | None, scope: Scope, unit: str) -> str:
    """Such as `2λ = 0.002` or `1 day = 24 h`, where `unit` is the symbol of the model's unit of time."""
    if value is None or value == "":
        return ""
    number, shown = _number(value, scope), _shown(value)
    says_nothing_new = number in ("", shown) or shown.startswith((f"{number} ", f"{number}/"))
    return shown if says_nothing_new else f"{shown} = {number}{_unit_of(value, scope, unit)}"


def _unit_of(value: Value, scope: Scope, unit: str) -> str:
    return {1.0: f" {unit}", -1.0: f"/{unit}"}.get(scope.dimension(value) or 0, "")


def _listings(model: Model, scope: Scope) -> Iterator[Listing]:
    unit = time_unit(model.time_unit).symbol
    rows = [_parameter_row(name, model, scope) for name in model.parameters]
    yield Listing(
        "Parameters, and the values used",
        ("Symbol", "Description", "Defined as", "Value", "Source"),
        rows,
        [3],
    )
    changes = [
        (Verbatim(name), settings_text(settings, model) or "none")
        for name, settings in model.scenarios.items()
    ]
    yield Listing("Scenarios, and what each changes", ("Scenario", "Changed parameters"), changes)
    yield from (
        Listing(*table) for table in kind_of(model).tables(partial(with_value, scope=scope, unit=unit), unit)
    )
    starts = initial_states(model)
    yield Listing(
        "States of the system",
        ("State", "Description", "Status", "Initial probability", "Capacity", f"Reward (per {unit})"),
        [_state_row(state, state.id in starts) for state in model.states],
        [3, 4, 5],
    )
    timing = "Rate or time" if any(arrow.time for arrow in model.transitions) else "Rate"
    yield Listing(
        "Transitions between the states",
        ("From", "To", "Kind", timing, f"Value (1/{unit})", "Clock", "Probability", "Cost"),
        [_transition_row(arrow, scope) for arrow in model.transitions],
        [4, 6, 7],
        keys=2,
    )
    yield from _schedule_listings(model, scope, unit)


def _parameter_row(name: str, model: Model, scope: Scope) -> tuple[str, ...]:
    value = model.parameters[name]
    formula, number = (
        (typeset(value), _number(name, scope)) if isinstance(value, str) else ("", _shown(value))
    )
    number += number and _unit_of(name, scope, time_unit(model.time_unit).symbol)
    description, source = (
        texts.get(name, "") for texts in (model.parameter_descriptions, model.parameter_sources)
    )
    return typeset(name), Verbatim(description), formula, number, Verbatim(source)


def _state_row(state: State, starts: bool) -> tuple[str, ...]:
    initial = _shown(state.initial or 1) if starts else ""
    names = Verbatim(state.id), Verbatim(state.label)
    return *names, state.status, initial, _shown(state.capacity), _shown(state.reward or None)


def _transition_row(arrow: Transition, scope: Scope) -> tuple[str, ...]:
    arrow = with_rate(arrow, scope)
    timing = marked(law_runs(arrow.time)) if arrow.time else _shown(arrow.rate)
    rate = "" if arrow.rate is None else _number(arrow.rate, scope) or "varies"
    probability = "" if arrow.probability == 1 else _shown(arrow.probability)
    cost = _shown(arrow.cost or None)
    ends = Verbatim(arrow.source), Verbatim(arrow.target)
    return *ends, arrow.kind + ", detected" * arrow.detected, timing, rate, arrow.clock, probability, cost


def _schedule_listings(model: Model, scope: Scope, unit: str) -> Iterator[Listing]:
    tests = []
    for number, test in enumerate(model.inspections, 1):
        moves = "; ".join(
            f"{move.source} → {move.target}"
            + (
                ""
                if move.probability == 1
                else f" with probability {with_value(move.probability, scope, unit)}"
            )
            for move in test.moves
        )
        values = (with_value(value, scope, unit) for value in (test.every, test.first, test.cost or None))
        tests.append((test.name or str(number), *values, moves))
    yield Listing("Inspections", ("Inspection", f"Every ({unit})", f"First ({unit})", "Cost", "Moves"), tests)
    phases = [
        (
            phase.name or str(number),
            with_value(phase.duration, scope, unit),
            settings_text(phase.parameters, model),
        )
        for number, phase in enumerate(model.phases, 1)
    ]
    yield Listing(
        "Phases, which repeat in order", ("Phase", f"Duration ({unit})", "Changed parameters"), phases
    )


def _shown(value: Value | None) -> str:
    return "" if value is None else typeset(value) if isinstance(value, str) else printed(value, 10)


def _number(value: Value, scope: Scope) -> str:
    """Empty where there is no single number, as for a rate that changes with time."""
    try:
        return printed(scope.number(value))
    except RelguiError:
        return ""
