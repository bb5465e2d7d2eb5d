"""Results that cannot be true are flagged, and sound ones are not."""

import pytest

import relgui
from relgui.shipped_files import example_paths
from relgui.study.measures.plausibility import worst_of_each
from tests.models import parallel


def example(name):
    return relgui.load(example_paths()[name])


@pytest.mark.parametrize(
    ("measures", "method"), [("mttf_no_repair", "published"), (["mttf", "mttf_no_repair"], "exact")]
)
def test_the_pumping_station_is_harmed_by_repair(measures, method):
    warnings = relgui.solve(example("pumping-station"), measures, method=method).warnings
    assert any("lower with repair (91.59) than without (103.2)" in warning for warning in warnings)


def test_a_life_that_rises_with_a_failure_rate():
    """(1 + a/b)/(a + c) rises with a where c > b."""
    model = relgui.Model(parameters={"a": 1, "b": 0.1, "c": 1})
    for state, status in (("S0", "up"), ("S1", "degraded"), ("S2", "down")):
        model.add_state(state, status)
    for source, target, rate in (("S0", "S1", "a"), ("S1", "S2", "b"), ("S0", "S2", "c")):
        model.add_transition(source, target, rate)
    [warning] = relgui.solve(model, "mttf_no_repair", method="published").warnings
    assert warning.endswith("rises with the failure rate a.")
    swept = relgui.sweep(model, "mttf_no_repair", vary={"a": [1, 2, 3]}, method="published")
    assert "between 1 and 3" in swept.warnings[-1]


def test_lost_probability():
    result = relgui.solve(example("pumping-station"), "total_probability", [0, 50], method="published")
    assert any("cannot be true: Total probability" in warning for warning in result.warnings)


def test_a_sound_system_is_not_flagged():
    model = parallel(2, 0.01, 1)
    assert not relgui.solve(model, ["mttf", "mttf_no_repair"]).warnings
    assert not relgui.solve(model, "mttf_no_repair", method="published").warnings


def test_only_the_worst_of_like_warnings_is_kept():
    model = example("switched-subsystems")
    results = [relgui.solve(model, "availability", [time], method="published") for time in (1.5, 1)]
    warnings = [warning for result in results for warning in result.warnings]
    highest = max(results, key=lambda result: result["availability"][0])
    assert len(set(warnings)) == 2
    assert worst_of_each(["Another.", *warnings]) == ["Another.", *highest.warnings]
