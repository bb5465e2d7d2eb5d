"""Build the self-contained application for this system, and pack it as its users expect."""

import platform
import shutil
import subprocess
import sys
import tarfile
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final

from relgui import __version__
from relgui.shipped_files import RESOURCES

HERE = Path(__file__).resolve().parent
_ICON_PIXELS = 512
_XZ_EFFORT: Final = 3  # More takes minutes, for a few per cent.


def main() -> None:
    parser = ArgumentParser("python -m bundle", description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("dist"), help="the folder to build in")
    parser.add_argument("--unpacked", action="store_true", help="stop at the application's folder")
    parser.add_argument("--hook", action="append", default=[], help="a script to run first, for a test build")
    arguments = parser.parse_args()
    if sys.platform not in _PACKERS:
        parser.error(f"there is no bundle for {sys.platform}. Install relgui with pip.")
    output = arguments.output.resolve()
    output.mkdir(parents=True, exist_ok=True)
    _freeze(output, arguments.hook)
    if not arguments.unpacked:
        packed = _PACKERS[sys.platform](output, f"relgui-{__version__}-{platform.machine().lower()}")
        print(f"{packed}: {packed.stat().st_size / 1e6:.0f} MB")


def _freeze(output: Path, hooks: list[str]) -> None:
    import PyInstaller.__main__

    _draw_icons(output)
    with TemporaryDirectory() as scratch:
        flags = ["--noconfirm", "--log-level=WARN", f"--distpath={output}", f"--workpath={scratch}"]
        PyInstaller.__main__.run([str(HERE / "relgui.spec"), *flags, "--", *hooks])


def _draw_icons(output: Path) -> None:
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(_ICON_PIXELS, _ICON_PIXELS, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(RESOURCES / "icon.svg")).render(painter)
    icon = Image.frombytes("RGBA", (_ICON_PIXELS, _ICON_PIXELS), bytes(image.constBits()))
    icon.save(output / "relgui.ico")
    icon.save(output / "relgui.icns")


def _windows_installer(output: Path, name: str) -> Path:
    compiler = shutil.which("makensis") or shutil.which("makensis", path=r"C:\Program Files (x86)\NSIS")
    if compiler is None:
        sys.exit(f"The application is in {output}. To pack it as an installer, install NSIS and build again.")
    installer = output / f"{name}-setup.exe"
    settings = [f"-DVERSION={__version__}", f"-DBUILT={output}", f"-DINSTALLER={installer}"]
    subprocess.run([compiler, "-V2", *settings, HERE / "installer.nsi"], check=True)
    return installer


def _linux_archive(output: Path, name: str) -> Path:
    for file in (HERE / "add-to-menu", RESOURCES / "icon.svg"):
        shutil.copy(file, output / "relgui")
    archive = output / f"{name}-linux.tar.xz"
    with tarfile.open(archive, "w:xz", preset=_XZ_EFFORT) as packed:
        packed.add(output / "relgui", "relgui")
    return archive


def _macos_archive(output: Path, name: str) -> Path:
    archive = output / f"{name}-macos.zip"
    subprocess.run(["ditto", "-c", "-k", "--keepParent", output / "relgui.app", archive], check=True)
    return archive


_PACKERS = {"win32": _windows_installer, "linux": _linux_archive, "darwin": _macos_archive}

if __name__ == "__main__":
    main()
