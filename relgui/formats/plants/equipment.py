"""An equipment list as a system of blocks. A row that others name as their parent is a group."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

from relgui.base.errors import ModelError, nearest
from relgui.formats import limits
from relgui.formats.importer.draft import Draft, some_of
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.plants.equipment_cells import CellReader, redundancy
from relgui.formats.plants.equipment_columns import Columns, heading
from relgui.formats.tables.lists import BARE_TOTAL, TOTAL
from relgui.formats.tables.sheet import Row
from relgui.formats.text import Source, naming
from relgui.model.blocks.tree import MAX_DEPTH, TOO_DEEP
from relgui.model.elements import Group, Member, SameAs, System
from relgui.model.expressions.syntax import quoted
from relgui.model.model import Model

_NO_PARENT = ("", "none", "n/a", "na", "root", "top", "(root)", "(none)", "null", "nan")
_GROUP_ROLES = frozenset(("units", "needed", "spares", "standby", "unit"))
_MOST_COMPARED = 50
_STEM = 2  # Tags such as P-101A and P-101B, or Train A and Train B, start alike.
_UNIQUE_TITLES = ("tag", "id", "kks", "location", "asset")
_LETTERED = re.compile(r"(.*[0-9 _/-])[A-H]")  # P-101A, Pump B


@dataclass(eq=False)
class _Item:
    """`data` is the row without its tag, its parent and its description.

    `merged` are the roles whose cell is merged with the one above.
    """

    where: str
    tag: str
    parent: str
    data: dict[str, str]
    description: str | None = None
    merged: frozenset[str] = frozenset()


def read_equipment(columns: Columns, source: Source) -> Draft:
    raw = RawModel("an equipment list")
    draft = Draft(Model(time_unit=source.time_unit or "h"), form=raw.form)
    if columns.titles:
        draft.settings.title, draft.settings.source = columns.titles[0], "; ".join(columns.titles[1:])
    for title in columns.ignored:
        raw.remark("These columns were not read", title)
    items = _items(columns, raw)
    for role in ("needed", "units"):
        items = list(_with_sets_grouped(items, role, raw))
    plant = _Plant(items, CellReader(columns, draft.settings.time_unit, raw, draft), raw)
    draft.settings.system = System(plant.members(), fails_while_down=True)
    draft.add_missing_parameters()
    draft.notices += raw.notices()
    return draft


def _items(columns: Columns, raw: RawModel) -> list[_Item]:
    items, tags_by_key = list[_Item](), _tags_by_key(columns)
    above: list[tuple[int, str]] = []  # The level and the tag of each group that is still open.
    section = ""
    for row, below in zip_longest(columns.rows, columns.rows[1:]):
        where, data = columns.sheet.where(row), columns.record(row)
        tag, parent = (" ".join(data.pop(role, "").split()) for role in ("tag", "parent"))
        if columns.sheet.separator == "," and len(row.cells) > len(columns.header.cells):
            raise ModelError(
                f"{where} has more cells than the header. Look for a comma within a number or a name."
            )
        first = row.cells[row.filled()[0]]
        if below and _heads_section(columns, row, below):
            section = " ".join(first.split())
        elif (
            (not tag and not data)
            or first.startswith("# ")
            or (TOTAL.fullmatch(first) and not (tag and parent))
            or BARE_TOTAL.fullmatch(tag)
        ):
            raw.remark("These rows were passed over", f"{where} ({quoted(first)})")
        elif not tag:
            raise ModelError(f"{where}: the cell under '{columns.title('tag')}' is empty. Fill it.")
        else:
            parent = parent or section
            if (level := data.pop("level", "")) and "parent" not in columns.at:
                depth = _depth(level, where)
                above = [*(entry for entry in above if entry[0] < depth), (depth, tag)]
                parent = above[-2][1] if len(above) > 1 else ""
            merged = frozenset(r for r, at in columns.at.items() if (row.number, at) in columns.sheet.merged)
            parent = tags_by_key.get(parent, parent)
            items.append(_Item(where, tag, parent, data, columns.description(row), merged))
    if not items:
        raise ModelError("the equipment list has no rows under its header. Copy them too.")
    return items


def _with_sets_grouped(items: list[_Item], role: str, raw: RawModel) -> Iterator[_Item]:
    """P-101A and P-101B, both marked 2 x 100%, are the two pumps. So are two rows that share such a cell."""
    parents = {item.parent.casefold() for item in items}
    stated = {item.tag.casefold(): redundancy(item.data.get(role, "")) for item in items}
    sets: list[list[_Item]] = []
    for item in items:
        last = sets[-1][-1] if sets else None
        is_beside = last and (last.parent, last.data.get(role)) == (item.parent, item.data.get(role))
        if last and is_beside and (role in item.merged or _stem(item.tag) == _stem(last.tag)):
            sets[-1].append(item)
        else:
            sets.append([item])
    for rows in sets:
        first, name = rows[0], " / ".join(row.tag for row in rows)
        needed, total = redundancy(first.data.get(role, "")) or (0, 0)
        others = {row.data.get("units" if role == "needed" else "needed", "1") for row in rows}
        # On a group's row, 1oo2 speaks of its own members.
        if len(rows) == total > 1 and others == {"1"} and parents.isdisjoint(r.tag.casefold() for r in rows):
            raw.remark("These rows share their redundancy, and became one group with a unit for each", name)
            group = {"needed": str(needed)} | {k: v for k, v in first.data.items() if k == "standby"}
            if stated.get(first.parent.casefold()) == (needed, total):
                name = first.parent  # Their group has a row, which says the same.
            else:
                yield _Item(first.where, name, first.parent, group)
            for row in rows:
                data = {key: text for key, text in row.data.items() if key not in (role, "standby")}
                yield replace(row, parent=name, data=data)
        else:
            if len(rows) > 1 and (total > 1 or (role == "needed" and role in rows[1].merged)):
                raw.remark(
                    "The redundancy of these rows was taken to hold for each, not for them together", name
                )
            yield from rows


def _stem(tag: str) -> str:
    return lettered[1] if (lettered := _LETTERED.fullmatch(tag)) else tag


def _heads_section(columns: Columns, row: Row, below: Row) -> bool:
    """Words alone in their row, above a tag with its description, in a list that has no other hierarchy."""
    is_flat = columns.at.keys().isdisjoint(("parent", "level"))
    text = row.cell(at := row.filled()[0])
    is_words = not re.search(r"[0-9#]", text) and not TOTAL.fullmatch(text)
    is_alone = len(row.filled()) == 1 and at <= columns.at["tag"]
    is_tagged = re.search(r"[0-9]", below.cell(columns.at["tag"])) and columns.description(below)
    return is_flat and is_words and is_alone and bool(is_tagged)


def _tags_by_key(columns: Columns) -> dict[str, str]:
    """Parents may be given by another column than the tag, such as an id beside a name."""
    records = [columns.record(row) for row in columns.rows]
    parents = {record["parent"] for record in records if "parent" in record}
    if not parents.isdisjoint(record.get("tag") for record in records):
        return {}
    for at in columns.header.filled():
        tags = {row.cell(at): row.cell(columns.at["tag"]) for row in columns.rows}
        if (
            at not in columns.at.values()
            and parents & tags.keys()
            and heading(columns.header.cell(at))[0] == "tag"
        ):
            return tags
    return {}


def _depth(level: str, where: str) -> int:
    if not (number := re.fullmatch(r"[.L ]*([0-9]{1,3})", level)):
        raise ModelError(f"{where}: the level {quoted(level)} is no whole number. Write 1, 2, 3 and so on.")
    return int(number[1])


class _Plant:
    """Tags match in any letter case."""

    def __init__(self, items: list[_Item], cells: CellReader, raw: RawModel) -> None:
        self.cells, self.raw = cells, raw
        self.defined: dict[str, _Item] = {}
        self.children: dict[str, list[_Item]] = defaultdict(list)
        self.made: set[str] = set()
        parents = {item.parent.casefold() for item in items}
        for item in sorted(items, key=lambda item: not item.data):
            self._define(item, parents)
        # A row with neither data nor members may be the group that a misspelt parent means.
        empty = [
            i.tag for key, i in self.defined.items() if key not in parents and i.data.keys() <= _GROUP_ROLES
        ]
        for item in items:
            self._place(item, empty[:_MOST_COMPARED])

    def _define(self, item: _Item, parents: set[str]) -> None:
        """A tag that comes again is the same item. A mere name with data of its own is another."""
        first = self.defined.setdefault(item.tag.casefold(), item)
        if first is item:
            return
        is_unique = any(word in self.cells.columns.title("tag").lower() for word in _UNIQUE_TITLES)
        other = f"{item.tag} ({item.parent})"
        if first.parent.casefold() == item.parent.casefold():
            raise ModelError(
                f"{item.where}: {quoted(item.tag)} is also on {first.where}. Keep one row, with a quantity."
            )
        if (
            item.data
            and not is_unique
            and item.tag.casefold() not in parents
            and other.casefold() not in self.defined
        ):
            self.raw.remark(
                "These names stand in several places, each with data, and became separate blocks", item.tag
            )
            item.tag, self.defined[other.casefold()] = other, item
        elif item.data.items() <= first.data.items():
            self.raw.remark("These stand in several places, and were taken as one shared item", first.tag)
        else:
            raise ModelError(
                f"{item.where}: {quoted(item.tag)} has other data on {first.where}. Give two items two tags; "
                "for one that is shared, give its data once."
            )

    def _place(self, item: _Item, empty: list[str]) -> None:
        key = item.parent.casefold()
        if key == item.tag.casefold() or (key in _NO_PARENT and key not in self.defined):
            key = ""
        elif key not in self.defined:
            if meant := nearest(item.parent, empty):
                raise ModelError(
                    f"{item.where}: no row has the tag {quoted(item.parent)}. Did you mean '{meant}'?"
                )
            self.defined[key] = _Item(item.where, item.parent, "", {})
            self.children[""].append(self.defined[key])
            self.raw.remark("These groups have no row of their own, so each needs all its items", item.parent)
        self.children[key].append(item)

    def members(self) -> tuple[Member, ...]:
        members = self._members("", "", 0)
        if lost := [item.tag for item in self.defined.values() if item.tag not in self.made]:
            raise ModelError(
                f"the parents of {some_of(lost)} run in a circle. Leave the top one's parent empty."
            )
        return members

    def _members(self, parent: str, copy: str, depth: int) -> tuple[Member, ...]:
        """`copy` ends the names within the second and later copies of a group that has a quantity."""
        if depth >= MAX_DEPTH:
            raise ModelError(TOO_DEEP)
        members: list[Member] = []
        for item in self.children[parent]:
            key = item.tag.casefold()
            if self.defined[key] is not item:
                members.append(SameAs(self.defined[key].tag))
            elif self.children.get(key):
                members.append(self._group(item, copy, depth))
            elif item.data or len(item.tag.split()) < 4:
                with naming(item.where):
                    block = self.cells.block(item.tag + copy, item.data)
                members.append(replace(block, description=item.description))
            else:
                self.raw.remark("These rows were passed over", f"{item.where} ({quoted(item.tag)})")
            self.made |= {item.tag + copy} if self.defined[key] is item else set()
            limits.BLOCKS.require(len(self.made))
        return tuple(members)

    def _group(self, item: _Item, copy: str, depth: int) -> Group:
        key, name = item.tag.casefold(), item.tag + copy
        children = self.children[key]
        if item.data.keys() - _GROUP_ROLES:
            self.raw.remark(
                "These are groups, so their members' data count and their own were left out", item.tag
            )
        with naming(item.where):
            quantity, needed = self.cells.counts(item.data, len(children))
            standby = self.cells.standby(item.data)
            is_copied = self._is_copied(item, quantity or 1)
        members = self._members(key, copy, depth + 1 + is_copied)
        if is_copied:
            self.raw.remark("These groups have a quantity, and were copied that many times", item.tag)
            limits.BLOCKS.require((quantity or 1) * len(members))
            first = Group(f"{name} #1", members)
            others = (
                replace(first, name=f"{name} #{n}", members=self._members(key, f"{copy} #{n}", depth + 2))
                for n in range(2, (quantity or 1) + 1)
            )
            members = (first, *others)
        if len(members) == 1 and needed:
            self.raw.remark("These groups have only one member. Each row must name its own parent", item.tag)
        if (needed or 0) > len(members):
            raise ModelError(
                f"{item.where}: {needed} members of {quoted(item.tag)} are needed, "
                f"but it has {len(members)}. "
                "For units alike, put the number needed on the row that has their quantity."
            )
        return Group(name, members, None if needed == len(members) else needed, standby)

    def _is_copied(self, item: _Item, quantity: int) -> bool:
        """Whether a group's quantity counts copies of it, as of a pump train, and not its members."""
        children = self.children[item.tag.casefold()]
        if len(children) == 1 and quantity > 1 and self.cells.counts(children[0].data)[0] == quantity:
            raise ModelError(f"{quoted(item.tag)} repeats the quantity of its only member. Give it once.")
        if quantity != len(children) or quantity == 1:
            return quantity > 1
        is_alike = len({child.tag[:_STEM] for child in children}) == 1 or all(
            child.data and child.data == children[0].data for child in children
        )
        if not is_alike:
            raise ModelError(
                f"the quantity {quantity} of {quoted(item.tag)} may count its members, or copies of it. "
                "For its members, leave the quantity empty; for copies, list each as a group of its own."
            )
        self.raw.remark("The quantity of these groups was taken to count their members, not copies", item.tag)
        return False
