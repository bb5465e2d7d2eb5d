import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import relgui
from relgui.assembly.statistics import Derived, LongRun
from relgui.base.errors import ModelError, SolveError
from relgui.model.elements import Phase, Subsystem, System
from relgui.simulation.moments import Estimate
from relgui.simulation.precision import hangs_on_few
from relgui.study.measures.catalog import MEASURES
from tests.models import diagram, example, parallel, unit
from tests.scheduled_models import day_and_night, hidden_failure, inspection, weibull_unit
from tests.simulation.agreement import assert_agrees

LONG_RUN = {name for name, each in MEASURES.items() if isinstance(each.statistic, LongRun | Derived)}


def busy_pair():
    model = parallel(2, 0.4, 1)
    model.mission_time = 7
    model.update_state("S0", reward="10*lam", initial=0.7)
    model.update_state("S1", capacity="lam", initial=0.3)
    model.update_transition(2, cost="3*mu")
    model.add_transition("S0", "S0", 2, "other", cost=0.5)
    return model


def with_inspections(model):
    model.inspections = (
        inspection(1, ("S1", "S0", 0.6), ("S1", "S2", 0.1), ("S2", "S1"), first=0, cost=0.25),
        inspection(1.5, ("S0", "S1", 0.3), first=2),
    )
    return model


def with_phases(model):
    model.phases = (Phase("Peak", 0.5, {"lam": "2*lam", "mu": 0.5}), Phase("Rest", 1.5))
    return model


def with_ageing(model):
    model.update_transition(0, rate="lam/sqrt(t)")
    model.update_transition(1, rate="lam*t/3", cost=1)
    return model


@pytest.mark.parametrize(
    "changes",
    [(), (with_inspections,), (with_phases,), (with_ageing,), (with_inspections, with_phases, with_ageing)],
)
def test_every_measure_agrees_with_the_solvers(changes):
    model = busy_pair()
    model.availability_target = 0.9
    for change in changes:
        change(model)
    names = [name for name in MEASURES if with_ageing not in changes or name not in LONG_RUN]
    if changes:
        names.remove("miss_probability")  # `solve` would simulate it too.
    if with_phases in changes:  # Each takes runs of its own, and they go by the unavailability's code.
        names = [name for name in names if not name.startswith("repair_")]
    if with_inspections in changes:
        names.remove("b10_life")  # It falls on an inspection, where a quantile has no standard error.
    times = [3, 0.4, 2, 2]
    assert_agrees(relgui.simulate(model, names, times, runs=1500), relgui.solve(model, names, times))


def test_standard_errors_match_the_spread_between_seeds():
    names = ["mdt", "mttf", "b10_life", "steady_unavailability"]
    results = [relgui.simulate(unit(1, 3), names, runs=400, seed=seed) for seed in range(16)]
    for name in names:
        stated = np.mean([result.standard_errors[name] for result in results])
        assert np.std([result[name] for result in results], ddof=1) == pytest.approx(stated, rel=0.4)


def pair_with_fixed_repair(clock):
    model = diagram([("S0", "S1", 0.2), ("S1", "S2", 0.1)], down=["S2"])
    for source, target in (("S1", "S0"), ("S2", "S1")):
        model.add_transition(source, target, kind="repair", time="deterministic(4)", clock=clock)
    return model


def test_work_carries_over_on_a_named_clock_and_starts_again_without():
    g = math.exp(-0.4)
    mttf = (3 - 2 * g) / (0.2 * (1 - g))
    carried = relgui.simulate(
        pair_with_fixed_repair("crew"), ["mttf", "steady_availability", "mttf_no_repair"], runs=2000
    )
    assert_agrees(carried, {"mttf": mttf, "steady_availability": (2 - g) / (g + 0.8), "mttf_no_repair": 15})
    assert_agrees(relgui.simulate(pair_with_fixed_repair(""), "mdt", runs=500), {"mdt": 4})


def test_a_clock_has_outcomes_and_a_self_loop_restarts_only_its_own_time():
    model = diagram([("Up", "Down", 1)], down=["Down"])
    for target, probability in (("Up", 0.25), ("Down", 0.75)):
        model.add_transition(
            "Down", target, kind="repair", time="uniform(0, 1)", clock="c", probability=probability
        )
    model.add_transition("Down", "Down", kind="other", time="deterministic(0.1)")
    model.add_transition("Down", "Down", 5, "other")
    assert_agrees(relgui.simulate(model, "mdt", runs=300), {"mdt": 2})


def test_two_clocks_run_side_by_side():
    arrows = [("00", "10", "a"), ("01", "11", "a"), ("00", "01", "b"), ("10", "11", "b")]
    model = diagram([(source, target, 0) for source, target, _ in arrows], down=["11"])
    for source, target, clock in arrows:
        model.add_transition(
            source, target, time="weibull(2, 1)" if clock == "a" else "uniform(0, 2)", clock=clock
        )
    assert_agrees(relgui.simulate(model, "unreliability", [1]), {"unreliability": [0.5 * (1 - math.exp(-1))]})


