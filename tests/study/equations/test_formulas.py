import math
import random
import threading
import time

import numpy as np
import pytest

import relgui
from relgui.assembly.statistics import Average, HazardRate, Instant, Reliability, Total
from relgui.model.elements import Profit, Subsystem, System
from relgui.study.equations.symbolic.limits import within
from relgui.study.measures.catalog import MEASURES, PUBLISHED_MEASURES
from tests import oracle
from tests.models import PAPERS, diagram, example, parallel, unit

WITH_FORMULA = Instant | Average | Total | Reliability | HazardRate
CURVES = [
    name
    for name, measure in MEASURES.items()
    if isinstance(measure.statistic, WITH_FORMULA) and not measure.per_state
]
LIMITS = [name for name, m in MEASURES.items() if m.is_limit and not (m.per_state or m.convert)]
TIMES = [0.01, 0.3, 2, 15, 200]


def at_times(model, text, times=TIMES):
    return model.scope().varying(text, "t", times)


def series(*rates):
    return diagram([(f"S{i}", f"S{i + 1}", rate) for i, rate in enumerate(rates)], down=[f"S{len(rates)}"])


def test_small_models_read_as_in_a_textbook():
    assert relgui.formula(unit(), "availability") == "0.9 + 0.1*exp(-10*t)"
    assert relgui.formula(unit(), "steady_availability") == "mu/(lam + mu)"
    assert relgui.formula(parallel(2, 0.1, 1), "mttf") == "(3*lam + mu)/(2*lam^2)"


def test_repeated_poles_even_where_floats_would_differ():
    assert relgui.formula(series("3*0.1", 0.3, "0.1 + 0.2"), "reliability") == (
        "0.045*t^2*exp(-0.3*t) + 0.3*t*exp(-0.3*t) + exp(-0.3*t)"
    )


def test_poles_that_nearly_coincide_do_not_cancel():
    model, times = series(1, 1 + 1e-12, 1 + 2e-12), np.array(TIMES)
    found = at_times(model, relgui.formula(model, "reliability"))
    assert found == pytest.approx(np.exp(-times) * (1 + times + times**2 / 2), abs=1e-11)


def test_complex_poles_become_waves():
    ring, times = diagram([("A", "B", 1), ("B", "C", 1), ("C", "A", 1, "repair")], down="BC"), np.array(TIMES)
    found = at_times(ring, relgui.formula(ring, "availability"))
    assert found == pytest.approx(
        (1 + 2 * np.exp(-1.5 * times) * np.cos(math.sqrt(0.75) * times)) / 3, rel=1e-14
    )


def test_repeated_complex_poles():
    arrows = [(f"{ring}{i}", f"{ring}{(i + 1) % 3}", 1) for ring in "AB" for i in range(3)]
    model = diagram([*arrows, ("A2", "B0", 1), ("B2", "Down", 1)], down=["Down"])
    text = relgui.formula(model, "reliability")
    assert "*t*exp" in text
    assert "sin(" in text
    assert at_times(model, text) == pytest.approx(
        relgui.solve(model, "reliability", TIMES)["reliability"], abs=1e-13
    )


def test_a_tiny_unavailability_keeps_its_digits():
    model = parallel(4, 1e-6, 1)
    assert at_times(model, relgui.formula(model, "unavailability"), 1e3) == pytest.approx(
        2.3999904e-23, rel=1e-8, abs=0
    )


