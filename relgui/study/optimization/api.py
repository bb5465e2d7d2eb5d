"""The best parameter values for a measure under constraints."""

import itertools
import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial

from relgui.base.errors import ModelError, SolveError, located
from relgui.base.notebook import ShownInNotebooks
from relgui.base.numbers import Value, format_number, tidy
from relgui.base.parallel import map_in_order
from relgui.model.expressions.names import name_key
from relgui.model.expressions.scope import parameter_place
from relgui.model.expressions.typeset import plain
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.number_names import standing_name
from relgui.model.plain_numbers import plain_numbers, with_parameters_for
from relgui.model.units.inference import parameter_sort
from relgui.study.grids import Grid, parse_grid, parse_times
from relgui.study.measures.catalog import measure_named, require_defined
from relgui.study.measures.showing import margin_text
from relgui.study.optimization.designs import Design, Search
from relgui.study.optimization.edges import Edge, edges_of
from relgui.study.optimization.goals import Term, parse_constraints
from relgui.study.ranges import whole_counts
from relgui.study.sweeps import overridden

MAX_DESIGNS = 100_000  # Each is solved and kept, so a slip in a range must not run for hours.

# A grid that finds the right hill: 33 points in one interval, 10 each in two, 6 each in three.
_POINTS_IN_INTERVALS, _THINNING = 33, 0.6
_LOCAL_SEARCHES = 8  # Each takes dozens of solutions, so only the best discrete choices get one.


@dataclass(frozen=True)
class Optimum(ShownInNotebooks):
    """`best` has the parameter values, `value` the objective there, and `designs` all that were judged.

    `edges` are the parameters whose best value is only the end of their range, and `estimates`
    are as in a result of `solve`.
    """

    best: dict[str, float]
    value: float
    designs: list[Design]
    warnings: list[str]
    search: Search
    edges: tuple[Edge, ...] = ()
    titles: Mapping[str, str] = field(default_factory=dict)
    estimates: Mapping[str, float] = field(default_factory=dict)

    def title(self, name: str) -> str:
        """What a reader calls a varied parameter, or the arrow that it stands for."""
        return self.titles.get(name) or plain(name)


def optimize(
    model: Model,
    vary: Mapping[str, Grid],
    *,
    maximize: str | None = None,
    minimize: str | None = None,
    subject_to: str | Sequence[str] = (),
    cost: str | None = None,
    times: Grid | None = None,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    method: str = "exact",
    executor: Executor | None = None,
) -> Optimum:
    """Find the best parameter values, by a grid search and then a local search in continuous intervals.

    The objective, the constraints and `cost` are expressions over measures and parameters.

    Args:
        model: The model, which is left as it is.
        vary: For each parameter, the values to try, or an interval "LOW:HIGH". Every combination is tried.
            A count takes the whole numbers of its interval.
        maximize: The objective, if more is better. Give either this or `minimize`.
        minimize: The objective, if less is better.
        subject_to: One constraint or several, such as "400n <= 2000".
        cost: Breaks ties, and is the other axis of the Pareto front.
        times: The one time at which a curve is read.
        parameters: Values or expressions that replace the model's own, by name.
        scenario: The name of one of the model's scenarios, applied before `parameters`.
        method: "exact", or "published" for the method of the literature.
        executor: Where the designs are solved.

    Returns:
        An `Optimum`: the `best` values, the objective's `value` there, all `designs`, and `warnings`.
        Its `edges` name the parameters for which better values lie beyond the range.

    Raises:
        ModelError: An expression or a range is wrong, or there are too many designs.
        SolveError: No design can be solved, or none meets the constraints.
    """
    variant = with_parameters_for(model.variant(scenario, parameters), vary or ())
    search = _search(variant, maximize, minimize, subject_to, cost, times, method)
    choices, intervals = _choices(search.model, vary)
    if (count := math.prod(map(len, choices.values()))) > MAX_DESIGNS:
        raise ModelError(
            f"these values make {count:,} designs, and the limit is {MAX_DESIGNS:,}. Vary fewer."
        )
    grid = [dict(zip(choices, values, strict=True)) for values in itertools.product(*choices.values())]
    designs = map_in_order(search.judge, grid, "Trying designs", executor)
    if intervals:
        designs += _local_optima(search, designs, intervals, executor)
    best = _best(search, designs)
    warnings = [*best.warnings, *overridden(model, vary, parameters)]
    if faulty := [design for design in designs if design.fault]:
        warnings.append(f"{len(faulty)} of {len(designs)} designs were left out. {_first_fault(faulty)}")
    if times is not None and not any(measure.over_time for measure in search.measures):
        warnings.append("The time is not used, since none of these measures changes with time.")
    for name, margin in best.estimates.items():
        warnings.append(f"{measure_named(name, model).title} is an estimate, within {margin_text(margin)}.")
    titles = {number.name: number.title for number in plain_numbers(model) if number.name in choices}
    edges = tuple(edges_of(search, best, choices, whole_counts(variant)))
    warnings += [edge.sentence(titles.get(edge.name) or plain(edge.name)) for edge in edges]
    value = best.values[search.objective.text]
    return Optimum(best.parameters, value, designs, warnings, search, edges, titles, best.estimates)


