"""An optimum at the end of its range, and best values in the user's units."""

import pytest

import relgui
from relgui.model.expressions.scope import Scope
from relgui.study.optimization.spelling import as_typed
from tests.models import unit


@pytest.mark.parametrize(
    ("vary", "constraint", "edges"),
    [
        ({"mu": "1:5"}, (), {"mu": True}),
        ({"lam": "0.1:0.5:0.1"}, (), {"lam": False}),
        ({"mu": "1:5"}, "mu <= 5", {}),
        ({"mu": "1:5"}, "mu <= 3", {}),
        ({"lam": "0:1"}, (), {}),
    ],
)
def test_only_an_end_with_better_values_beyond_it_is_an_edge(vary, constraint, edges):
    optimum = relgui.optimize(unit(), vary, maximize="steady_availability", subject_to=constraint)
    assert {edge.name: edge.upper for edge in optimum.edges} == edges
    assert any("edge" in warning for warning in optimum.warnings) == bool(edges)


@pytest.mark.parametrize(
    ("old", "value", "new"),
    [("1 year", 26_280, "3 year"), ("1/(500 h)", 0.004, "1/(250 h)"), ("500 FIT", 1e-7, "100 FIT"),
     ("3 per 1e6 h", 6e-6, "6 per 1e6 h"), (0.5, 2.0, 2), ("0 h", 3, "3 h")],
)  # fmt: skip
def test_a_new_value_keeps_the_old_one_s_unit(old, value, new):
    assert as_typed(Scope({"x": old}), "x", value) == new
