"""A batch gives each sample what the ordinary solvers give it."""

from dataclasses import replace

import numpy as np
import pytest

import relgui
from relgui.shipped_files import example_paths
from relgui.study.measures.catalog import MEASURES
from relgui.study.solving import with_gaps
from relgui.study.uncertainty.outcomes import batched_measures
from tests.models import diagram, example, unit
from tests.study.blocks.bridges import uncertain_plant

LONG_RUN = ["steady_unavailability", "failures_per_year", "mdt", "steady_capacity"]
CURVES = ["unavailability", "failure_frequency"]
WHOLE = [*LONG_RUN, *CURVES, "mttf", "mttf_no_repair", "unreliability", "mean_availability", "repair_visits"]
SAFETY = ["pfd_avg", "pfh", "unavailability", "reliability"]


def doubting(model, *starts):
    model.uncertainty = {name: "factor(2)" for name in model.parameters if name.startswith(starts)}
    return model


def mixed_plant():
    block = relgui.Subsystem("A", 3, 2, "lam", "mu")
    shared = (replace(block, name=name, team="Crew") for name in "BC")
    members = (block, relgui.Group("Pair", tuple(shared), needed=1), relgui.Subsystem("D", probability="q"))
    system = relgui.System((*members, replace(block, name="E")), fails_while_down=True, teams={"Crew": 1})
    return relgui.Model(parameters={"lam": 0.01, "mu": "5 hours", "q": 0.001}, system=system)


CASES = {
    "diagram": (lambda: doubting(example("pumping-station"), "v", "K"), [*WHOLE, "profit", "profit_rate"]),
    "joint blocks": (lambda: doubting(example("two-trains"), "pump", "supply"), WHOLE),
    "proof tests": (lambda: doubting(relgui.load(example_paths()["1oo2"]), "lambda", "λ", "MTTR"), SAFETY),
    "bridges": (lambda: uncertain_plant(10), [*LONG_RUN, *CURVES]),
    "parts": (lambda: doubting(mixed_plant(), "lam", "mu", "q"), [*LONG_RUN, *CURVES]),
}


@pytest.mark.parametrize("case", CASES)
def test_each_sample_is_as_solved_alone(case):
    model, measures, times = CASES[case][0](), CASES[case][1], [0, 30, 8760, 10_000]
    result = relgui.uncertainty(model, measures, times, samples=16, shares=False)
    assert len(batched_measures(model, [MEASURES[name] for name in measures])) == len(measures)
    for row in (0, 9):
        point = {name: float(values[row]) for name, values in result.inputs.items()}
        for name, alone in relgui.solve(model, measures, times, parameters=point).items():
            assert result.outputs[name][row] == pytest.approx(with_gaps(alone), rel=1e-9, abs=0), name


def test_a_rate_that_is_zero_in_most_samples_counts_in_the_others():
    model = diagram([("Up", "Down", 1), ("Up", "Lost", "max(0, x - 3)")], down=["Down", "Lost"], x=1)
    model.uncertainty = {"x": "uniform(0, 4)"}
    result = relgui.uncertainty(model, "mttf", samples=32)
    assert result.outputs["mttf"] == pytest.approx(1 / (1 + np.maximum(0, result.inputs["x"] - 3)))


def test_rare_failures_keep_their_digits():
    model = unit(1e-15, 1)
    model.uncertainty = {"lam": "factor(10)"}
    result = relgui.uncertainty(model, "steady_unavailability", samples=16)
    rate = result.inputs["lam"]
    assert result.outputs["steady_unavailability"] == pytest.approx(rate / (1 + rate), rel=1e-13, abs=0)
