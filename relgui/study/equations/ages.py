"""Which times run in which states of a diagram, and which arrows carry their ages over."""

from collections.abc import Iterator

from relgui.base.numbers import value_text
from relgui.model.elements import Transition
from relgui.model.expressions.syntax import Number, parse
from relgui.model.laws.checks import Outcomes, law_of, outcome_groups
from relgui.model.model import Model


class Ages:
    """`timers` holds, by state, the arrows of each time that runs there. All other arrows are constant."""

    def __init__(self, model: Model) -> None:
        self.arrows = model.transitions
        groups = [outcomes for outcomes in outcome_groups(model) if law_of(outcomes[0]).name != "exponential"]
        self._running = {(group[0].source, group[0].clock) for group in groups if group[0].clock}
        self.timers: dict[str, list[Outcomes]] = {}
        self.idle: list[Outcomes] = []  # A time that only restarts itself changes no probability.
        for outcomes in groups:
            if self._is_carried(outcomes) or any(arrow.source != arrow.target for arrow in outcomes):
                self.timers.setdefault(outcomes[0].source, []).append(outcomes)
            else:
                self.idle.append(outcomes)
        timed = [arrow for groups in self.timers.values() for outcomes in groups for arrow in outcomes]
        self.law_texts = {arrow.key: str(law_of(arrow)) for arrow in timed}
        self.laws = {str(law_of(arrow)): law_of(arrow) for arrow in timed}

    def obstacle(self) -> str:
        """Why one age for each state is not enough, or nothing if it is."""
        for state, groups in self.timers.items():
            restarts = any(arrow.target == state for outcomes in groups for arrow in outcomes)
            if len(groups) > 1 and (restarts or any(map(self._is_carried, groups))):
                return (
                    f"in state {state} two times run that need not have started together, so one "
                    "supplementary variable does not describe it. Simulation takes such models."
                )
        return ""

    def constant_exits(self, state: str) -> Iterator[Transition]:
        return (a for a in self.arrows if a.source == state != a.target and a.key not in self.law_texts)

    def carried_by(self, arrow: Transition) -> set[str]:
        """The clocks that run on when this arrow is taken."""
        kept = {clock for state, clock in self._running if state == arrow.source != arrow.target}
        return {clock for clock in kept if (arrow.target, clock) in self._running} - {arrow.clock}

    def _is_carried(self, outcomes: Outcomes) -> bool:
        first = outcomes[0]
        touching = (arrow for arrow in self.arrows if first.source in (arrow.source, arrow.target))
        return bool(first.clock) and any(first.clock in self.carried_by(arrow) for arrow in touching)


def with_general_repair(diagram: Model, except_from: str | None = None) -> Model:
    """A copy in which each constant repair rate r is the law hazard(r): a rate that may depend on age."""
    general = diagram.copy()
    for arrow in diagram.transitions:
        if arrow.kind != "repair" or arrow.source == except_from:
            continue
        if arrow.time is None and arrow.source != arrow.target and parse(arrow.rate or 0) != Number(0):
            general.update_transition(arrow.key, rate=None, time=f"hazard({value_text(arrow.rate or 0)})")
        elif arrow.time is not None and (law := law_of(arrow)).name == "exponential":
            general.update_transition(arrow.key, time=f"hazard({law.text('rate')})")
    return general


def with_plain_rates(diagram: Model) -> Model:
    """A copy in which each exponential law is the constant rate that it stands for."""
    plain = diagram.copy()
    for arrow in diagram.transitions:
        if arrow.time is not None and (law := law_of(arrow)).name == "exponential":
            rate = f"({arrow.probability})*({law.text('rate')})"
            plain.update_transition(arrow.key, rate=rate, time=None, clock="", probability=1)
    return plain


def until_failure(diagram: Model, repairs: bool) -> Model:
    """A copy whose down states are never left. Without `repairs`, a time may run out in vain."""
    cut = diagram.copy()
    mixed = {
        a.key for group in outcome_groups(diagram) if any(b.kind != "repair" for b in group) for a in group
    }
    for arrow in diagram.transitions:
        is_dropped = arrow.kind == "repair" and not repairs
        if not diagram.state(arrow.source).working or (is_dropped and arrow.key not in mixed):
            cut.remove_transition(arrow.key)
        elif is_dropped:
            cut.update_transition(arrow.key, target=arrow.source)
    return cut
