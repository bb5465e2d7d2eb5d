"""Parts of a diagram on the clipboard and in a drag, as the text of a model file."""

from PySide6.QtCore import QMimeData

from relgui.base.errors import ModelError
from relgui.drawing.layout.arrange import place_missing
from relgui.formats.native.model_file import model_text, parse_model
from relgui.model.model import Model

MIME_TYPE = "application/x-relgui-diagram"


def to_mime(part: Model, as_text: bool) -> QMimeData:
    """A drag carries no plain text, or every text field would offer to take it."""
    mime, text = QMimeData(), model_text(part)
    mime.setData(MIME_TYPE, text.encode("utf-8", errors="backslashreplace"))
    if as_text:
        mime.setText(text)
    return mime


def from_mime(mime: QMimeData | None) -> Model | None:
    """The diagram that `mime` holds, be it only as text copied from a model file; else None."""
    if mime is None:
        return None
    own = bytes(mime.data(MIME_TYPE).data()).decode("utf-8", errors="replace")
    try:
        part, _ = parse_model(own or mime.text())
    except ModelError:
        return None
    if not part.graph and not part.notes:
        return None
    place_missing(part)
    return part