def describe(parameters: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {format_number(value)}" for name, value in parameters.items())


def _search(
    model: Model,
    maximize: str | None,
    minimize: str | None,
    subject_to: str | Sequence[str],
    cost: str | None,
    times: Grid | None,
    method: str,
) -> Search:
    if bool(maximize) == bool(minimize):
        raise ModelError("name one thing to maximize or to minimize, such as steady_availability.")
    scope = model.scope()
    texts = [subject_to] if isinstance(subject_to, str) else subject_to
    instants = [] if times is None else parse_times(times, scope).tolist()
    search = Search(
        model,
        objective=Term.of((maximize or minimize or "").strip(), model),
        sense=1 if maximize else -1,
        constraints=tuple(constraint for text in texts for constraint in parse_constraints(text, model)),
        cost=Term.of(cost.strip(), model) if cost else None,
        time=instants[0] if len(instants) == 1 else None,
        method=method,
    )
    require_defined(search.measures, method)
    for term in search.terms:
        term.require_known_names(model)
    if (curves := [measure.name for measure in search.measures if measure.over_time]) and search.time is None:
        raise ModelError(
            f"{curves[0]} changes with time. Give the one time at which to read it, "
            "or choose a long-run measure such as steady_availability."
        )
    return search


def _choices(
    model: Model, vary: Mapping[str, Grid]
) -> tuple[dict[str, list[float]], dict[str, tuple[float, float]]]:
    """The values to try for each parameter, and the bounds of those that vary continuously."""
    from relgui.study.optimization.local_search import point_in

    if not vary:
        raise ModelError("there is nothing to vary. Name a parameter and its values, such as n=2:6:1.")
    choices: dict[str, list[float]] = {}
    intervals: dict[str, tuple[float, float]] = {}
    scope, counts = model.scope(), set(map(name_key, kind_of(model).count_parameters()))
    for typed, grid in vary.items():
        if (name := model.parameter_name(standing_name(typed))) in choices:
            raise ModelError(f"{name} is varied twice. Name each parameter once.")
        with located(parameter_place(name)):
            if isinstance(grid, str) and not grid.strip():
                raise ModelError("it has no values to try. Give a list such as 2,3,4, or LOW:HIGH.")
            sort = parameter_sort(model, name)
            if not isinstance(grid, str) or grid.count(":") != 1:
                choices[name] = list(dict.fromkeys(map(tidy, parse_grid(grid, scope, sort))))
                continue
            low, high = (tidy(scope.read(bound, sort)) for bound in grid.split(":"))
            if low >= high:
                raise ModelError(f"'{grid}' is an empty interval. Write LOW:HIGH with the smaller first.")
            if name_key(name) in counts:
                choices[name] = list(map(tidy, parse_grid(f"{math.ceil(low)}:{high}:1", scope)))
            else:
                choices[name], intervals[name] = [], (low, high)
    for name, interval in intervals.items():
        steps = max(2, round(_POINTS_IN_INTERVALS ** (1 / len(intervals) ** _THINNING)) - 1)
        choices[name] = [point_in(interval, step / steps) for step in range(steps + 1)]
    return choices, intervals


def _local_optima(
    search: Search,
    designs: list[Design],
    intervals: Mapping[str, tuple[float, float]],
    executor: Executor | None,
) -> list[Design]:
    """The optimum near the best grid point of each of the most promising discrete choices."""
    from relgui.study.optimization.local_search import local_optimum

    solved = [design for design in designs if search.is_solved(design)]
    starts: dict[tuple[float, ...], Design] = {}
    for design in sorted(solved, key=partial(_promise, search), reverse=True):
        starts.setdefault(tuple(v for name, v in design.parameters.items() if name not in intervals), design)
    refine = partial(local_optimum, search, intervals=intervals, grid=solved)
    optima = map_in_order(refine, list(starts.values())[:_LOCAL_SEARCHES], "Refining designs", executor)
    return [design for design in optima if design not in designs]


def _promise(search: Search, design: Design) -> tuple[bool, float]:
    return design.feasible, search.merit(design) if design.feasible else min(search.slacks(design))


def _best(search: Search, designs: list[Design]) -> Design:
    if feasible := [design for design in designs if design.feasible]:
        cost = search.cost
        return max(feasible, key=lambda d: (search.merit(d), -d.values[cost.text] if cost else 0))
    if all(design.fault for design in designs):
        raise SolveError(f"no design could be solved. {_first_fault(designs)}")
    raise SolveError(f"no design meets the constraints. {_nearest_miss(search, designs)}")


def _nearest_miss(search: Search, designs: list[Design]) -> str:
    for constraint in sorted(search.constraints, key=lambda each: each.needs_solving):
        sides = constraint.left.text, constraint.right.text
        judged = [(d, d.values[sides[0]], d.values[sides[1]]) for d in designs if set(sides) <= set(d.values)]
        if judged and not any(constraint.holds(left, right) for _, left, right in judged):
            design, left, right = max(judged, key=lambda each: constraint.slack(each[1], each[2]))
            return (
                f"The nearest to {constraint} is {describe(design.parameters)}, with {format_number(left)} "
                f"against {format_number(right)}. Loosen it, or try more values."
            )
    faulty = [design for design in designs if design.fault]
    return _first_fault(faulty) if faulty else "Each can be met, but not all at once. Loosen one."


def _first_fault(designs: list[Design]) -> str:
    return f"At {describe(designs[0].parameters)}: {designs[0].fault}"
