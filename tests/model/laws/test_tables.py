"""Each entry of LAWS and COPULAS, through everything that uses it. A half-added entry fails here."""

import ast
import zipfile
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate

import relgui
from relgui import simulation
from relgui.assembly.laws.distributions import distribution_of
from relgui.base.errors import Place
from relgui.gui.document import Document
from relgui.gui.editors.laws.editor import TimingEditor
from relgui.model.expressions.scope import Scope
from relgui.model.laws.arguments import copula_of
from relgui.model.laws.catalog import parse_law
from relgui.model.laws.copulas import COPULAS
from relgui.model.laws.families import FAMILIES, LAWS
from relgui.model.laws.moments import HAS_SPREAD, law_with_mean, mean_text, relative_spread
from relgui.simulation import copulas, samplers
from tests.timed_models import unit

SCOPE = Scope({})
TEXTS = {name: law_with_mean(name, "2") for name in LAWS} | {
    name: f"last_of(exponential(0.5), weibull(2, 3), {name}({copula.usual}))"
    for name, copula in COPULAS.items()
}


@pytest.fixture(params=TEXTS)
def text(request):
    return TEXTS[request.param]


def moment(text, order):
    """By quadrature of the simulator's survival function."""
    sampler = samplers.sampler_of(parse_law(text), SCOPE, Place("transition", 0, "arrow"))
    with np.errstate(all="ignore"):
        return integrate.quad(
            lambda t: order * t ** (order - 1) * sampler.survival(np.array([t]))[0],
            0,
            256,
            points=range(1, 9),
        )[0]


def test_the_simulator_has_a_sampler_for_each_entry_and_no_other():
    assert (set(samplers.SAMPLERS), set(copulas.SAMPLERS)) == (set(FAMILIES), set(COPULAS))


def test_the_simulator_takes_only_the_syntax_of_laws():
    for path in Path(simulation.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and ".laws" in node.module:
                assert {alias.name for alias in node.names} <= {"Law", "parse_law"}, path


def test_the_tails_and_the_density_agree(text):
    distribution = distribution_of(parse_law(text), SCOPE)
    ages, step = np.array([0.3, 1.3, 2.1, 5]), 1e-5
    assert sum(distribution.tails(ages)) == pytest.approx(1, abs=1e-14)
    fall = (distribution.survival(ages - step) - distribution.survival(ages + step)) / (2 * step)
    assert distribution.density(ages) == pytest.approx(fall, abs=1e-8)


@pytest.mark.parametrize("name", FAMILIES)
def test_the_declared_moments(name):
    law, mean = parse_law(TEXTS[name]), moment(TEXTS[name], 1)
    assert (mean, SCOPE.number(mean_text(law, SCOPE))) == pytest.approx((2, 2), rel=1e-5)
    if name in HAS_SPREAD:
        variation = (moment(TEXTS[name], 2) / mean**2 - 1) ** 0.5
        assert relative_spread(law, SCOPE) == pytest.approx(variation, rel=1e-5)


@pytest.mark.parametrize("name", [name for name, kind in LAWS.items() if kind.hazard])
def test_the_printed_hazard_is_the_density_over_the_survival(name):
    law, ages = parse_law(TEXTS[name]), np.array([0.3, 2.1])
    formula = LAWS[name].hazard.format(**{argument: law.text(argument) for argument in law.arguments})
    distribution = distribution_of(law, SCOPE)
    expected = distribution.density(ages) / distribution.survival(ages)
    assert SCOPE.varying(formula, "age", ages) == pytest.approx(expected)


@pytest.mark.parametrize("name", COPULAS)
def test_kendalls_tau_is_that_of_the_simulators_pairs(name):
    u, v = copulas.copula_named(name, COPULAS[name].usual).draw(np.random.default_rng(1), 100_000)
    concordance = np.sign(np.diff(u) * np.diff(v)).mean()
    tau = copula_of(parse_law(TEXTS[name]).nested[2], SCOPE).kendall_tau()
    assert tau == pytest.approx(concordance, abs=0.015)


def test_it_is_saved_solved_and_simulated(text, tmp_path):
    relgui.save(unit(text, 1.0), tmp_path / "unit.relgui")
    model, mean = relgui.load(tmp_path / "unit.relgui"), moment(text, 1)
    assert model.transitions[0].time == text
    assert not relgui.check(model)
    assert relgui.solve(model, "mttf")["mttf"] == pytest.approx(mean, rel=1e-7)
    assert relgui.simulate(model, "mttf", runs=20_000)["mttf"] == pytest.approx(mean, rel=0.03)


def test_it_is_in_the_report(text, tmp_path):
    relgui.report(unit(text, 1.0), tmp_path / "report.docx")
    assert (
        parse_law(text).name in zipfile.ZipFile(tmp_path / "report.docx").read("word/document.xml").decode()
    )


def test_the_window_shows_it(text, qtbot, tmp_path, monkeypatch):
    monkeypatch.setenv("RELGUI_HOME", str(tmp_path))
    editor, law = TimingEditor(Document(unit(text, 1.0))), parse_law(text)
    qtbot.addWidget(editor)
    editor.set_transition(0)
    editor.show()
    assert editor.result.text().startswith(f"Mean {moment(text, 1):.5g} h")
    assert editor.density.isVisible()
    assert not editor.fault.isVisible()
    if law.name in FAMILIES:
        assert [name for name in editor.law.form.fields if name != "entry"] == list(law.arguments)
