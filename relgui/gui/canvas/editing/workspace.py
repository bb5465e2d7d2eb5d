"""What a tool or an action works on."""

from typing import NamedTuple

from relgui.gui.canvas.editing.commands import Commands
from relgui.gui.canvas.editing.entry import TextEntry
from relgui.gui.canvas.surface.marks import Marks
from relgui.gui.canvas.surface.paper import Paper
from relgui.gui.canvas.surface.scene import DiagramScene
from relgui.gui.document import Document


class Workspace(NamedTuple):
    document: Document
    paper: Paper
    diagram: DiagramScene
    marks: Marks
    entry: TextEntry
    commands: Commands
