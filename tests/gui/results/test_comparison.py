import numpy as np
import pytest

import relgui
from tests.models import unit


def set_mu(document, value):
    with document.edit("Change μ") as model:
        model.parameters["mu"] = value


def lines(area, name):
    entry = area.headline.entries[name]
    return [label.text() for label in (entry.number, entry.change, entry.other) if label.isVisible()]


def test_pinned_results_stay_beside_those_of_the_edited_model(opened, settle):
    area = opened(unit(1, 9))
    area.comparison.action.trigger()
    set_mu(area.document, 19)
    settle()
    after, before = area.current_plot_data().plot.series
    assert after.y == pytest.approx(0.95 + 0.05 * np.exp(-20 * after.x))
    assert before.y == pytest.approx(0.9 + 0.1 * np.exp(-10 * after.x))
    assert lines(area, "steady_availability") == ["0.95000", "0.90000"]
    assert lines(area, "steady_unavailability") == ["438 h a year", "−50%", "876 h a year"]
    area.comparison.action.trigger()
    settle()
    assert len(area.current_plot_data().plot.series) == 1
    assert lines(area, "steady_availability") == ["0.95000"]


def test_results_pinned_before_they_arrive_are_those_of_that_moment(opened, settle):
    area = opened(unit(1, 9))
    set_mu(area.document, 3)
    area.comparison.pin()
    set_mu(area.document, 19)
    settle()
    assert lines(area, "steady_availability") == ["0.95000", "0.75000"]


def test_opening_another_model_unpins(opened):
    opened(unit()).comparison.pin()
    area = opened(unit(1, 3))
    assert area.comparison.reference is None
    assert len(area.current_plot_data().plot.series) == 1


def test_nothing_can_be_pinned_of_an_empty_model(opened):
    assert not opened(relgui.Model()).comparison.action.isEnabled()
