"""The preview of an equipment list or a fault tree: each block with what the file says and what was read."""

from dataclasses import replace
from typing import Any, ClassVar

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from relgui.base.numbers import counted, typed_value, value_text
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.values import with_suffix
from relgui.gui.importing.frame import READ_AGAIN, Gap, PreviewFrame, pane
from relgui.gui.importing.tables import DraftTable
from relgui.gui.panels.cell_table import Cell
from relgui.model.blocks.tree import spliced, walk
from relgui.model.elements import Group, Member, SameAs, Subsystem, System

ADD = READ_AGAIN + 1

_MOST_INDENTS = 12


class BlocksTable(DraftTable):
    headings = ("Block", "Works with", "Failure in the file", "Read as", "Repair in the file", "Read as")
    widths: ClassVar = {1: 22, 2: 18, 4: 18}
    FAILURE, REPAIR = 3, 5

    def __init__(self, draft: Draft, parent: QObject) -> None:
        self.rows = list(walk(draft.settings.system or System()))
        super().__init__(draft, parent)

    def size(self) -> int:
        return len(self.rows)

    def _key(self, column: int) -> str:
        return "failure" if column <= self.FAILURE else "repair"

    def cell(self, row: int, column: int) -> Cell:
        path, member = self.rows[row]
        if column == 0:
            text = " · ".join(filter(None, (member.name, getattr(member, "description", None))))
            return Cell("    " * min(len(path) - 1, _MOST_INDENTS) + text, tip=text)
        if column == 1:
            return Cell(
                text := _structure(member), tip=text, tone="muted" if isinstance(member, SameAs) else None
            )
        if not isinstance(member, Subsystem):
            return Cell()
        key = self._key(column)
        written = self.draft.cells.get((member.name, key), "")
        if column not in (self.FAILURE, self.REPAIR):
            return self.written_cell(written)
        if member.diagram or member.life or member.probability is not None:
            text = member.life or (
                f"probability {value_text(member.probability)}" if not member.diagram else "its own states"
            )
            return Cell(text, tip=text) if key == "failure" else Cell()
        if key == "repair" and member.repair == 0:
            return Cell(
                "by its test" if member.test_every else "never",
                "",
                "Double-click to type a repair time.",
                "muted",
            )
        return self.rate_cell(getattr(member, key), written, "Type an MTBF, such as 5 years")

    def edit(self, row: int, column: int, value: Any) -> None:
        path, block = self.rows[row]
        key = self._key(column)
        typed = typed_value(value)
        if typed and not isinstance(typed, str):  # A plain number is in the unit of the file's column.
            typed = with_suffix(typed, self.draft.suffixes.get(key, ""))
        changes: dict[str, Any] = {key: typed or (0 if key == "repair" else "")}
        self.rows[row] = path, (block := replace(block, **changes))
        self.draft.cells.pop((block.name, key), None)
        self.draft.settings.system = spliced(self.draft.settings.system or System(), path, block)
        self.draft.add_missing_parameters()


def _structure(member: Member) -> str:
    if isinstance(member, SameAs):
        return "shared, shown again"
    count = len(member.members) if isinstance(member, Group) else member.units
    standby = "" if member.standby == "active" else f", {member.standby} standby"
    if isinstance(member, Group):
        return f"{member.needed or 'all'} of {count} members{standby}" if count != 1 else "its one member"
    return "" if count == 1 else f"{member.needed} of {count} units{standby}"


class PlantPreview(PreviewFrame):
    """If it `may_add`, its result is ADD where the user wants these blocks in the open plant."""

    def __init__(self, draft: Draft, name: str, parent: QWidget | None = None, may_add: bool = False) -> None:
        super().__init__(draft, name, parent)
        self.table = BlocksTable(draft, self)
        self.blocks = self.view_of(self.table)
        for column in (BlocksTable.FAILURE - 1, BlocksTable.REPAIR - 1):
            self.blocks.setColumnHidden(column, not draft.cells)
        blocks = pane("Blocks and groups: those that are not indented are in series", self.blocks)
        self.lay_out({blocks: 980}, "Numbers without a unit count by the" * draft.lacks_unit)
        if may_add:
            self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText("Open as a new model")
            self.add = self.buttons.addButton(
                "&Add to the open plant", QDialogButtonBox.ButtonRole.ActionRole
            )
            self.add.setToolTip("Put these blocks in series, after those that are there")
            self.add.clicked.connect(lambda: self.done(ADD))

    def headline(self) -> str:
        groups = sum(isinstance(member, Group) for _, member in self.table.rows)
        return f"{counted(len(self.draft.blocks()), 'block')} and {counted(groups, 'group')}."

    def first_gap(self) -> Gap | None:
        dataless = self.draft.dataless()[:1]
        for row, (_, member) in enumerate(self.table.rows):
            if isinstance(member, Subsystem) and member.name in dataless:
                return self.blocks, row, BlocksTable.FAILURE
        return super().first_gap()
