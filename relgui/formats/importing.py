"""Reading any format into a draft, and a table of values into a model."""

from pathlib import Path
from typing import Any

from relgui.base.errors import ModelError
from relgui.formats import limits
from relgui.formats.catalog import format_to_read
from relgui.formats.importer.draft import Draft, some_of
from relgui.formats.tables.row_sums import OrientationError
from relgui.formats.text import Source, encode, in_bulk, read_bytes
from relgui.model.expressions.names import name_key
from relgui.model.model import Model
from relgui.model.parameters import used_names


class PageError(ModelError):
    """One page of a file cannot be read, but another may."""

    reason: str
    other_pages: list[str]


def read_file(path: Path, page: str | None = None, encoding: str | None = None, **choices: Any) -> Draft:
    """`choices` are the other fields of a Source, such as `transpose`."""
    return read_source(Source(read_bytes(path), path, page, encoding, **choices))


def read_text(text: str, page: str | None = None, **choices: Any) -> Draft:
    """Cells from the clipboard, or the text of a file."""
    limits.FILE_SIZE.require(len(text))
    return read_source(Source(encode(text), page=page, **choices))


@in_bulk()
def read_source(source: Source) -> Draft:
    reader = format_to_read(source).read
    assert reader is not None
    if not source.content.strip():
        raise ModelError("the file is empty.")
    try:
        draft = reader(source)
    except OrientationError:
        raise
    except ModelError as error:
        others = [page for page in source.pages if page != source.page]
        if not others and source.notices:  # The wrong encoding may be the real cause.
            raise ModelError(f"{error} {source.notices[0]}") from None
        if not others:
            raise
        fault = PageError(f"page {source.page}: {error} The other pages: {some_of(others)}.")
        fault.reason, fault.other_pages = f"page {source.page}: {error}", others
        raise fault from None
    if source.page and not source.pages:
        raise ModelError(f"this is {draft.form}, which has no pages or sheets. Leave out --page.")
    if source.transpose and draft.by_columns is None:
        raise ModelError(f"this is {draft.form}, and only a matrix can be transposed. Leave out --transpose.")
    draft.notices += dict.fromkeys(source.notices)
    draft.pages, draft.page = source.pages, source.page or ""
    return draft


def apply_values(table: Model, model: Model) -> list[str]:
    """Give `model` the values, descriptions and scenarios of `table`. Returns what to tell the user."""
    spellings = {name_key(name): name for name in model.parameters}
    own = {name: spellings.get(name_key(name), name) for name in table.parameters}
    for name, value in table.parameters.items():
        if value != "" or own[name] not in model.parameters:
            model.parameters[own[name]] = value
    model.parameter_descriptions |= {
        own.get(name, name): text for name, text in table.parameter_descriptions.items()
    }
    for scenario, values in table.scenarios.items():
        model.scenarios[scenario] = model.scenarios.get(scenario, {}) | {
            own.get(name, name): value for name, value in values.items()
        }
    new = [name for name in own if name_key(name) not in spellings]
    used = used_names(model) if new else {}
    unused = [name for name in new if name_key(name) not in used]
    return [f"These parameters are new, and nothing uses them: {some_of(unused)}."] if unused else []
