import pytest

import relgui
from relgui.drawing.geometry import links
from relgui.model.expressions.typeset import Run, latex, runs
from relgui.model.parameters import rename_parameter
from relgui.model.symbols import set_symbol
from tests.models import example, unit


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
    assert links(model)[0].label == (Run("λ"), Run("p", "sub"))
    assert "λₚ" in relgui.equations(model).text
    assert "pump_rate" in relgui.formula(model, "mttf")


@pytest.mark.parametrize("symbol", ["μ", "2x", "t"])
def test_a_symbol_that_would_mislead_is_refused(symbol):
    with pytest.raises(relgui.ModelError):
        set_symbol(unit(), "lam", symbol)


def test_the_kept_file_has_its_symbol():
    assert links(example("every-key-symbols"))[0].label == (Run("λ"), Run("p", "sub"))
