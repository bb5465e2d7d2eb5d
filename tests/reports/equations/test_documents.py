import shutil
import subprocess
from itertools import pairwise

import docx
import pytest

import relgui
from relgui.cli.main import main
from relgui.reports.equations.word import add_equations
from tests.models import diagram, example

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def awkward():
    names = ["$x_{", "50%", "<b>\\", "a&b#~^", "Störung μ", "泵"]
    arrows = [(a, b, "sqrt(lambda_DU)^2*1e-7^0.5 + rate_of_x") for a, b in pairwise(names)]
    model = diagram(
        [*arrows, (names[-1], names[0], "Omega", "repair")], names[-1:], lambda_DU=1, rate_of_x=2, Omega=3
    )
    model.title = model.parameter_descriptions["Omega"] = "\\input{x} & 100% <w:p> #1\x01"
    return model


def compiled(path):
    command = ["pdflatex", "-halt-on-error", path.name]
    run = subprocess.run(command, cwd=path.parent, capture_output=True, stdin=subprocess.DEVNULL)
    assert run.returncode == 0, run.stdout[-800:]
    return run.stdout.decode(errors="replace")


@needs_latex
@pytest.mark.parametrize("make", [awkward, lambda: example("switched-subsystems")])
def test_latex_compiles_within_the_margins(tmp_path, make):
    relgui.save_equations(relgui.equations(make(), general_repair=True), tmp_path / "d.tex")
    assert "Overfull" not in compiled(tmp_path / "d.tex")


@needs_latex
def test_the_latex_file_can_also_be_included(tmp_path):
    assert main(["equations", "two-pumps", "--part", "all", "-o", str(tmp_path / "d.tex")]) == 0
    host = (
        r"\documentclass{article}\usepackage{amsmath}\begin{document}\input{d}\typeout{AFTER}\end{document}"
    )
    (tmp_path / "host.tex").write_text(host, encoding="utf-8")
    assert "AFTER" in compiled(tmp_path / "host.tex")


def test_word_has_native_equations_with_the_numbers_of_the_page(tmp_path):
    assert main(["equations", "two-pumps", "--general-repair", "-o", str(tmp_path / "d.docx")]) == 0
    body = docx.Document(tmp_path / "d.docx").element
    sections = relgui.equations(example("two-pumps"), general_repair=True).sections
    assert body.xpath("//w:fldSimple//w:t/text()") == [str(e.number) for s in sections for e in s.equations]
    assert all(body.xpath(f"//m:oMath//m:{tag}") for tag in ("f", "nary", "acc", "sSub", "d"))


def test_a_users_text_stays_text_in_word_and_numbers_run_on():
    document, sections = docx.Document(), relgui.equations(awkward()).sections
    for _ in range(2):
        add_equations(document, sections)
    assert "<b>\\" in document.element.xpath("//m:t/text()")
    numbers = document.element.xpath("//w:fldSimple//w:t/text()")
    assert numbers == [str(n + 1) for n in range(2 * sum(len(s.equations) for s in sections))]


def test_a_formula_goes_to_word_too(tmp_path):
    assert (
        main(["formula", "two-pumps", "-m", "availability", "--laplace", "-o", str(tmp_path / "f.docx")]) == 0
    )
    assert docx.Document(tmp_path / "f.docx").element.xpath("//m:oMath//m:d")


@pytest.mark.parametrize("asked", [["d.pdf"], ["d.docx", "--format", "latex"]])
def test_text_is_never_written_under_another_files_name(tmp_path, asked):
    assert main(["equations", "two-pumps", "-o", str(tmp_path / asked[0]), *asked[1:]]) != 0
    assert not list(tmp_path.iterdir())
