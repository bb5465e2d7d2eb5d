"""One model at one set of times: asks its solver each question once, however many measures need it."""

from collections.abc import Collection
from functools import cached_property

import numpy as np

from relgui.base.errors import ModelError, Place, SolveError, located
from relgui.model.model import Model
from relgui.solvers.process import Process, Quantity, Survival, Transient
from relgui.study.measures.life import time_to_reach


class Evaluation:
    def __init__(
        self,
        model: Model,
        process: Process,
        times: np.ndarray,
        values: Collection[Quantity],
        integrals: Collection[Quantity],
    ) -> None:
        self.model = model
        self.process = process
        self.times = times
        self._wanted = values, integrals
        self._survival: dict[bool, Survival] = {}
        self._mttf: dict[bool, float] = {}

    @cached_property
    def _transient(self) -> Transient:
        return self.process.transient(self.times, *self._wanted)

    def value(self, quantity: Quantity) -> np.ndarray:
        return self._transient.values[quantity]

    def integral(self, quantity: Quantity) -> np.ndarray:
        return self._transient.integrals[quantity]

    def average(self, quantity: Quantity) -> np.ndarray:
        """The mean over [0, t], which at t = 0 is the value itself."""
        averages, later = self.value(quantity).copy(), self.times > 0
        averages[later] = self.integral(quantity)[later] / self.times[later]
        return averages

    def survival(self, repairs: bool = True) -> Survival:
        if repairs not in self._survival:
            self._survival[repairs] = self.process.survival(self.times, repairs)
        return self._survival[repairs]

    def hazard(self) -> np.ndarray:
        if self.survival().singular:
            raise SolveError(self.survival().singular)
        return self.survival().hazard

    def mttf(self, repairs: bool = True) -> float:
        if repairs not in self._mttf:
            self._mttf[repairs] = self.process.mean_time_to_failure(repairs)
        return self._mttf[repairs]

    def mission_average(self, quantity: Quantity) -> float:
        return float(self._mission.integrals[quantity][0]) / mission_time(self.model)

    @cached_property
    def _mission(self) -> Transient:
        times = np.array([mission_time(self.model)])
        return self.process.transient(times, (), (Quantity.DOWN, Quantity.FAILURES))

    def life(self, unreliability: float) -> float:
        """The time at which this much has failed."""
        return time_to_reach(self.process, unreliability)


def mission_time(model: Model) -> float:
    with located(Place("model", "mission_time", "mission time")):
        if model.mission_time in (None, ""):
            raise ModelError('the model has none, and PFDavg and PFH need it. Set "mission_time".')
        duration = model.scope().number(model.mission_time)
        if duration <= 0:
            raise ModelError("it must be above 0. Give the system's life, such as 10 years.")
        return duration
