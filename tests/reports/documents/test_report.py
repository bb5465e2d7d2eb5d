import csv
import zipfile

import docx
import pytest

import relgui
from relgui.model.elements import Inspection, Move, Phase, Subsystem, System, View
from relgui.study.measures import sil
from tests.models import diagram, parallel, unit
from tests.reports.documents.reading import contents, headline
from tests.reports.reading import AWKWARD, awkward_model, pdf_text


def test_a_report_has_every_part_and_the_right_numbers():
    text, tables, figures = contents(unit(failure=1, repair=9))
    assert {"Parameters,", "States", "Transitions"} <= {caption.split()[0] for caption in tables}
    assert headline(tables)["Steady availability"][0] == "0.9"
    assert headline(tables)["Downtime"][:2] == ("876", "h a year")
    assert figures[0].startswith("State diagram")
    assert len(figures) >= 3
    assert all(words in text for words in ("Method and accuracy", "About this report", relgui.__version__))


def test_a_scenario_and_settings_are_applied_and_named():
    model = unit()
    model.scenarios = {"worn": {"lam": 3}}
    text, tables, _ = contents(model, "worn", {"mu": 1})
    assert headline(tables)["Steady availability"][0] == "0.25"
    assert "scenario 'worn'" in text
    assert "μ = 1" in text


def test_a_plot_that_fails_is_a_warning_and_the_rest_stays():
    model = unit()
    model.views = (View("Broken", vary={"absent": "1,2"}), View("Sound"))
    text, _, figures = contents(model)
    assert "'Broken' is left out" in text
    assert len(figures) == 2


def test_a_proof_tested_unit_gets_its_sil_band():
    model = diagram([("OK", "Hidden", 1e-6)], down=["Hidden"])
    model.inspections = (Inspection(8760, moves=(Move("Hidden", "OK"),), name="Proof test"),)
    model.mission_time = 87600
    text, tables, _ = contents(model)
    value, _, meaning = headline(tables)["PFDavg"]
    assert float(value) == pytest.approx(1e-6 * 8760 / 2, rel=0.01)
    assert "SIL 2" in meaning
    assert sil.CAVEAT in text
    assert "otherwise of 10⁻⁹" in text
    assert tables["Inspections"].rows == [["Proof test", "8760", "Hidden → OK"]]


def test_an_ageing_report_gives_the_accuracy_for_ageing():
    text, _, _ = contents(unit(failure="1 + t", repair=9))
    assert "relative error of 10⁻⁷ where rates depend on time" in text


def test_phases_and_general_times_are_listed():
    phased, aged = unit(), unit()
    phased.phases = (Phase("Peak", 8, {"lam": 2}), Phase("Night", 16))
    aged.update_transition(1, rate=None, time="deterministic(1)")
    assert contents(phased)[1]["Phases, which repeat in order"].rows[0] == ["Peak", "8", "lam = 2"]
    _, tables, _ = contents(aged)
    assert "deterministic(1)" in tables["Transitions between the states"].rows[1]
    assert headline(tables)["Steady availability"][0] == "0.5"


def test_a_system_of_blocks_has_its_block_diagram():
    model = relgui.Model(system=System((Subsystem("Pumps", 2, 1, 1, 2),)))
    _, tables, figures = contents(model)
    assert "Block diagram" in figures[0]
    assert tables["Subsystems. A duration is a mean time, and a plain number a rate in 1/h"].rows[0][:3] == [
        "Pumps",
        "2",
        "1",
    ]
    assert headline(tables)["Steady availability"][0] == "0.8"  # The states weigh 1, 1 and 1/2.


def test_a_large_model_is_not_drawn_and_its_lists_are_cut():
    text, tables, figures = contents(parallel(210, 1, 1))
    assert "too large" in text
    assert not any("diagram" in caption for caption in figures)
    assert any("first 200 of 420" in caption for caption in tables)


def test_a_model_with_an_error_writes_no_report(tmp_path):
    with pytest.raises(relgui.ModelError):
        relgui.report(unit(failure=-1), tmp_path / "a.pdf")
    assert list(tmp_path.iterdir()) == []


def written_twice(path):
    model = awkward_model()
    model.views = (View("<i>", scenarios=AWKWARD),)
    relgui.report(model, path, date="1 March")
    first = path.read_bytes()
    relgui.report(model, path, date="1 March")
    assert path.read_bytes() == first
    return path


def test_the_pdf_keeps_users_text_also_in_its_figures(tmp_path):
    path = written_twice(tmp_path / "a.pdf")
    assert b"/Subtype /Image" not in path.read_bytes()
    assert " ".join(AWKWARD) in pdf_text(path)
    assert "3.1 <i>" in pdf_text(path)


def test_the_word_file_has_real_headings_and_tables(tmp_path):
    path = written_twice(tmp_path / "a.docx")
    document = docx.Document(path)
    assert document.paragraphs[0].text == " ".join(AWKWARD)
    assert [p.text[2:] for p in document.paragraphs if p.style.name == "Heading 1"][:2] == [
        "Summary",
        "Model",
    ]
    assert set(AWKWARD) <= {cell.text for table in document.tables for cell in table.columns[0].cells}
    assert len(document.inline_shapes) == 2
    with zipfile.ZipFile(path) as archive:
        assert {entry.date_time[0] for entry in archive.infolist()} == {1980}


def test_export_keeps_every_view_inside_the_folder_under_its_own_name(tmp_path):
    model = unit(failure=1, repair=9)
    model.views = (View("../A: b?", times="0,100"), View("../A: b?"), View("Broken", measures=("absent",)))
    with pytest.warns(relgui.RelguiWarning, match="'Broken' is left out"):
        paths = relgui.export(model, tmp_path / "new" / "folder", formats=["svg", "csv"])
    assert [path.name for path in paths] == ["01-a-b.svg", "01-a-b.csv", "02-a-b.svg", "02-a-b.csv"]
    assert set(paths) == set(tmp_path.rglob("*.*"))
    assert float(list(csv.reader(paths[1].read_text().splitlines()))[-1][1]) == pytest.approx(0.9)
