"""The printed equations and the one-line transforms, with numbers put in, against the numerical solvers."""

import math
from functools import cache

import numpy as np
import pytest
from scipy import integrate, stats

import relgui
from relgui.cli.main import main
from relgui.study.equations.notation import (
    Brackets,
    Fraction,
    Letter,
    Scripted,
    Sign,
    Times,
    Word,
    expression,
)
from relgui.study.equations.writing import plain
from tests.models import diagram, example

PUBLISHED = [
    "condenser-water",
    "manufacturing-cell",
    "pumping-station",
    "solar-irrigation",
    "switched-subsystems",
]
BAR = "\N{COMBINING MACRON}"


class Page:
    """Reads the equations as a person with a calculator would. `laws` gives S̄ by its subscript."""

    def __init__(self, model, written, s, titles, laws=None):
        scope = model.scope()
        self.known = {plain(expression(name)): scope.number(name) for name in model.parameters} | {"s": s}
        self.known["e"], self.laws = math.e, laws
        sections = [section for section in written.sections if section.title.startswith(titles)]
        self.right_sides = {plain(e.left): e.right for section in sections for e in section.equations}

    def __getitem__(self, name):
        if name not in self.known:
            self.known[name] = self.value(self.right_sides[name])
        return self.known[name]

    def value(self, math):
        pieces, terms = list(math), [1.0]
        while pieces:
            piece = pieces.pop(0)
            if piece in (Sign("+"), Sign("−"), Word("−")):
                terms = [*terms[: len(terms) * (piece != Word("−"))], 1.0 if piece == Sign("+") else -1.0]
            elif isinstance(piece, Letter | Scripted) and pieces and isinstance(pieces[0], Brackets):
                terms[-1] *= self.applied(piece, pieces.pop(0))
            elif not isinstance(piece, Times | Sign):
                terms[-1] *= self.factor(piece)
        return sum(terms)

    def applied(self, function, argument):
        if isinstance(function, Scripted) and function.base == (Letter("S" + BAR),):
            return self.laws[plain(function.below)](self.value(argument.inside))
        return self[plain((function, argument))]

    def factor(self, piece):
        match piece:
            case Brackets(inside):
                return self.value(inside)
            case Fraction(above, below):
                return self.value(above) / self.value(below)
            case Scripted(base, below, above) if above:
                return self.value((Scripted(base, below),) if below else base) ** self.value(above)
            case Word(text) if text[0].isdigit():
                return float(text)
        return self[plain((piece,))]


SOLVED = ("Named", "Elimination", "Solved", "Transforms of the up")
UP, DOWN = f"P{BAR}ᵤₚ(s)", f"P{BAR}_down(s)"


