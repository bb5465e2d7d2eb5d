import numpy as np
import pytest
from scipy import io

import relgui
from relgui import ModelError
from relgui.model.elements import Inspection, Phase, Subsystem, System
from tests.formats.helpers import IMPORTS, assert_is_pumps, every_key, quietly
from tests.models import diagram, example, unit

LOSSLESS = [".csv", ".tsv", ".xlsx", ".dot", ".graphml"]
MEASURES = ["availability", "reliability_no_repair", "capacity", "profit", "mttf", "mdt", "profit_rate"]


def results(model):
    return np.hstack(list(relgui.solve(model, MEASURES, [1, 30]).values()))


def round_trip(model, path, **options):
    _, warned = quietly(relgui.export_model, model, path, **options)
    back, warned_again = quietly(relgui.import_model, path)
    return back, warned, warned_again


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("pumps-list.csv", {}),
        ("pumps-matrix.csv", {}),
        ("pumps.dot", {"lambda": "0,001", "mu": "1/MTTR", "MTTR": 10}),
        ("pumps.drawio", {"λ": 0.001, "μp": 0.1}),
    ],
)
@pytest.mark.parametrize("marks", [{"down": "Failed"}, {"up": ["Both", "One"]}, {"up": "both, one"}])
def test_files_as_users_bring_them(tmp_path, name, parameters, marks):
    _, warned = quietly(relgui.convert, IMPORTS / name, tmp_path / "a.relgui", parameters=parameters, **marks)
    assert_is_pumps(relgui.load(tmp_path / "a.relgui"))
    assert "Failure or repair was guessed" in warned


@pytest.mark.parametrize("suffix", LOSSLESS)
def test_every_part_of_a_diagram_comes_back(tmp_path, suffix):
    model = every_key()
    model.system = None
    back, warned, warned_again = round_trip(model, tmp_path / f"a{suffix}")
    assert back.snapshot() == model.snapshot()
    assert "only relgui reads" in warned
    assert not warned_again


@pytest.mark.parametrize("suffix", [*LOSSLESS, ".drn"])
@pytest.mark.parametrize(
    "names",
    [
        ("from", "to", "rate"),
        ("State", "Status", "Parameter"),
        ("0", "007", "1e3"),
        ("a", "A", "n0"),
        ("# 1", "'=x", "Total"),
        ('a"b', "c\\n", "<b>&lt;"),
        ("a;b", "c,d", "$x_{"),
        ("down", "up", "init"),
    ],
)
def test_awkward_names_come_back(tmp_path, suffix, names):
    first, second, third = names
    model = diagram(
        [(first, second, 2), (second, third, "value"), (third, first, 4, "repair")], [third], value=3
    )
    back, _, _ = round_trip(model, tmp_path / f"a{suffix}")
    assert [(state.id, state.status) for state in back.states] == [(s.id, s.status) for s in model.states]
    assert relgui.solve(back)["steady_availability"] == pytest.approx(10 / 13)


@pytest.mark.parametrize("suffix", [*LOSSLESS, ".drn"])
@pytest.mark.parametrize("name", ["two-pumps", "switched-subsystems"])
def test_an_example_comes_back_with_the_same_results(tmp_path, suffix, name):
    model = example(name)
    last = model.states[-1].id
    model.add_transition(last, last, 3, "other", cost=2)
    model.add_transition("S1", "S0", 0.01, "failure", cost=7)
    back, _, warned_again = round_trip(model, tmp_path / f"a{suffix}")
    assert results(back) == pytest.approx(results(model), rel=1e-12)
    assert not warned_again


@pytest.mark.parametrize("suffix", LOSSLESS)
@pytest.mark.parametrize("rate", ["n/a", "1/h", "MTTR", "2 days", "2x10", "fast (a)", "1/2/4"])
def test_a_rate_that_looks_like_something_else_comes_back(tmp_path, suffix, rate):
    model = diagram([("A", "B", rate), ("B", "A", 1)], ["B"], n=1, a=2, h=3, MTTR=4, x10=5, fast=6)
    assert round_trip(model, tmp_path / f"a{suffix}")[0].transitions == model.transitions


@pytest.mark.parametrize("suffix", [*LOSSLESS, ".drn"])
def test_the_first_state_stays_initial_where_none_is_marked(tmp_path, suffix):
    model = diagram([("S1", "S0", 1), ("S0", "S1", 1)], ["S1"])
    assert relgui.solve(round_trip(model, tmp_path / f"a{suffix}")[0])["mttf"] == 0


