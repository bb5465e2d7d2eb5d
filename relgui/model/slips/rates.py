"""Rates that are surely not meant: a mean time typed as a rate, or a repair far slower than its failure."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

from relgui.base.errors import ModelError, Place
from relgui.base.numbers import Value, format_number, value_text
from relgui.base.units import UNIT_WORDS, time_unit
from relgui.model.blocks import tree
from relgui.model.blocks.options import in_force
from relgui.model.checks import MAX_LISTED, one_of_each_rate
from relgui.model.elements import Subsystem, Transition
from relgui.model.expressions.numerals import quoted
from relgui.model.expressions.readings import inverse, with_inverted
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import Name, Number, Product, names_in, parse
from relgui.model.model import Model
from relgui.model.parameters import setting_field
from relgui.model.problems import Mend, Problem
from relgui.model.rewriting import replace_text
from relgui.model.units.checks import text_mend
from relgui.model.units.read_outs import duration_in_words, with_unit

_SLOWER = 100  # Two orders of magnitude.
_LEAST_MEAN_TIME = 20  # Textbooks have failure rates such as 2 or 5, in no unit at all.
_LEAST_HIDDEN_TIME = 0.01  # Per hour. The sound λ₁·λ₂·MTTR lies far below it, and (1 − c)·MTTR above.
_NAME_OF_A_TIME = re.compile(r"(?i)(?:MTT[FR]|MTBF|MDT|MRT)(?:d|[_\d]\w*)?")


@dataclass(frozen=True)
class _Rate:
    """A constant rate above 0, as it was typed and as a number. `write(value, model)` changes it."""

    place: Place
    field: str
    value: Value
    number: float
    write: Callable[[Value, Model], object]


_Pair = tuple[_Rate, _Rate | None]
"""A failure, and the repair that undoes it."""


def rate_slips(model: Model, scope: Scope) -> Iterator[Problem]:
    rates, pairs = _of_blocks(model, scope) if model.system else _of_arrows(model, scope)
    found: dict[tuple[str, Value], Problem] = {}  # One warning for each text, since its mend covers them all.
    for rate in {(rate.field, rate.value): rate for rate in reversed(rates)}.values():
        if problem := _time_within(rate, scope):
            found[rate.field, rate.value] = problem
    for failure, repair in pairs:
        if (key := (failure.field, failure.value)) in found:
            continue
        if problem := _too_large(failure, repair, scope) or _too_slow(failure, repair, scope):
            found[key] = problem
        elif repair and (problem := _lacks_unit(failure, repair, scope)):
            found.setdefault((repair.field, repair.value), problem)
    yield from islice(found.values(), MAX_LISTED)


def _constant(value: Value | None, scope: Scope) -> float:
    """0 for a rate that ages or has a fault."""
    try:
        return max(scope.rate(value) if isinstance(value, str) else value or 0, 0)
    except ModelError:
        return 0


def _of_arrows(model: Model, scope: Scope) -> tuple[list[_Rate], list[_Pair]]:
    arrows = model.transitions
    numbers = {value: _constant(value, scope) for value in {arrow.rate for arrow in arrows}}
    exits: dict[str, float] = defaultdict(float)
    for arrow in arrows:
        exits[arrow.source] += numbers[arrow.rate] or float("inf")

    def rate_of(arrow: Transition) -> _Rate:
        return _Rate(
            arrow.place, "rate", arrow.rate or 0, numbers[arrow.rate], partial(_write_arrow, arrow.key)
        )

    arrows = [arrow for arrow in arrows if numbers[arrow.rate]]
    repairs = sorted((arrow for arrow in arrows if arrow.kind == "repair"), key=lambda a: numbers[a.rate])
    # A slow repair beside a quicker way out holds nothing up.
    main_repair = {a.source: a for a in repairs if 2 * numbers[a.rate] >= exits[a.source]}
    # A failure that leaves a passing state, such as a switch-over, may well be very quick.
    lasting = {
        *islice(model.graph, 1),
        *(s.id for s in model.states if s.initial),
        *(a.target for a in repairs),
    }
    pairs: dict[tuple[Value | None, Value | None], _Pair] = {}
    for arrow in arrows:
        repair = main_repair.get(arrow.target)
        if repair and numbers[arrow.rate] <= numbers[repair.rate] <= 1:
            continue  # Nearly all are sound, and a diagram may have very many.
        key = arrow.rate, repair.rate if repair else None
        if arrow.kind == "failure" and arrow.source in lasting and key not in pairs:
            pairs[key] = rate_of(arrow), rate_of(repair) if repair else None
    typed = one_of_each_rate([arrow for arrow in arrows if isinstance(arrow.rate, str)])
    return [*map(rate_of, typed)], [*pairs.values()]


def _of_blocks(model: Model, scope: Scope) -> tuple[list[_Rate], list[_Pair]]:
    assert model.system
    rates: list[_Rate] = []
    pairs: list[_Pair] = []
    for path, block in tree.walk(model.system):
        if isinstance(block, Subsystem):
            place = tree.member_place(path, block)
            own = {
                option.name: _Rate(
                    place, option.name, value, number, partial(_write_block, path, option.name)
                )
                for option, value in in_force(block, model.system).items()
                if option.holds == "rate" and (number := _constant(value, scope))
            }
            rates += own.values()
            pairs += [(own["failure"], own.get("repair"))] if "failure" in own else []
    return rates, pairs


def _write_arrow(key: int, value: Value, model: Model) -> None:
    model.update_transition(key, rate=value)


def _write_block(path: tree.Path, field: str, value: Value, model: Model) -> None:
    if model.system and isinstance(block := tree.member_at(model.system, path), Subsystem):
        changes: dict[str, Any] = {field: value}
        model.system = tree.spliced(model.system, path, replace(block, **changes))


def _apply_all(edits: tuple[Callable[[Model], object], ...], model: Model) -> None:
    for edit in edits:
        edit(model)


def _time_within(rate: _Rate, scope: Scope) -> Problem | None:
    """A time that multiplies, where a plain parameter keeps the dimension from being known: `c*MTTR`."""
    text = rate.value
    if not isinstance(text, str) or scope.dimension(text) is not None:
        return None

    def is_time(name: Name) -> bool:
        if name.key not in scope.definitions:
            return name.is_unit and UNIT_WORDS[name.key].power == 1
        power = scope.dimension(name.spelling)
        return power == 1 or (power is None and bool(_NAME_OF_A_TIME.fullmatch(name.spelling)))

    node = parse(text)
    times = [name for name in names_in(node) if is_time(name)]
    factors = node.factors if isinstance(node, Product) else ((1, node),)
    if len(times) != 1 or (1, times[0]) not in factors:
        return None
    others = (name for name in names_in(node) if name is not times[0] and name.key in scope.definitions)
    divisors = (name for exponent, factor in factors if exponent < 0 for name in names_in(factor))
    if any(scope.dimension(name.spelling) for name in others) or any(divisors):
        return None
    if rate.number < _LEAST_HIDDEN_TIME * time_unit(scope.time_unit).hours:
        return None
    mended = with_inverted(text, times) if times[0].key in scope.definitions else inverse(text)
    message = (
        f"{quoted(text)} looks like a mean time, but is read as the rate "
        f"{with_unit(rate.number, -1, scope.time_unit, 4)}. If it is a time, write {mended}."
    )
    return Problem("warning", message, rate.place, (text_mend(rate.field, text, mended),))


def _too_large(failure: _Rate, repair: _Rate | None, scope: Scope) -> Problem | None:
    unit = time_unit(scope.time_unit)
    if failure.number < max(_LEAST_MEAN_TIME, unit.hours) or (repair and repair.number >= failure.number):
        return None
    if not (mend := _as_mean_time(failure, scope)):
        return None
    mends = [mend]
    if repair and repair.number >= 1 and (also := _as_mean_time(repair, scope)):
        mends.insert(
            0,
            Mend(
                f"{mend.title}, and {also.title.removeprefix('Write ')}",
                partial(_apply_all, (mend.apply, also.apply)),
            ),
        )
    message = (
        f"its failure rate {format_number(failure.number)} looks like a mean time: as a rate, it means a "
        f"failure every {duration_in_words(1 / failure.number, unit.symbol)}. "
        f"If it is a time, {mend.title[0].lower()}{mend.title[1:]}."
    )
    return Problem("warning", message, failure.place, tuple(mends))


def _lacks_unit(failure: _Rate, repair: _Rate, scope: Scope) -> Problem | None:
    """`10 years` and then `8`: whoever gives the failure a unit hardly means eight repairs an hour."""
    is_bare = isinstance(parse(repair.value), Number)
    is_short_as_time = repair.number > 1 and repair.number * failure.number < 1
    if not (is_bare and is_short_as_time and scope.dimension(failure.value)):
        return None
    if not (mend := _as_mean_time(repair, scope)):
        return None
    message = (
        f"its repair rate {format_number(repair.number)} has no unit: as a rate, it means that a repair "
        f"takes {duration_in_words(1 / repair.number, scope.time_unit)}. "
        f"If it is a time, {mend.title[0].lower()}{mend.title[1:]}."
    )
    as_rate = text_mend(repair.field, repair.value, f"{value_text(repair.number)}/{scope.unit_word}")
    return Problem("warning", message, repair.place, (mend, as_rate))


def _as_mean_time(rate: _Rate, scope: Scope) -> Mend | None:
    """Where the rate is a plain number, or owes its size to one plain parameter."""
    if scope.dimension(rate.value) is not None:
        return None
    symbol = time_unit(scope.time_unit).symbol
    unit = scope.unit_word if symbol in scope.definitions else symbol
    if isinstance(node := parse(rate.value), Number):
        return text_mend(rate.field, rate.value, f"{value_text(node.value)} {unit}")
    plain = {
        key: v
        for key in scope.dependencies(rate.value)
        if not isinstance(v := scope.definitions.get(key, ""), str)
    }
    if not plain or plain[key := max(sorted(plain), key=plain.__getitem__)] < 1:
        return Mend(f"Write {inverse(str(rate.value))}", partial(rate.write, inverse(str(rate.value))))
    name, new = scope.spellings[key], f"1/({value_text(plain[key])} {unit})"
    return Mend(f"Write {name} = {new}", partial(replace_text, setting_field(name), plain[key], new))


def _too_slow(failure: _Rate, repair: _Rate | None, scope: Scope) -> Problem | None:
    if not repair or repair.number * _SLOWER > failure.number * (1 + 1e-9):
        return None
    takes, lasts = (duration_in_words(1 / rate.number, scope.time_unit) for rate in (repair, failure))
    message = (
        f"its repair takes {takes} on average, while the failure comes after only {lasts}. "
        "Look at the units of both rates, or swap them."
    )
    swap = partial(_apply_all, (partial(failure.write, repair.value), partial(repair.write, failure.value)))
    return Problem("warning", message, repair.place, (Mend("Swap the two rates", swap),))
