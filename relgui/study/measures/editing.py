"""Adding, renaming and removing the measures that a model names."""

from collections.abc import Collection
from dataclasses import replace
from itertools import count

from relgui.model.expressions.names import name_key
from relgui.model.model import Model
from relgui.model.own_measures import OwnMeasure, with_names_changed
from relgui.study.measures.checks import require_free_name


def of_states(model: Model, states: Collection[str]) -> OwnMeasure:
    return OwnMeasure(states=tuple(state for state in model.graph if state in states))


def of_arrows(model: Model, keys: Collection[int]) -> OwnMeasure:
    pairs = ((arrow.source, arrow.target) for arrow in model.transitions if arrow.key in keys)
    return OwnMeasure(transitions=tuple(dict.fromkeys(pairs)))


def add_measure(model: Model, measure: OwnMeasure) -> str:
    """Add it under a name that is free, and return that."""
    stem = "share" if measure.states else "moves" if measure.transitions else "formula"
    taken = set(map(name_key, (*model.measures, *model.parameters)))
    name = next(name for number in count(1) if name_key(name := f"{stem}_{number}") not in taken)
    model.measures[name] = measure
    return name


def rename_measure(model: Model, old: str, new: str) -> None:
    """Formulas and saved plots follow. Words with spaces become one name."""
    new = "_".join(new.split())
    require_free_name(model, new, replacing=old)
    changed = with_names_changed(model.measures, {name_key(old): new})
    model.measures = {new if name == old else name: measure for name, measure in changed.items()}
    model.views = tuple(
        replace(view, measures=tuple(new if name == old else name for name in view.measures))
        for view in model.views
    )


def remove_measure(model: Model, name: str) -> None:
    """A saved plot that showed nothing else goes too."""
    del model.measures[name]
    views = (replace(view, measures=tuple(m for m in view.measures if m != name)) for view in model.views)
    model.views = tuple(view for view in views if view.measures)