@pytest.mark.parametrize(
    ("measure", "method"),
    [(m, "exact") for m in CURVES] + [(m, "published") for m in CURVES if m in PUBLISHED_MEASURES],
)
def test_curves_match_the_numerical_solution(measure, method):
    model = example("switched-subsystems")
    model.update_transition(0, cost=3)
    model.update_state(model.states[1].id, reward=-2, capacity=0.5)
    expected = relgui.solve(model, measure, TIMES[1:], method=method)[measure]
    found = at_times(model, relgui.formula(model, measure, method=method), TIMES[1:])
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("method", ["exact", "published"])
@pytest.mark.parametrize("name", PAPERS)
def test_mttf_of_the_papers_holds_at_other_values(name, method):
    model = example(name)
    text = relgui.formula(model, "mttf_no_repair", method=method)
    small = {
        name: 1.7 * value
        for name, value in model.parameters.items()
        if isinstance(value, float) and value < 0.5
    }
    expected = relgui.solve(model, "mttf_no_repair", parameters=small, method=method)["mttf_no_repair"]
    assert model.variant(None, small).scope().number(text) == pytest.approx(expected, rel=1e-12)
    assert len(text) < 1000
    assert text.method == method


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("measure", ["mttf", "steady_unavailability", "mdt"])
def test_stiff_formulas_match_a_hundred_digits(seed, measure):
    rows, down, values = oracle.random_rows(random.Random(seed), size=6, stiffness=6)
    model = oracle.model_of(rows, down, values)
    expected = float(oracle.value(rows, down, values, measure))
    assert model.scope().number(relgui.formula(model, measure)) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("measure", LIMITS)
def test_closed_classes_initial_shares_and_functions(measure):
    arrows = [
        ("A", "B", "sqrt(E)"),
        ("A", "Scrap", "2^I"),
        ("B", "Off", "500 FIT + N"),
        ("Off", "B", "h", "repair"),
    ]
    model = diagram(arrows, down=["Scrap", "Off"], E=2, I=-0.5, N=0.1, p=0.25, h="gumbel_hougaard(2, E, 3)")
    model.update_state("A", initial="p")
    model.update_state("B", initial="1 - p")
    model.profit = Profit("E", "N")
    text = relgui.formula(model, measure)
    assert model.scope().number(text) == pytest.approx(relgui.solve(model, measure)[measure], rel=1e-12)
    assert not text.warnings


def test_a_long_line_of_repairs_stays_short():
    model = parallel(20, 0.3, 1)
    text = relgui.formula(model, "mttf")
    assert len(text) < 10_000
    assert not text.warnings


def test_blocks_have_formulas():
    model = relgui.Model(parameters={"n": 3, "lam": 1}, system=System((Subsystem("Pumps", "n", 2, "lam"),)))
    assert relgui.formula(model, "mttf") == "5/(6*lam)"


def test_a_rate_that_is_now_zero_stays_in_the_formula():
    text = relgui.formula(unit(failure=0), "mttf")
    assert text == "1/lam"
    assert "rate is 0" in text.warnings[0]


def test_what_has_no_formula_says_so():
    with pytest.raises(relgui.SolveError, match="infinite"):
        relgui.formula(diagram([("Up", "Safe", 1), ("Up", "Down", 1)], down=["Down"]), "mttf")
    with pytest.raises(relgui.ModelError, match="b10_life has no one formula"):
        relgui.formula(unit(), "b10_life")
    with pytest.raises(relgui.SolveError, match="constant rates"):
        relgui.formula(unit(failure="t"), "mttf")


def test_a_dense_model_is_too_large():
    arrows = [(f"S{a}", f"S{b}", f"r{a}_{b}") for a in range(14) for b in range(14) if a != b]
    model = diagram(arrows, down=["S13"], **{rate: 1 for *_, rate in arrows})
    with pytest.raises(relgui.SolveError, match="too large"):
        relgui.formula(model, "steady_availability")


def test_the_time_limit_ends_endless_work_in_any_thread():
    errors = []

    def endless():
        while True:
            math.sqrt(2)

    def limited():
        with pytest.raises(relgui.SolveError) as caught:
            within(0.05, endless)
        errors.append(str(caught.value))

    limited()
    thread = threading.Thread(target=limited)
    thread.start()
    thread.join()
    assert ["time limit of 0.05 s" in error for error in errors] == [True, True]


def test_finished_work_is_not_interrupted_later():
    assert within(0.05, lambda: 7) == 7
    time.sleep(0.1)
