"""How the rates of a chain depend on the uncertain parameters, found with the ordinary assemblers.

Each arrow's rate is a constant plus multiples of the expressions in the model's rate fields. Assembling with
all uncertain expressions at 0 gives the constants, and with one of them raised gives its multiples.
"""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
from scipy import sparse

from relgui.assembly.chain import Chain
from relgui.base.errors import Place, SolveError
from relgui.base.numbers import Value
from relgui.model.expressions.dimensions import ANYTHING, RATE, Sort
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model

_RAISED = 2.0**100  # So far above any constant on the same arrow that subtracting it costs no digit.


class UnbatchedError(SolveError):
    """The samples of this model, or for this measure, must be solved one by one."""

    def __init__(self, message: str = "The samples cannot be batched.", place: Place | None = None) -> None:
        super().__init__(message, place)


class Probe(Scope):
    """A scope that lets an uncertain parameter into rates alone, and can set those as it likes."""

    def __init__(self, model: Model, uncertain: Iterable[str]) -> None:
        super().__init__(model.parameters, model.time_unit)
        self.plain, self._uncertain = model.scope(), frozenset(uncertain)
        self.seen: dict[Value, float] = {}
        self.forced: Mapping[Value, float] | None = None

    def is_uncertain(self, value: Value) -> bool:
        return isinstance(value, str) and not self._uncertain.isdisjoint(self.dependencies(value))

    def number(self, value: Value) -> float:
        if self.is_uncertain(value):
            raise UnbatchedError
        return super().number(value)

    def rate(self, value: Value) -> float:
        rate = self.plain.rate(value)
        if not self.is_uncertain(value):
            return rate
        self.seen[value] = rate
        return rate if self.forced is None else self.forced.get(value, 0.0)


class Batch:
    """Some samples: by key, the values (samples,) of each uncertain parameter.

    Attributes:
        doubtful: (samples,), those that have shown a value which only the ordinary solver can judge.
    """

    def __init__(self, probe: Probe, values: Mapping[str, np.ndarray]) -> None:
        self.probe, self.values = probe, values
        self.size = len(next(iter(values.values())))
        self.doubtful = np.zeros(self.size, dtype=bool)

    def numbers(
        self, value: Value, sort: Sort = ANYTHING, within: tuple[float, float] = (-np.inf, np.inf)
    ) -> np.ndarray:
        """(samples,). One that is not strictly `within` the limits is doubtful, and gets the usual value."""
        usual = self.probe.plain.read(value, sort)
        if not self.probe.is_uncertain(value):
            return np.full(self.size, usual)
        numbers = self.probe.plain.across(value, self.values, sort)
        is_plain = (within[0] < numbers) & (numbers < within[1])
        self.doubtful |= ~is_plain
        return np.where(is_plain, numbers, np.full(self.size, usual))

    def rates(self, value: Value) -> np.ndarray:
        """The arrows of a rate that is usually 0 may be missing from the chain, so it has to stay 0."""
        if self.probe.is_uncertain(value) and not self.probe.plain.rate(value):
            self.doubtful |= self.probe.plain.across(value, self.values, RATE) != 0
            return np.zeros(self.size)
        return self.numbers(value, RATE, (0, np.inf))


class LinearRates:
    """`build` assembles a chain with the `probe`. `chain` is the one with the usual values."""

    def __init__(self, probe: Probe, build: Callable[[], Chain]) -> None:
        probe.seen = {}
        self.chain = chain = build()
        self._expressions = [each for each, usual in probe.seen.items() if usual]
        self._zeros = [each for each, usual in probe.seen.items() if not usual]

        def rates_with(forced: Mapping[Value, float]) -> np.ndarray:
            probe.forced = forced
            try:
                other = build()
            finally:
                probe.forced = None
            if not (
                np.array_equal(other.source, chain.source) and np.array_equal(other.target, chain.target)
            ):
                raise UnbatchedError
            return other.rate

        self._constant = rates_with({})
        multiples = [(rates_with({each: _RAISED}) - self._constant) / _RAISED for each in self._expressions]
        self._multiples = sparse.csr_array(np.reshape(multiples, (len(multiples), len(chain.rate))).T)

    def of(self, batch: Batch) -> np.ndarray:
        """(arrows, samples)"""
        for each in self._zeros:
            batch.rates(each)  # It marks the samples in which that is not 0.
        values = np.reshape([batch.rates(each) for each in self._expressions], (-1, batch.size))
        return self._constant[:, None] + self._multiples @ values
