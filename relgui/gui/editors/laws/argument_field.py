"""The field for an argument of a law."""

from contextlib import suppress

from relgui.base.errors import ModelError, RelguiError
from relgui.base.numbers import Value, typed_value, value_text
from relgui.gui.widgets.fields import ExpressionField
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import parse
from relgui.model.units.read_outs import with_unit


class ArgumentField(ExpressionField):
    """Reads as "= 0.5" where it can, and commits text. What would break the law around it is held back."""

    def show_value(self, value: Value | None, scope: Scope | None = None) -> None:
        super().show_value(value)  # It may use the age, so only the law's checks can judge it.
        self.scope, reading = scope or self.scope, ""
        with suppress(RelguiError):
            if scope is not None and isinstance(shown := typed_value(value_text(value)), str):
                power = (*self.sort.powers, 0)[0]
                reading = f"= {with_unit(scope.read(shown, self.sort), power, scope.time_unit, 4)}"
        self.reading.show_text(reading)

    def _hand_over(self, value: Value) -> None:
        try:
            parse(value)
        except ModelError as error:
            self.show_fault(str(error))
        else:
            self.committed.emit(value_text(value))
