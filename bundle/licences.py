"""The licences of all that a bundle holds, found from the files that went into it."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Collection, Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path

_HERE = Path(__file__).resolve().parent
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_CODE = (".py", ".pyc", ".pyi")
_QT_NOTICE = (
    "Qt and PySide6 are used under the GNU Lesser General Public License, version 3, which follows with the\n"
    "General Public License that it builds on. Their libraries are separate files, which you may replace.\n"
    "Their source is at https://download.qt.io."
)


def notices(files: Collection[Path]) -> str:
    """One text, with a section for relgui, Python, Qt, and each package that owns one of `files`."""
    python = Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt")
    gnu = sorted((_HERE / "licence-texts").iterdir(), reverse=True)
    sections = {
        "relgui": [_text(_HERE.parent / "LICENSE")],
        f"Python {sys.version.split()[0]}": [_text(path) for path in python if path.exists()],
        "Qt": [_QT_NOTICE, *map(_text, gnu)],
        **dict(sorted(_python_packages({file.resolve() for file in files}))),
        **dict(_debian_packages(files)),
    }
    return "\n\n".join(f"{name}\n{'=' * 80}\n\n" + "\n\n".join(texts) for name, texts in sections.items())


def _python_packages(files: set[Path]) -> Iterator[tuple[str, list[str]]]:
    for package in distributions():
        own = [Path(str(package.locate_file(file))).resolve() for file in package.files or ()]
        if package.name != "relgui" and not files.isdisjoint(own):
            texts = [_text(p) for p in own if _LICENCE_FILE.search(p.name) and p.suffix not in _CODE]
            yield f"{package.name} {package.version}", [_declared_licence(package), *texts]


def _declared_licence(package: Distribution) -> str:
    keys = "License-Expression", "License", "Classifier"
    said = {key: package.metadata.get_all(key) or [] for key in keys}
    classifiers = [line for line in said["Classifier"] if line.startswith("License")]
    return "\n".join(said["License-Expression"] or classifiers or said["License"])


def _debian_packages(files: Collection[Path]) -> Iterator[tuple[str, list[str]]]:
    """The system's libraries, which a Linux bundle takes along."""
    libraries = [f"*/{file.name}" for file in files if file.parts[1:2] in (("lib",), ("usr",))]
    if libraries and shutil.which("dpkg-query"):
        found = subprocess.run(["dpkg-query", "--search", *libraries], capture_output=True, text=True).stdout
        for name in sorted({line.split(":")[0] for line in found.splitlines()}):
            if (path := Path("/usr/share/doc", name, "copyright")).exists():
                yield name, [_text(path)]


def _text(path: Path) -> str:
    return path.read_text("utf-8", errors="replace").strip()
