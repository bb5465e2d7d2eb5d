import numpy as np
import pytest

import relgui
from relgui.model.elements import Inspection, Move, Phase, Profit, View
from relgui.model.expressions.dimensions import AMOUNT_PER_TIME, DURATION, RATE
from relgui.model.units.conversion import convert_time_unit, has_plain_numbers
from relgui.model.units.inference import parameter_powers
from relgui.model.units.read_outs import explained

PARAMETERS = {"λ": 0.001, "MTTR": 8, "c": 0.9, "μ": "1/MTTR", "R": "4 h", "m": 2}


def pump(failure="λ", repair="μ", **details):
    model = relgui.Model(parameters=dict(PARAMETERS), profit=Profit(100, "$48 per day"), **details)
    model.add_state("Up", reward="$2")
    model.add_state("Down", "down")
    model.add_transition("Up", "Down", failure, cost="50*R")
    model.add_transition(
        "Down",
        "Up",
        kind="repair",
        **{"time" if repair.startswith(("weibull", "lognormal")) else "rate": repair},
    )
    return model


@pytest.mark.parametrize(
    "model",
    [
        pump("c*λ + (1-c)*λ/2", scenarios={"other": {"MTTR": 20, "R": 2}}),
        pump("0.001 + 2/yr", "R", scenarios={"other": {"R": 2}}),
        pump("0.002*c", "1/8 + λ"),
        pump("λ*(t/500)^m", "gumbel_hougaard(1, λ, c)"),
        pump("λ*λ*R", "weibull(m, MTTR)"),
        pump(repair="lognormal(2, 0.5)"),
        pump(repair="lognormal(m, 0.5)"),
        pump(repair="lognormal(ln(MTTR), 0.5)"),
        pump(repair="0", inspections=(Inspection(8, moves=(Move("Down", "Up"),)),)),
        pump(phases=(Phase("day", 16, {"λ": "2λ"}), Phase("night", "MTTR", {"μ": 0.01}))),
    ],
)
def test_converting_the_time_unit_changes_no_result(model):
    converted = model.copy()
    convert_time_unit(converted, "d")
    for scenario in (None, *model.scenarios):
        results = [
            relgui.solve(each, ["unavailability", "profit"], "50 h", scenario=scenario)
            for each in (model, converted)
        ]
        for measure in ("unavailability", "profit"):
            np.testing.assert_allclose(results[1][measure], results[0][measure], rtol=1e-7)


def test_a_mean_time_with_a_plain_term_stays_one():
    model = pump(repair="R")
    model.parameters["R"] = "4 h + 2"
    convert_time_unit(model, "d")
    assert model.scope().rate("R") == pytest.approx(4)


def test_converted_numbers_stay_legible():
    model = pump("2λ", "0.5", mission_time=8, views=(View(times="0:8760:876", vary={"λ": "0.001,0.002"}),))
    convert_time_unit(model, "yr")
    assert (model.parameters["λ"], model.mission_time) == (8.76, "8 h")
    assert [arrow.rate for arrow in model.transitions] == ["2λ", 4380]
    assert model.views == (View(times="0:1:0.1", vary={"λ": "8.76,17.52"}),)


def test_values_with_units_need_no_question():
    model = relgui.Model(parameters={"λ": "2/yr", "c": 0.9}, mission_time="10 yr")
    assert (has_plain_numbers(model, "d"), has_plain_numbers(pump(), "d")) == (False, True)


def test_a_plain_parameter_has_the_unit_of_its_use():
    model = pump("2(1-c)λ")
    assert parameter_powers(model, model.scope()) == {"λ": -1, "μ": -1, "MTTR": 1, "c": 0, "R": 1}
    with pytest.raises(relgui.ModelError, match=r"where a rate for λ belongs. Write 1/\(500 h\)"):
        relgui.sweep(model, ["mttf"], vary={"λ": "500 h, 1000 h"})


@pytest.mark.parametrize(
    ("text", "sort", "words"),
    [
        ("4 hours", RATE, "mean time 4 h, rate 0.25/h"),
        ("2/yr", RATE, "rate 0.0002283/h, mean time 4380 h (182 d)"),
        ("2ν", RATE, "Enter, then give the value of ν"),
        ("λ*t", RATE, "Changes with time"),
        ("erlang(2, 30 min)", RATE, "Erlang, mean time 0.5 h (30 min)"),
        ("87600", DURATION, "= 87600 h (10 yr)"),
        ("1,200 per day", AMOUNT_PER_TIME, "50 per hour"),
    ],
)
def test_a_typed_value_is_read_out(text, sort, words):
    assert explained(text, sort, pump().scope()) == words


def test_a_typed_law_says_which_argument_does_not_fit():
    assert explained("weibull(k, eta)", RATE, pump().scope()) == "Time law: Weibull"
    with pytest.raises(relgui.ModelError, match="'2/year' is a rate, where a duration belongs"):
        explained("weibull(k, 2/year)", RATE, pump().scope())


@pytest.mark.parametrize(
    ("repair", "name", "values", "converted"),
    [
        ("0.1", "rate_Down_to_Up", "0.05,0.2", "1.2,4.8"),
        ("0.1", "Down->Up", "0.1:0.3:0.1", "2.4:7.2:2.4"),
        ("8 h", "Down->Up", "12,48", "0.5,2"),
        ("μ", "Down->Up", "1,2", "1,2"),
    ],
)
def test_the_values_of_a_varied_arrow_are_converted_with_it(repair, name, values, converted):
    model = pump(repair=repair, views=(View(kind="sweep", vary={name: values}),))
    convert_time_unit(model, "days")
    assert model.views[0].vary == {name: converted}
