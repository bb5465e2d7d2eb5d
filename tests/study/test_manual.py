"""The manual's tables and figures are those that the code gives."""

import math
from pathlib import Path

import pytest

import relgui
from relgui.model.elements import Subsystem, System
from relgui.study.measures.catalog import MEASURES
from tests.models import example
from tests.printed import TABLES, markdown

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def published(name, measure, times=None, **options):
    return relgui.solve(example(name), measure, times, method="published", **options)[measure]


@pytest.mark.parametrize("table", TABLES, ids=lambda table: f"{table['model']}-{table['table']}")
def test_the_validation_page_has_each_table_as_it_is_computed(table):
    assert markdown(table) in page("validation")


def test_the_figures_in_its_prose():
    early, late = published("pumping-station", "availability", [50, 51], scenario="general repair")
    subsystems = tuple(Subsystem(f"B{i}", 50, 15, i / 1000) for i in (1, 2, 3))
    whole_condenser = relgui.Model(system=System(subsystems))
    figures = [
        f"{math.log(early / late):.4f}",
        f"{published('switched-subsystems', 'mttf_no_repair'):.3f}",
        f"{published('condenser-water', 'total_probability', 20)[0]:.4f}",
        f"{relgui.solve(example('condenser-water'), 'mttf_no_repair')['mttf_no_repair']:.2f}",
        f"{relgui.solve(whole_condenser, 'mttf_no_repair')['mttf_no_repair']:.2f}",
    ]
    prose = page("validation").partition("## The tables")[0]
    assert [figure for figure in figures if figure not in prose] == []


def test_every_measure_is_listed():
    assert [name for name in MEASURES if f"`{name}`" not in page("measures")] == []
