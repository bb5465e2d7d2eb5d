import pytest

import relgui
from relgui import ModelError
from tests.formats.helpers import quietly
from tests.models import diagram, unit


def test_parameters_are_constants_each_after_those_that_it_uses(tmp_path):
    model = diagram(
        [("Up", "Down", "2λ"), ("Down", "Up", "rate")], ["Down"], rate="1/MTTR", MTTR=10, λ="sin(1)"
    )
    _, warned = quietly(relgui.export_model, model, tmp_path / "a.prism")
    lines = (tmp_path / "a.prism").read_text("ascii").splitlines()
    assert [line for line in lines if line.startswith(("const", "label", "  ["))] == [
        "const double MTTR = 10.0;",
        "const double rate_ = 1.0/MTTR;",
        "const double lambda = 0.8414709848078965;",
        "  [] s=0 -> (2.0*lambda) : (s'=1);",
        "  [] s=1 -> rate_ : (s'=0);",
        'label "up" = s=0;',
        'label "down" = s=1;',
    ]
    assert "PRISM has no sin" in warned


def test_several_initial_states_are_refused(tmp_path):
    model = unit()
    for state in model.states:
        model.update_state(state.id, initial=0.5)
    with pytest.raises(ModelError, match="several initial states"):
        relgui.export_model(model, tmp_path / "a.prism")
