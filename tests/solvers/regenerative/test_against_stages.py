"""An Erlang time is a row of exponential stages, so any model of them is also a plain chain."""

from itertools import product

import numpy as np
import pytest

import relgui
from relgui.model.laws.checks import law_of, outcome_groups
from relgui.model.model import Model
from tests.timed_models import random_model

CURVES = [
    "availability", "unavailability", "mean_unavailability", "reliability", "unreliability",
    "failure_frequency", "expected_failures", "capacity", "profit", "total_probability",
]  # fmt: skip
NUMBERS = ["steady_availability", "steady_unavailability", "profit_rate", "mttf", "mtbf", "mut", "mdt"]


def in_stages(model):
    """A state for each stage of each running time, built straight from the rules for clocks."""
    timers = {
        state.id: [g for g in outcome_groups(model) if g[0].source == state.id] for state in model.states
    }
    shapes = {state: [int(law_of(g[0]).text("stages")) for g in groups] for state, groups in timers.items()}
    places = [(state, stages) for state in timers for stages in product(*map(range, shapes[state]))]
    chain = Model(profit=model.profit)
    for state, stages in places:
        chain.add_state(f"{state}{stages}", model.state(state).status, reward=model.state(state).reward)

    def move(stages, arrow, rate):
        running = {g[0].clock: n for g, n in zip(timers[arrow.source], stages, strict=True) if g[0].clock}
        running.pop(arrow.clock, None)
        after = tuple(running.get(group[0].clock, 0) for group in timers[arrow.target])
        chain.add_transition(f"{arrow.source}{stages}", f"{arrow.target}{after}", rate, cost=arrow.cost)

    for state, stages in places:
        for arrow in model.transitions:
            if arrow.source == state and arrow.time is None:
                move(stages, arrow, arrow.rate)
        for index, group in enumerate(timers[state]):
            rate = shapes[state][index] / float(law_of(group[0]).text("mean"))
            if stages[index] + 1 < shapes[state][index]:
                after = (*stages[:index], stages[index] + 1, *stages[index + 1 :])
                chain.add_transition(f"{state}{stages}", f"{state}{after}", rate)
            else:
                for arrow in group:
                    move(stages, arrow, rate * arrow.probability)
    return chain


def erlang(random):
    return f"erlang({random.integers(1, 5)}, {10 ** random.uniform(-1, 1):.4f})"


@pytest.mark.parametrize(("seed", "decades"), [(seed, 1 + 5 * (seed % 2)) for seed in range(12)])
def test_erlang_times_match_their_stages(seed, decades):
    model = random_model(seed, erlang, decades)
    times = [0, *np.geomspace(1e-2, 1e5, 15)]
    result = relgui.solve(model, CURVES + NUMBERS, times)
    expected = relgui.solve(in_stages(model), CURVES + NUMBERS, times)
    for name in NUMBERS:
        assert result[name] == pytest.approx(expected[name], rel=1e-10, abs=0), name
    for name in CURVES:
        assert result[name] == pytest.approx(expected[name], rel=0, abs=1e-7 * abs(expected[name]).max()), (
            name
        )
    assert (
        abs(result["availability"] - expected["availability"]).max()
        < result.error_estimates["curves, absolute"]
    )
    assert not [warning for warning in result.warnings if "tolerance" in warning]
