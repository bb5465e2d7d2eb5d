"""Availability, reliability and profit of repairable systems, from their state and block diagrams.

The names in `__all__` are the public API; everything in the subpackages may change. Each is imported when
first used, so that `import relgui` is quick and never loads Qt.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_NAMES_BY_MODULE = {
    "base.errors": "ModelError RelguiError RelguiWarning SolveError",
    "formats.converting": "convert import_model export_model",
    "formats.field_data.api": "fit",
    "formats.native.model_file": "load save",
    "model.elements": "BlockDiagram Group Inspection Move Phase Profit SameAs Shock Subsystem System",
    "model.model": "Model",
    "model.own_measures": "OwnMeasure",
    "model.report_settings": "ReportSettings",
    "reports.api": "plot diagram export",
    "reports.documents.api": "report",
    "reports.equations.files": "save_equations",
    "reports.fit_plot": "plot_fit",
    "study.blocks.api": "importance cutsets",
    "study.contracts.api": "contract",
    "study.equations.api": "equations",
    "study.equations.formulas": "formula",
    "study.fitting.updating": "handbook",
    "study.kinds.processes": "check to_diagram",
    "study.optimization.api": "optimize",
    "study.sensitivity.api": "sensitivity",
    "study.simulating": "simulate",
    "study.solving": "solve",
    "study.sweeps": "sweep",
    "study.uncertainty.api": "uncertainty",
}
_HOMES = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names.split()}

# Editors and mypy see the imports and no `__getattr__`, so they know each signature and flag a misspelt name.
# A test keeps the two lists alike.
if TYPE_CHECKING:
    from relgui.base.errors import ModelError as ModelError
    from relgui.base.errors import RelguiError as RelguiError
    from relgui.base.errors import RelguiWarning as RelguiWarning
    from relgui.base.errors import SolveError as SolveError
    from relgui.formats.converting import convert as convert
    from relgui.formats.converting import export_model as export_model
    from relgui.formats.converting import import_model as import_model
    from relgui.formats.field_data.api import fit as fit
    from relgui.formats.native.model_file import load as load
    from relgui.formats.native.model_file import save as save
    from relgui.model.elements import BlockDiagram as BlockDiagram
    from relgui.model.elements import Group as Group
    from relgui.model.elements import Inspection as Inspection
    from relgui.model.elements import Move as Move
    from relgui.model.elements import Phase as Phase
    from relgui.model.elements import Profit as Profit
    from relgui.model.elements import SameAs as SameAs
    from relgui.model.elements import Shock as Shock
    from relgui.model.elements import Subsystem as Subsystem
    from relgui.model.elements import System as System
    from relgui.model.model import Model as Model
    from relgui.model.own_measures import OwnMeasure as OwnMeasure
    from relgui.model.report_settings import ReportSettings as ReportSettings
    from relgui.reports.api import diagram as diagram
    from relgui.reports.api import export as export
    from relgui.reports.api import plot as plot
    from relgui.reports.documents.api import report as report
    from relgui.reports.equations.files import save_equations as save_equations
    from relgui.reports.fit_plot import plot_fit as plot_fit
    from relgui.study.blocks.api import cutsets as cutsets
    from relgui.study.blocks.api import importance as importance
    from relgui.study.contracts.api import contract as contract
    from relgui.study.equations.api import equations as equations
    from relgui.study.equations.formulas import formula as formula
    from relgui.study.fitting.updating import handbook as handbook
    from relgui.study.kinds.processes import check as check
    from relgui.study.kinds.processes import to_diagram as to_diagram
    from relgui.study.optimization.api import optimize as optimize
    from relgui.study.sensitivity.api import sensitivity as sensitivity
    from relgui.study.simulating import simulate as simulate
    from relgui.study.solving import solve as solve
    from relgui.study.sweeps import sweep as sweep
    from relgui.study.uncertainty.api import uncertainty as uncertainty
else:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'relgui' has no attribute '{name}'")
        return getattr(import_module(f"relgui.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
