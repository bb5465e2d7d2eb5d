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

_FAR_APART = 20  # With its 95th percentile so many times its 5th, a result needs a logarithmic axis.


@dataclass
class Findings:
    """`answers` are sentences. `plots` are those of the `measure`, by kind, as far as they exist."""

    measure: str
    answers: list[str]
    percentiles: Table
    footnote: str
    log: Log
    plots: dict[str, PlotData] = field(default_factory=dict)


def _leading_measure(model: Model) -> str:
    """The safety figure that carries the SIL band, or else the availability."""
    judged = (m.name for m in headline_measures(model) if sil.has_bands(m.name, model.demand))
    return next(judged, "steady_availability")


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
    table = telling.percentile_table(result, [lead, *others], variant)
    footnote = f"From {result.basis}. After ± stands the standard error that the sampling leaves."
    footnote += f" {sil.CAVEAT}" * any(target.level for target in result.targets)
    found = Findings(lead.name, answers, table, footnote, result.log)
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


def _telling_measures(model: Model, asked: str) -> list[Measure]:
    """The asked one or else the leading one, then the others of the headline that have a number.

    If the first can be solved in batches, those that cannot would only hold it up, and are left out.
    """
    names = [asked or _leading_measure(model), *(m.name for m in headline_measures(model))]
    usual = measures_named(names, model)
    if usual[0] in (quick := batched_measures(model, usual)):
        usual = quick
    overview = overview_of(model, usual)
    solved = [each for each in usual if each.name not in overview.reasons]
    # A system that ends down for good has no availability to speak of.
    solved.sort(
        key=lambda each: each.dimension == "probability" and float(overview.numbers[each.name]) in (0, 1)
    )
    return list(dict.fromkeys([*usual[: bool(asked)], *(solved or usual)]))


def _is_wide(result: Uncertainty, measure: Measure) -> bool:
    low, high = (result[measure.name][name] or 0 for name in ("p5", "p95"))
    return low > 0 and (high > _FAR_APART * low or measure.sil_exponent is not None)