def test_general_times_with_inspections_and_phases():
    model = hidden_failure(rate=0)
    model.add_transition("OK", "Hidden", time="uniform(0, 8)")
    model.phases = day_and_night().phases
    # A test that finds nothing leaves the unit's age as it is.
    expected = {"reliability": [7 / 8, 5 / 8], "unavailability": [1 / 8, 1 / 8 + 1 / 4 * 1 / 8]}
    assert_agrees(relgui.simulate(model, list(expected), [1, 3]), expected)


def test_a_system_that_runs_like_clockwork_is_averaged_over_its_cycle():
    model = diagram([("Up", "Down", 0)], down=["Down"])
    model.add_transition("Up", "Down", time="deterministic(0.7)")
    model.add_transition("Down", "Up", kind="repair", time="deterministic(0.1)")
    result = relgui.simulate(model, ["steady_availability", "availability"], [0.7, 0.8, 2.4], runs=10)
    assert result["steady_availability"] == pytest.approx(7 / 8, rel=1e-4)
    assert result["availability"].tolist() == [0, 1, 1]


def test_the_long_run_waits_for_slow_changes_and_weighs_closed_classes():
    arrows = [("A", "B", 1), ("B", "A", 1), ("B", "Safe", 0.01), ("B", "Lost", 0.03)]
    result = relgui.simulate(diagram(arrows, down=["Lost"]), ["steady_availability", "mttf"], runs=2000)
    assert_agrees(result, {"steady_availability": 0.25})
    assert result["mttf"] == math.inf


def test_blocks():
    model = relgui.Model(system=System((Subsystem("Pumps", units=2, failure=0.5, repair=1),)))
    assert_agrees(
        relgui.simulate(model, ["mttf", "steady_unavailability"]), {"mttf": 5, "steady_unavailability": 0.2}
    )


@pytest.mark.parametrize("shape", [0.3, 4])
def test_ageing(shape):
    assert_agrees(
        relgui.simulate(weibull_unit(shape), "mttf", runs=40_000), {"mttf": 10 * math.gamma(1 + 1 / shape)}
    )


class CopyingExecutor(ThreadPoolExecutor):
    """Gives each call its own copy of the work, as other processes would have."""

    def submit(self, function, *arguments):
        return super().submit(function, *pickle.loads(pickle.dumps(arguments)))


def test_a_seed_gives_the_same_numbers_on_any_executor(monkeypatch):
    monkeypatch.setattr("relgui.simulation.diagram.simulator.DiagramSimulator.batch_runs", 256)
    model = with_ageing(with_inspections(busy_pair()))
    model.add_transition("S2", "S0", kind="repair", time="first_of(hazard(age), weibull(2, 1), frank(2))")

    def run(**options):
        result = relgui.simulate(model, ["mttf", "pfd_avg"], runs=300, **options)
        return dict(result), result.standard_errors

    with CopyingExecutor(2) as executor:
        assert run(seed=5) == run(seed=5, executor=executor) != run(seed=6)


def test_rare_failures_are_forced():
    for model in (example("two-pumps"), parallel(4, 1e-5, 1)):
        names = ["mean_unavailability", "unreliability", "steady_unavailability", "mdt"]
        result = relgui.simulate(model, names, [10], runs=2000)
        assert_agrees(result, relgui.solve(model, names, [10]))
        assert not result.warnings


def test_a_value_that_rests_on_few_failures_is_reported():
    result = relgui.simulate(unit(1e-3, 1e4), "unavailability", [10], runs=500)
    assert "too rare for 500 runs" in result.warnings[0]
    assert not relgui.simulate(unit(), "unavailability", [0, 10], runs=500).warnings


def test_a_value_that_hangs_on_a_few_failures_is_withheld():
    blocks = tuple(relgui.Subsystem(f"B{n}", failure=2e-3, repair=0.1, team="T") for n in range(30))
    model = relgui.Model(system=relgui.System((relgui.Group("G", blocks, 25),), teams={"T": 2}))
    result = relgui.simulate(model, "mean_unavailability", [100], runs=200)
    assert result["mean_unavailability"].mask.all()
    assert "too few simulated failures" in result.undefined["mean_unavailability"]
    assert "No number is given" in result.warnings[0]


def test_a_value_from_one_failure_is_not_taken_as_certain_for_want_of_an_error():
    assert hangs_on_few(Estimate(np.array(1e6), np.array(np.nan), np.array(1)), False)


def test_what_cannot_be_simulated_gets_a_message(monkeypatch):
    monkeypatch.setattr("relgui.simulation.lives.LifeExperiment.trial_rounds", 500)
    with pytest.raises(SolveError, match="too rare to simulate"):
        relgui.simulate(parallel(4, 1e-6, 1), "mttf")
    with pytest.raises(SolveError, match="Make at most"):
        relgui.simulate(unit(), "availability", [100], runs=1e8)
    with pytest.raises(SolveError, match="no long run"):
        relgui.simulate(weibull_unit(2), "mtbf")
    with pytest.raises(ModelError, match="runs is 1"):
        relgui.simulate(unit(), runs=1)
    model = unit()
    model.update_transition(0, rate=None, time="weibull(2, 1)")
    with pytest.raises(SolveError, match="expected_failures instead"):
        relgui.simulate(model, "failure_frequency", [1])
