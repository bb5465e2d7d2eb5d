"""Use a built application as a person with no Python would: its commands, and its window through xdotool."""

import json
import math
import os
import subprocess
import sys
import time
import zipfile
from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from shutil import which
from tempfile import TemporaryDirectory

_PATIENCE_SECONDS = 120
_KEPT_VARIABLES = ("DISPLAY", "XAUTHORITY", "HOME", "USERPROFILE", "SYSTEMROOT", "TEMP", "WINE")


@dataclass
class Application:
    folder: Path
    scratch: Path
    under_wine: bool

    def start(self, program: str, *words: str) -> subprocess.Popen[bytes]:
        kept = {name: value for name, value in os.environ.items() if name.startswith(_KEPT_VARIABLES)}
        launcher = [which("wine") or "wine"] if self.under_wine else []
        suffix = ".exe" if self.under_wine or sys.platform == "win32" else ""
        # Wine's own launcher is a shell script. The Windows side has a path of its own.
        path = "/usr/bin:/bin" if self.under_wine else ""
        return subprocess.Popen(
            [*launcher, str(self.folder / f"{program}{suffix}"), *words],
            env=kept | {"PATH": path, "RELGUI_HOME": "home", "LANG": "C.UTF-8"},
            cwd=self.scratch,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )

    def run(self, line: str) -> str:
        started = time.monotonic()
        process = self.start("relgui", *line.split())
        output = process.communicate(timeout=_PATIENCE_SECONDS)[0].decode()
        assert process.returncode == 0, f"relgui {line}\n{output}"
        print(f"{time.monotonic() - started:5.1f} s  relgui {line}", flush=True)
        return output

    def measure(self, model: str, name: str) -> float:
        self.run(f"solve {model} -m {name} -o result.json")
        return float(json.loads((self.scratch / "result.json").read_text("utf-8"))["measures"][name])


def try_commands(application: Application) -> None:
    assert 0.9 < application.measure("pumping-station-weibull", "steady_availability") < 1
    assert "/" in application.run("formula two-pumps -m mttf")
    application.run("simulate two-pumps -m availability --times 1000 --runs 2000000")
    (application.scratch / "lives.csv").write_text("hours\n120\n340\n510\n800\n1250\n", "utf-8")
    assert "Weibull" in application.run("fit lives.csv")
    application.run("uncertainty log-to-contract -m mttf")
    application.run("contract log-to-contract")
    for line in (
        "convert two-pumps pumps.xlsx",
        "convert pumps.xlsx pumps.relgui",
        "diagram pumps.relgui -o pumps.svg",
        "plot two-pumps -o plot.png",
        "plot two-pumps -o plot.tiff",
        "report two-pumps -o report.pdf",
        "report two-pumps -o report.docx",
    ):
        application.run(line)
        assert (application.scratch / line.split()[-1]).stat().st_size > 500
    assert "word/document.xml" in zipfile.ZipFile(application.scratch / "report.docx").namelist()


def try_window(application: Application) -> None:
    def wait_for(condition: Callable[[], object], what: str) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline, f"gave up waiting for {what}"
            time.sleep(0.05)

    def shows(title: str) -> bool:
        search = ["xdotool", "search", "--onlyvisible", "--name", title]
        return subprocess.run(search, capture_output=True).returncode == 0

    def keys(*names: str) -> None:
        subprocess.run(["xdotool", "sleep", "2", "key", "--delay", "300", *names], check=True)

    def enter(text: str) -> None:
        subprocess.run(["xdotool", "sleep", "2", "type", "--delay", "60", text], check=True)
        subprocess.run(["xdotool", "key", "Return"], check=True)

    def save_as(name: str) -> None:
        path = application.scratch / name
        keys("Home", "shift+End")  # Wine's dialog does not select the name that it suggests.
        enter(str(PureWindowsPath("Z:", path) if application.under_wine else path))
        wait_for(path.exists, name)
        # Under Wine, only a click gives the window the keyboard again.
        subprocess.run(["xdotool", "sleep", "2", "mousemove", "600", "80", "click", "1"], check=True)

    program = "relgui-window" if application.under_wine else "relgui"
    manager = subprocess.Popen(["openbox"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    time.sleep(1)
    started, window = time.monotonic(), application.start(program)
    try:
        wait_for(lambda: shows("relgui"), "the window")
        print(f"{time.monotonic() - started:5.1f} s  to the window", flush=True)
        time.sleep(5)
        keys("alt+1", "alt+3")
        for source, value in (("S0", "4 hours"), ("S1", "2/year")):
            keys("ctrl+j")
            enter(source)
            enter(value)
        keys("ctrl+l")
        keys("ctrl+s")
        save_as("pump.relgui")
        keys("ctrl+e")
        wait_for(lambda: shows("Export"), "the export dialog")
        time.sleep(5)
        keys("Return")
        save_as("figure.pdf")
        keys("F1")
        wait_for(lambda: shows("[Mm]anual"), "the manual")
        assert not (application.scratch / "home" / "relgui.log").exists()
    finally:
        if picture := os.environ.get("RELGUI_TRIAL_PICTURE"):
            subprocess.run(["import", "-window", "root", picture])
        window.kill()
        manager.kill()
    assert math.isclose(application.measure("pump.relgui", "steady_availability"), 4380 / (4380 + 4))


def main() -> None:
    parser = ArgumentParser("python -m bundle.trial", description=__doc__)
    parser.add_argument("folder", type=Path, help="the application's folder")
    parser.add_argument("--wine", action="store_true", help="it is the Windows application")
    parser.add_argument("--no-window", action="store_true", help="there is no X display")
    arguments = parser.parse_args()
    with TemporaryDirectory() as scratch:
        application = Application(arguments.folder.resolve(), Path(scratch), arguments.wine)
        try_commands(application)
        if not arguments.no_window:
            try_window(application)


if __name__ == "__main__":
    main()
