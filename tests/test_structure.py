"""The shape of the source: no circles of imports, small folders, and an API that editors can see."""

import ast
import inspect
import subprocess
import sys
from collections import Counter
from pathlib import Path

import networkx as nx

import relgui

PACKAGE = Path(relgui.__file__).parent
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
    if path.name != "__init__.py"
}
MOST_FILES_IN_A_FOLDER = 22


def imports(path):
    """As (module, name), wherever they stand: in functions and under TYPE_CHECKING too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from ((node.module, alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names)


def test_imports_form_no_circle():
    graph = nx.DiGraph(
        (importer, imported)
        for importer, path in MODULES.items()
        for module, name in imports(path)
        for imported in {module, f"{module}.{name}"} & MODULES.keys()
    )
    assert graph.number_of_edges() > len(MODULES)
    assert [sorted(circle) for circle in nx.strongly_connected_components(graph) if len(circle) > 1] == []


def test_no_folder_is_crowded():
    counts = Counter(name.rpartition(".")[0] for name in MODULES)
    assert {folder: count for folder, count in counts.items() if count > MOST_FILES_IN_A_FOLDER} == {}


def test_editors_see_exactly_the_public_names():
    seen = {name: module for module, name in imports(PACKAGE / "__init__.py") if module.startswith("relgui")}
    assert seen == {name: getattr(relgui, name).__module__ for name in relgui.__all__}


def test_public_functions_name_each_argument_in_their_docstring():
    functions = [item for name in relgui.__all__ if inspect.isfunction(item := getattr(relgui, name))]
    assert [
        f"{function.__name__}({argument})"
        for function in functions
        for argument in inspect.signature(function).parameters
        if argument not in (function.__doc__ or "")
    ] == []


def test_importing_the_package_loads_no_library():
    script = "import sys, relgui; print(*{'numpy', 'networkx', 'PySide6'} & set(sys.modules))"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=PACKAGE.parent, text=True)
    assert loaded.strip() == ""
