import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument

from relgui.gui.shell import manual
from relgui.gui.shell.manual import ManualDialog
from relgui.gui.shell.manual_pages import CONTENTS, read_pages, search
from relgui.shipped_files import MANUAL

FILLER = "Nothing of note.\n\n" * 80


@pytest.fixture
def folder(tmp_path):
    pages = {
        CONTENTS: "# Contents\n\n[Valves](valves.md), then [pumps](pumps.md#wear).",
        "valves.md": "# Valves\n\nThey wear. Optimise their colour.\n\n```sh\n# no heading\n```",
        "pumps.md": f"# Pumps\n\n![A pump](wide.png)\n\n{FILLER}## Wear\n\nSeals go first.\n\n{FILLER}",
        "added.md": "# Added later",
    }
    for name, text in pages.items():
        (tmp_path / name).write_text(text)
    picture = QImage(3000, 300, QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.red)
    picture.save(str(tmp_path / "wide.png"))
    return tmp_path


@pytest.fixture
def dialog(folder, qtbot, monkeypatch):
    monkeypatch.setattr(manual, "MANUAL", folder)
    qtbot.addWidget(dialog := ManualDialog(None))
    dialog.show()
    return dialog


def test_pages_follow_the_contents_and_none_is_left_out(folder):
    assert [page.title for page in read_pages(folder)] == ["Contents", "Valves", "Pumps", "Added later"]


def test_the_contents_link_to_every_page():
    contents = (MANUAL / CONTENTS).read_text("utf-8")
    assert [page.name for page in MANUAL.glob("*.md") if f"]({page.name}" not in contents] == [CONTENTS]


@pytest.mark.parametrize(
    ("query", "headings"),
    [
        ("wear", ["Wear", "Valves"]),
        ("pump SEAL", ["Wear"]),
        ("optimize color", ["Valves"]),
        ("heading", ["Valves"]),
        ("ear", []),
        ("([*\\", []),
    ],
)
def test_a_search_finds_the_sections_with_every_word(folder, query, headings):
    assert [hit.section.heading for hit in search(read_pages(folder), query)] == headings


def test_typing_shows_the_best_place_with_its_words_marked(dialog, qtbot):
    qtbot.keyClicks(dialog.query, "seals")
    [mark] = dialog.page.extraSelections()
    assert mark.cursor.selectedText() == "Seals"
    assert dialog.page.viewport().rect().contains(dialog.page.cursorRect(mark.cursor))
    dialog.query.clear()
    assert dialog.contents.currentItem().text() == "Pumps"


def test_a_wide_picture_is_fitted_to_the_page(dialog):
    dialog.contents.setCurrentRow(2)
    picture = dialog.page.document().resource(QTextDocument.ResourceType.ImageResource, QUrl("wide.png"))
    assert 0.8 < picture.width() / dialog.page.viewport().width() < 1


def test_the_help_menu_opens_one_manual(window):
    [action] = [each for each in window.findChildren(type(window.menus.new)) if each.text() == "&Manual"]
    action.trigger()
    action.trigger()
    [dialog] = window.findChildren(ManualDialog)
    assert "tutorial" in dialog.page.toPlainText()
