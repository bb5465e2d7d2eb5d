"""The derivation, from the state equations to the solved transforms."""

from collections.abc import Iterator
from dataclasses import replace

from relgui.reports.documents.parts import Formulas, Part, Text
from relgui.reports.documents.study import Study
from relgui.solvers.process import Log
from relgui.study.equations.api import equations
from relgui.study.equations.notation import numbered


def derivation(study: Study) -> Iterator[Part]:
    """With general repair where the model has such a derivation, and else with its rates as they are."""
    found = equations(study.variant, method=study.settings.method, general_repair=True)
    if not any(section.equations for section in found.sections):
        found = equations(study.variant, method=study.settings.method)
    study.log.include(Log(warnings=found.warnings))
    for section in numbered(found.sections):
        yield Text(section.title, "subsection")
        yield Formulas(replace(section, title=""))
