"""The PRISM language: one module, whose variable `s` numbers the states."""

import math
import re
import unicodedata
import warnings
from collections.abc import Iterator
from itertools import groupby

from relgui.base.errors import RelguiWarning
from relgui.base.numbers import Value
from relgui.base.units import time_unit
from relgui.formats.importer.values import bracketed
from relgui.formats.text import encode
from relgui.model.checks import initial_probabilities, state_numbers
from relgui.model.expressions.names import ascii_name, name_key
from relgui.model.expressions.syntax import Call, Name, Node, Number, Power, Product, Sum, parse
from relgui.model.model import Model

# The keywords of PRISM and of Storm, and the names that the written module uses.
_TAKEN = """A C E F G I P R S U W X Pmax Pmin Rmax Rmin bool ceil clock const csg ctmc ctmdp double dtmc
    endinit endinvariant endmodule endobservables endplayer endrewards endsystem false filter floor formula
    func global init int invariant label log ma max mdp min mod module nondeterministic observable observables
    of player pomdp popta pow prob probabilistic pta rate rewards round smg stochastic system true s chain
    exactlyOneOf minmax"""
_E = repr(math.e)
_FUNCTIONS = {
    "exp": f"pow({_E}, {{0}})",
    "log": f"log({{0}}, {_E})",
    "ln": f"log({{0}}, {_E})",
    "log10": "log({0}, 10.0)",
    "sqrt": "pow({0}, 0.5)",
    "abs": "max({0}, -({0}))",
    "min": "min({all})",
    "max": "max({all})",
}


class _NoSuchFunctionError(Exception):
    pass


class _Translator:
    """Expressions in PRISM's syntax. One with a function that PRISM lacks is replaced by its value."""

    def __init__(self, model: Model) -> None:
        self.scope = model.scope()
        self.frozen: set[str] = set()
        self.names: dict[str, str] = {}
        taken = set(_TAKEN.split())
        for spelling in model.parameters:
            plain = unicodedata.normalize("NFKD", spelling if spelling.isascii() else ascii_name(spelling))
            name = re.sub(r"^(?![A-Za-z])", "p", re.sub(r"\W", "", plain, flags=re.ASCII))
            while name in taken:
                name += "_"
            taken.add(name)
            self.names[name_key(spelling)] = name

    def text(self, value: Value, bracketed: bool = False) -> str:
        try:
            return (self._operand if bracketed else self._node)(parse(value))
        except _NoSuchFunctionError as error:
            self.frozen.add(str(error))
            return self._operand(Number(self.scope.number(value)))

    def _node(self, node: Node) -> str:
        match node:
            case Number(value):
                return repr(value)  # Always with a point or an exponent, so that 1/2 is no integer division.
            case Name(key):
                return self.names.get(key) or repr(self.scope.constants[key])
            case Sum(terms):
                return "".join("+-"[sign < 0] + self._operand(term) for sign, term in terms).removeprefix("+")
            case Product(factors):
                return "".join("*/"[power < 0] + self._operand(factor) for power, factor in factors)[1:]
            case Power(base, exponent):
                return f"pow({self._node(base)}, {self._node(exponent)})"
            case Call(function, arguments):
                if function not in _FUNCTIONS or (function == "abs" and "abs" in repr(arguments)):
                    raise _NoSuchFunctionError(function)
                texts = list(map(self._node, arguments))
                return _FUNCTIONS[function].format(*texts, all=", ".join(texts))

    def _operand(self, node: Node) -> str:
        text = self._node(node)
        return f"({text})" if isinstance(node, Sum | Product) or text.startswith("-") else text


def write(model: Model) -> bytes:
    translator = _Translator(model)
    index = {state_id: number for number, state_id in enumerate(model.graph)}
    unit = time_unit(model.time_unit).name
    parts = [
        [_comment(f"{model.title or 'A Markov chain'}, with rates per {unit}"), "ctmc"],
        list(_constants(model, translator)),
        list(_module(model, index, translator)),
        list(_labels(model)),
        list(_rewards(model, index, translator)),
    ]
    if translator.frozen:
        functions = ", ".join(sorted(translator.frozen))
        warnings.warn(
            f"PRISM has no {functions}, so what uses it was written as a number.", RelguiWarning, stacklevel=2
        )
    return encode("\n\n".join("\n".join(lines) for lines in parts if lines) + "\n")


