"""The safety integrity levels of IEC 61508, as bands of PFDavg and PFH."""

from collections.abc import Iterable, Mapping
from typing import Any

from relgui.base.units import time_unit
from relgui.model.diagram.trips import has_detected
from relgui.model.elements import Demand
from relgui.model.model import Model
from relgui.study.measures.catalog import MEASURES, measure_named
from relgui.study.views.plot_data import Zone

CAVEAT = (
    "The SIL band is only the numerical part of a SIL claim: IEC 61508 also sets architectural "
    "constraints and asks for systematic capability."
)
LEVELS = (1, 2, 3, 4)
_JUDGED_BY = {"low": "pfd_avg", "high": "pfh"}


def has_bands(measure: str, demand: Demand | None = None) -> bool:
    """Whether a model with this mode of demand is judged by the measure. With none, both figures are."""
    is_safety_figure = measure in MEASURES and MEASURES[measure].sil_exponent is not None
    return is_safety_figure and (demand is None or _JUDGED_BY.get(demand) == measure)


def limits(measure: str, level: int) -> tuple[float, float]:
    """The band of `pfd_avg` or `pfh` for a level. It includes its lower limit but not its upper."""
    top = (MEASURES[measure].sil_exponent or 0) - level + 1
    return float(f"1e{top - 1}"), float(f"1e{top}")


def level_of(measure: str, value: float) -> int:
    """The highest level whose target the value meets, or 0."""
    return max((level for level in LEVELS if value < limits(measure, level)[1]), default=0)


def band(measure: str, value: float | None, demand: Demand | None = None) -> str:
    """Such as "SIL 2" or "no SIL"; empty for a measure that has no bands."""
    if not has_bands(measure, demand) or value is None:
        return ""
    level = level_of(measure, value)
    return f"SIL {level}" if level else "no SIL"


def bands(results: Mapping[str, Any], demand: Demand | None = None) -> dict[str, str]:
    """The band of each safety figure among these results."""
    return {name: text for name in MEASURES if (text := band(name, results.get(name), demand))}


def zones(model: Model, measures: Iterable[str]) -> tuple[Zone, ...]:
    """The bands to shade behind a plot of these measures; none unless all are judged by the same bands.

    In a model with a mission time, unavailability is PFD(t). The failure frequency is PFH(t), unless it
    counts detected failures.
    """
    known = [measure_named(name, model) for name in measures]
    judged = {(measure.sil_like or measure.name, measure.dimension) for measure in known}
    if len(judged) != 1 or model.mission_time in (None, ""):
        return ()
    [(measure, dimension)] = judged
    if not has_bands(measure, model.demand) or (dimension == "rate" and has_detected(model)):
        return ()
    scale = time_unit(model.time_unit).hours if dimension == "rate" else 1.0
    return tuple(
        Zone(f"SIL {level}", "y", *(scale * limit for limit in limits(measure, level))) for level in LEVELS
    )
