"""Availability, reliability and profit of repairable systems, from their state diagrams.

The names in `__all__` are the public API; everything in the subpackages may change. Each is imported when
first used, so that `import relgui` is quick and never loads Qt.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "Model": "model.model",
    **dict.fromkeys(
        ("Inspection", "Move", "Phase", "Profit", "Shock", "Subsystem", "System"), "model.elements"
    ),
    "ModelError": "base.errors",
    "RelguiError": "base.errors",
    "RelguiWarning": "base.errors",
    "SolveError": "base.errors",
    "check": "study.kinds.processes",
    "load": "formats.native.model_file",
    "save": "formats.native.model_file",
    "to_diagram": "study.kinds.blocks",
    "solve": "study.solving",
    "sweep": "study.sweeps",
    "sensitivity": "study.sensitivity.api",
    "formula": "study.equations.formulas",
    "equations": "study.equations.api",
    "simulate": "study.simulating",
    "optimize": "study.optimization.api",
    "plot": "reports.api",
    "diagram": "reports.api",
    "report": "reports.api",
    "export": "reports.api",
    "convert": "formats.converting",
    "import_model": "formats.converting",
    "export_model": "formats.converting",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'relgui' has no attribute '{name}'")
    return getattr(import_module(f"relgui.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
