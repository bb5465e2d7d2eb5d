"""The last resort for a model that no solver takes: a `Process` that answers by seeded simulation."""

import math
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from relgui.assembly.statistics import PER_STATE, Curve, Instant, LongRun, MeanLife, Quantity, Total
from relgui.base.errors import SolveError, TooFewFailuresError
from relgui.model.expressions.scope import Scope
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.simulation import first_failures
from relgui.simulation.curves import CurveExperiment, runs_needed
from relgui.simulation.experiment import Experiment
from relgui.simulation.first_failures import MEAN_LIFE, UNRELIABILITY, FirstFailureExperiment
from relgui.simulation.lives import LifeExperiment
from relgui.simulation.long_run import LongRunExperiment
from relgui.simulation.moments import FEW_EVENTS, Estimate
from relgui.simulation.precision import Z_95, Outcome, hangs_on_few, relative_reach, to_precision
from relgui.simulation.simulator import ExhaustedError, Settling, Simulator
from relgui.simulation.tallies import Window
from relgui.solvers.process import Log, Process, Survival, Transient
from relgui.solvers.questions import Question, question_of
from relgui.study.grids import round_up
from relgui.study.kinds.simulators import simulator_of

PRECISION = 0.01

_BUDGET = 1.2e7  # Steps for one question: two or three seconds, and `solve` asks three.
_MAX_ROUNDS = 12_000  # Of a trial. Longer runs would overdraw the budget by their rounds alone.
_SHORT_LIFE_STEPS = 200  # Up to here, whole lives reach the precision within the budget.
_SHORT_LIFE_ROUNDS = 2500  # The longest of a trial's lives is several times the mean.
_FAR = 20  # Curves are followed for up to this many windows.
_HOPELESS = 1e3  # A margin that JSON can hold.
_SEED = 0
_SHARES = (Quantity.WORKING, Quantity.DOWN, Quantity.CAPACITY, Quantity.STATES)
_TOGETHER = (Quantity.WORKING, Quantity.DOWN, Quantity.FAILURES)  # `solve` asks for all of these.
_SAMPLE_SERVES = 16  # A sample of failures also serves times up to this much earlier than its end.


def simulated_process(model: Model, scope: Scope, log: Log, may_force: bool = True) -> Process:
    return SimulatedProcess(model, scope, log, may_force)