def test_a_rate_edited_in_a_drn_file_wins_over_its_comment(tmp_path):
    path = tmp_path / "a.drn"
    quietly(relgui.export_model, unit(), path)
    path.write_text(path.read_text().replace("!9.0", "!4.0").replace(": 9.0", ": 4.0"))
    back, warned = quietly(relgui.import_model, path)
    assert relgui.solve(back)["steady_availability"] == pytest.approx(0.8)
    assert "were edited" in warned


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_matrix_comes_back_and_its_losses_are_named(tmp_path, suffix):
    back, warned, _ = round_trip(example("two-pumps"), tmp_path / f"a{suffix}", table="matrix")
    assert_is_pumps(back)
    assert "the costs of arrows" in warned
    assert back.states == example("two-pumps").states


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_values_go_from_one_model_into_another(tmp_path, suffix):
    relgui.export_model(example("two-pumps"), tmp_path / f"values{suffix}", table="parameters")
    model, _ = quietly(relgui.import_model, IMPORTS / "pumps.dot", values=tmp_path / f"values{suffix}")
    assert_is_pumps(model)
    assert model.parameters == {"λ": 0.001, "μ": "1/MTTR", "MTTR": 10}
    assert model.scenarios == example("two-pumps").scenarios


def test_values_never_replace_a_model(tmp_path):
    relgui.save(unit(), tmp_path / "unit.relgui")
    (tmp_path / "values.csv").write_text("parameter,value\nmu,4\n")
    with pytest.raises(ModelError, match="--values"):
        quietly(relgui.convert, tmp_path / "values.csv", tmp_path / "unit.relgui")
    relgui.convert(tmp_path / "unit.relgui", tmp_path / "unit.relgui", values=tmp_path / "values.csv")
    assert relgui.solve(relgui.load(tmp_path / "unit.relgui"))["steady_availability"] == pytest.approx(0.8)


def test_the_generator_for_other_programs(tmp_path):
    for name in ("a.mtx", "a.mat"):
        _, warned = quietly(relgui.export_model, unit(), tmp_path / name, parameters={"lam": 1 / 3})
        assert "kinds of arrows" in warned
    expected = [[-1 / 3, 1 / 3], [9, -9]]
    assert io.mmread(tmp_path / "a.mtx").toarray().tolist() == expected
    variables = io.loadmat(tmp_path / "a.mat", squeeze_me=True)
    assert variables["Q"].toarray().tolist() == expected
    assert [variables[name].tolist() for name in ("states", "up", "initial")] == [
        ["Up", "Down"],
        [1, 0],
        [1, 0],
    ]


@pytest.mark.parametrize("suffix", [".csv", ".graphml", ".drn"])
def test_blocks_are_written_as_their_chain(tmp_path, suffix):
    model = relgui.Model(system=System((Subsystem("Pumps", 2, 1, 0.001, 0.1),)))
    back, warned, _ = round_trip(model, tmp_path / f"a{suffix}")
    assert_is_pumps(back)
    assert "system of blocks" in warned


@pytest.mark.parametrize("suffix", [".prism", ".drn", ".mtx", ".mat"])
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (
            lambda m: m.update_transition(1, rate=None, time="weibull(2, 10)"),
            r"weibull\(2, 10\) on Down → Up",
        ),
        (lambda m: m.update_transition(0, rate="lam*t"), "depend on t"),
        (lambda m: setattr(m, "inspections", (Inspection(10),)), "inspections"),
        (lambda m: setattr(m, "phases", (Phase("Day", 8),)), "phases"),
        (lambda m: m.parameters.update(mu=""), "parameter mu"),
    ],
)
def test_what_a_format_cannot_hold_is_refused_and_nothing_is_written(tmp_path, suffix, change, reason):
    model = unit()
    change(model)
    with pytest.raises(ModelError, match=reason):
        relgui.export_model(model, tmp_path / f"a{suffix}")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"down": "Fialed"}, "pumps.dot: .*Did you mean 'Failed'"),
        ({"up": "Both", "down": "One"}, "one of the two"),
        ({"parameters": {"lamda": 1}}, "no parameter 'lamda'"),
        ({"scenario": "slow"}, "no scenario 'slow'"),
        ({"time_unit": "fortnight"}, "not a time unit"),
    ],
)
def test_a_wrong_option_is_refused(options, reason):
    with pytest.raises(ModelError, match=reason):
        relgui.import_model(IMPORTS / "pumps.dot", **options)


def test_a_common_cause_does_not_turn_repairs_into_failures(tmp_path):
    rows = "0,3,1\n0,1,2\n1,2,2\n2,3,2\n3,2,9\n2,1,9\n1,0,9\n"
    (tmp_path / "a.csv").write_text("from,to,rate\n" + rows)
    model, _ = quietly(relgui.import_model, tmp_path / "a.csv", down="3")
    assert [arrow.kind for arrow in model.transitions] == ["failure"] * 4 + ["repair"] * 3


def test_the_settings_of_measures_come_back_or_are_named(tmp_path):
    model = example("two-pumps")
    model.availability_target, model.display_unit = 0.999, "yr"
    quietly(relgui.export_model, model, tmp_path / "a.csv")
    back, _ = quietly(relgui.import_model, tmp_path / "a.csv")
    assert (back.availability_target, back.display_unit) == (0.999, "yr")
    assert "availability target" in quietly(relgui.export_model, model, tmp_path / "a.drn")[1]
