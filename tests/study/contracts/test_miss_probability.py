"""The chance of missing an availability target, against Takács's series for a single unit."""

import numpy as np
import pytest
from scipy import stats

import relgui
from relgui.assembly.assemble import assemble
from relgui.solvers.downtime import counting, transform
from tests.models import example, unit
from tests.study.blocks.bridges import bridge_plant


def takacs(failure, repair, period, target):
    """A unit misses the target if its uptime holds more failures than the allowed downtime holds repairs."""
    failures, repairs = failure * period * target, repair * period * (1 - target)
    counts = np.arange(int(10 * failures) + 200)
    return stats.poisson.pmf(counts, repairs) @ stats.poisson.sf(counts, failures)


def missed(model, target, times):
    model.availability_target = target
    return relgui.solve(model, "miss_probability", times)


@pytest.mark.parametrize(
    ("failure", "repair", "target"),
    [(1e-3, 0.1, 0.95), (1e-3, 0.1, 0.99), (1e-3, 0.1, 0.999), (1e-3, 3600, 1 - 3e-7), (1e-9, 60, 1 - 1e-5)],
)
def test_a_unit_is_exact_even_if_it_is_stiff(failure, repair, target):
    result = missed(unit(failure, repair), target, [720, 8760])
    expected = [takacs(failure, repair, period, target) for period in (720, 8760)]
    assert result["miss_probability"] == pytest.approx(expected, rel=1e-8)
    assert not result.estimates


def test_the_two_methods_agree_on_a_larger_chain():
    model = example("pumping-station")
    question = assemble(model, model.scope()), np.array([3.0, 200]), np.array([0, 0.001, 0.01, 0.05])
    assert transform.exceedance(*question) == pytest.approx(counting.exceedance(*question), rel=1e-8)


def test_a_time_law_gives_a_labelled_estimate():
    pump = relgui.Subsystem("Pump", failure=1e-3, repair_time="deterministic(10)")
    result = missed(relgui.Model(system=relgui.System((pump,))), "99%", [2500])
    exact = stats.poisson.sf(2, 1e-3 * (2500 - 25))  # Three repairs exceed the 25 hours.
    assert result["miss_probability"][0] == pytest.approx(exact, rel=2 * result.estimates["miss_probability"])


def test_a_large_plant_gives_a_labelled_estimate():
    assert missed(bridge_plant(25), 0.99, [100]).estimates["miss_probability"] < 0.2


@pytest.mark.parametrize(("target", "mend"), [(None, "Give it one"), (99.5, "Write 99.5%")])
def test_the_target_must_be_a_share(target, mend):
    with pytest.raises(relgui.ModelError, match=mend):
        missed(unit(), target, [1])
