"""The export commands, loaded when first used, since they bring matplotlib along."""

from types import ModuleType


def export_commands() -> ModuleType:
    from relgui.gui.export import commands

    return commands
