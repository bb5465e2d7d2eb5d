"""Which tool takes the mouse on each part of the diagram."""

from relgui.gui.canvas.surface.hits import Hit, Part
from relgui.gui.canvas.tools.band import BandTool
from relgui.gui.canvas.tools.base import Keys, Tool
from relgui.gui.canvas.tools.connect import ConnectTool, ReattachTool
from relgui.gui.canvas.tools.drop import CopyTool
from relgui.gui.canvas.tools.move import MoveTool
from relgui.gui.canvas.tools.reshape import BendTool, LabelTool
from relgui.gui.canvas.tools.resize import ResizeTool

_TOOLS: dict[Part, type[Tool]] = {
    "paper": BandTool,
    "state": MoveTool,
    "note": MoveTool,
    "rim": ConnectTool,
    "tail": ReattachTool,
    "head": ReattachTool,
    "line": BendTool,
    "bend": BendTool,
    "label": LabelTool,
    "corner": ResizeTool,
}


def tool_for(hit: Hit, keys: Keys) -> type[Tool]:
    return CopyTool if hit.part == "state" and keys & Keys.ControlModifier else _TOOLS[hit.part]
