"""The model's saved plots: which one is shown, and the edits that can be made to the list."""

import re
from dataclasses import replace
from typing import Any

from relgui.base.names import unused_name
from relgui.gui.document import Document
from relgui.model.elements import View
from relgui.study.views.catalog import PlotKind, default_views, plot_kind, suggested_name


class SavedViews:
    """A model without views shows the default ones, which become its own at the first edit."""

    def __init__(self, document: Document) -> None:
        self.document = document

    @property
    def all(self) -> tuple[View, ...]:
        return self.document.model.views or default_views(self.document.model)

    @property
    def index(self) -> int:
        return min(self.document.view_index, len(self.all) - 1)

    @property
    def current(self) -> View:
        return self.all[self.index]

    @property
    def kind(self) -> PlotKind:
        return plot_kind(self.current.kind)

    def suggested_name(self, view: View) -> str:
        return suggested_name(view, self.document.model)

    def change(self, **changes: Any) -> None:
        """A name that only says what the plot shows follows the change; the user's own name stays."""
        old = self.current
        new = replace(old, **changes)
        if not old.name or re.fullmatch(rf"{re.escape(self.suggested_name(old))}( \(\d+\))?", old.name):
            others = [view.name for view in self.all if view is not old and view != old]
            new = replace(new, name=unused_name(self.suggested_name(new), others))
        if new != old:
            self._splice("Change plot", self.index, 1, new)

    def rename(self, name: str) -> None:
        self._splice("Rename plot", self.index, 1, replace(self.current, name=name))

    def add(self, view: View) -> None:
        name = unused_name(view.name or self.suggested_name(view), [other.name for other in self.all])
        end = len(self.all)
        self._splice("Add plot", end, 0, replace(view, name=name))
        self.document.show_view(end)

    def delete(self) -> None:
        self._splice("Delete plot", self.index, 1)
        self.document.show_view(self.index)

    def _splice(self, label: str, start: int, removed: int, *inserted: View) -> None:
        views = self.all
        with self.document.edit(label) as model:
            model.views = (*views[:start], *inserted, *views[start + removed :])
