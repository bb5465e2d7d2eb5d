"""PyInstaller's recipe: one folder. Where a program either has a console or none, there is one of each."""

import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs

ROOT, OUTPUT = Path(SPECPATH).parent, Path(DISTPATH)
sys.path.insert(0, str(ROOT))

from bundle.licences import notices
from relgui import __version__

# Commands and public names are imported by name, which PyInstaller cannot follow.
modules = [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in (ROOT / "relgui").rglob("*.py")]
modules = [name.removesuffix(".__init__") for name in modules if name != "relgui.__main__"]
shipped = [(str(ROOT / folder), f"relgui/shipped/{folder}") for folder in ("docs", "examples", "resources")]
UNUSED_MODULES = """
    IPython PyQt5 PyQt6 _pytest bokeh dask distributed hypothesis jinja2 mypy pandas py pytest readline setuptools
    stormpy tkinter tornado yaml PySide6.QtNetwork PySide6.QtQml PySide6.QtQuick PySide6.QtUiTools
"""
UNUSED_FILES = "Qt/translations", "PySide6/translations", "opengl32sw", "libqgtk3", "pygraphviz/bin", "mpl-data/sample_data"
# The first loads Graphviz before Qt, whose X11 calls then reach Graphviz's own copy of libxcb and crash.
# The second makes matplotlib search all fonts again at every start.
UNWANTED_HOOKS = "pyi_rth_pygraphviz", "pyi_rth_mplconfig"

analysis = Analysis(
    [str(ROOT / "relgui" / "__main__.py")],
    pathex=[str(ROOT)],
    hiddenimports=modules,
    binaries=collect_dynamic_libs("pygraphviz"),
    datas=[*shipped, *collect_data_files("docx", include_py_files=True, includes=["templates", "parts/__init__.py"])],
    runtime_hooks=sys.argv[1:],
    excludes=UNUSED_MODULES.split(),
    hooksconfig={"matplotlib": {"backends": ["Agg", "pdf", "ps", "svg"]}},
)
binaries, datas = (
    [entry for entry in entries if not any(part in Path(entry[0]).as_posix() for part in UNUSED_FILES)]
    for entries in (analysis.binaries, analysis.datas)
)
archive = PYZ(analysis.pure)
icon = str(OUTPUT / {"darwin": "relgui.icns"}.get(sys.platform, "relgui.ico"))
scripts = [script for script in analysis.scripts if script[0] not in UNWANTED_HOOKS]
consoles = {"relgui": True} if sys.platform == "linux" else {"relgui-window": False, "relgui": True}
programs = [
    EXE(archive, scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in consoles.items()
]
folder = COLLECT(*programs, binaries, datas, name="relgui")
licences = notices([Path(entry[1]) for entry in (*analysis.pure, *binaries, *datas)])
(OUTPUT / "relgui" / "LICENCES.txt").write_text(licences, "utf-8-sig")

if sys.platform == "darwin":
    model_files = {"CFBundleTypeName": "relgui model", "CFBundleTypeExtensions": ["relgui"], "CFBundleTypeRole": "Editor"}
    BUNDLE(
        folder,
        [("LICENCES.txt", str(OUTPUT / "relgui" / "LICENCES.txt"), "DATA")],
        name="relgui.app",
        icon=icon,
        version=__version__,
        bundle_identifier="relgui",
        info_plist={"CFBundleExecutable": "relgui-window", "CFBundleDocumentTypes": [model_files], "LSBackgroundOnly": False},
    )