def transformed(model, measure, s, method="exact", edges=(0, 0.25, 0.5, 1, 2, 4, 8, 16, 32)):
    """∫ exp(−st)·curve(t) dt by Gauss's rule on panels, whose `edges` are in units of 1/s."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    low, half = np.array(edges[:-1])[:, None] / s, np.diff(edges)[:, None] / s / 2
    times = (low + half * (1 + nodes)).ravel()
    curve = relgui.solve(model, measure, times, method=method)[measure]
    return float(((half * weights).ravel() * np.exp(-s * times)) @ curve)


def at(model, text, s):
    return relgui.Model(parameters=model.parameters | {"s": s}).scope().number(text)


@cache
def derivation(name, method):
    return relgui.equations(example(name), method=method, general_repair=True)


@pytest.mark.parametrize("method", ["exact", "published"])
@pytest.mark.parametrize("name", PUBLISHED)
def test_the_published_systems_general_and_particular_solutions_and_inversion(name, method):
    model, written, s = example(name), derivation(name, method), 0.7
    laws = {"φ": lambda z: 1 / (z + 1), "h": lambda z: math.e / (z + math.e)}
    expected = transformed(model, "availability", s, method)
    assert Page(model, written, s, SOLVED, laws)[UP] == pytest.approx(expected, rel=1e-10)
    assert Page(model, written, s, (*SOLVED, "Particular"))[UP] == pytest.approx(expected, rel=1e-10)
    text = relgui.formula(model, "availability", method=method, laplace=True)
    assert at(model, text, s) == pytest.approx(expected, rel=1e-10)
    page = Page(model, written, s, ("Inversion",))
    page.known["t"] = 3
    if "cos" not in written.text:
        solved = relgui.solve(model, "availability", [3], method=method)["availability"][0]
        assert page["Pᵤₚ(t)"] == pytest.approx(solved, rel=1e-5)
    numbers = [equation.number for section in written.sections for equation in section.equations]
    assert numbers == list(range(1, len(numbers) + 1))


def test_the_general_solution_holds_for_a_law_that_it_never_saw():
    model, s = example("switched-subsystems"), 0.7
    for arrow in model.transitions:
        if arrow.kind == "repair":
            model.update_transition(
                arrow.key, rate=None, time="weibull(2, 1)" if arrow.rate == "phi" else "gamma(3, 0.2)"
            )
    weibull = cache(
        lambda z: integrate.quad(lambda x: math.exp(-z * x) * stats.weibull_min.pdf(x, 2), 0, 9)[0]
    )
    laws = {"φ": weibull, "h": lambda z: (1 + 0.2 * z) ** -3}
    page = Page(model, derivation("switched-subsystems", "exact"), s, SOLVED, laws)
    assert page[UP] == pytest.approx(transformed(model, "availability", s), rel=1e-6)
    assert page[UP] + page[DOWN] == pytest.approx(1 / s, rel=1e-12)


def test_the_published_boundary_conditions_are_the_papers():
    lines = [
        line.partition("    (")[0]
        for line in derivation("switched-subsystems", "published").text.splitlines()
    ]
    assert {"P₁(0, t) = n·μ₁·P₀(t)", "P₂(0, t) = (n − 1)·μ₁·P₁(0, t)", "c₂ = (n − 1)·μ₁·c₁"} <= set(lines)
    assert f"P{BAR}₂(s) = c₂·W₂(s)/D(s)" in lines


def chain_of(law, clock="", rates=("2*lam", "lam", "lam/3")):
    arrows = [(f"S{i}", f"S{i + 1}", rate) for i, rate in enumerate(rates)]
    model = diagram(arrows, down=[f"S{len(rates)}"], lam=0.4, d=1.0)
    for i in range(len(rates)):
        model.add_transition(f"S{i + 1}", f"S{i}", kind="repair", time=law, clock=clock, cost=2)
    return model


WHOLE_TIMES = tuple(range(25))  # A fixed time of 1 puts kinks here.


@pytest.mark.parametrize(
    "law",
    [
        "deterministic(d)", "erlang(3, d)", "gamma(2.5, d/2)", "uniform(d, 2*d)", "exponential(d)",
        "first_of(exponential(d), exponential(2), gumbel(1.5))", "last_of(exponential(d), exponential(2))",
    ],
)  # fmt: skip
@pytest.mark.parametrize("clock", ["", "crew"])
def test_transforms_of_time_laws(law, clock):
    model = chain_of(law, clock)
    text = relgui.formula(model, "availability", laplace=True)
    assert at(model, text, 1) == pytest.approx(
        transformed(model, "availability", 1, edges=WHOLE_TIMES), rel=2e-6
    )


@pytest.mark.parametrize(
    "measure", ["unavailability", "reliability", "reliability_no_repair", "expected_failures", "profit"]
)
def test_each_kind_of_curve_with_equal_rates_along_a_clock_and_two_starts(measure):
    model = chain_of("erlang(2, d)", "crew", ("lam", "lam", "lam", "lam"))
    model.profit = relgui.Profit(5, 1)
    model.update_state("S1", initial=0.25)
    model.update_state("S2", initial=0.75)
    text = relgui.formula(model, measure, laplace=True)
    assert at(model, text, 0.5) == pytest.approx(transformed(model, measure, 0.5), rel=1e-5)


def test_times_that_compete_and_outcomes():
    model = diagram([("S1", "S0", 2, "repair"), ("S2", "S0", 0.5, "repair")], down=["S2"])
    model.update_state("S0", initial=1)
    model.add_transition("S0", "S2", time="erlang(2, 3)")
    model.add_transition("S0", "S1", time="gamma(2.5, 1)", clock="c", probability=0.9)
    model.add_transition("S0", "S2", time="gamma(2.5, 1)", clock="c", probability=0.1)
    text = relgui.formula(model, "availability", laplace=True)
    assert at(model, text, 0.5) == pytest.approx(transformed(model, "availability", 0.5), rel=1e-6)


def test_two_repairs_out_of_one_state_compete():
    model = diagram(
        [
            ("S0", "S1", 1),
            ("S1", "S0", "a", "repair"),
            ("S1", "S2", "b", "repair"),
            ("S2", "S0", "a", "repair"),
        ],
        down=["S1"],
        a=2,
        b=3,
    )
    page = Page(model, relgui.equations(model, general_repair=True), 0.7, (*SOLVED, "Particular"))
    assert page[UP] == pytest.approx(transformed(model, "availability", 0.7), rel=1e-9)


def test_erlang_times_are_inverted():
    model = chain_of("erlang(2, d)", "crew")
    inversion = relgui.equations(model, general_repair=True).sections[-1]
    text = plain(inversion.equations[0].right).replace("e^", "exp")
    solved = relgui.solve(model, "availability", [2.5])["availability"][0]
    assert model.scope().varying(text, "t", 2.5) == pytest.approx(solved, abs=2e-6)


def test_what_has_no_transform_is_refused_with_the_reason():
    with pytest.raises(relgui.SolveError, match=r"weibull.*no Laplace transform in closed form"):
        relgui.formula(chain_of("weibull(2, d)"), "availability", laplace=True)
    with pytest.raises(relgui.ModelError, match="Choose from availability"):
        relgui.formula(example("two-pumps"), "mttf", laplace=True)
    assert "not rational" in relgui.equations(chain_of("weibull(2, d)"), "laplace").sections[-1].note


def test_the_model_is_left_as_it_is():
    model = example("two-pumps")
    before = model.snapshot()
    relgui.equations(model, general_repair=True)
    relgui.formula(model, "reliability_no_repair", laplace=True)
    assert model.snapshot() == before


def test_a_parameter_called_s_keeps_its_letter():
    text = relgui.formula(diagram([("S0", "S1", "s")], down=["S1"], s=1), "availability", laplace=True)
    assert text == "1/(s + z)"
    assert "variable is z" in text.warnings[-1]


def test_the_command_line(capsys):
    assert main(["formula", "two-pumps", "-m", "reliability_no_repair", "--laplace"]) == 0
    assert at(example("two-pumps"), capsys.readouterr().out, 0.002) == pytest.approx(2 / 0.003 - 1 / 0.004)


@pytest.mark.parametrize("seed", range(12))
def test_random_diagrams(seed):
    """Repairs may leave the start, compete or go anywhere, and a state may be never reached or left."""
    random, method = np.random.default_rng(seed), ("exact", "published")[seed % 2]
    model = relgui.Model(parameters={"a": 0.3, "b": 1.1, "c": 2})
    for state in range(6):
        model.add_state(f"S{state}", "down" if state in (2, 5) else "up")
    for source, target in random.integers(6, size=(13, 2)).tolist():
        is_repair = source >= target if method == "published" else random.random() < 0.5
        rate = str(random.choice(["a", "b", "2*c", "a + b"]))
        model.add_transition(f"S{source}", f"S{target}", rate, "repair" if is_repair else "failure")
    if method == "exact" and seed % 4:
        model.update_state("S1", initial=0.4)
        model.update_state("S3", initial=0.6)
    written = relgui.equations(model, method=method, general_repair=True)
    page = Page(model, written, 3, (*SOLVED, "Particular"))
    assert page[UP] == pytest.approx(transformed(model, "availability", 3, method), rel=1e-7)
    for measure in ("availability", "reliability_no_repair"):
        text = relgui.formula(model, measure, method=method, laplace=True)
        assert at(model, text, 3) == pytest.approx(transformed(model, measure, 3, method), rel=1e-7)
