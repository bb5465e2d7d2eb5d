"""Which solver a model needs, and everything that is wrong with it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from relgui.assembly.assemble import assemble
from relgui.assembly.chain import Chain
from relgui.base.errors import ModelError, RelguiError, choose_from
from relgui.base.numbers import Value
from relgui.model.checks import Problem, parameter_problems
from relgui.model.expressions.scope import Scope
from relgui.model.kinds import BlockSystem, StateDiagram, kind_of
from relgui.model.model import Model
from relgui.model.slips.checks import likely_slips
from relgui.model.uncertainty.checks import impossible_values, uncertainty_problems
from relgui.model.uncertainty.inputs import with_set_values_certain
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import Log, Process
from relgui.study.kinds.blocks import block_process, generated_diagram, series_derivatives
from relgui.study.kinds.diagrams import GradientsOf, diagram_derivatives
from relgui.study.kinds.fallback import FirstAble
from relgui.study.measures.catalog import METHODS


class _Study(NamedTuple):
    """How a kind of model is solved, how it becomes a diagram, and how its chain is differentiated."""

    process: Callable[[Model, Scope, Log], Process]
    diagram: Callable[[Model], Model]
    derivatives: Callable[[Model, Scope, Chain, GradientsOf], dict[str, np.ndarray]]


_STUDIES = {
    StateDiagram: _Study(
        lambda model, scope, log: MarkovProcess(assemble(model, scope), log), Model.copy, diagram_derivatives
    ),
    BlockSystem: _Study(block_process, generated_diagram, series_derivatives),
}


def process_of(model: Model, method: str, log: Log) -> Process:
    """The solver that suits `model` by `method`, one of METHODS. It writes what it does into `log`."""
    if method not in METHODS:
        raise ModelError(f"there is no method '{method}'. {choose_from(method, METHODS)}")
    scope = model.scope()
    # Each solver is imported when first needed: most models need none of them, and SciPy's parts load slowly.
    if method == "published":
        from relgui.study.kinds.published import published_process

        return published_process(model, scope, log)
    if is_in_parts(model, scope):
        from relgui.study.blocks.process import PlantProcess

        return PlantProcess(model, scope, log, one_chain_process)
    return one_chain_process(model, log, scope)


def is_in_parts(model: Model, scope: Scope) -> bool:
    """Whether the model is solved as independent parts, and so has no one generator."""
    if kind_of(model).is_drawn:
        return False
    from relgui.study.blocks.process import is_solved_in_parts

    return is_solved_in_parts(model, scope)


def one_chain_process(model: Model, log: Log, scope: Scope | None = None) -> Process:
    """The solver of a diagram, or of a plain series of blocks taken whole."""
    scope = scope or model.scope()
    if is_scheduled(model, scope) or has_general_times(model):
        return FirstAble(*(partial(method, model, scope, log) for method in _methods(model, scope)))
    return _STUDIES[type(kind_of(model))].process(model, scope, log)


def _methods(model: Model, scope: Scope) -> Iterator[Callable[[Model, Scope, Log], Process]]:
    """Those for a model with time laws or a schedule: the exact one if there is any, and then estimates."""
    from relgui.study.kinds import general_times

    if not has_general_times(model):
        from relgui.study.kinds.schedules import scheduled_process

        yield scheduled_process
    else:
        general_times.require_sound_laws(model, scope)
        if not is_scheduled(model, scope):
            yield general_times.regenerative_process
    yield general_times.ages_process
    yield _last_resort


def _last_resort(model: Model, scope: Scope, log: Log) -> Process:
    from relgui.study.kinds.simulated import simulated_process

    return simulated_process(model, scope, log)


def to_diagram(model: Model) -> Model:
    """A system of blocks as a new model of states and arrows, with symbolic rates and no positions.

    The diagram fixes the counts of units and crews, so scenarios and views that change them are left out,
    and so are their parameters where nothing else uses them. A model that is a diagram already is copied.
    Raises ModelError if there are too many states.
    """
    return _STUDIES[type(kind_of(model))].diagram(model)


def field_derivatives(
    model: Model, scope: Scope, chain: Chain, gradients: GradientsOf
) -> dict[str, np.ndarray]:
    """Of the numbers on the states and arrows of the model's `chain`, by the name of their field."""
    return _STUDIES[type(kind_of(model))].derivatives(model, scope, chain, gradients)


def has_general_times(model: Model) -> bool:
    """Whether an arrow or a block has a time law in place of a rate."""
    return kind_of(model).has_laws()


def is_scheduled(model: Model, scope: Scope) -> bool:
    """Whether the model changes with time: by inspections, phases or rates that use `t`."""
    return kind_of(model).has_schedule(scope)


def check(
    model: Model, *, scenario: str | None = None, parameters: Mapping[str, Value] | None = None
) -> list[Problem]:
    """Find what is wrong with a model, without solving it.

    Args:
        model: The model, which may be half finished.
        scenario: The name of a scenario whose values to use.
        parameters: Values that take the place of the model's and the scenario's.

    Returns:
        The problems, errors first. Each has a `severity`, a `message` and a `place`.
    """
    variant = model.variant(scenario, parameters)
    problems = _ranked(variant)
    if (model.uncertainty or model.correlations) and not first_error(problems):
        problems += doubtful_distributions(with_set_values_certain(variant, model)[0])
    return problems


def doubtful_distributions(model: Model) -> list[Problem]:
    """The warnings that concern only a study of the uncertainty, of a model that is sound."""
    return [*uncertainty_problems(model), *impossible_values(model, lambda at: first_error(_problems(at)))]


def _ranked(model: Model) -> list[Problem]:
    return sorted(dict.fromkeys(_problems(model)), key=lambda problem: problem.severity)


def first_error(problems: Iterable[Problem]) -> Problem | None:
    return next((problem for problem in problems if problem.severity == "error"), None)


def require_sound(model: Model) -> list[str]:
    """Raise the model's first error, or else return its warnings."""
    problems = _ranked(model)
    if error := first_error(problems):
        raise ModelError(error.message, error.place)
    return [str(problem) for problem in problems]


def _problems(model: Model) -> Iterator[Problem]:
    try:
        scope = model.scope()
    except RelguiError as error:
        yield Problem("error", error.message)
        return
    yield from parameter_problems(model, scope)
    yield from kind_of(model).problems(scope)
    yield from likely_slips(model, scope)
    if model.measures or model.display_unit:
        from relgui.study.measures.checks import measure_problems

        yield from measure_problems(model)
    yield from _timing_problems(model, scope)
    if not kind_of(model).is_drawn:
        from relgui.study.blocks.process import inner_problems

        yield from inner_problems(model, scope, _timing_problems)


def _timing_problems(model: Model, scope: Scope) -> Iterator[Problem]:
    if has_general_times(model):
        from relgui.model.laws.checks import law_problems
        from relgui.model.laws.renewals import renewal_problems

        yield from law_problems(model, scope)
        yield from renewal_problems(model)
    if model.inspections or model.phases:
        from relgui.model.diagram.schedule_checks import schedule_problems

        yield from schedule_problems(model, scope)
