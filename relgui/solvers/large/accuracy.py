"""What large results promise, and what the user is told when they fall short."""

from relgui.base.errors import SolveError
from relgui.solvers.process import Log

TOLERANCE = 1e-8  # The relative error that is promised; a larger one is warned of.
# Past this relative error a result is withheld.
USELESS = 1e-3
# Probabilities are judged relative to themselves down to this size, near the end of the floats.
FLOOR = 1e-250


def record_error(log: Log, what: str, error: float) -> None:
    """Log the relative error of `what`, such as "MTTF". Warn of a large one, and refuse a huge one."""
    if not error <= USELESS:
        raise _not_converged(what)
    log.estimate(f"{what}, relative", error)
    if (worst := log.error_estimates[f"{what}, relative"]) > TOLERANCE:
        _warn_once(log, f"The {what} of this large model may have a relative error of up to", worst)


def record_absolute_error(log: Log, error: float) -> None:
    """For curves with values so small that they have no digits left, though they are right as near zero."""
    if not error <= TOLERANCE:
        raise _not_converged("curves")
    log.estimate("curves, absolute", error)
    opening = "The smallest values of these curves have few or no right digits: probabilities may be off by"
    _warn_once(log, opening, log.error_estimates["curves, absolute"])


def _warn_once(log: Log, opening: str, error: float) -> None:
    log.warnings[:] = [warning for warning in log.warnings if not warning.startswith(opening)]
    log.warn(f"{opening} {error:.1e}.")


def _not_converged(what: str) -> SolveError:
    return SolveError(
        f"the iteration for the {what} of this large model did not converge, so no number is given. "
        "Use fewer states, or simulate the model."
    )