def _comment(text: str) -> str:
    return "// " + " ".join(text.split()).encode("ascii", "backslashreplace").decode()


def _constants(model: Model, translator: _Translator) -> Iterator[str]:
    scope = translator.scope
    for key, _ in scope.in_order(Name(key, name, 0) for key, name in scope.spellings.items()):
        if scope.dependencies(scope.definitions[key]).isdisjoint(("t", "age")):
            description = model.parameter_descriptions.get(scope.spellings[key])
            line = f"const double {translator.names[key]} = {translator.text(scope.definitions[key])};"
            yield f"{line} {_comment(description)}" if description else line


def _module(model: Model, index: dict[str, int], translator: _Translator) -> Iterator[str]:
    states = model.states
    initial = initial_probabilities(states, [state_numbers(state, translator.scope)[0] for state in states])
    yield "module chain"
    yield f"  s : [0..{max(1, len(states) - 1)}] init {initial.index(max(initial))};"
    for state in states:
        updates = [
            f"{translator.text(arrow.rate, bracketed=True)} : (s'={index[target]})"
            for _, target, arrow in model.graph.edges(state.id, data="transition")
            if target != state.id
        ]
        yield "  " + _comment(f"{state.id}: {state.label}" if state.label else state.id)
        # A state with no way out gets a self-loop, which changes no probability, and is no deadlock.
        yield f"  [] s={index[state.id]} -> {' + '.join(updates) or '1.0 : true'};"
    yield "endmodule"


def _labels(model: Model) -> Iterator[str]:
    for name, working in (("up", True), ("down", False)):
        numbers = [number for number, state in enumerate(model.states) if state.working == working]
        yield f'label "{name}" = {_guard(numbers)};'


def _guard(numbers: list[int]) -> str:
    runs = [
        [number for _, number in run]
        for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    ]
    return _any_of([f"s={run[0]}" if len(run) == 1 else f"(s>={run[0]} & s<={run[-1]})" for run in runs])


def _any_of(terms: list[str]) -> str:
    """Long lists are bracketed in halves, since both tools walk an expression by recursion."""
    if len(terms) <= 16:
        return " | ".join(terms) or "false"
    return f"({_any_of(terms[: len(terms) // 2])}) | ({_any_of(terms[len(terms) // 2 :])})"


def _rewards(model: Model, index: dict[str, int], translator: _Translator) -> Iterator[str]:
    """Items whose guards hold add up. Profit is income less cost, since PRISM refuses negative rewards."""
    states, profit = model.states, model.profit
    working = _guard([index[state.id] for state in states if state.working])
    full = _guard([index[state.id] for state in states if state.working and state.capacity is None])
    items = {"capacity": [f"{full} : 1.0"], "income": [], "cost": []}
    items["capacity"] += [f"s={index[s.id]} : {translator.text(s.capacity)}" for s in states if s.capacity]
    earnings = [(working, profit.revenue), *((f"s={index[s.id]}", s.reward) for s in states)]
    costs: list[tuple[str, Value]] = [("true", profit.service_cost)]
    for arrow in model.transitions:
        if arrow.cost:
            costs.append(
                (f"s={index[arrow.source]}", f"{bracketed(arrow.cost)}*{bracketed(arrow.rate or 0)}")
            )
    for amounts, name, opposite in ((earnings, "income", "cost"), (costs, "cost", "income")):
        for guard, amount in amounts:
            if amount and translator.scope.number(amount) >= 0:
                items[name].append(f"{guard} : {translator.text(amount)}")
            elif amount:
                items[opposite].append(f"{guard} : -{translator.text(amount, bracketed=True)}")
    for name, lines in items.items():
        if lines:
            yield from (f'rewards "{name}"', *(f"  {line};" for line in lines), "endrewards")
