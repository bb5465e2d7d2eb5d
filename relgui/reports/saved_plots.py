"""All of a model's plots and tables, for a report or a folder."""

from collections.abc import Mapping
from dataclasses import replace

from relgui.base.errors import RelguiError
from relgui.base.numbers import Value
from relgui.base.progress import report, watched_by
from relgui.model.model import Model
from relgui.study.views.catalog import default_views, plot_data_of
from relgui.study.views.plot_data import PlotData


def all_plot_data(
    model: Model, scenario: str | None, parameters: Mapping[str, Value] | None
) -> tuple[list[PlotData], list[str]]:
    """The saved views, or else the default ones, and their warnings. One that fails becomes a warning."""
    views = model.views or default_views(model)
    plots, warnings = [], []
    for done, view in enumerate(views):
        name = view.name or f"Plot {done + 1}"
        report(done / len(views), f"Solving {name}")
        try:
            with watched_by(None):
                plot_data = plot_data_of(model, view, scenario, parameters)
        except RelguiError as error:
            warnings.append(f"the plot '{name}' is left out: {error}")
        else:
            plots.append(replace(plot_data, title=plot_data.title or name))
            warnings += plot_data.warnings
    return plots, list(dict.fromkeys(warnings))
