"""Writes the stays and moves of runs into a tally."""

import numpy as np

from relgui.assembly.statistics import Quantity
from relgui.simulation.diagram.rules import NO_CLOCK
from relgui.simulation.diagram.runs import ACTIVE, Runs
from relgui.simulation.diagram.tables import Tables
from relgui.simulation.tallies import Profile, Tally


class Recorder:
    """Only what differs from the first state is weighed, since the weights of a run sum to 1 only on average.

    So the error of an availability is as small as that of the unavailability.
    """

    def __init__(self, tables: Tables, tally: Tally, until: float) -> None:
        self.tables, self.tally, self.until = tables, tally, until
        self.home = int(tables.rules.schedule.chain.initial.argmax())
        rates = {quantity: tables.rates_of(quantity) for quantity in tally.quantities}
        self.usual = {quantity: own[self.home] for quantity, own in rates.items() if own[self.home]}
        self.rates = {quantity: own - own[self.home] for quantity, own in rates.items() if np.ptp(own)}
        amounts = {quantity: tables.amounts_of(quantity) for quantity in tally.quantities}
        self.amounts = {quantity: own for quantity, own in amounts.items() if own.any()}
        self.exposures = _exposures(tables) if tally.failure_rates else {}

    def start(self, runs: Runs) -> None:
        tally, groups = self.tally, np.arange(len(self.tally.sizes))
        always = groups, np.zeros(len(groups)), np.full(len(groups), self.until)
        for quantity, rate in self.usual.items():
            tally.stay(quantity, *always, rate * tally.sizes, None)
        if Quantity.STATES in tally.quantities:
            tally.stay(Quantity.STATES, *always, tally.sizes, self.home)
        if tally.to_failure:
            rows = np.flatnonzero(~self.tables.working[runs.mode])
            tally.jump(Quantity.FAILURES, runs.group[rows], runs.now[rows], runs.weight[rows], None)
        if Quantity.PROFIT in tally.quantities:
            for time, cost in self.tables.rules.inspection_costs(self.until):
                tally.jump(Quantity.PROFIT, groups, time, -cost * tally.sizes, None)

    def stay(self, runs: Runs, ends: np.ndarray) -> None:
        active = runs.muted == ACTIVE

        def pieces(rates: np.ndarray) -> tuple[np.ndarray, ...]:
            rows = np.flatnonzero(active & (rates != 0))
            return runs.group[rows], runs.now[rows], ends[rows], rates[rows] * runs.weight[rows]

        for quantity, rates in self.rates.items():
            groups, starts, stops, weighed = pieces(rates[runs.mode])
            if groups.size:
                self.tally.stay(quantity, groups, starts, stops, weighed, None)
        for profile, rates in self.exposures.items():
            groups, starts, stops, weighed = pieces(rates[runs.mode])
            self.tally.exposure(groups, starts, stops, weighed, profile)
        if Quantity.STATES in self.tally.quantities:
            states = self.tables.state[runs.mode]
            groups, starts, stops, weighed = pieces(states != self.home)
            self.tally.stay(
                Quantity.STATES, groups, starts, stops, weighed, states[active & (states != self.home)]
            )
            self.tally.stay(Quantity.STATES, groups, starts, stops, -weighed, self.home)

    def move(self, runs: Runs, moving: np.ndarray, moves: np.ndarray, times: np.ndarray) -> None:
        counted = moving & (runs.muted == ACTIVE)
        for quantity, amounts in self.amounts.items():
            if (rows := np.flatnonzero(counted & (amounts[moves] != 0))).size:
                weighed, states = amounts[moves[rows]] * runs.weight[rows], self.tables.target[moves[rows]]
                self.tally.jump(quantity, runs.group[rows], times[rows], weighed, self.tables.state[states])


def _exposures(tables: Tables) -> dict[Profile | None, np.ndarray]:
    """(modes,): the constant rates of going down, and where each rate that ages adds to them."""
    phases = tables.rules.phases
    constant = [
        p.chain.per_state(p.weight * (p.clock_of == NO_CLOCK) * p.chain.is_system_failure) for p in phases
    ]
    exposures: dict[Profile | None, np.ndarray] = {None: np.concatenate(constant)}
    for number, phase in enumerate(phases):
        for rate in phase.regime.ageing:
            if phase.chain.is_system_failure[rate.arrow]:
                mode = number * tables.size + phase.chain.source[rate.arrow]
                exposures[rate] = np.arange(len(tables.state)) == mode
    return exposures
