import re
import shutil

import pytest

import relgui
from relgui.cli.main import COMMANDS
from relgui.shipped_files import MANUAL
from tests.manual import parse_inline_commands, prose, run_page

ROOT = MANUAL.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(MANUAL.rglob("*.md"))]


@pytest.fixture
def scratch_folder(tmp_path, monkeypatch):
    for name in ("examples", "resources"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copytree(ROOT / "tests" / "data" / "imports", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"`[^`\n]*`", "", prose(page.read_text("utf-8")))
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_every_public_name_and_command_is_documented():
    python, commands = ((MANUAL / name).read_text("utf-8") for name in ("python.md", "command-line.md"))
    assert [name for name in relgui.__all__ if f"`{name}" not in python] == []
    assert [name for name in COMMANDS if f"`relgui {name}" not in commands] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_and_snippets_work(page, scratch_folder):
    text = page.read_text("utf-8")
    run_page(text)
    parse_inline_commands(text)


def test_the_python_page_gives_the_closed_form(scratch_folder):
    names = run_page((MANUAL / "python.md").read_text("utf-8"))
    assert names["result"]["mttf"] == pytest.approx((3e-3 + 1 / 24) / 2e-6)


@pytest.mark.parametrize(
    ("label", "code"),
    [
        ("", "relgui examples"),
        ("bash", "relgui examples"),
        ("sh", "relgui examples && relgui solve absent.relgui"),
        ("sh", "relgui two-pumps"),
        ("sh", "pip list"),
        ("sh not-run", "relgui sweep two-pumps --vary MTTR=1,2"),
        ("sh not-run", "python -m tests.benchmarks.absent"),
        ("console", "$ relgui formula two-pumps -m mttf\n1/lambda"),
        ("python", "relgui.solve(model)"),
        ("python not-run", "relgui.solve(model"),
        ("json", '"phases": [}'),
    ],
)
def test_a_faulty_block_is_caught(label, code, scratch_folder):
    with pytest.raises(AssertionError, match="line 3"):
        run_page(f"# Page\n\n```{label}\n{code}\n```\n")


def test_a_faulty_command_in_a_table_is_caught():
    with pytest.raises(AssertionError, match="wrong arguments"):
        parse_inline_commands("| Sweep | `relgui sweep MODEL --vary NAME=VALUES` |")


def test_the_citation_names_this_version():
    assert f"\nversion: {relgui.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
