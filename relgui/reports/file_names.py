"""The names of exported files."""

import re
from collections.abc import Collection
from pathlib import Path

from relgui.base.errors import ModelError


def format_of(path: Path, formats: Collection[str]) -> str:
    """The format that a file's name asks for."""
    suffix = path.suffix.lower().lstrip(".")
    suffix = "tiff" if suffix == "tif" else suffix
    if suffix not in formats:
        endings = ", ".join(f".{name}" for name in formats)
        raise ModelError(f"the format of '{path.name}' is not known here. End its name in one of {endings}.")
    return suffix


def file_stem(title: str) -> str:
    """A title as a name that every file system takes."""
    return "-".join(re.findall(r"\w+", title.lower()))[:60] or "untitled"
