"""How a notebook finds the picture or the table of one of our objects."""

from importlib import import_module


class ShownInNotebooks:
    """Jupyter asks the object itself, but drawing belongs to a higher layer, which is loaded only then."""

    def _repr_html_(self) -> str | None:
        return import_module("relgui.reports.notebook").html_of(self)
