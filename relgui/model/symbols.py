"""Parameters' own symbols, which stand for their names on diagrams and in equations."""

from collections.abc import Iterator, Mapping
from functools import partial

from relgui.base.errors import ModelError
from relgui.base.units import UNIT_WORDS
from relgui.model.expressions.scope import parameter_place
from relgui.model.expressions.symbols import drawn_name
from relgui.model.expressions.typeset import plain
from relgui.model.model import Model
from relgui.model.parameters import rename_parameter, require_free_name, used_names
from relgui.model.problems import Mend, Problem


def set_symbol(model: Model, name: str, symbol: str) -> None:
    """A symbol is typed as a name is, such as lambda_p. An empty one takes the parameter's symbol away."""
    name, symbol = model.parameter_name(name), symbol.strip()
    others = {other: text for other, text in model.parameter_symbols.items() if other != name}
    if symbol:
        _require_usable(model, name, symbol, others)
    model.parameter_symbols = others | ({name: symbol} if symbol else {})


def symbol_problems(model: Model) -> Iterator[Problem]:
    """A file or a script may hold a symbol that `set_symbol` would refuse. The name is shown in its place."""
    for name, fault in _sifted(model)[1].items():
        message = f"its symbol is not used: {fault}"
        yield Problem(
            "warning", message, parameter_place(name), (Mend("Remove the symbol", partial(_remove, name)),)
        )


def usable_symbols(model: Model) -> dict[str, str]:
    return _sifted(model)[0]


def symbol_of(model: Model, name: str) -> str:
    return usable_symbols(model).get(model.find_parameter(name) or name, name)


def in_symbols(model: Model) -> Model:
    """The model for display, with each parameter renamed to its symbol. Its numbers are the same."""
    if not model.parameter_symbols:
        return model
    shown = model.copy()
    shown.parameter_symbols = {}
    for name, symbol in usable_symbols(model).items():
        rename_parameter(shown, name, symbol)
    return shown


def subscripted_names(model: Model) -> frozenset[str]:
    """The parameters whose subscripts Unicode lacks, as `plain` writes them: with a _."""
    symbols = usable_symbols(model)
    shown = (symbols.get(name, name) for name in model.parameters)
    return frozenset(plain(name) for name in shown if drawn_name(name)[1] and "_" in plain(name))


def _sifted(model: Model) -> tuple[dict[str, str], dict[str, str]]:
    """By name, the symbols that can be used, and what is wrong with the others."""
    usable: dict[str, str] = {}
    faults = {}
    for name, symbol in model.parameter_symbols.items():
        try:
            own = model.parameter_name(name)
            if symbol:
                _require_usable(model, own, symbol, usable)
                usable[own] = symbol
        except ModelError as error:
            faults[name] = error.message
    return usable, faults


def _require_usable(model: Model, name: str, symbol: str, others: Mapping[str, str]) -> None:
    require_free_name(model, symbol, replacing=name)
    if symbol in UNIT_WORDS and symbol != name and symbol in used_names(model):
        raise ModelError(f"the model uses '{symbol}' as a unit. Choose another symbol.")
    for other in model.parameters:
        shown = others.get(other, other)
        if other != name and drawn_name(shown) == drawn_name(symbol):
            raise ModelError(f"{other} is already drawn as {symbol}. Choose another symbol.")


def _remove(name: str, model: Model) -> None:
    model.parameter_symbols = {
        other: text for other, text in model.parameter_symbols.items() if other != name
    }
