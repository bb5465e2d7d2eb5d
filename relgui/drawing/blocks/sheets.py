"""A large drawing, split into sheets that can each be read on a page.

A group that does not fit is folded, and refers to a sheet of its own. A group with too many members goes on
over the following sheets.
"""

from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from relgui.drawing.blocks.items import Item
from relgui.drawing.blocks.shapes import Drawing

# In canvas pixels. On a report's page the smallest lettering then has about 6 points.
SHEET_WIDTH, SHEET_HEIGHT = 980, 1100
MOST_SHEETS = 200

_MOST_ON_A_SHEET = 120  # More than fit, which spares laying out the whole of a large group to find that.
_WIDEST_REMARK = "see sheet 000"


class Sheet(NamedTuple):
    """`subject` is the name of the group that it shows, and empty for the whole system."""

    subject: str
    drawing: Drawing


class _Plan(NamedTuple):
    """A sheet shows the members of `group` from `start` up to `end`, with the groups in `opened` open."""

    group: Item
    start: int
    end: int
    opened: set[Item]

    def item(self, remark: Callable[[Item], str]) -> Item:
        def shown(item: Item) -> Item:
            if not item.children:
                return item
            if item not in self.opened:
                return item.folded(remark(item))
            return replace(item, children=tuple(map(shown, item.children)))

        members, path = self.group.children, self.group.path
        before = [Item(path, f"{self.start:,} more", "folded", ("on the sheets before",))] * (self.start > 0)
        rest = len(members) - self.end
        after = [Item(path, f"{rest:,} more", "folded", ("on the next sheets",))] * (rest > 0)
        return replace(self.group, children=(*before, *map(shown, members[self.start : self.end]), *after))


def sheets(root: Item, layout: Callable[[Item], Drawing]) -> list[Sheet]:
    """The first shows the top of the system. There are none if it would take more than `MOST_SHEETS`."""
    plans = list(islice(_plans(root, layout), MOST_SHEETS + 1))
    if len(plans) > MOST_SHEETS:
        return []
    numbers = {plan.group: number for number, plan in enumerate(plans, 1) if plan.start == 0}
    return [
        Sheet(
            "" if plan.group is root else plan.group.name,
            layout(plan.item(lambda item: f"see sheet {numbers[item]}")),
        )
        for plan in plans
    ]


def _plans(root: Item, layout: Callable[[Item], Drawing]) -> Iterator[_Plan]:
    def fits(plan: _Plan) -> bool:
        item = plan.item(lambda _: _WIDEST_REMARK)
        if next(islice(item.walk(), _MOST_ON_A_SHEET, None), None):
            return False
        bounds = layout(item).bounds
        return bounds.width <= SHEET_WIDTH and bounds.height <= SHEET_HEIGHT

    def longest(group: Item, start: int) -> _Plan:
        whole = _Plan(group, start, len(group.children), set())
        if group.logic == "network" or fits(whole):
            return whole
        ends = range(start + 1, min(whole.end, start + _MOST_ON_A_SHEET))
        fitting = bisect_left(ends, True, key=lambda end: not fits(whole._replace(end=end)))
        return whole._replace(end=start + max(fitting, 1))

    groups = deque([root])
    while groups:
        group, start = groups.popleft(), 0
        while start < len(group.children):
            plan = longest(group, start)
            closed = deque(member for member in group.children[start : plan.end] if member.children)
            while closed:
                plan.opened.add(member := closed.popleft())
                if fits(plan):
                    closed += (each for each in member.children if each.children)
                else:
                    plan.opened.remove(member)
                    groups.append(member)
            yield plan
            start = plan.end
