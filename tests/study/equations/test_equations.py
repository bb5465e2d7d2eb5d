import shutil
import subprocess
from itertools import pairwise

import pytest

import relgui
from relgui.model.elements import Inspection, Move
from relgui.study.equations import writing
from relgui.study.equations.api import PARTS
from relgui.study.equations.formulas import closed_form
from relgui.study.equations.notation import expression
from relgui.study.measures.catalog import MEASURES
from tests.models import diagram, example, parallel


def lines(model, parts, **options):
    return relgui.equations(model, parts, **options).text.splitlines()


def pair():
    model = parallel(2, "lambda", "1/MTTR")
    model.parameters |= {"lambda": 0.1, "MTTR": 2}
    return model


def test_state_equations_with_their_start_and_definitions():
    found = lines(pair(), "states")
    assert "dP₁(t)/dt = −(lam + μ)·P₁(t) + 2·lam·P₀(t) + μ·P₂(t)" in found
    assert {"P₀(0) = 1", "μ = 1/MTTR", "lam = λ"} <= set(found)


def test_transforms_take_in_the_initial_conditions():
    found = lines(pair(), "laplace")
    assert "(s + 2·lam)·P̄₀(s) = 1 + μ·P̄₁(s)" in found
    assert "A\N{COMBINING MACRON}(s) = P̄₀(s) + P̄₁(s)" in found


def test_a_parameter_called_s_keeps_its_letter():
    assert "(z + s)·P̄₀(z) = 1" in lines(diagram([("S0", "S1", "s")], down=["S1"], s=1), "laplace")


def test_the_published_equations_show_the_shortcuts_and_say_whose_they_are():
    result = relgui.equations(pair(), PARTS, method="published")
    found = result.text.splitlines()
    assert {"dP₁(t)/dt = −(lam + μ)·P₁(t) + c₁·P₀(t)", "c₁ = 2·lam", "c₂ = lam·c₁"} <= set(found)
    assert all(section.title.endswith("(published method)") for section in result.sections)


def test_an_inspection_is_a_jump_and_has_no_transform():
    model = diagram([("S0", "S1", 0.1)], down=["S1"])
    model.inspections = (Inspection(10, moves=(Move("S1", "S0", 0.9),)),)
    found = lines(model, PARTS)
    assert "P₀(t⁺) = P₀(t⁻) + 0.9·P₁(t⁻)" in found
    assert sum("constant rates" in line for line in found) == 3


def test_long_formulas_name_their_parts_and_stay_right():

    model = example("pumping-station")
    text, parts = closed_form(model, MEASURES["mttf"], "exact", 20, "D")
    assert parts
    model.parameters |= parts
    assert model.scope().number(text) == pytest.approx(91.59035632122252, rel=1e-13)


def test_one_refused_formula_leaves_the_others():
    safe = diagram([("Up", "Safe", 1), ("Up", "Down", 3)], down=["Down"])
    assert {"A(∞) = 1/4"} <= set(lines(safe, "formulas"))
    assert any("infinite" in line for line in lines(safe, "formulas"))


@pytest.mark.parametrize("text", ["(a + b + c + d)/(e*(f - g)) - 1/(h + i + j)^2", "-a*b/(c + d) - (e - f)"])
def test_a_formula_keeps_its_value_however_it_is_broken(text):
    scope = relgui.Model(parameters={name: 2 + i**2 for i, name in enumerate("abcdefghij")}).scope()
    for limit in (4, 9, 100):
        pieces = writing.wrapped(expression(text), lambda piece: len(writing.plain((piece,))), limit)
        assert scope.number("".join(map(writing.plain, pieces))) == pytest.approx(scope.number(text))


def awkward():
    names = ["$x_{", "50%", "<b>\\", "a&b#~^", "Störung μ"]
    arrows = [(a, b, "sqrt(lambda_DU)^2*1e-7^0.5 + rate_of_x") for a, b in pairwise(names)]
    return diagram(
        [*arrows, (names[-1], names[0], "Omega", "repair")], names[-1:], lambda_DU=1, rate_of_x=2, Omega=3
    )


def test_a_users_text_stays_text_in_latex():
    assert r"P_{\text{\$x\_\{}}" in relgui.equations(awkward()).latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    parts = [relgui.equations(model, PARTS).latex for model in (awkward(), example("solar-irrigation"))]
    body = "".join([*parts, relgui.equations(pair(), PARTS, method="published").latex])
    (tmp_path / "all.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}",
        encoding="utf-8",
    )
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "all.tex"], cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL
    )
    assert run.returncode == 0, run.stdout[-800:]
