"""Times that start again where nothing was renewed, or run on where it was: warnings, and their mends."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count

from relgui.base.errors import ModelError
from relgui.base.names import unused_name
from relgui.model.elements import Move, Transition
from relgui.model.laws.catalog import parse_law
from relgui.model.laws.clocks import (
    carry_over,
    clock_mates,
    has_law,
    is_life,
    name_clock,
    rename_clock,
    restarted_repairs,
    restarts_of,
    set_rate,
)
from relgui.model.laws.moments import mean_text
from relgui.model.laws.scaling import reciprocal
from relgui.model.model import Model
from relgui.model.problems import Mend, Problem

_REPLACEMENT_TIME = "deterministic(1 minute)"  # As good as instant, until the user gives the real one.
_ASIDE = 160  # Pixels from a state to the one that is added for its replacement.


def renewal_problems(model: Model) -> Iterator[Problem]:
    yield from _restarting_lives(model)
    yield from _renewed_survivors(model)
    yield from _restarting_repairs(model)
    lives = {arrow.source: arrow for arrow in model.transitions if is_life(arrow)}
    yield from _idle_loops(model, lives)
    yield from _idle_moves(model, lives)


def _restarting_lives(model: Model) -> Iterator[Problem]:
    """One warning for each law, since one mend serves all its arrows."""
    told = set()
    for life, later in restarts_of(model):
        if life.time not in told:
            told.add(life.time)
            trial = model.copy()
            name_clock(trial, life.key)
            mend = Mend("Let the life carry on", partial(name_clock, key=life.key))
            yield Problem(
                "warning",
                f"its life starts again from age 0 when the system moves from {life.source} to "
                f"{later.source}, as if the unit were new. If the unit ages on, put its arrows on one clock. "
                "If it is new there, give the two arrows clocks of different names.",
                life.place,
                (mend,) if trial.transitions != model.transitions else (),
            )


def _restarting_repairs(model: Model) -> Iterator[Problem]:
    for repair, later in restarted_repairs(model):
        yield Problem(
            "warning",
            f"its time starts again from 0 when the system moves from {repair.source} to {later.source}, "
            f"so the time spent in {repair.source} does not count. If this is one outage or one job, put "
            "both arrows on one clock. If it does start again, give one of them a clock of its own.",
            repair.place,
            (
                Mend("Let it carry on", partial(carry_over, key=repair.key)),
                Mend("It starts again there", partial(start_new, key=later.key)),
            ),
        )


def _renewed_survivors(model: Model) -> Iterator[Problem]:
    """A life that starts at a failure and races its repair. If it wears, it then hardly ever wins.

    A fixed time there is no wear but a reserve, such as a battery's, which does start at the failure.
    """
    told = {arrow.key for pair in restarts_of(model) for arrow in pair}
    moves = [arrow for arrow in model.transitions if arrow.source != arrow.target]
    after_failure = {arrow.target for arrow in moves if arrow.kind == "failure"}
    in_repair = after_failure & {arrow.source for arrow in moves if arrow.kind == "repair"}
    for life in filter(is_life, moves):
        if life.source in in_repair and not (
            life.clock or life.key in told or has_law(life, "deterministic")
        ):
            mends = [Mend("It is new there", partial(start_new, key=life.key))]
            with suppress(ModelError):  # The law's own check reports it.
                if mean := mean_text(parse_law(life.time or ""), model.scope()):
                    averaged = partial(set_rate, key=life.key, rate=reciprocal(mean))
                    mends.insert(0, Mend("Use its mean rate", averaged))
            yield Problem(
                "warning",
                f"its life starts from age 0 whenever a failure leads to {life.source}, as a cold spare's "
                "does. For a unit that was already running, that can make the MTTF many times too long: "
                "model it as a block, or use its mean rate. If it is new there, give the arrow a clock.",
                life.place,
                tuple(mends),
            )


def start_new(model: Model, key: int) -> None:
    """A clock that no other arrow has changes no number, and says that the restart is meant."""
    stem, taken = f"new in {model.transition(key).source}", {arrow.clock for arrow in model.transitions}
    names = (stem if n == 1 else f"{stem} ({n})" for n in count(1))
    rename_clock(model, key, next(name for name in names if name not in taken))


def _idle_loops(model: Model, lives: dict[str, Transition]) -> Iterator[Problem]:
    """A failure that loops is a minimal repair, and a loop on the life's own clock does renew it."""
    for loop in model.transitions:
        life = lives.get(loop.source)
        if not life or loop.target != loop.source or loop.kind == "failure":
            continue
        if not any(mate.source == loop.source for mate in clock_mates(model, loop)):
            mend = Mend("Add a state for the replacement", partial(renew_by_loop, key=loop.key))
            yield Problem(
                "warning",
                f"this self-loop renews nothing: the life on {life.place.text} goes on ageing through it. "
                "To replace the unit, lead the arrow to a state of its own, and back from there.",
                loop.place,
                (mend,) if _ages_alone(model, life) else (),
            )


def _idle_moves(model: Model, lives: dict[str, Transition]) -> Iterator[Problem]:
    for number, inspection in enumerate(model.inspections):
        for move in inspection.moves:
            if move.source == move.target and (life := lives.get(move.source)):
                mend = Mend(
                    "Add a state for the replacement", partial(renew_by_move, number=number, move=move)
                )
                yield Problem(
                    "warning",
                    f"its life goes on ageing through the inspection's move from {move.source} to itself. "
                    "To replace the unit, move to a state of its own, and lead an arrow back from there.",
                    life.place,
                    (mend,) if _ages_alone(model, life) else (),
                )


def _ages_alone(model: Model, life: Transition) -> bool:
    """Whether leaving the state restarts only what belongs to it, and no other unit's clock."""
    return not any(
        mate.source != life.source
        for arrow in model.transitions
        if arrow.source == life.source
        for mate in clock_mates(model, arrow)
    )


def renew_by_loop(model: Model, key: int) -> None:
    """Lead a self-loop through a new state, so that the lives in its own state start again."""
    model.update_transition(key, target=_add_replacement(model, model.transition(key).source))


def renew_by_move(model: Model, number: int, move: Move) -> None:
    """The same for a move of the inspection `number`."""
    renewing = replace(move, target=_add_replacement(model, move.source))
    inspections = list(model.inspections)
    moves = tuple(renewing if each == move else each for each in inspections[number].moves)
    inspections[number] = replace(inspections[number], moves=moves)
    model.inspections = tuple(inspections)


def _add_replacement(model: Model, state_id: str) -> str:
    """It works as the state does, so that the mend adds no downtime that the user did not draw."""
    state, taken = model.state(state_id), {state.id for state in model.states}
    name = unused_name("PM", taken, "{}{}")
    position = state.position and (state.position[0], state.position[1] - _ASIDE)
    model.insert_state(replace(state, id=name, label="Replacement", initial=None, position=position))
    model.add_transition(name, state_id, kind="other", time=_REPLACEMENT_TIME)
    return name
