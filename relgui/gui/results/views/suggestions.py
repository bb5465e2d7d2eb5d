"""What the plot editor offers and starts with, so that a plot shows something at once."""

from relgui.base.errors import RelguiError
from relgui.model.elements import View
from relgui.model.expressions.names import name_key
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.parameters import used_names
from relgui.model.plain_numbers import adjustable, plain_rates
from relgui.study.measures.catalog import MEASURES, Measure, measures_of
from relgui.study.views.catalog import plot_kind


def measures_for(view: View, model: Model | None = None) -> list[Measure]:
    kind = plot_kind(view.kind)
    measures = list(filter(kind.accepts, (measures_of(model) if model else MEASURES).values()))
    if view.method == "published":
        measures = [measure for measure in measures if measure.published]
    if kind.along_time(view):
        return [measure for measure in measures if measure.over_time]
    return sorted(measures, key=lambda measure: measure.over_time)


def first_view(name: str, model: Model) -> View:
    kind = plot_kind(name)
    vary = dict.fromkeys(likely_parameters(model)[: min(kind.needs_parameters, kind.varied[1])], "")
    return View(kind=name, measures=(kind.first_measure or kind.measure,), vary=vary)


def likely_parameters(model: Model) -> list[str]:
    """The parameters in the order in which to suggest them: a failure's, a repair's, and the unused last."""
    scope = model.scope()
    rates = kind_of(model).rates()[:100]

    def behind(value: object) -> list[str]:
        try:
            keys = scope.dependencies(value) if isinstance(value, str) else set()
        except RelguiError:
            return []
        return [name for name in model.parameters if name_key(name) in keys]

    given = [name for name, value in model.parameters.items() if not behind(value)]
    firsts = [
        next((name for k, rate in rates if k == kind for name in behind(rate) if name in given), None)
        for kind in ("failure", "repair")
    ]
    names = dict.fromkeys([*filter(None, firsts), *given, *model.parameters, *_plain_rates(model)])
    used = used_names(model)
    return sorted(names, key=lambda name: name in model.parameters and name_key(name) not in used)


def _plain_rates(model: Model) -> list[str]:
    """The first of them, which is mostly a failure's, then the first repair's, and then the rest."""
    rates = plain_rates(model)
    repairs = {("transitions", arrow.key, "rate") for arrow in model.transitions if arrow.kind == "repair"}
    first_repair = [rate for rate in rates if rate.path in repairs][:1]
    return [rate.name for rate in (*rates[:1], *first_repair, *rates)]


def next_to_vary(view: View, model: Model) -> str:
    """After the first, in the model's order: the parameters of one plot are most often neighbours."""
    varied = set(map(name_key, view.vary))
    plain_numbers_first = sorted(model.parameters, key=lambda name: isinstance(model.parameters[name], str))
    candidates = [*plain_numbers_first, *adjustable(model)] if varied else likely_parameters(model)
    return next(name for name in candidates if name_key(name) not in varied)
