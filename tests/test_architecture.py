"""The page on the architecture names only files and folders that exist."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_each_path_on_the_page_exists():
    named = re.findall(r"`([\w/]+(?:\.py|/))`", (ROOT / "docs" / "architecture.md").read_text("utf-8"))
    assert len(named) > 50
    package = ROOT / "relgui"
    assert [path for path in named if not (ROOT / path).exists() and not any(package.rglob(path))] == []
