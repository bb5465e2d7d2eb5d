"""Saved plots follow the plain numbers that they vary, which are named for their states or blocks."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from relgui.base.errors import ModelError
from relgui.model.model import Model
from relgui.model.number_names import followed, standing_name
from relgui.model.plain_numbers import PlainNumber, plain_numbers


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
            model.views = tuple(
                followed(view, lambda name: names.get(standing_name(name), name)) for view in model.views
            )


def _numbers(model: Model) -> list[PlainNumber]:
    with suppress(ModelError):  # The checks report it.
        return plain_numbers(model)
    return []
