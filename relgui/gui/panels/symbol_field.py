"""The field in which the selected parameter is given its own symbol."""

from relgui.base.errors import ModelError
from relgui.gui.document import Document
from relgui.gui.widgets.fields import TextField, show_error
from relgui.gui.widgets.later import later
from relgui.model.symbols import set_symbol


class SymbolField(TextField):
    def __init__(self, document: Document) -> None:
        super().__init__("Symbol")
        self.setAccessibleName("Symbol of the parameter")
        self.document, self.parameter = document, ""
        self.setToolTip("What diagrams and equations show in place of the name, such as lambda_p or μ2")
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("lambda_DU") + 8)
        self.committed.connect(self._set)

    def show_parameter(self, name: str) -> None:
        self.parameter = name
        self.setEnabled(bool(name))
        self.show_text(self.document.model.parameter_symbols.get(name, ""))

    def _set(self, text: str) -> None:
        try:
            with self.document.edit("Set symbol") as model:
                set_symbol(model, self.parameter, text)
        except ModelError as error:
            self.show_parameter(self.parameter)
            # Later, so that the dialog does not open while the field is losing the focus.
            reason = str(error)
            later(self, lambda: show_error(self, "That symbol cannot be used.", reason))
