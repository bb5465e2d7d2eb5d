"""Parameters' own symbols, which stand for their names on diagrams and in equations."""

from relgui.base.errors import ModelError
from relgui.model.expressions.symbols import drawn_name
from relgui.model.expressions.typeset import plain
from relgui.model.model import Model
from relgui.model.parameters import rename_parameter, require_free_name


def set_symbol(model: Model, name: str, symbol: str) -> None:
    """A symbol is typed as a name is, such as lambda_p. An empty one takes the parameter's symbol away."""
    name, symbol = model.parameter_name(name), symbol.strip()
    others = {other: text for other, text in model.parameter_symbols.items() if other != name}
    if symbol:
        require_free_name(model, symbol, replacing=name)
        for other in model.parameters:
            if other != name and drawn_name(others.get(other, other)) == drawn_name(symbol):
                raise ModelError(f"{other} is already drawn as {symbol}. Choose another symbol.")
    model.parameter_symbols = others | ({name: symbol} if symbol else {})


def symbol_of(model: Model, name: str) -> str:
    return model.parameter_symbols.get(model.find_parameter(name) or name, name)


def in_symbols(model: Model) -> Model:
    """The model for display, with each parameter renamed to its symbol. Its numbers are the same."""
    if not model.parameter_symbols:
        return model
    shown = model.copy()
    shown.parameter_symbols = {}
    for name, symbol in model.parameter_symbols.items():
        try:
            rename_parameter(shown, name, symbol)
        except ModelError:
            continue  # Such as a symbol that has since become another's name: the name is never ambiguous.
    return shown


def subscripted_names(model: Model) -> frozenset[str]:
    """The parameters whose subscripts Unicode lacks, as `plain` writes them: with a _."""
    written = (plain(symbol_of(model, name)) for name in model.parameters)
    return frozenset(name for name in written if "_" in name.strip("_"))
