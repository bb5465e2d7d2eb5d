"""Which solver a model needs, and everything that is wrong with it."""

from collections.abc import Iterator, Mapping

from relgui.assembly.assemble import assemble
from relgui.base.errors import ModelError, RelguiError, choose_from
from relgui.base.numbers import Value
from relgui.model.checks import Problem, diagram_problems, one_of_each_rate, parameter_problems, uses_time
from relgui.model.expressions.scope import Scope
from relgui.model.model import Model
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import Log, Process

METHODS = ("exact", "published")


def process_of(model: Model, method: str, log: Log) -> Process:
    if method not in METHODS:
        raise ModelError(f"there is no method '{method}'. {choose_from(method, METHODS)}")
    scope = model.scope()
    # Each solver is imported when first needed: most models need none of them, and SciPy's parts load slowly.
    if method == "published":
        from relgui.study.kinds.published import published_process

        return published_process(model, scope, log)
    if is_scheduled(model, scope):
        from relgui.study.kinds.schedules import scheduled_process

        return scheduled_process(model, scope, log)
    if has_general_times(model):
        from relgui.study.kinds.general_times import general_process

        return general_process(model, scope, log)
    if model.system:
        from relgui.study.kinds.blocks import block_process

        return block_process(model, scope, log)
    return MarkovProcess(assemble(model, scope), log)


def has_general_times(model: Model) -> bool:
    return any(transition.time is not None for transition in model.transitions)


def is_scheduled(model: Model, scope: Scope) -> bool:
    """Whether the model changes with time: by inspections, phases or rates that use `t`."""
    ages = any(uses_time(arrow, scope) for arrow in one_of_each_rate(model.transitions))
    return ages or bool(model.inspections or model.phases)


def check(
    model: Model, *, scenario: str | None = None, parameters: Mapping[str, Value] | None = None
) -> list[Problem]:
    """The model's problems, errors first. Each has a `severity`, a `message` and a `place`."""
    problems = dict.fromkeys(_problems(model.variant(scenario, parameters)))
    return sorted(problems, key=lambda problem: problem.severity)


def require_sound(model: Model) -> list[str]:
    """Raise the model's first error, or else return its warnings."""
    problems = check(model)
    if problems and problems[0].severity == "error":
        raise ModelError(problems[0].message, problems[0].place)
    return [str(problem) for problem in problems]


def _problems(model: Model) -> Iterator[Problem]:
    try:
        scope = model.scope()
    except RelguiError as error:
        yield Problem("error", error.message)
        return
    yield from parameter_problems(model, scope)
    if model.system:
        from relgui.model.blocks.checks import block_problems

        yield from block_problems(model, scope)
    else:
        yield from diagram_problems(model, scope)
    if has_general_times(model):
        from relgui.model.laws.checks import law_problems

        yield from law_problems(model, scope)
    if model.inspections or model.phases:
        from relgui.model.diagram.schedule_checks import schedule_problems

        yield from schedule_problems(model, scope)
