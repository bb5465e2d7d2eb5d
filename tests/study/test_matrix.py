import pytest

from relgui.base.errors import ModelError
from relgui.model.elements import Subsystem, System
from relgui.model.model import Model
from relgui.study.matrix import generator_matrix
from tests.models import diagram


def row(cell, index, size):
    return [cell(index, column) for column in range(size)]


def plant(subsystems):
    parts = tuple(Subsystem(f"Part {i}", 9, 1, "lambda", 2) for i in range(subsystems))
    return Model(parameters={"lambda": 0.5}, system=System(parts, fails_while_down=True))


def test_parallel_arrows_add_and_self_loops_do_not_count():
    model = diagram([("A", "B", "a"), ("A", "B", "a"), ("A", "C", "a-b"), ("A", "A", 7)], a=3, b=1)
    matrix = generator_matrix(model, None, {"b": 2})
    assert row(matrix.expression, 0, 3) == ["−(2·a + a − b)", "2·a", "a − b"]
    assert row(matrix.number, 0, 3) == ["−7", "6", "1"]
    assert row(matrix.number, 1, 3) == ["", "", ""]


def test_an_arrow_without_a_constant_rate_gives_no_number():
    model = diagram([("A", "B", 1), ("A", "C", None), ("B", "A", "2*t")])
    model.add_transition("C", "A", time="weibull(2, 10)")
    matrix = generator_matrix(model, None, {})
    assert [matrix.number(state, 0) for state in range(3)] == ["−(1 + ?)", "2t", "hazard of weibull(2, 10)"]


def test_systems_of_blocks_by_size():
    assert generator_matrix(plant(1), None, {}).expression(0, 1) == "9λ"
    assert generator_matrix(plant(4), None, {}).expression(0, 0) == "−18"
    with pytest.raises(ModelError, match="1,000,000"):
        generator_matrix(plant(6), None, {})
