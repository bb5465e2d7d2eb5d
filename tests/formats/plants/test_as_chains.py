"""A system of blocks in the formats of chains: it comes back with its numbers, or it is refused."""

import pytest

import relgui
from relgui.model.elements import Group, Subsystem, System
from tests.formats.helpers import quietly

RATES = {"failure": "2/yr", "repair": "8 h"}
MEMBERS = {
    "group": Group("G", (Subsystem("A", **RATES), Subsystem("B", **RATES, capacity=0.5, cost=9)), 1),
    "spare": Subsystem("A", 2, standby="cold", start_failure=0.1, **RATES),
    "life": Subsystem("A", life="weibull(2, 100)", repair="8 h"),
    "test": Subsystem("A", test_every=100, **RATES),
    "chance": Subsystem("A", probability=0.1),
}


def plant(name):
    return relgui.Model(system=System((MEMBERS[name], Subsystem("Z", **RATES)), fails_while_down=True))


@pytest.mark.parametrize(
    ("name", "suffix"), [*((name, ".csv") for name in MEMBERS), ("group", ".drn"), ("spare", ".drn")]
)
def test_it_comes_back_with_the_same_unavailability(tmp_path, name, suffix):
    quietly(relgui.export_model, plant(name), path := tmp_path / f"plant{suffix}")
    models = plant(name), quietly(relgui.import_model, path)[0]
    before, after = (relgui.solve(m, ["unavailability"], times=[50])["unavailability"][0] for m in models)
    assert after == pytest.approx(before, rel=1e-6)


@pytest.mark.parametrize("suffix", [".drn", ".prism"])
@pytest.mark.parametrize("name", ["life", "test", "chance"])
def test_a_format_that_would_change_the_numbers_refuses(tmp_path, name, suffix):
    with pytest.raises(relgui.ModelError, match=r"cannot hold|needs constant rates"):
        relgui.export_model(plant(name), tmp_path / f"plant{suffix}")


def test_lost_costs_and_capacities_are_named(tmp_path):
    _, told = quietly(relgui.export_model, plant("group"), tmp_path / "plant.mtx")
    assert "costs" in told
    assert "capacities" in told
