"""Saved plots follow the plain numbers that they vary, which are named for their states or blocks."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace

from relgui.base.errors import ModelError
from relgui.model.elements import View
from relgui.model.model import Model
from relgui.model.plain_numbers import PlainNumber, plain_numbers, standing_name
from relgui.study.views.catalog import suggested_name


@contextmanager
def views_following(model: Model) -> Iterator[None]:
    """For an edit that may rename. A number is known again by its place, if no value has changed."""
    used = {standing_name(name) for view in model.views for name in (*view.vary, *view.wrt)}
    before = _numbers(model) if not all(map(model.find_parameter, used)) else []
    yield
    after = _numbers(model) if before else []
    if [number.value for number in before] == [number.value for number in after]:
        gone = used - {number.name for number in after}
        if names := {old.name: new.name for old, new in zip(before, after, strict=True) if old.name in gone}:
            model.views = tuple(_followed(view, names) for view in model.views)


def _numbers(model: Model) -> list[PlainNumber]:
    with suppress(ModelError):  # The checks report it.
        return plain_numbers(model)
    return []


def _followed(view: View, names: Mapping[str, str]) -> View:
    def renamed(name: str) -> str:
        return names.get(standing_name(name), name)

    vary = {renamed(name): values for name, values in view.vary.items()}
    new = replace(view, vary=vary, wrt=tuple(map(renamed, view.wrt)))
    return replace(new, name=suggested_name(new)) if view.name == suggested_name(view) else new
