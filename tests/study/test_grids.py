import pytest

from relgui.base.errors import ModelError
from relgui.model.expressions.scope import Scope
from relgui.study.grids import parse_times


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("0,1,5", [0, 1, 5]),
        ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("0:1:0.4", [0, 0.4, 0.8]),
        ("0:2 days:1 day, 100", [0, 24, 48, 100]),
        ("0,5; 1,5", [0.5, 1.5]),
    ],
)
def test_lists_and_ranges(text, times):
    assert list(parse_times(text, Scope({}))) == times


@pytest.mark.parametrize("text", ["", "0:10", "0:10:0", "5:0:1", "-1", "0:1e9:1", "soon", [float("nan")]])
def test_bad_lists_are_refused(text):
    with pytest.raises(ModelError):
        parse_times(text, Scope({}))
