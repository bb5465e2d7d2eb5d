import json
import re
from dataclasses import is_dataclass
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

import relgui
from relgui import ModelError
from relgui.base.numbers import typed_value
from relgui.formats.native.model_file import model_bytes, model_text, parse_model, read_model
from relgui.formats.native.records import slots_of
from relgui.formats.text import Source
from relgui.model import elements
from relgui.model.elements import Inspection, Move, Note, Phase, Shock, Subsystem, System, View
from tests.formats.helpers import assert_is_pumps, every_key, quietly
from tests.models import DATA

KEPT_FILES = sorted(DATA.glob("every-key-*.relgui"))
PUMPS = """{"format": "relgui", "version": 1, "title": "Süd", "time_unit": "h",
 "parameters": {"lambda": 0.001, "mu": 0.1},
 "states": [{"id": "Both"}, {"id": "One", "status": "degraded"}, {"id": "Failed", "status": "down"}],
 "transitions": [
  {"from": "Both", "to": "One", "rate": "2*lambda"},
  {"from": "One", "to": "Failed", "rate": "lambda"},
  {"from": "One", "to": "Both", "kind": "repair", "rate": "mu"},
  {"from": "Failed", "to": "One", "kind": "repair", "rate": "mu"}]}
"""


def test_version_1_is_read_as_it_was_written():
    model = every_key()
    assert (model.time_unit, model.mission_time, model.source) == ("d", "2 years", "Made for the tests")
    assert model.states[1] == elements.State(
        "S1", "=1+1 <b>&amp; 50%", "degraded", "1-c", 0.5, -2, (220.5, -40)
    )
    assert model.transitions[0].bends == ((0.25, 30), (0.75, 30))
    assert model.transitions[2] == elements.Transition(
        "S1", "S0", "repair", None, "weibull(2, MTTR)", "crew", "c", 300
    )
    pumps = Subsystem("Pumps", "n", 2, "λ₁", "mu", "warm", "λ₁/10", 1e-5, 2)
    assert model.system == System((pumps,), 1, True, 0.5, (Shock("Operator error", 1e-4),))
    assert model.inspections == (Inspection(30, 15, 20, (Move("Süd 2", "S0", 0.95),), "Proof test"),)
    assert model.phases == (Phase("Peak", 5, {"λ₁": "5*λ₁"}), Phase("Weekend", 2))


def test_version_2_is_read_as_it_was_written():
    model = relgui.load(DATA / "every-key-v2.relgui")
    assert model.states[0] == elements.State("Up", position=(0, 0), colour="blue", size=(120, 60))
    assert [(arrow.detected, arrow.caption) for arrow in model.transitions] == [(True, "Trip"), (False, "")]
    assert (model.demand, model.views[0].x_range, model.fits[0].points[1]) == ("low", "0:100", (5000, 0.7))
    assert relgui.solve(model, ["mttf"])["mttf"] == pytest.approx(8760 / 2)


@pytest.mark.parametrize("path", KEPT_FILES, ids=lambda path: path.stem)
def test_a_kept_file_is_saved_as_it_is(path):
    assert model_bytes(relgui.load(path)) == path.read_bytes()


