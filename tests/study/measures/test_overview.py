import math

import pytest

from relgui.study.measures.overview import everything, headline
from tests.models import diagram, unit


def test_the_headline_under_a_scenario_and_tried_values():
    model = unit()
    model.scenarios["slow"] = {"mu": 2, "lam": 5}
    numbers = headline(model, "slow", {"lam": 6}).numbers
    assert (numbers["steady_availability"], numbers["mttf"], numbers["mdt"]) == pytest.approx(
        (0.25, 1 / 6, 0.5)
    )
    assert "pfd_avg" not in numbers


def test_refused_and_undefined_measures_get_reasons_and_the_rest_get_numbers():
    overview = everything(diagram([("A", "B", 1), ("B", "A", 3)]), None, {})
    assert "mission" in overview.reasons["pfd_avg"]
    assert "never down" in overview.reasons["mdt"]
    assert overview.numbers["mttf"] == math.inf
    assert overview.numbers["steady_state_probabilities"] == pytest.approx([0.75, 0.25])
