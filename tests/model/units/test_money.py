import pytest

import relgui
from tests.models import unit


@pytest.mark.parametrize(
    ("cost", "reward", "warning"),
    [
        ("5 hours", 0, "is a duration"),
        ("MTTR", 0, "50/hour*MTTR"),
        (0, "5 FIT", "is a failure rate"),
        ("5 EUR + 3 USD", 0, "both EUR and USD"),
        ("€5", "$3/h", "both $ and €"),
        ("50*MTTR", "5 per day", ""),
        ("50/hour*MTTR", "200*500 FIT", ""),
        ("€5", "3 EUR/h", ""),
        ("$5", "priceEUR", ""),
    ],
)
def test_money_in_an_odd_unit_gets_a_warning(cost, reward, warning):
    model = unit()
    model.parameters |= {"MTTR": "8 hours", "priceEUR": 3}
    model.update_transition(0, cost=cost)
    model.update_state("Up", reward=reward)
    found = [(problem.severity, warning in problem.message) for problem in relgui.check(model)]
    assert found == [("warning", True)] * bool(warning)
