from dataclasses import dataclass, field
from pathlib import Path

import relgui
from relgui.formats.native.model_file import model_text, parse_model
from relgui.formats.native.versions import version_needed
from relgui.model import elements

EVERY_KEY = Path(__file__).parents[2] / "data" / "every-key-v1.relgui"


@dataclass(frozen=True)
class Profit(elements.Profit):
    tax: float = 0
    colour: str = field(default="", metadata={"presentation": True})


@dataclass(frozen=True)
class Novelty:
    name: str = ""


def test_a_file_of_version_1_stays_one():
    assert '"version": 1' in model_text(relgui.load(EVERY_KEY))


def test_the_reader_takes_both_versions():
    text = EVERY_KEY.read_text(encoding="utf-8")
    newer, _ = parse_model(text.replace('"version": 1', '"version": 2'))
    assert newer.snapshot() == parse_model(text)[0].snapshot()


def test_only_a_new_key_that_counts_and_is_in_use_makes_version_2():
    assert version_needed(relgui.Model(profit=Profit(revenue=1))) == 1
    assert version_needed(relgui.Model(profit=Profit(colour="red"))) == 1
    assert version_needed(relgui.Model(profit=Profit(tax=0.2))) == 2
    assert version_needed(relgui.Model(system=elements.System((Novelty(),)))) == 2