def settled_window(simulator: Simulator, use: Settling) -> Window:
    try:
        with np.errstate(all="ignore"):
            return simulator.settled_window(np.random.default_rng([_SEED, 0]), _MAX_ROUNDS // 4, use)
    except ExhaustedError:
        raise SolveError(LongRunExperiment.too_long) from None


def run_to_precision(experiment: Experiment[Any], judged: dict[str, bool]) -> Outcome:
    experiment.trial_rounds = _MAX_ROUNDS
    return to_precision(experiment, PRECISION, judged, _BUDGET, _SEED)


class SimulatedProcess:
    """Each question gets its own runs, always from one seed, until its 95% interval is within PRECISION."""

    def __init__(self, model: Model, scope: Scope, log: Log, may_force: bool = True) -> None:
        self.model, self.scope, self.log, self._may_force = model, scope, log, may_force
        self._simulators: dict[bool, Simulator] = {}
        self._windows: dict[tuple[Settling, bool], Window | SolveError] = {}
        self._long_runs: dict[Quantity, Estimate] = {}
        self._samples: dict[tuple[bool, float], Outcome] = {}
        self._lives: dict[bool, Estimate] = {}

    @property
    def state_names(self) -> Sequence[str]:
        return self._simulator().state_names

    def transient(
        self, times: np.ndarray, values: Collection[Quantity], integrals: Collection[Quantity]
    ) -> Transient:
        """Once the model has settled, a curve repeats, so that far times cost no more than near ones."""
        near, skipped = self._folded(times)
        distinct, order = np.unique(near, return_inverse=True)
        curves: list[Curve] = [*map(Instant, values), *map(Total, integrals)]
        found: dict[Curve, np.ndarray] = {}
        for kind in dict.fromkeys(map(runs_needed, curves)):
            own: dict[str, Any] = {_title(each): each for each in curves if runs_needed(each) == kind}
            judged = {
                name: isinstance(each, Instant) and each.quantity in _SHARES for name, each in own.items()
            }
            outcome = run_to_precision(CurveExperiment(self._simulator(), own, distinct), judged)
            for name, curve in own.items():
                found[curve] = self._reported(
                    question_of(curve), name, outcome.estimates[name], judged[name], times[-1] > 0
                )[order]
        totals = {
            q: found[Total(q)] + (skipped * self.long_run(q) if skipped.any() else 0) for q in integrals
        }
        return Transient({quantity: found[Instant(quantity)] for quantity in values}, totals)

    def _folded(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each time as one within the window, and the whole number of windows that was skipped, as a time."""
        skipped = np.zeros(len(times))
        with suppress(SolveError):
            window = self._window(Settling.FROM_NEW)
            if window.repeats and times[-1] > _FAR * window.end:
                self.log.warn(f"After the time {window.end:g}, the simulated curves are taken as settled.")
                skipped = np.maximum((times - window.start) // window.length, 0) * window.length
                return np.minimum(times - skipped, window.end), skipped
        return times, skipped

    def survival(self, times: np.ndarray, repairs: bool) -> Survival:
        end, window = float(times[-1]), None
        with suppress(SolveError):
            if repairs and end > (settled := self._window(Settling.TO_FAILURE)).end:
                end, window = settled.end, settled
        outcome = self._sample(repairs, end, window)
        estimate = outcome.estimates[UNRELIABILITY]
        self._reported(Question.SURVIVAL, "unreliability", estimate, False, end > 0)
        failed = first_failures.unreliability(outcome.seen, np.minimum(times, end))
        if window and failed[-1] < 1:
            decay = first_failures.steady_hazard(outcome.seen, window) * np.maximum(times - end, 0)
            failed += (1 - failed) * -np.expm1(-decay)
            self._reported(Question.SURVIVAL, "rate of first failures", outcome.estimates[MEAN_LIFE], False)
        singular = "This model is simulated, which gives no hazard rate. Ask for unreliability instead."
        return Survival(1 - failed, failed, np.full(len(times), np.nan), singular)

    def _sample(self, repairs: bool, end: float, window: Window | None) -> Outcome:
        """A search for a life asks for ever finer times, and must find them on one curve."""
        for (kind, reach), outcome in self._samples.items():
            if (
                kind == repairs
                and end <= reach <= _SAMPLE_SERVES * end
                and (not window or MEAN_LIFE in outcome[0])
            ):
                return outcome
        experiment = FirstFailureExperiment(self._simulator(repairs), end, window)
        outcome = run_to_precision(experiment, {MEAN_LIFE if window else UNRELIABILITY: False})
        self._samples[repairs, end] = outcome
        return outcome

    def mean_time_to_failure(self, repairs: bool) -> float:
        if repairs not in self._lives:
            self._lives[repairs] = self._mean_life(repairs)
        return float(self._reported(Question.MEAN_LIFE, "MTTF", self._lives[repairs], False))

    def _mean_life(self, repairs: bool) -> Estimate:
        """Short lives are followed to their ends, and so are those of a model that never settles.

        Not so where fixed times start in step: nearly all may end together, and the few others last for ages.
        """
        simulator = self._simulator(repairs)
        lives = LifeExperiment(simulator, {MEAN_LIFE: MeanLife(repairs)})
        lives.trial_rounds = _SHORT_LIFE_ROUNDS
        with suppress(SolveError):
            if (
                not simulator.starts_in_step
                and lives.trial(_SEED) <= _SHORT_LIFE_STEPS * simulator.steps_an_event
            ):
                return run_to_precision(lives, {MEAN_LIFE: False}).estimates[MEAN_LIFE]
        try:
            window = self._window(Settling.TO_FAILURE, repairs)
        except SolveError:
            if simulator.starts_in_step:
                raise
            return run_to_precision(lives, {MEAN_LIFE: False}).estimates[MEAN_LIFE]
        return self._sample(repairs, window.end, window).estimates[MEAN_LIFE]

    def long_run(self, quantity: Quantity) -> float:
        return float(self._long_run(quantity))

    def long_run_probabilities(self) -> np.ndarray:
        return self._long_run(Quantity.STATES)

    def long_run_visits(self) -> np.ndarray:
        return self._long_run(Quantity.VISITS)

    def _long_run(self, quantity: Quantity) -> np.ndarray:
        if quantity not in self._long_runs:
            group: Sequence[Quantity] = next((g for g in (_TOGETHER, PER_STATE) if quantity in g), [quantity])
            statistics = {str(each): LongRun(each) for each in group}
            if not (window := self._window(Settling.LONG_RUN)).repeats:
                self.log.warn(
                    f"The periods have no short common cycle, so the long run is taken from the time "
                    f"{window.start:.3g} to {window.end:.3g}. Nearly equal periods drift apart only later."
                )
            experiment = LongRunExperiment(self._simulator(), statistics, window)
            estimates = run_to_precision(experiment, {str(each): each in _SHARES for each in group}).estimates
            self._long_runs |= {each: estimates[str(each)] for each in group}
        quantity_shown = Quantity.DOWN if quantity is Quantity.WORKING else quantity
        title = _title(LongRun(quantity_shown))
        self._reported(Question.LONG_RUN, title, self._long_runs[quantity_shown], quantity in _SHARES)
        return self._long_runs[quantity].value

    def horizon(self, first_failure: bool) -> float | None:
        if first_failure:
            with suppress(SolveError):
                if 0 < (mttf := self.mean_time_to_failure(True)) < math.inf:
                    return round_up(3 * mttf)
        if self.model.mission_time not in (None, ""):
            return self.scope.number(self.model.mission_time)
        if overview := self._simulator().overview():
            return overview
        with suppress(SolveError):
            return round_up(self._window(Settling.FROM_NEW).start)
        with suppress(SolveError):
            if 0 < (life := self.mean_time_to_failure(False)) < math.inf:
                return round_up(3 * life)
        return 100.0

    def _simulator(self, repairs: bool = True) -> Simulator:
        if repairs not in self._simulators:
            self._simulators[repairs] = simulator_of(
                self.model, self.scope, repairs, may_force=self._may_force
            )
        return self._simulators[repairs]

    def _window(self, use: Settling, repairs: bool = True) -> Window:
        if (key := (use, repairs)) not in self._windows:
            try:
                self._windows[key] = settled_window(self._simulator(repairs), use)
            except SolveError as error:
                self._windows[key] = error
        if isinstance(window := self._windows[key], SolveError):
            raise window
        return window

    def _reported(
        self, question: Question, title: str, estimate: Estimate, is_probability: bool, may_fail: bool = True
    ) -> np.ndarray:
        """Its value, once the log says how good that is. Raises SolveError if that cannot be said."""
        reach = relative_reach(estimate, is_probability)
        events = None if estimate.event_count is None else int(np.max(estimate.event_count))
        is_scarce = events is not None and events < FEW_EVENTS and may_fail and self._simulator().can_fail
        failures = f"{events or 'no'} simulated failure{'s' * (events != 1)}"
        if is_scarce and (not events or hangs_on_few(estimate, is_probability)):
            raise TooFewFailuresError(
                f"The {title} cannot be estimated: the model must be simulated, and the value would rest on "
                f"{failures}. {self._advice}"
            )
        self.log.used(self._simulator().method)
        self.log.approximate(question, min(reach, _HOPELESS))
        if is_scarce and reach:
            self.log.warn(f"The error of the {title} rests on {failures}, so it cannot be trusted.")
        elif reach > PRECISION:
            value, error = (np.ravel(each)[np.nanargmax(estimate.error)] for each in estimate[:2])
            self.log.warn(
                f"The {title} is simulated to within {reach:.1%} only: its 95% interval"
                f"{' at its widest' * (np.size(estimate.value) > 1)} is {value - Z_95 * error:.4g} to "
                f"{value + Z_95 * error:.4g}. Use simulate with a precision to narrow it."
            )
        return estimate.value

    @property
    def _advice(self) -> str:
        if kind_of(self.model).is_drawn:
            return "Use simulate with more runs, or rates in place of some time laws."
        return (
            'Make like blocks the units of one block, untie the blocks with "fails_while_down" and crews of '
            "their own, or use simulate with more runs."
        )


def _title(statistic: Any) -> str:
    nouns = {
        Quantity.WORKING: "time working",
        Quantity.DOWN: "time down",
        Quantity.FAILURES: "count of failures",
        Quantity.STATES: "time in each state",
        Quantity.VISITS: "count of visits",
    }
    rates = nouns | {
        Quantity.WORKING: "availability",
        Quantity.DOWN: "unavailability",
        Quantity.FAILURES: "failure frequency",
    }
    quantity = statistic.quantity
    noun = (nouns if isinstance(statistic, Total) else rates).get(
        quantity, quantity.name.lower().replace("_", " ")
    )
    return {LongRun: "long-run ", Total: "expected ", Instant: ""}[type(statistic)] + noun
