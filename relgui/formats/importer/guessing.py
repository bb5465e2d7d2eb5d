"""Guesses at what a file leaves unsaid: the down states, the initial state and the kinds of arrows."""

import re
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from relgui.model.diagram.arrow_kinds import evident_kind
from relgui.model.elements import Kind, State, Transition

# Only whole names count: "One failed" is usually a working state.
_DOWN_NAME = re.compile(r"(?:system[ _]?)?(?:down|failed|failure|fail|outage|unavailable)", re.IGNORECASE)
_FIRST_NAME = re.compile(r"(?:s|z|state)?[ _]?[0₀]", re.IGNORECASE)


def down_by_name(states: Iterable[State]) -> list[str]:
    return [s.id for s in states if _DOWN_NAME.fullmatch(s.id) or _DOWN_NAME.fullmatch(s.label)]


def likely_start(states: Sequence[State]) -> State:
    """The working state numbered 0, or else the first working one."""
    working = [state for state in states if state.working] or states
    return next((state for state in working if _FIRST_NAME.fullmatch(state.id)), working[0])


class KindGuesser:
    """Guesses the kinds of a whole chain's arrows, in time linear in its size.

    Where statuses and rate names do not tell, an arrow that leads back towards the start is a repair.
    """

    def __init__(self, states: Sequence[State], arrows: Sequence[Transition]) -> None:
        self._states = {state.id: state for state in states}
        self._arrows = arrows

    @cached_property
    def _order(self) -> dict[str, int]:
        return _order_from_start(self._states, self._arrows)

    def __call__(self, arrow: Transition) -> Kind:
        text = arrow.time or str(arrow.rate).removesuffix(" FIT")  # A whole column may be in FIT.
        kind = evident_kind(self._states[arrow.source], self._states[arrow.target], text)
        return kind or ("repair" if self._order[arrow.target] < self._order[arrow.source] else "failure")


def _order_from_start(states: Mapping[str, State], arrows: Sequence[Transition]) -> dict[str, int]:
    """Breadth first, but down states wait: a common cause must not put its repair path near the start."""
    following = defaultdict(list)
    for arrow in arrows:
        following[arrow.source].append(arrow.target)
    order: dict[str, int] = {}
    working, down = deque(name for name, state in states.items() if state.initial), deque[str]()
    while working or down:
        name = (working or down).popleft()
        if name not in order:
            order[name] = len(order)
            for target in following[name]:
                (working if states[target].working else down).append(target)
    for name in states:
        order.setdefault(name, len(order))
    return order
