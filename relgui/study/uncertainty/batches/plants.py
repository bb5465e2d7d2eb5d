"""A plant of independent parts for many samples, which stand where a `Reading` has its times."""

import copy
from dataclasses import replace

import numpy as np
from scipy import sparse

from relgui.assembly.statistics import Quantity
from relgui.model.blocks.structure import structure_of
from relgui.model.model import Model
from relgui.solvers.process import Log
from relgui.study.blocks.parts import Context, JointPart, LikeUnits, Part, Times
from relgui.study.blocks.plant import Plant, Reading
from relgui.study.blocks.single_units import SingleUnits
from relgui.study.kinds.processes import one_chain_process
from relgui.study.uncertainty.batches.chains import SampledChain
from relgui.study.uncertainty.batches.probing import Batch, LinearRates, Probe, UnbatchedError

_QUANTITIES = (Quantity.WORKING, Quantity.DOWN, Quantity.FAILURES, Quantity.CAPACITY)


class SampledPlant:
    """For constant rates. Its parts and its decision diagrams are built once."""

    def __init__(self, model: Model, probe: Probe, log: Log) -> None:
        structure = structure_of(model, probe)
        self._context = Context(model, probe.plain, one_chain_process)
        self._plant, self._probe, self._log = Plant(self._context, structure, log), probe, log
        self._network = self._plant.network
        self._chains = {part: self._chain(part) for part in map(_unit, self._plant.parts.values())}

    def _chain(self, part: JointPart) -> SampledChain:
        if part.diagram or part.joint.is_cut:
            raise UnbatchedError
        joint = replace(self._context, scope=self._probe).joint_states(part.joint.structure, repairs=True)
        return SampledChain(LinearRates(self._probe, joint.chain), self._log)

    def values(self, batch: Batch, quantity: Quantity, times: Times) -> np.ndarray:
        """(times, samples), where None is the long run."""
        blocks = [self._plant.structure.blocks[node].subsystem for node in self._plant.single]
        has_unsure_output = any(self._probe.is_uncertain(block.capacity) for block in blocks)
        if quantity not in _QUANTITIES or (quantity is Quantity.CAPACITY and has_unsure_output):
            raise UnbatchedError
        rates = {part: chain.rates.of(batch) for part, chain in self._chains.items()}
        states = {
            part: chain.long_run(rates[part])[:, None]
            if times is None
            else chain.transient(rates[part], times)[0]
            for part, chain in self._chains.items()
        }
        plant, rows = copy.copy(self._plant), []
        plant.units = _SampledUnits(self._plant, batch, settled=times is None)
        for at, time in enumerate([0.0] if times is None else times):
            sampled = {
                part: _SampledPart(part, self._chains[part], rates[part], states[part][:, at])
                for part in rates
            }
            plant.parts = {
                number: _with_unit(part, sampled[_unit(part)]) for number, part in self._plant.parts.items()
            }
            plant.tied = {number: sampled[part] for number, part in self._plant.tied.items()}
            rows.append(Reading(plant, np.full(batch.size, time)).of(quantity))
        return np.array(rows)


def _unit(part: Part) -> JointPart:
    return part.unit if isinstance(part, LikeUnits) else part


def _with_unit(part: Part, unit: JointPart) -> Part:
    if not isinstance(part, LikeUnits):
        return unit
    part = copy.copy(part)
    part.unit = unit
    return part


class _SampledUnits(SingleUnits):
    """Its rates and chances are (units, samples)."""

    def __init__(self, plant: Plant, batch: Batch, settled: bool) -> None:
        self.capacity, self._settled = plant.units.capacity, settled
        self.failure, self.repair, self.chance = np.zeros((3, len(plant.single), batch.size))
        for row, block in enumerate(plant.structure.blocks[node] for node in plant.single):
            own = block.subsystem
            if own.probability is not None:
                self.chance[row] = batch.numbers(own.probability, within=(0, 1))
            else:
                self.failure[row] = batch.rates(own.failure)
                self.repair[row] = batch.rates(own.repair) if block.has_repair else 0
        self.speed = self.failure + self.repair
        moves = self.speed > 0
        self._down = np.divide(self.failure, self.speed, out=self.chance.copy(), where=moves)
        self._up = np.divide(self.repair, self.speed, out=1 - self.chance, where=moves)

    def up_and_down(self, times: Times) -> tuple[np.ndarray, np.ndarray]:
        return super().up_and_down(None if self._settled else times)


class _SampledPart(JointPart):
    """`rates` is (arrows, samples), and `states` the distribution (states, samples) at one time."""

    def __init__(self, part: JointPart, chain: SampledChain, rates: np.ndarray, states: np.ndarray) -> None:
        vars(self).update(vars(part), _arrow_moves=part._arrow_moves)
        self._sampled, self._rates, self._distribution = chain, rates, states

    def _states(self, times: Times) -> np.ndarray:
        return self._distribution

    def failures(self, times: Times) -> np.ndarray:
        counted = self.chain.is_system_failure & self._is_counted
        return (self._sampled.per_state(self._rates, counted) * self._distribution).sum(axis=0)

    def flows(self, times: Times, chosen: np.ndarray) -> np.ndarray:
        arrows, moves, which = self._arrow_moves
        summing = sparse.csr_array(
            (np.ones(len(arrows)), (which, np.arange(len(arrows)))), (len(moves), len(arrows))
        )
        return (summing @ (self._rates[arrows] * self._distribution[self.chain.source[arrows]]))[chosen]