def test_the_kept_files_use_every_key():
    keys, met, waiting = set(), set(), [relgui.Model, elements.State, elements.Transition]
    while waiting:
        annotation = waiting.pop()
        waiting += get_args(annotation)
        if is_dataclass(annotation) and annotation not in met:
            met.add(annotation)
            keys |= slots_of(annotation).keys()
            waiting += [slot.annotation for slot in slots_of(annotation).values()]
    text = "".join(path.read_text("utf-8") for path in KEPT_FILES)
    assert elements.Group in met
    assert keys <= set(re.findall(r'"(\w+)":', text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_as_notepad_saves_it(tmp_path, encoding):
    (tmp_path / "pumps.relgui").write_bytes(PUMPS.replace("\n", "\r\n").encode(encoding))
    model, warned = quietly(relgui.load, tmp_path / "pumps.relgui")
    assert model.title == "Süd"
    assert bool(warned) == (encoding == "cp1252")
    assert_is_pumps(model)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"format": "relgui", "version": 1', '"Format": "RelGUI ", "VERSION": "1"'),
        ('"states"', '" States "'),
        ('"time_unit": "h"', '"Time Unit": " Hours"'),
        ('"status": "down"', '"Status": "DOWN "'),
        ('"to": "Failed"', '"To": " failed"'),
        ("0.001", '"0,001"'),
        ("0.1}", '"1/10",}'),
        ('"mu"}]', '"mu"},\xa0]'),
    ],
)
def test_as_people_edit_it(old, new):
    model, notices = parse_model(PUMPS.replace(old, new))
    assert not notices
    assert_is_pumps(model)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.001", "0,001", r"line 2.*decimal comma. Write 0\.001"),
        ('"mu": 0.1', "“mu”: 0.1", "line 2.*plain quote"),
        ('"mu"}]}', '"mu"}', "ends too soon"),
        ('"version": 1', '"version": 3', "newer relgui"),
        ('"format": "relgui",', "", "not a relgui model"),
        ('"to": "Failed"', '"to": "Fialed"', "arrow One → Fialed: .*Did you mean 'Failed'"),
        ('"repair"', '"repiar"', "arrow One → Both.*Did you mean 'repair'"),
        ('"rate": "lambda"', '"rate": [1]', 'arrow One → Failed, "rate" must be a number'),
        ('"rate": "lambda"', '"rate": 1, "Rate": 2', "arrow One → Failed.*stands twice"),
        ('"to": "Failed", ', "", 'arrow 2 has no "to"'),
        ('{"id": "Both"}', '{"id": "One"}', "already a state 'One'"),
        ("0.001", "NaN", "not a finite number"),
        ("0.001", "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_with_its_place(old, new, message):
    with pytest.raises(ModelError, match=message):
        parse_model(PUMPS.replace(old, new, 1))


def test_an_unknown_key_names_the_nearest():
    _, notices = parse_model(PUMPS.replace('"kind"', '"knid"', 1))
    assert notices == [
        'arrow One → Both: the unknown key "knid" is ignored. The nearest known key is "kind".'
    ]


def test_a_comma_that_could_mark_thousands_is_queried_unless_the_file_settles_it():
    model, _ = parse_model(PUMPS.replace("0.1}", '"1,000"}').replace("0.001", '"1e-3"'))
    assert "decimals or thousands" in str(relgui.check(model)[0])
    model, _ = parse_model(PUMPS.replace("0.1}", '"1,000"}').replace("0.001", '"0,001"'))
    assert model.parameters["mu"] == 1


TEXTS = st.text(st.sampled_from('aAλ1,. "\\\n\r\0\ud800\ufeff{'), max_size=6)
VALUES = st.floats(allow_nan=False, allow_infinity=False) | TEXTS.map(typed_value)


@given(
    st.lists(TEXTS.filter(str.strip), unique=True, max_size=3),
    st.lists(VALUES, min_size=6, max_size=6),
    TEXTS,
)
def test_any_half_drawn_model_survives(ids, values, text):
    model = relgui.Model(
        title=text, parameters={text: values[0], "waiting": ""}, scenarios={text: {text: values[1]}}
    )
    for state_id in ids:
        model.add_state(state_id, label=text, initial=values[2], capacity=values[3])
        model.add_transition(ids[0], state_id, values[4], cost=values[5])
        model.add_transition(state_id, ids[0], time=text)
        model.add_transition(state_id, state_id)
    model.system = System((Subsystem(text),), shocks=(Shock("", ""),)) if len(ids) == 1 else None
    model.inspections = (Inspection("", moves=(Move(text + "?", ""),)),)
    model.phases, model.notes, model.views = (Phase(),), (Note(text),), (View(measures=()),)
    loaded, notices = read_model(Source(model_bytes(model)))
    assert not notices
    assert loaded.snapshot() == model.snapshot()
    assert model_bytes(loaded) == model_bytes(model)


def test_each_state_and_arrow_has_a_line_of_plain_json():
    text = model_text(parse_model(PUMPS)[0])
    assert '    {"from": "Both", "to": "One", "kind": "failure", "rate": "2*lambda"},' in text.splitlines()
    assert json.loads(text)["states"][2] == {"id": "Failed", "status": "down"}


@pytest.mark.parametrize(("defined", "used"), [("e\u0301", "é"), ("é", "e\u0301"), ("e\u0301", "e\u0301")])
def test_an_accent_after_its_letter_is_the_accented_letter(defined, used):
    content = {
        "format": "relgui",
        "version": 1,
        "parameters": {f"d{defined}faut": 0.25},
        "states": [{"id": f"R{defined}gime"}, {"id": "Panne", "status": "down"}],
        "transitions": [{"from": f"R{used}gime", "to": "Panne", "rate": f"2*d{used}faut"}],
    }
    model, _ = parse_model(json.dumps(content))
    assert relgui.solve(model, "mttf")["mttf"] == pytest.approx(2)
    assert relgui.solve(model, "mttf", parameters={"défaut": 1})["mttf"] == pytest.approx(0.5)
