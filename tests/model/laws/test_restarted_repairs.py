import pytest

import relgui


def site(last="On mains", outage="uniform(0, 4)"):
    """The mains fails once in 1,000 hours, and a battery bridges the first hour."""
    model = relgui.Model()
    for state, status in (("On mains", "up"), ("On battery", "degraded"), ("Dark", "down")):
        model.add_state(state, status)
    model.add_transition("On mains", "On battery", 0.001)
    model.add_transition("On battery", "Dark", time="deterministic(1)")
    model.add_transition("On battery", "On mains", kind="repair", time=outage)
    model.add_transition("Dark", last, kind="repair", time=outage)
    return model


@pytest.mark.parametrize(("title", "dark"), [("Let it carry on", 1.5), ("It starts again there", 2)])
def test_an_outage_that_starts_again_when_the_battery_is_empty_is_asked_about(title, dark):
    model = site()
    [problem] = relgui.check(model)
    assert "the time spent in On battery does not count" in problem.message
    next(mend for mend in problem.mends if mend.title == title).apply(model)
    assert relgui.check(model) == []
    assert relgui.solve(model, "mdt")["mdt"] == pytest.approx(dark, rel=1e-3)


@pytest.mark.parametrize("model", [site(last="On battery"), site(outage="exponential(0.5)")])
def test_another_repair_or_one_without_memory_is_not(model):
    assert relgui.check(model) == []
