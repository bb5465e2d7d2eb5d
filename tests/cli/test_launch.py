"""Starting with no console, or with a pipe that closes, as happens on Windows."""

import errno
import io
import subprocess
import sys

import pytest

import relgui
from relgui import Subsystem, System
from relgui.cli.main import main
from relgui.cli.output import ProgressLine


def test_a_launcher_without_streams_can_show_progress(monkeypatch, tmp_path):
    monkeypatch.setattr(ProgressLine, "quiet_seconds", 0)
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["sweep", "two-pumps", "--vary=MTTR=1,2", "-m", "mttf", "-o", str(tmp_path / "a.csv")]) == 0
    assert (tmp_path / "a.csv").read_bytes().startswith(b"MTTR")
    sys.stdout.close()
    sys.stderr.close()


@pytest.mark.parametrize("number", [errno.EINVAL, errno.EPIPE])
def test_a_closed_pipe_ends_the_command_quietly(number, monkeypatch, tmp_path):
    class ClosedPipe(io.TextIOWrapper):
        def write(self, text):
            raise OSError(number, "closed")

    with ClosedPipe((tmp_path / "pipe").open("wb")) as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert main(["examples"]) == 0


def test_a_reader_that_leaves_early_gets_no_traceback():
    command = [sys.executable, "-m", "relgui", "examples"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_a_repeated_setting_overrides_the_first_and_says_so(capsys):
    assert main(["solve", "two-pumps", "-m", "mttf", "--format", "csv", "--format", "json"]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("{")
    assert "The last is used" in err


def test_only_a_csv_file_with_letters_beyond_ascii_gets_the_mark_that_excel_needs(tmp_path):
    relgui.save(
        relgui.Model(system=System((Subsystem("Kühler", failure=1, repair=1),))), tmp_path / "a.relgui"
    )
    assert main(["importance", str(tmp_path / "a.relgui"), "-o", str(tmp_path / "a.csv")]) == 0
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbfblock")
