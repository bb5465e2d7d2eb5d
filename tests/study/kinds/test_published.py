import json
import math

import numpy as np
import pytest

import relgui
from relgui.model.elements import Phase
from tests import oracle
from tests.models import DATA, diagram, example, parallel, unit
from tests.printed import TABLES, reproduced

ROWS = [
    row
    for row in json.loads((DATA / "reference-values.json").read_text())["values"]
    if row["method"] == "published"
]


def published(model, measure, times=None, **options):
    return relgui.solve(model, measure, times, method="published", **options)[measure]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['model']}-{row['scenario']}-{row['measure']}")
def test_matches_sixty_digit_arithmetic(row):
    value = published(example(row["model"]), row["measure"], row.get("times"), scenario=row["scenario"])
    assert value == pytest.approx(row["value"], rel=1e-12, abs=0)


@pytest.mark.parametrize("table", TABLES, ids=lambda table: f"{table['model']}-{table['table']}")
def test_gives_every_printed_value(table):
    pairs = zip(table["printed"], reproduced(table, "published"), strict=True)
    assert max(abs(printed - ours) for printed, ours in pairs if printed is not None) <= table["tolerance"]


def test_one_unit_has_no_shortcut_to_take():
    times = np.array([0, 0.1, 1, 1e9])
    assert published(unit(), "availability", times) == pytest.approx(
        0.9 + 0.1 * np.exp(-10 * times), rel=1e-13
    )


def test_stiff_drift_keeps_its_digits():
    rows = [
        (0, 1, 2, "l", "failure"),
        (1, 2, 1, "l", "failure"),
        (1, 0, 1, "m", "repair"),
        (2, 1, 1, "m", "repair"),
    ]
    values = {"l": 1e-5, "m": 10}
    expected = oracle.value(rows, {2}, values, "availability", 1e9, "published")
    assert published(oracle.model_of(rows, {2}, values), "availability", 1e9)[0] == pytest.approx(
        float(expected), rel=1e-10
    )


def test_state_probabilities_sum_to_the_total_and_the_result_names_its_method():
    measures = ["state_probabilities", "total_probability"]
    result = relgui.solve(example("condenser-water"), measures, [20], method="published")
    assert sum(result["state_probabilities"].values()) == pytest.approx(result["total_probability"])
    assert result["total_probability"] == pytest.approx(0.4025, abs=5e-5)
    assert result.method == "published"


def test_a_working_state_without_an_exit_makes_mttf_infinite():
    model = diagram([("A", "B", 1), ("A", "Down", 1)], down=["Down"])
    assert published(model, "mttf_no_repair") == math.inf


def test_runaway_growth_is_a_message():
    arrows = [("A", "B", 10), ("B", "C", 10), ("B", "A", 1, "repair"), ("C", "A", 1, "repair")]
    with pytest.raises(relgui.SolveError, match="grow past"):
        published(diagram(arrows, down=["C"]), "availability", 1e4)


def test_other_measures_are_refused():
    with pytest.raises(relgui.ModelError, match="does not define unavailability"):
        published(unit(), "unavailability", 1)


def test_a_cycle_is_named():
    with pytest.raises(relgui.ModelError, match="Up → Down → Up"):
        published(diagram([("Up", "Down", 1), ("Down", "Up", 2, "other")], down=["Down"]), "availability", 1)


def test_two_initial_states_are_named():
    model = parallel(2, 0.1, 1)
    for state in ("S0", "S1"):
        model.update_state(state, initial=0.5)
    with pytest.raises(relgui.ModelError, match="S0 or S1"):
        published(model, "availability", 1)


@pytest.mark.parametrize(
    ("change", "cause"), [({"rate": "t"}, "uses t"), ({"rate": None, "time": "weibull(2, 1)"}, "time law")]
)
def test_an_arrow_without_a_constant_rate_is_named(change, cause):
    model = unit()
    model.update_transition(0, **change)
    with pytest.raises(relgui.ModelError, match=f"arrow Up → Down: .*{cause}"):
        published(model, "availability", 1)


def test_phases_are_refused():
    model = unit()
    model.phases = (Phase("Day", 8), Phase("Night", 16, {"lam": 2}))
    with pytest.raises(relgui.ModelError, match="phases"):
        published(model, "availability", 1)
