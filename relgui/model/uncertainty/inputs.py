"""A model's uncertain parameters together: from points of the unit cube to their values."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass

import networkx as nx
import numpy as np

from relgui.base.errors import ModelError, Place, choose_from, located
from relgui.base.numbers import format_number
from relgui.model.expressions.dimensions import NUMBER, in_words
from relgui.model.expressions.names import RESERVED, name_key
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model
from relgui.model.parameters import set_uncertainty
from relgui.model.uncertainty.distributions import Distribution, parse_distribution

UNCERTAINTY_PLACE = Place("parameter", "", "the uncertainty")

_CORRELATIONS = Place("model", "correlations", "correlations")
_ROUNDING = 1e-9  # A correlation of exactly 1 leaves an eigenvalue this near to 0, on either side.
_EDGE = 2.0**-52  # Keeps a quantile finite.


@dataclass(frozen=True)
class Uncertain:
    """One parameter. The `arguments` of its distribution are worked out at the parameters' own values."""

    name: str
    distribution: Distribution
    arguments: tuple[float, ...]
    value: float

    def quantile(self, chances: np.ndarray | list[float], value: np.ndarray | None = None) -> np.ndarray:
        """`value` replaces its own, which a relative distribution multiplies."""
        family = self.distribution.family
        with np.errstate(all="ignore"):
            found = family.quantile(np.clip(chances, _EDGE, 1 - _EDGE), *self.arguments)
        return found * (self.value if value is None else value) if family.is_relative else found


def uncertainty_place(name: str) -> Place:
    return Place("parameter", name, f"{UNCERTAINTY_PLACE.text} of {name}")


def uncertain_parameter(model: Model, name: str, text: str, scope: Scope) -> Uncertain:
    """Raises ModelError if `text` is no distribution that suits the parameter."""
    with located(uncertainty_place(name)):
        if (own := model.find_parameter(name)) is None:
            mend = choose_from(name, model.parameters)
            raise ModelError(f"there is no such parameter. {mend}")
        if scope.dependencies(own).intersection(RESERVED):
            raise ModelError(f"{own} changes with time. Give the uncertainty to a number that it uses.")
        distribution, power = parse_distribution(text), scope.dimension(own)
        for role, argument in distribution.roles:
            wanted, found = power if role == "value" else 0, scope.dimension(argument)
            if wanted is not None and found is not None and found != wanted:
                raise ModelError(
                    f"{argument} in {text} is {in_words(found)}. Write {in_words(wanted)} there."
                )
        arguments = tuple(map(scope.number, distribution.arguments))
        if not distribution.family.holds(*arguments):
            raise ModelError(f"{text} needs {distribution.family.rule}. Change its arguments.")
        return Uncertain(own, distribution, arguments, scope.number(own))


class Inputs:
    """Raises ModelError for a faulty distribution or correlation.

    Attributes:
        parameters: The uncertain ones, in the model's order.
        groups: Their positions, with those that are correlated together.
    """

    def __init__(self, model: Model) -> None:
        self.scope = scope = model.scope()
        found = [uncertain_parameter(model, name, text, scope) for name, text in model.uncertainty.items()]
        by_name = {each.name: each for each in found}
        self.parameters = [by_name[name] for name in model.parameters if name in by_name]
        self.names = [each.name for each in self.parameters]
        with located(_CORRELATIONS):
            matrix = self._correlations(model.correlations)
            self.groups = sorted(map(sorted, nx.connected_components(nx.from_numpy_array(matrix))))
            self._roots = [(g, self._root(matrix[np.ix_(g, g)], g)) for g in self.groups if len(g) > 1]

    def _correlations(self, given: Mapping[str, Mapping[str, float | str]]) -> np.ndarray:
        matrix = np.full((len(self.names),) * 2, np.nan)
        np.fill_diagonal(matrix, 1)
        position = {name_key(name): at for at, name in enumerate(self.names)}
        for first, second, value in ((a, b, value) for a, row in given.items() for b, value in row.items()):
            for name in (first, second):
                if name_key(name) not in position:
                    raise ModelError(f"{name} has no distribution. Give it one, or remove its correlation.")
            pair, number = (position[name_key(first)], position[name_key(second)]), self._number(value)
            if not np.isnan(matrix[pair]) and matrix[pair] != number:
                raise ModelError(f"{first} and {second} have a correlation already. Keep one.")
            matrix[pair] = matrix[pair[::-1]] = number
        return np.nan_to_num(matrix)

    def _number(self, value: float | str) -> float:
        if abs(number := self.scope.read(value, NUMBER)) > 1:
            raise ModelError(f"{format_number(number)} is no correlation. Keep it from -1 to 1.")
        return number

    def _root(self, matrix: np.ndarray, group: list[int]) -> np.ndarray:
        """The symmetric square root, which unlike Cholesky's allows a correlation of 1."""
        values, vectors = np.linalg.eigh(matrix)
        if values.min() < -_ROUNDING:
            names = ", ".join(self.names[at] for at in group)
            raise ModelError(f"those of {names} cannot all hold at once. Weaken one of them.")
        return vectors * np.sqrt(values.clip(0)) @ vectors.T

    def at(self, points: np.ndarray) -> np.ndarray:
        """The values (points, parameters) for `points` of the unit cube, joined by a Gaussian copula."""
        chances = points.copy()
        for group, root in self._roots:
            from scipy.special import ndtr, ndtri

            chances[:, group] = ndtr(ndtri(points[:, group].clip(_EDGE, 1 - _EDGE)) @ root)
        known: dict[str, np.ndarray] = {}
        # An error factor on μ = 2λ multiplies the μ of each sample, so λ must come first.
        for at in sorted(range(len(self.names)), key=lambda at: len(self.scope.dependencies(self.names[at]))):
            each = self.parameters[at]
            follows = each.distribution.family.is_relative and self.scope.dependencies(each.name) & set(known)
            value = self.scope.across(each.name, known) if follows else None
            known[name_key(each.name)] = each.quantile(chances[:, at], value)
        return np.column_stack([known[name_key(name)] for name in self.names])


def with_set_values_certain(
    variant: Model, model: Model, varied: Collection[str] = ()
) -> tuple[Model, list[str]]:
    """A scenario's value would be lost under a distribution that ignores it, so that parameter is held.

    So are those that a plot has `varied`. Returns the variant without such distributions, and a note on each.
    """
    scope, swept = variant.scope(), set(map(name_key, varied))
    changed = swept | {name_key(n) for n, value in variant.parameters.items() if value != model.parameters[n]}
    held = {}
    for name, text in model.uncertainty.items():
        with suppress(ModelError):  # The checks name it.
            distribution = parse_distribution(text)
            follows = distribution.family.is_relative or any(
                changed & scope.dependencies(argument) for argument in distribution.arguments
            )
            if name_key(name) in swept or (changed & scope.dependencies(name) and not follows):
                held[name] = f"{name} is held at the value set for it, and {text} is not used."
    variant = variant.variant()
    variant.uncertainty = dict(variant.uncertainty)
    for name in held:
        set_uncertainty(variant, name, "")
    return variant, list(held.values())
