"""Storm must get relgui's numbers from what relgui writes."""

import pytest

import relgui
from relgui.model.elements import Subsystem, System
from tests.formats.helpers import quietly
from tests.models import diagram, example

stormpy = pytest.importorskip("stormpy")

QUERIES = {
    "unavailability": 'P=? [F[20,20] "down"]',
    "unreliability": 'P=? [F<=20 "down"]',
    "mttf": 'T=? [F "down"]',
    "steady_availability": 'S=? ["up"]',
    "capacity": 'R{"capacity"}=? [S]',
}


def awkward():
    """Keywords for names, every function, a start in the second state, and a state with no way out."""
    arrows = [
        ("Spare", "Up", "rate^2 + 1/2 - (-E)"),
        ("Up", "Spare", "sqrt(λ₁) * exp(-s) / ln(10) / log10(max(20, 1, 2))", "repair"),
        ("Up", "Down", "abs(sin(4)) / (2 days) + 5e6 FIT"),
        ("Up", "Down", "min(λ₁, 2^-3) * abs(-E)"),
        ("Up", "Up", 2),
        ("Spare", "Down", 0),
    ]
    model = diagram(arrows, ["Down"], rate="2E", E=0.25, s=1, **{"λ₁": 0.04})
    model.update_state("Up", initial=1, capacity=0.5, reward="E")
    model.update_transition(4, cost=3)
    return model


def blocks():
    model = relgui.Model(
        system=System((Subsystem("Pumps", 3, 2, 0.01, 0.1), Subsystem("Fans", 2, 1, 0.02, 0.3)))
    )
    model.profit = example("two-pumps").profit
    return model


@pytest.mark.parametrize("suffix", [".drn", ".prism"])
@pytest.mark.parametrize(
    "make", [lambda: example("two-pumps"), lambda: example("pumping-station"), awkward, blocks]
)
def test_storm_gets_our_numbers(tmp_path, suffix, make):
    model, path = make(), tmp_path / f"a{suffix}"
    quietly(relgui.export_model, model, path)
    if suffix == ".drn":
        chain = stormpy.build_model_from_drn(path)
    else:
        chain = stormpy.build_model(stormpy.parse_prism_program(path, prism_compatibility=True))

    def storm(query):
        return stormpy.model_checking(chain, stormpy.parse_property(query)).get_value(chain.initial_states[0])

    ours = dict(relgui.solve(model, [*QUERIES, "profit"], [20]))
    ours["capacity"] = relgui.solve(model, "capacity", [1e6])["capacity"]
    for measure, query in QUERIES.items():
        assert storm(query) == pytest.approx(ours[measure], rel=1e-5, abs=1e-12), measure
    signs = {"profit": 1, "income": 1, "cost": -1}
    profit = sum(
        sign * storm(f'R{{"{name}"}}=? [C<=20]')
        for name, sign in signs.items()
        if name in chain.reward_models
    )
    assert profit == pytest.approx(ours["profit"], rel=1e-5)
