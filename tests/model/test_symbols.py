import pytest

import relgui
from relgui.drawing.links import links_of
from relgui.model.expressions.typeset import Run, latex, runs
from relgui.model.parameters import rename_parameter
from relgui.model.symbols import set_symbol, subscripted_names, symbol_of
from tests.models import diagram, example, unit


@pytest.mark.parametrize(
    ("name", "stem", "subscript"),
    [("muh", "μ", "h"), ("mus1", "μ", "s1"), ("lambdaDU", "λ", "DU"), ("n_w", "n", "w")],
)
def test_names_are_typeset(name, stem, subscript):
    assert runs(name) == (Run(stem), Run(subscript, "sub"))
    assert "_{" in latex(name)


@pytest.mark.parametrize("name", ["pipe", "pin", "number", "multiplier"])
def test_words_stay_words(name):
    assert runs(name) == (Run(name),)


def test_names_that_are_run_together_stay_apart_from_those_with_a_subscript():
    assert relgui.Model(parameters={"muh": 1, "mu_h": 2}).scope().number("muh + 10*mu_h") == 21


def test_a_symbol_is_saved_follows_a_renaming_and_reaches_labels_and_equations(tmp_path):
    model = unit()
    set_symbol(model, "lam", "lambda_p")
    rename_parameter(model, "lam", "pump_rate")
    relgui.save(model, tmp_path / "m.relgui")
    model = relgui.load(tmp_path / "m.relgui")
    assert links_of(model)[0].label == (Run("λ"), Run("p", "sub"))
    assert "λₚ" in relgui.equations(model).text
    assert "pump_rate" in relgui.formula(model, "mttf")


@pytest.mark.parametrize("symbol", ["μ", "2x", "t"])
def test_a_symbol_that_would_mislead_is_refused(symbol):
    with pytest.raises(relgui.ModelError):
        set_symbol(unit(), "lam", symbol)


def test_the_kept_file_has_its_symbol():
    assert links_of(example("every-key-symbols"))[0].label == (Run("λ"), Run("p", "sub"))


@pytest.mark.parametrize("symbol", [r"\lambda_p", "μ", "t", "h"])
def test_a_bad_symbol_in_a_file_is_named_and_the_name_is_shown(symbol):
    model = unit()
    model.mission_time, model.parameter_symbols = "8 h", {"lam": symbol}
    [problem] = relgui.check(model)
    assert (problem.severity, symbol_of(model, "lam")) == ("warning", "lam")
    assert links_of(model)[0].label == (Run("lam"),)
    problem.mends[0].apply(model)
    assert relgui.check(model) == []


def test_a_name_of_two_words_gets_no_subscript():
    assert subscripted_names(relgui.Model(parameters={"no_start": 1, "n_w": 2, "v1": 3})) == {"n_w"}


def test_equations_write_a_duration_as_it_is_typed():
    model = diagram([("Up", "Down", "1/(500 h)"), ("Down", "Up", "3 days", "repair")], down=["Down"])
    assert "1/(500 h)" in relgui.equations(model).text
    assert "1/(s + 1/(3 days))" in relgui.equations(model, general_repair=True).text
