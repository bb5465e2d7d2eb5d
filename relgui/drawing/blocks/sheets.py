"""A large drawing, split into sheets that can each be read on a page.

A group's members are drawn whole, over as many sheets as they take. A member that is too large for one sheet
is folded, and refers to sheets of its own.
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
    """A sheet shows the members of `group` from `start` up to `end`, those in `opened` in full."""

    group: Item
    start: int
    end: int
    opened: set[Item]

    def item(self, remark: Callable[[Item], str]) -> Item:
        def shown(item: Item) -> Item:
            return item.folded(remark(item)) if item.children and item not in self.opened else item

        members, path = self.group.children, self.group.path
        before = [Item(path, f"{self.start:,} more", "folded", ("on the sheets before",))] * (self.start > 0)
        rest = len(members) - self.end
        after = [Item(path, f"{rest:,} more", "folded", ("on the next sheets",))] * (rest > 0)
        return replace(self.group, children=(*before, *map(shown, members[self.start : self.end]), *after))


def sheets(root: Item, layout: Callable[[Item], Drawing]) -> list[Sheet]:
    """The first shows the top of the system. There are none if it would take more than `MOST_SHEETS`."""
    if len(root.children) == 1 and root.children[0].children and not _fits(root, layout):
        root = root.children[0]  # Or the first sheet would hold nothing but a reference.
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


def _fits(item: Item, layout: Callable[[Item], Drawing]) -> bool:
    if next(islice(item.walk(), _MOST_ON_A_SHEET, None), None):
        return False
    bounds = layout(item).bounds
    return bounds.width <= SHEET_WIDTH and bounds.height <= SHEET_HEIGHT


def _plans(root: Item, layout: Callable[[Item], Drawing]) -> Iterator[_Plan]:
    def fits(plan: _Plan) -> bool:
        return _fits(plan.item(lambda _: _WIDEST_REMARK), layout)

    def longest(plan: _Plan) -> _Plan:
        if fits(plan):
            return plan
        ends = range(plan.start + 1, min(plan.end, plan.start + _MOST_ON_A_SHEET))
        fitting = bisect_left(ends, True, key=lambda end: not fits(plan._replace(end=end)))
        return plan._replace(end=plan.start + max(fitting, 1))

    groups = deque([root])
    while groups:
        group = groups.popleft()
        plan = _Plan(group, 0, len(group.children), set())
        is_whole = group.logic == "network"  # Its links cannot be followed from sheet to sheet.
        for at, member in enumerate(group.children):
            if member.children:
                plan.opened.add(member)
                if not fits(plan if is_whole else plan._replace(start=at, end=at + 1)):
                    plan.opened.remove(member)
                    groups.append(member)
        while plan.start < plan.end:
            yield (sheet := plan if is_whole else longest(plan))
            plan = plan._replace(start=sheet.end)
