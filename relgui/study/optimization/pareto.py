"""An optimisation as a plot and a table: the designs, and the Pareto front of those that no other beats."""

from dataclasses import dataclass

import numpy as np

from relgui.base.numbers import significant
from relgui.solvers.process import Log
from relgui.study.measures.showing import factor, suitable_unit, typed_per
from relgui.study.optimization.api import Optimum
from relgui.study.optimization.designs import Design
from relgui.study.optimization.goals import Term
from relgui.study.views.plot_data import Axis, Cell, LinePlot, PlotData, Series, Table


@dataclass(frozen=True)
class Column:
    """A term as it is shown: in `unit`, which is `factor` of the model's own."""

    text: str
    title: str
    unit: str = ""
    factor: float = 1

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def of(self, design: Design) -> float:
        number = (design.parameters | design.values)[self.text]
        return number if self.factor == 1 else significant(number / self.factor, 15)


def column_of(optimum: Optimum, term: Term) -> Column:
    """A time gets the unit that suits its value in the best design."""
    model, measure = optimum.search.model, term.measure
    title = measure.title if measure else optimum.title(term.text)
    power = model.scope().dimension(term.text) if not term.measures and model.find_parameter(term.text) else 0
    if power == 1 or (measure and measure.dimension == "time"):
        best = next(design for design in _solved(optimum) if design.parameters == optimum.best)
        unit = suitable_unit(Column(term.text, title).of(best), model.time_unit, model.display_unit)
        return Column(term.text, title, unit.symbol, factor(unit, model.time_unit))
    if power == -1:
        unit = typed_per(model, term.text)
        return Column(term.text, title, f"1/{unit.symbol}", 1 / factor(unit, model.time_unit))
    return Column(term.text, title, measure.unit(model.time_unit) if measure else "")


def trade_off(optimum: Optimum) -> tuple[Term, int] | None:
    """What the objective is traded against, with +1 if more of it is better: the cost, or a limited term."""
    search = optimum.search
    if search.cost:
        return search.cost, -1
    solved = _solved(optimum)
    for constraint in search.constraints:
        more = {"<": -1, ">": 1}.get(constraint.relation[0])
        for term, side in ((constraint.left, 1), (constraint.right, -1)):
            if more and term != search.objective and len({d.values[term.text] for d in solved}) > 1:
                return term, more * side
    return None


def pareto_front(optimum: Optimum) -> list[Design]:
    """The designs that no other matches in both the objective and its trade-off, cheapest first."""
    search, trade = optimum.search, trade_off(optimum)
    if trade is None:
        return []
    term, sense = trade
    others = [c for c in search.constraints if term not in (c.left, c.right)]
    allowed = [
        d
        for d in _solved(optimum)
        if all(c.holds(d.values[c.left.text], d.values[c.right.text]) for c in others)
    ]
    front: list[Design] = []
    for design in sorted(allowed, key=lambda d: (-sense * d.values[term.text], -search.merit(d))):
        if not front or search.merit(design) > search.merit(front[-1]):
            front.append(design)
    return front if term == search.cost or not term.measures else front[::-1]


def pareto_plot_data(optimum: Optimum) -> PlotData:
    search, trade = optimum.search, trade_off(optimum)
    solved, front = _solved(optimum), pareto_front(optimum)
    across, up = trade[0] if trade else Term(next(iter(optimum.best))), search.objective
    if across.measures and not up.measures:
        across, up = up, across

    columns = column_of(optimum, across), column_of(optimum, up)

    def series(name: str, designs: list[Design], joined: bool = False) -> Series:
        x, y = (np.array(list(map(column.of, designs)), float) for column in columns)
        return Series(name, x, np.where(np.isfinite(y), y, np.nan), "line and points" if joined else "points")

    best = [design for design in solved if design.parameters == optimum.best][:1]
    pareto_optimal = {id(design) for design in front}
    rest = [design for design in solved if id(design) not in pareto_optimal and design is not best[0]]
    curves = (
        series("Front", front, joined=True),
        series("Other designs", [design for design in rest if design.feasible]),
        series("Outside the constraints", [design for design in rest if not design.feasible]),
        series("Best in the range" if optimum.edges else "Best", best),
    )
    heights = series("", solved).y
    spans_decades = bool(np.isfinite(heights).all() and 0 < 100 * heights.min() < heights.max())
    axes = Axis(columns[0].label), Axis(columns[1].label, spans_decades)
    plot = LinePlot(*axes, tuple(curve for curve in curves if curve.x.size))
    caption = (
        "On the front, neither axis can be improved without giving up some of the other." if front else ""
    )
    if search.method != "exact":
        caption += f" Computed by the {search.method} method."
    return PlotData(
        "Designs",
        plot,
        _table(optimum, solved, best[0], pareto_optimal),
        caption.strip(),
        Log(warnings=optimum.warnings),
    )


def _solved(optimum: Optimum) -> list[Design]:
    return [design for design in optimum.designs if optimum.search.is_solved(design)]


def _table(optimum: Optimum, designs: list[Design], best: Design, pareto_optimal: set[int]) -> Table:
    search, winner = optimum.search, "best in the range" if optimum.edges else "best"
    terms = [
        term
        for term in search.terms
        if term.text not in best.parameters
        and (term == search.objective or term.measures or len({d.values[term.text] for d in designs}) > 1)
    ]

    columns = [column_of(optimum, term) for term in (*map(Term, best.parameters), *terms)]

    def row(design: Design) -> tuple[Cell, ...]:
        standing = winner if design is best else "on the front" if id(design) in pareto_optimal else ""
        numbers = (column.of(design) for column in columns)
        return (*numbers, standing if design.feasible else "outside the constraints")

    ranked = sorted(designs, key=lambda d: (d is not best, not d.feasible, -search.merit(d)))
    return Table((*(column.label for column in columns), "Standing"), list(map(row, ranked)))
