"""The solvers of a diagram whose arrows have time laws."""

from collections.abc import Mapping

from relgui.assembly.laws.timers import assemble_timed
from relgui.base.errors import ModelError
from relgui.model.expressions.scope import Scope
from relgui.model.laws.checks import law_problems
from relgui.model.model import Model
from relgui.solvers.process import Log, Process
from relgui.study.measures.evaluation import mission_time


def require_sound_laws(model: Model, scope: Scope) -> None:
    """A sweep checks its model only once, yet any of its values can make two fixed times tie."""
    for problem in law_problems(model, scope):
        if problem.severity == "error":
            raise ModelError(problem.message, problem.place)


def regenerative_process(model: Model, scope: Scope, log: Log) -> Process:
    from relgui.solvers.regenerative.process import RegenerativeProcess

    return RegenerativeProcess(assemble_timed(model, scope), log)


def ages_process(
    model: Model, scope: Scope, log: Log, held: Mapping[str, frozenset[int]] | None = None
) -> Process:
    """`held` gives, by a clock's name, the numbers of the states in which it stands still."""
    from relgui.assembly.laws.ages import assemble_aged
    from relgui.solvers.ages.process import AgesProcess

    mission = None if model.mission_time in (None, "") else mission_time(model)
    return AgesProcess(assemble_aged(model, scope, held), log, mission)
