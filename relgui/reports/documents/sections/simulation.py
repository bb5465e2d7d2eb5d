"""A plot by simulation, over the solved one where there is one."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from relgui.base.errors import NeedsSimulationError, SolveError
from relgui.base.numbers import significant
from relgui.model.elements import View
from relgui.reports.documents.parts import Part, Text
from relgui.reports.documents.sections.results import shown, views_of
from relgui.reports.documents.study import Study
from relgui.study.views.catalog import plot_data_of, plot_kind
from relgui.study.views.plot_data import Cell
from relgui.study.views.simulated import with_simulation


def simulation(study: Study) -> Iterator[Part]:
    settings, view = study.settings, replace(_simulated_view(study), method="exact")
    case = study.scenario, study.parameters
    try:
        try:
            solved = plot_data_of(study.model, view, *case)
        except NeedsSimulationError:
            solved = None
        effort: dict[str, Any] = {"seed": settings.seed, "precision": settings.precision}
        both = with_simulation(study.model, view, solved, *case, **effort)
    except SolveError as error:
        study.log.warn(f"the simulation is left out: {error}")
        return
    study.log.include(both.log)
    errors = [column.endswith("standard error") for column in both.table.columns]
    rows = [tuple(map(_rounded, row, errors)) for row in both.table.rows]
    both = replace(both, table=replace(both.table, rows=rows))
    purpose = (
        "The simulator shares no method with the solvers, so it is a check on them: a solved curve should "
        "lie within its band at about 19 points in 20."
        if solved
        else "No solver takes this model, so these estimates stand alone."
    )
    yield Text(f"The model was run at random many times over. {purpose}")
    yield from shown(view, both, study, ", solved and simulated" if solved else ", simulated")


def _rounded(cell: Cell, is_error: bool) -> Cell:
    """A standard error is itself known to about two digits."""
    return significant(cell, 2) if is_error and isinstance(cell, float) else cell


def _simulated_view(study: Study) -> View:
    views = [view for view in views_of(study) if plot_kind(view.kind).simulated]
    name = study.settings.simulated_plot
    if named := [view for view in views if name and view.name == name]:
        return named[0]
    if name:
        study.log.warn(f"there is no curve or sweep called '{name}' to simulate, so the first curve is.")
    return next((view for view in views if plot_kind(view.kind).along_time(view)), View("Availability"))
