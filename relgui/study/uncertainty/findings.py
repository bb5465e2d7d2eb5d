"""All that one run says of the single numbers, for the window and for reports."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from relgui.base.errors import ModelError
from relgui.base.numbers import Value
from relgui.model.elements import View
from relgui.model.model import Model
from relgui.solvers.process import Log
from relgui.study.measures import sil
from relgui.study.measures.catalog import Measure, headline_measures
from relgui.study.measures.overview import overview_of
from relgui.study.solving import measures_named
from relgui.study.uncertainty import telling
from relgui.study.uncertainty.api import Uncertainty, prepared, uncertainty
from relgui.study.uncertainty.outcomes import batched_measures
from relgui.study.views import of_uncertainty
from relgui.study.views.catalog import restyled
from relgui.study.views.plot_data import BASE_CASE, PlotData, Table
from relgui.study.views.request import Request

_DOWNTIME = "downtime_per_year"  # It says more to a reader than a row of nines.
_FAR_APART = 20  # With its 95th percentile so many times its 5th, a result needs a logarithmic axis.


@dataclass
class Findings:
    """`answers` are sentences. `plots` are those of the `measure`, by kind, as far as they exist.

    `percentiles` is for reading, and `numbers` is the same table to calculate with.
    """

    measure: str
    answers: list[str]
    percentiles: Table
    numbers: Table
    footnote: str
    log: Log
    plots: dict[str, PlotData] = field(default_factory=dict)


def findings(
    model: Model,
    measure: str = "",
    targets: Sequence[str] = (),
    samples: int | None = None,
    seed: int = 0,
    scenario: str | None = None,
    parameters: Mapping[str, Value] | None = None,
) -> Findings:
    """The percentiles of the headline figures, and all about one `measure`."""
    variant = prepared(model, scenario, parameters)[0]
    lead, *others = _telling_measures(variant, measure)
    result = uncertainty(
        model, [each.name for each in (lead, *others)], samples=samples, seed=seed, targets=targets,
        scenario=scenario, parameters=parameters,
    )  # fmt: skip
    answers = [*telling.verdicts(result), telling.interval(result, lead, variant)]
    answers += [telling.interval(result, each, variant) for each in others if each.name == _DOWNTIME]
    table = telling.percentile_table(result, [lead, *others], variant)
    footnote = f"From {result.basis}. After ± stands the standard error that the sampling leaves."
    footnote += f" {sil.CAVEAT}" * any(target.level for target in result.targets)
    numbers = telling.percentile_numbers(result, [lead, *others], variant)
    found = Findings(lead.name, answers, table, numbers, footnote, result.log)
    for kind, draw in (("spread", of_uncertainty.spread), ("shares", of_uncertainty.shares)):
        view = View(kind=kind, measures=(lead.name,), log_x=_is_wide(result, lead))
        request = Request(model, view, scenario, parameters)
        try:
            plot_data = request.in_shown_units(draw(request, {scenario or BASE_CASE: result}))
        except ModelError:  # The measure is infinite, as the table shows.
            continue
        found.plots[view.kind] = restyled(plot_data, view, variant)
    found.answers += telling.advice(lead, found.plots["shares"].table)
    return found


def _leading_measure(model: Model) -> str:
    """The figure that carries the SIL band, or the availability, or the MTTF of what ends down for good."""
    if judged := [m.name for m in headline_measures(model) if sil.has_bands(m.name, model.demand)]:
        return judged[0]
    down = overview_of(model, measures_named("steady_unavailability")).numbers.get("steady_unavailability", 1)
    return "steady_availability" if down < 1 else "mttf"


def _telling_measures(model: Model, asked: str) -> list[Measure]:
    """The asked one or else the leading one, then those of the headline that add little to its work."""
    names = [asked or _leading_measure(model), *(m.name for m in headline_measures(model))]
    if names[0] == "steady_availability":
        names.insert(1, _DOWNTIME)
    lead, *others = measures_named(names, model)
    quick = batched_measures(model, [lead, *others])
    alike = [] if lead in quick else [m for m in others if type(m.statistic) is type(lead.statistic)]
    others = [each for each in others if each in quick or each in alike]
    unsolved = overview_of(model, others).reasons
    return [lead, *(each for each in others if each.name not in unsolved)]


def _is_wide(result: Uncertainty, measure: Measure) -> bool:
    low, high = (result[measure.name][name] or 0 for name in ("p5", "p95"))
    return low > 0 and (high > _FAR_APART * low or measure.sil_exponent is not None)
