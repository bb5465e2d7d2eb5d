"""Saving over a file that another program holds, which Windows refuses."""

import errno
from pathlib import Path

import pytest

from relgui import ModelError
from relgui.formats import text


@pytest.fixture
def held(tmp_path, monkeypatch):
    """Makes a file whose replacement is refused so many times."""

    def hold(times):
        refusals, replace = iter(range(times)), Path.replace

        def refusing(draft, target):
            if next(refusals, None) is not None:
                raise PermissionError(errno.EACCES, "Access is denied")
            return replace(draft, target)

        monkeypatch.setattr(Path, "replace", refusing)
        monkeypatch.setattr(text, "_RETRY_SECONDS", (0, 0, 0))
        (tmp_path / "report.docx").write_bytes(b"old")
        return tmp_path / "report.docx"

    return hold


def test_a_save_outlasts_a_virus_scanner(held):
    text.write_atomically(path := held(2), b"new")
    assert path.read_bytes() == b"new"


def test_a_file_that_stays_open_is_to_be_closed(held):
    with pytest.raises(ModelError, match="close it"):
        text.write_atomically(path := held(100), b"new")
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"old"]
