"""The kinds of plot as the editor offers them, each with a first version that shows something at once."""

from dataclasses import dataclass

from relgui.base.errors import RelguiError
from relgui.model.elements import View, ViewKind
from relgui.model.expressions.names import name_key
from relgui.model.expressions.typeset import plain
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.study.measures.catalog import MEASURES, PUBLISHED_MEASURES, Measure


@dataclass(frozen=True)
class Kind:
    """`varied` is how many parameters it may vary, at least and at most."""

    title: str
    icon: str
    first_measure: str
    varied: tuple[int, int] = (0, 0)
    vary_invitation: str = "Plot against a parameter"
    several_measures: bool = False
    overlays_scenarios: bool = False
    needs_parameters: int = 0


_MANY = 20

KINDS: dict[ViewKind, Kind] = {
    "curve": Kind("Curve over time", "chart-bell-curve-cumulative", "availability", (0, 2),
                  "Vary a parameter", True, True),
    "sweep": Kind("Measure against a parameter", "chart-line", "mttf", (1, _MANY), "", True, True, 1),
    "heat_map": Kind("Heat map of two parameters", "grid", "steady_availability", (2, 2), needs_parameters=2),
    "tornado": Kind("Tornado: which parameters matter most", "chart-gantt", "mttf", needs_parameters=1),
    "sensitivity": Kind("Sensitivity to parameters", "slope-uphill", "mttf", (0, _MANY), needs_parameters=1),
    "comparison": Kind("Exact against published method", "compare-horizontal", "availability"),
}  # fmt: skip


def runs_along_time(view: View) -> bool:
    return view.kind in ("curve", "comparison") or (view.kind == "sensitivity" and not view.vary)


def measures_for(view: View) -> list[Measure]:
    measures = [measure for measure in MEASURES.values() if view.kind == "curve" or not measure.per_state]
    if view.kind == "comparison" or view.method == "published":
        measures = [measure for measure in measures if measure.name in PUBLISHED_MEASURES]
    if runs_along_time(view):
        return [measure for measure in measures if measure.over_time]
    return sorted(measures, key=lambda measure: measure.over_time)


def first_view(kind: ViewKind, model: Model) -> View:
    varied = max(KINDS[kind].varied[0], kind == "sensitivity")
    vary = dict.fromkeys(likely_parameters(model)[:varied], "")
    return View(kind=kind, measures=(KINDS[kind].first_measure,), vary=vary)


def likely_parameters(model: Model) -> list[str]:
    """The parameters in the order in which to suggest them: a failure's, a repair's, then the rest."""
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
    return list(dict.fromkeys([*filter(None, firsts), *given, *model.parameters]))


def next_to_vary(view: View, model: Model) -> str:
    """After the first, in the model's order: the parameters of one plot are most often neighbours."""
    varied = set(map(name_key, view.vary))
    plain_numbers_first = sorted(model.parameters, key=lambda name: isinstance(model.parameters[name], str))
    candidates = plain_numbers_first if varied else likely_parameters(model)
    return next(name for name in candidates if name_key(name) not in varied)


def suggested_name(view: View) -> str:
    what = ", ".join(MEASURES[name].title if name in MEASURES else name for name in view.measures)
    varied = ", ".join(map(plain, view.vary))
    match view.kind:
        case "curve":
            return f"{what} for each {varied}" if varied else what
        case "sweep" | "heat_map":
            return f"{what} against {varied}"
        case "sensitivity":
            return f"{what}: {'elasticity' if view.elasticity else 'sensitivity'}"
        case "tornado":
            return f"{what}: what matters most"
    return f"{what}: exact and published"
