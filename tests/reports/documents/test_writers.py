import re
import zipfile

import docx
import pytest
from docx.shared import Mm, Pt
from PIL import Image

import relgui
from relgui.cli.main import main
from relgui.model.elements import View
from tests.models import unit
from tests.reports.reading import AWKWARD, awkward_model, compiled, pdf_text, run


def small():
    model = unit(failure=1, repair=9)
    model.views = (View("Start", times="0:1:0.5"),)
    return model


def test_a_paper_compiles_with_no_overfull_box_and_keeps_users_text(tmp_path):
    model = awkward_model()
    model.views = (View("[x] ~", scenarios=AWKWARD, times="0:1:0.5"),)
    model.parameter_sources = {"lam": "https://example.org/" + "handbook_" * 12}
    Image.new("RGB", (30, 10), "navy").save(tmp_path / "logo.jpg")
    path, words = tmp_path / "new folder" / "my paper.tex", r"[1] \input{x} 100% #$^ " + "W" * 90
    texts = dict.fromkeys(("author", "assumptions", "conclusions"), words)
    relgui.report(model, path, logo=tmp_path / "logo.jpg", compare=AWKWARD, date="[today]", **texts)
    text = pdf_text(compiled(path))
    assert "Overfull" not in path.with_suffix(".log").read_text("latin-1")
    assert text.count(r"\input{x} 100%") == 3
    assert text.index("Abstract") < text.index("Derivation") < text.index("Results")


def test_the_contents_of_a_pdf_give_the_right_pages(tmp_path):
    path = tmp_path / "a.pdf"
    relgui.report(small(), path, sections=["+derivation"], paper="letter")
    pages = [" ".join(page.split()) for page in run("pdftotext", "-layout", path, "-").split("\f")]
    for heading in ("3 Results", "4 Derivation", "6 About this report"):
        number = int(re.search(rf"{heading} (\d+)", pages[1])[1])
        assert re.search(rf"{heading} (\D|\d\.)", pages[number - 1])
    assert "612 x 792" in run("pdfinfo", path)


def test_a_text_that_is_longer_than_a_page_does_not_stop_a_pdf(tmp_path):
    model = small()
    model.parameter_descriptions = {"lam": "word " * 5000}
    relgui.report(model, tmp_path / "a.pdf", sections=["model"], client="name " * 3000)
    assert "word …" in pdf_text(tmp_path / "a.pdf")


def test_word_has_fields_equations_and_vector_figures(tmp_path):
    relgui.report(small(), tmp_path / "a.docx", sections=["+derivation"], author="Us")
    document = docx.Document(tmp_path / "a.docx")
    fields = {" ".join(code.split()[:2]) for code in document.element.xpath("//w:instrText/text()")}
    assert {"SEQ Figure", "SEQ Table", r"TOC \o"} <= fields
    marks = set(document.element.xpath("//w:bookmarkStart/@w:name"))
    assert {field.split()[1] for field in fields if field.startswith("PAGEREF")} == marks
    assert document.element.xpath("//m:oMath//m:f")
    assert document.core_properties.author == "Us"
    blips = document.element.xpath("//a:blip/@r:embed | //a:blip//*/@r:embed")
    kinds = [document.part.related_parts[blip].content_type for blip in blips]
    assert kinds == ["image/png", "image/svg+xml"] * 2


def test_a_template_gives_its_styles_page_and_header_but_not_its_text(tmp_path):
    house = docx.Document()
    house.styles["Heading 1"].font.size = Pt(23)
    for name in ("Caption", "List Bullet", "Heading 2"):
        house.styles[name].delete()
    house.sections[0].header.paragraphs[0].text = "The water works"
    house.add_paragraph("Sample text")
    last = house.add_section()
    last.page_width, last.left_margin, last.right_margin = Mm(210), Mm(40), Mm(30)
    house.save(tmp_path / "house.docx")
    with (
        zipfile.ZipFile(tmp_path / "house.docx") as old,
        zipfile.ZipFile(tmp_path / "house.dotx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"ml.document.main", b"ml.template.main"))
    relgui.report(small(), tmp_path / "a.docx", template=tmp_path / "house.dotx")
    document = docx.Document(tmp_path / "a.docx")
    assert document.styles["Heading 1"].font.size == Pt(23)
    assert document.sections[0].header.paragraphs[0].text == "The water works"
    assert "Sample text" not in [paragraph.text for paragraph in document.paragraphs]
    assert [round(shape.width.mm) for shape in document.inline_shapes] == [140, 140]
    assert all(sum(column.width for column in table.columns) < Mm(140.5) for table in document.tables)
    captions = [paragraph for paragraph in document.paragraphs if paragraph.text.startswith("Table ")]
    assert {caption.paragraph_format.space_before for caption in captions} == {Pt(10)}


@pytest.mark.parametrize(
    ("name", "choice", "words"),
    [
        ("a.pdf", {"logo": "absent.png"}, "no such file"),
        ("a.pdf", {"logo": __file__}, "not an image"),
        ("a.docx", {"template": __file__}, "not a Word file"),
        ("a.pdf", {"template": __file__}, "only to a Word report"),
        ("a.pdf", {"paper": "a3"}, "no paper size"),
        ("a.pdf", {"method": "quick"}, "no method"),
        ("a.tex", {"compare": "absent"}, "no scenario"),
    ],
)
def test_a_wrong_choice_writes_nothing(name, choice, words, tmp_path):
    with pytest.raises(relgui.ModelError, match=words):
        relgui.report(small(), tmp_path / name, **choice)
    assert list(tmp_path.iterdir()) == []


def test_flags_take_the_place_of_the_models_choices_and_its_logo_is_found_beside_it(tmp_path):
    model = small()
    model.report = relgui.ReportSettings(client="Kept", revision="A", logo="logo.png", sections=("summary",))
    Image.new("RGB", (30, 10), "navy").save(tmp_path / "logo.png")
    relgui.save(model, tmp_path / "m.relgui")
    flags = ["--revision", "B", "--conclusions", "All is well", "--target", "0.5"]
    assert main(["report", str(tmp_path / "m.relgui"), "-o", str(tmp_path / "a.pdf"), *flags]) == 0
    text = pdf_text(tmp_path / "a.pdf")
    assert all(words in text for words in ("Client Kept", "Revision B", "All is well", "50% is met"))
    assert "Results" not in text
    assert b"/Subtype /Image" in (tmp_path / "a.pdf").read_bytes()
