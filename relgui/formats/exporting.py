"""Writing a model in any format."""

import warnings
from pathlib import Path

from relgui.base.errors import ModelError, RelguiWarning
from relgui.formats import features
from relgui.formats.catalog import LAYOUTS, MODEL_FILE, format_to_write, layout_named
from relgui.formats.text import naming, write_atomically
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.units.mean_times import with_rates
from relgui.study.kinds.processes import require_sound, to_diagram


def write_file(model: Model, path: Path, table: str | None = None) -> list[str]:
    """Returns what the format could not hold. If it fails, an old file is left whole."""
    with naming(path), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RelguiWarning)
        content, notices = _content(model, path, table)
    write_atomically(path, content)
    return notices + [str(warning.message) for warning in caught if warning.category is RelguiWarning]


def _content(model: Model, path: Path, table: str | None) -> tuple[bytes, list[str]]:
    target = format_to_write(path)
    layout = layout_named(table or "list")
    if table and not target.write_tables:
        raise ModelError(f"only CSV, TSV and .xlsx have a choice of tables. Leave out the table '{table}'.")
    title, lacks = (
        (f"A {layout.title}", layout.lacks) if target.write_tables else (target.title, target.lacks)
    )
    notices = []
    if lacks:  # These formats hold numbers, so every expression must have one.
        require_sound(model)
        notices = features.losses(model, lacks, title)
    if target is not MODEL_FILE and not target.of_blocks and layout is not LAYOUTS["parameters"]:
        notices += _for_relgui_alone(model)
        model = with_rates(model) if lacks else model  # The others come back to relgui as they were typed.
        if not kind_of(model).is_drawn:
            notices.append("The system of blocks was written as its states and transitions.")
            if not target.numeric:  # The blocks' laws, tests and chances show only in their diagram.
                model = to_diagram(model)
                features.losses(model, lacks, title)
                notices += _for_relgui_alone(model)
    if target.write:
        return target.write(model), notices
    assert target.write_tables is not None
    return target.write_tables(layout.tables(model)), notices


def _for_relgui_alone(model: Model) -> list[str]:
    special = (features.TIME_LAWS, features.INSPECTIONS, features.PHASES)
    names = " and ".join(feature.name for feature in special if feature.present(model))
    return [f"The {names} were written in a form that only relgui reads."] if names else []
