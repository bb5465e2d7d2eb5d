import itertools
import math

import numpy as np
import pytest

import relgui
from relgui.study.fitting.trend import trend_score

INF = math.inf


def fitted(*rows, **choices):
    return relgui.fit([("unit", "start", "end"), *rows], "exponential", **{"start": 0, "end": 100} | choices)


def times(result, sample):
    lives = result[sample].lives
    return [
        (a, b) for a, b, n in zip(lives.lower, lives.upper, lives.count, strict=True) for _ in range(int(n))
    ]


@pytest.mark.parametrize(
    ("rows", "lives", "repairs", "note"),
    [
        ([(10, 14), (12, 20), (13, 15)], [(10, 10), (80, INF)], [(10, 10)], "2 outages overlapped"),
        ([(10, 14), (90, None)], [(10, 10), (76, 76)], [(4, 4), (10, INF)], "1 outage still open"),
        ([(10, 14), (90, 130)], [(10, 10), (76, 76)], [(4, 4), (10, INF)], "1 outage still open"),
        ([(10, 14), (50, 50)], [(10, 10), (36, 36), (50, INF)], [(0, 4), (4, 4)], "1 outage of no length"),
        ([(10, None), (50, 52)], [(10, 10), (48, INF)], [(0, 40), (2, 2)], "1 outage without an end"),
        ([(10, 14), (110, 120)], [(10, 10), (86, INF)], [(4, 4)], "1 outage outside the window"),
    ],
)
def test_each_awkward_outage_is_treated_and_told(rows, lives, repairs, note):
    result = fitted(*[("A", *row) for row in reversed(rows)])
    assert (times(result, "life"), times(result, "repair")) == (lives, repairs)
    assert note in " ".join(result.notes)


def test_an_outage_under_way_at_the_start_is_no_failure():
    result = fitted(("A", 10, 30), ("A", 50, 55), start=20)
    assert (times(result, "life"), times(result, "repair")) == ([(20, 20), (45, INF)], [(5, 5)])


def test_units_that_never_failed_add_their_time():
    result = fitted(("A", 10, 14), ("B", 12, 18), ("A", 60, 70), units=5)
    assert (result.outages["never_failed"], result.outages["down_time"]) == (3, 20)
    assert result.fits["exponential"].mean == pytest.approx((500 - 20) / 3)
    with pytest.raises(relgui.ModelError, match="names 2 units"):
        fitted(("A", 10, 14), ("B", 12, 18), units=1)


def test_a_window_that_is_not_given_is_doubted():
    result = fitted(("A", 1010, 1014), ("A", 1060, 1070), start=None, end=None)
    assert times(result, "life") == [(46, 46)]
    assert "taken from the log" in result.warnings[0]
    assert "first failure opens the window" in " ".join(result.notes)


def test_failures_that_come_ever_sooner_are_a_trend():
    def warnings(gaps):
        starts = np.cumsum(np.array(gaps) + 1)
        return " ".join(fitted(*[("A", start, start + 1) for start in starts], end=starts[-1] + 2).warnings)

    assert "ever sooner" in warnings([90, 70, 80, 50, 60, 40, 20, 30, 10, 5])
    assert "ever later" in warnings([5, 10, 30, 20, 40, 60, 50, 80, 70, 90])
    assert warnings([50, 10, 90, 20, 70, 5, 80, 40, 30, 60]) == ""


def test_the_trend_score_is_standard_over_all_orders():
    unit = np.array([0, 0, 0, 0, 1, 1, 1])
    orders = itertools.product(itertools.permutations([1.0, 2, 2, 9]), itertools.permutations([3.0, 5, 40]))
    scores = [trend_score(unit, np.array(first + second)) for first, second in orders]
    assert (np.mean(scores), np.var(scores)) == pytest.approx((0, 1))


@pytest.mark.parametrize(("opened", "is_doubted"), [(95, False), (60, True)])
def test_an_order_that_was_never_closed_is_doubted(opened, is_doubted):
    result = fitted(*[("A", start, start + 2) for start in range(5, 55, 10)], ("B", opened, None))
    assert any("20 times as long" in warning for warning in result.warnings) == is_doubted
