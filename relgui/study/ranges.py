"""The values through which a parameter is varied: as given, or chosen round its present value."""

from collections.abc import Iterator, Mapping

import numpy as np

from relgui.base.errors import ModelError, Place, RelguiError, located
from relgui.base.numbers import significant
from relgui.model.expressions.names import name_key
from relgui.model.kinds import kind_of
from relgui.model.laws.catalog import Law, parameters_of, parse_law
from relgui.model.model import Model
from relgui.model.units.inference import parameter_sort
from relgui.study.grids import Grid, parse_grid, round_up
from relgui.study.kinds.processes import require_sound

Vary = Mapping[str, Grid | None]

_COUNT_REACH = 4
_FEW_MULTIPLES = (0.25, 0.5, 1, 2, 4)
_ALIKE_RATIO = 5


def varied_values(model: Model, vary: Vary, log: bool = False, few: bool = False) -> dict[str, np.ndarray]:
    """The values of each parameter, under the model's spelling. Choices suit a `log` axis, or are `few`."""
    given = {model.parameter_name(name): grid for name, grid in vary.items()}
    if len(given) < len(vary):
        raise ModelError("a parameter is varied twice. Name each one once.")
    open_names = [name for name, grid in given.items() if _is_empty(grid)]
    chosen = _chosen_values(model, open_names, log, few)
    for name in given.keys() - chosen:
        with located(Place("parameter", name, f"the values of {name}")):
            sort = parameter_sort(model, name)
            chosen[name] = parse_grid(given[name], model.scope(), sort)  # type: ignore[arg-type]
    return {name: chosen[name] for name in given}


def whole_counts(model: Model) -> set[str]:
    """The parameters behind a number of units, crews or stages, which cannot change by a little."""
    scope = model.scope()
    laws = [parse_law(arrow.time) for arrow in model.transitions if arrow.time is not None]
    keys = {key for law in laws for text in _whole_arguments(law) for key in scope.dependencies(text)}
    return {
        *kind_of(model).count_parameters(),
        *(name for name in model.parameters if name_key(name) in keys),
    }


def _whole_arguments(law: Law) -> Iterator[str]:
    for name, argument in law.arguments.items():
        if isinstance(argument, Law):
            yield from _whole_arguments(argument)
        elif parameters_of(law.name)[name].whole:
            yield argument.text


def _is_empty(grid: Grid | None) -> bool:
    return grid is None or (isinstance(grid, str) and not grid.strip())


def _chosen_values(model: Model, names: list[str], log: bool, few: bool) -> dict[str, np.ndarray]:
    if not names:
        return {}
    require_sound(model)
    counts, scope = whole_counts(model), model.scope()
    present = {name: scope.number(name) for name in names}
    sizes = [value for name, value in present.items() if name not in counts and value > 0]
    # Parameters of a like size share their values, and so the rows of one table.
    shared = max(sizes) if sizes and max(sizes) <= _ALIKE_RATIO * min(sizes) else None
    chosen = {}
    for name, value in present.items():
        if name in counts:
            reach = _COUNT_REACH // 2 if few else _COUNT_REACH
            values = np.arange(max(value - reach, min(value, 1)), value + reach + 1)
        elif few:
            values = typical_size(model, value) * np.array(_FEW_MULTIPLES)
        else:
            values = _span(shared if shared and value > 0 else typical_size(model, value), log)
        chosen[name] = _allowed(model, name, values, refill=not (few or log or name in counts))
    return chosen


def typical_size(model: Model, value: float) -> float:
    """A parameter at 0 is taken to be like the smallest of the others."""
    numbers = [abs(other) for other in model.parameters.values() if not isinstance(other, str) and other]
    return value or min(numbers, default=1.0)


def _span(size: float, log: bool) -> np.ndarray:
    if log:
        return size * 10 ** np.linspace(-2, 2, 25)
    return np.sort(np.sign(size) * _tidy(round_up(1.5 * abs(size)) * np.arange(1, 21) / 20))


def _allowed(model: Model, name: str, values: np.ndarray, refill: bool) -> np.ndarray:
    """Without the ends at which the model is wrong, such as a coverage above 1."""

    def is_sound(value: float) -> bool:
        try:
            require_sound(model.variant(None, {name: float(value)}))
        except RelguiError:
            return False
        return True

    first = next((index for index, value in enumerate(values) if is_sound(value)), None)
    if first is None:
        return np.array([model.scope().number(name)])
    last = next(index for index in reversed(range(len(values))) if is_sound(values[index]))
    kept = values[first : last + 1]
    if refill and 1 < len(kept) <= len(values) // 2:
        return _tidy(np.linspace(kept[0], kept[-1], 2 * len(kept) - 1))
    return kept


def _tidy(values: np.ndarray) -> np.ndarray:
    return np.array([significant(value, 12) for value in values])
