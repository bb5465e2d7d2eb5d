"""Add the blocks of an imported file to the open plant."""

from textwrap import shorten

from PySide6.QtWidgets import QMessageBox, QWidget

from relgui.base.numbers import counted
from relgui.gui.document import Document
from relgui.gui.widgets.fields import message_box
from relgui.model.blocks.outline.edits import END
from relgui.model.blocks.outline.parts import paste
from relgui.model.blocks.tree import blocks_of, walk
from relgui.model.elements import System
from relgui.model.model import Model
from relgui.model.units.conversion import convert_time_unit

_NAMES_WIDTH = 300  # Characters.


def add_blocks(parent: QWidget, document: Document, part: Model, name: str) -> None:
    convert_time_unit(part, document.model.time_unit)
    taken = {member.name for _, member in walk(document.model.system or System())}
    brought = part.system or System()
    clashes = {
        "The plant has these names already, so the added ones were numbered": taken.intersection(
            member.name for _, member in walk(brought)
        ),
        "These parameters keep the plant's values": set(
            filter(document.model.find_parameter, part.parameters)
        ),
    }
    with document.edit("Add equipment") as model:
        paste(model, part, END)
    headline = f"{counted(len(blocks_of(brought)), 'block')} from {name} went into the plant, in series."
    document.message.emit(headline)
    notices = [
        f"{what}: {shorten(', '.join(sorted(names)), _NAMES_WIDTH)}"
        for what, names in clashes.items()
        if names
    ]
    if notices:
        message_box(parent, QMessageBox.Icon.Information, headline, "\n\n".join(notices)).exec()
