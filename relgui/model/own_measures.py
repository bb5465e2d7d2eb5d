"""Measures that a model names for itself, and how they follow its edits."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from relgui.base.errors import ModelError, Place
from relgui.model.expressions.scope import renamed
from relgui.model.expressions.syntax import Name, names_in, parse


@dataclass(frozen=True)
class OwnMeasure:
    """A measure of the user's own. It has one of `states`, `transitions` and `formula`.

    Attributes:
        states: The ids of the states whose long-run share of time it is.
        transitions: The (from, to) of the arrows whose long-run frequency it is.
        formula: An expression of parameters and of measures that are one number.
        title, unit: What plots and tables call it, and the unit that they give a formula.
    """

    states: tuple[str, ...] = ()
    transitions: tuple[tuple[str, ...], ...] = ()
    formula: str = ""
    title: str = ""
    unit: str = ""


Measures = Mapping[str, OwnMeasure]


def measure_place(name: str) -> Place:
    return Place("model", f"measure {name}", f"measure {name}")


def names_in_formulas(measures: Measures) -> Iterator[Name]:
    for measure in measures.values():
        try:
            yield from names_in(parse(measure.formula)) if measure.formula else ()
        except ModelError:
            continue  # A malformed formula is the checks' business.


def with_names_changed(measures: Measures, new_names: Mapping[str, str]) -> dict[str, OwnMeasure]:
    """The measures, with the names whose keys are in `new_names` replaced in their formulas."""
    return {name: replace(m, formula=str(renamed(m.formula, new_names))) for name, m in measures.items()}


def with_state_renamed(measures: Measures, old: str, new: str) -> dict[str, OwnMeasure]:
    def ids(states: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(new if state == old else state for state in states)

    return {
        name: replace(measure, states=ids(measure.states), transitions=tuple(map(ids, measure.transitions)))
        for name, measure in measures.items()
    }


def without(measures: Measures, is_gone: Callable[[tuple[str, ...]], bool]) -> dict[str, OwnMeasure]:
    """The measures without the states, (id,), and the arrows, (from, to), that are gone.

    A measure that loses all that it counted goes too.
    """
    kept = {}
    for name, measure in measures.items():
        states = tuple(state for state in measure.states if not is_gone((state,)))
        rest = replace(
            measure, states=states, transitions=tuple(p for p in measure.transitions if not is_gone(p))
        )
        if rest == measure or rest.states or rest.transitions:
            kept[name] = rest
    return kept
