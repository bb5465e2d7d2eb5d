"""The distributions of the uncertain parameters, and what they mean for the headline figures."""

from collections.abc import Iterator
from functools import partial

from relgui.base.errors import RelguiError
from relgui.base.numbers import value_text
from relgui.model.expressions.names import name_key
from relgui.model.expressions.typeset import plain
from relgui.model.symbols import symbol_of
from relgui.model.uncertainty.entry import correlations_of, distribution_of, reading
from relgui.model.uncertainty.inputs import with_set_values_certain
from relgui.model.units.inference import parameter_powers
from relgui.reports.documents.names import Verbatim
from relgui.reports.documents.parts import Part, Picture, Text
from relgui.reports.documents.sections.result_listings import exact_mark, listing_of
from relgui.reports.documents.study import Study
from relgui.reports.figures.plot_figure import plot_figure
from relgui.reports.listings import Listing
from relgui.study.simulating import effort_of
from relgui.study.uncertainty.findings import findings

_PLOT_ASPECT = 0.35


def uncertainty(study: Study) -> Iterator[Part]:
    model = study.model.variant()
    model.availability_target = study.target or model.availability_target
    seed = effort_of(None, None, study.settings.seed).seed
    try:
        found = findings(model, seed=seed, scenario=study.scenario, parameters=study.parameters)
    except RelguiError as error:
        study.log.warn(f"the uncertainty is left out: {error}")
        return
    study.log.include(found.log)
    yield Text(" ".join(found.answers))
    yield _distributions(study)
    table = listing_of(found.percentiles, f"Percentiles of the headline figures{exact_mark(study)}")
    yield Listing(table.caption, table.columns, table.rows, range(2, len(table.columns)), keys=2)
    yield Text(found.footnote, "note")
    for kind, plot_data in found.plots.items():
        subject = (
            f"The distribution of {plot_data.plot.x.label}" if kind == "spread" else plot_data.plot.subject
        )
        draw = partial(plot_figure, plot_data.plot, aspect=_PLOT_ASPECT)
        yield Picture(f"{subject}. {plot_data.caption}", draw, study.style)


def _distributions(study: Study) -> Listing:
    model = with_set_values_certain(study.variant, study.model)[0]
    powers, rows = parameter_powers(model, model.scope()), []
    for name in model.parameters:
        if text := distribution_of(model, name):
            ends = reading(model, name, text, powers.get(name_key(name))).removeprefix("90% between ")
            others = correlations_of(model, name).items()
            joined = ", ".join(
                f"{value_text(r)} with {plain(symbol_of(model, other))}" for other, r in others
            )
            rows.append((plain(symbol_of(model, name)), Verbatim(text), ends, joined))
    columns = ("Symbol", "Distribution", "90% between", *["Correlation"] * bool(model.correlations))
    return Listing("Uncertain parameters", columns, [row[: len(columns)] for row in rows])
