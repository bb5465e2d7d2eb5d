"""Copying, pasting and clearing the cells of a table, as a spreadsheet does."""

import csv
import io
from collections.abc import Callable, Sequence
from itertools import groupby

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from relgui.gui.widgets.actions import make_action

Command = Callable[[], None]
Position = tuple[int, int]
"""A row and a column."""


def add_cell_actions(table: QTableView, copy: Command, paste: Command, clear: Command) -> None:
    """They make up its context menu, and have their keys only while it has the focus."""
    keys = QKeySequence.StandardKey
    for action in (
        make_action(table, "Copy", copy, keys.Copy, "content-copy"),
        make_action(table, "Paste", paste, keys.Paste, "content-paste"),
        make_action(table, "Clear", clear, keys.Delete, "eraser"),
    ):
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        table.addAction(action)
    table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)


def copy_cells(selected: Sequence[Position], text_at: Callable[[int, int], str]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row, cells in groupby(sorted(set(selected)), key=lambda cell: cell[0]):
        writer.writerow(text_at(row, column) for _, column in cells)
    QApplication.clipboard().setText(text.getvalue())


def pasted_lines(text: str) -> list[list[str]]:
    try:
        return list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    except csv.Error:
        return []
