"""The dimension of an expression, which is a power of time, and the dimensions that each field takes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum

from relgui.base.numbers import format_number
from relgui.model.expressions.syntax import Call, Name, Node, Number, Power, Product, Sum, is_written_number


class Open(Enum):
    """No definite dimension. Both fit any field and any sum, but a PLAIN factor leaves a product definite."""

    PLAIN = "written numbers alone"
    UNKNOWN = "such as a parameter with a plain value"


Dimension = float | Open


class MismatchError(Exception):
    """Its text says what does not go together, and follows the quoted expression."""


@dataclass(frozen=True)
class Sort:
    """What a field holds. `powers` are the dimensions that it takes, the proper one first; none is any."""

    noun: str
    powers: tuple[int, ...] = ()

    def takes(self, dimension: Dimension) -> bool:
        return isinstance(dimension, Open) or not self.powers or dimension in self.powers


RATE = Sort("a rate", (-1,))
DURATION = Sort("a duration", (1,))
NUMBER = Sort("a pure number", (0,))
LOGARITHM = Sort("the logarithm of a time", (0,))
# Money has no unit of its own, so in 50*MTTR the written 50 may well be a price per hour.
AMOUNT = Sort("an amount that is paid each time", (0, 1))
AMOUNT_PER_TIME = Sort("an amount per unit time", (-1, 0))
ANYTHING = Sort("a value")

_FIELDS = {
    RATE: "rate failure repair standby_failure common_cause restoration",
    DURATION: "mission_time every first duration test_every test_first replace_at replace_time "
    "contract_period contract_start time low high mean median scale spread",
    NUMBER: "initial probability units needed crews shared_crews start_failure availability_target "
    "contract_confidence shape stages sigma theta",
    LOGARITHM: "mu",
    AMOUNT: "cost replace_cost",
    AMOUNT_PER_TIME: "reward revenue service_cost",
}
_SORTS = {name: sort for sort, names in _FIELDS.items() for name in names.split()}
_OF_PURE_NUMBERS = ("exp", "sin", "cos")
_LIKE_SUMS = ("abs", "min", "max")


def sort_of(name: str) -> Sort:
    """What the key of the model file, or the argument of a law, with this name holds."""
    return _SORTS.get(name, ANYTHING)


def in_words(power: float) -> str:
    nouns = {float(sort.powers[0]): sort.noun for sort in (RATE, DURATION, NUMBER)}
    return nouns.get(power) or f"a time to the power {format_number(power)}"


def dimension_of(
    node: Node,
    of_name: Callable[[Name], Dimension],
    value: Callable[[Node], float],
    numbers: Dimension = Open.PLAIN,
) -> Dimension:
    """Raises MismatchError. `value` works out a written exponent. `numbers` is what numbers count as."""

    def walk(node: Node) -> Dimension:
        match node:
            case Number():
                return numbers
            case Name():
                return of_name(node)
            case Sum(terms):
                return _common([walk(term) for _, term in terms], "adds")
            case Product(factors):
                return _product([(exponent, walk(factor)) for exponent, factor in factors])
            case Power(base, exponent):
                _require_pure(walk(exponent), "has {} as an exponent")
                if is_written_number(exponent):
                    return _product([(value(exponent), walk(base))])
                return _of_call("^", [walk(base), walk(exponent)], numbers)
            case Call(function, arguments):
                return _of_call(function, [*map(walk, arguments)], numbers)

    return walk(node)


def _of_call(function: str, arguments: list[Dimension], numbers: Dimension) -> Dimension:
    if function in _LIKE_SUMS:
        return _common(arguments, "compares")
    if function == "sqrt":
        return _product([(0.5, arguments[0])])
    if function in _OF_PURE_NUMBERS:
        _require_pure(arguments[0], f"takes {function} of {{}}")
    # A logarithm may hide a dimension, as in the μ of lognormal(ln(4 hours), 0.5).
    return numbers if all(each in (Open.PLAIN, 0) for each in arguments) else Open.UNKNOWN


def _require_pure(dimension: Dimension, fault: str) -> None:
    if not isinstance(dimension, Open) and dimension:
        raise MismatchError(fault.format(in_words(dimension)))


def _common(dimensions: list[Dimension], verb: str) -> Dimension:
    definite = list(dict.fromkeys(each for each in dimensions if not isinstance(each, Open)))
    if len(definite) > 1:
        raise MismatchError(f"{verb} {in_words(definite[0])} and {in_words(definite[1])}")
    return definite[0] if definite else Open.UNKNOWN if Open.UNKNOWN in dimensions else Open.PLAIN


def _product(factors: Iterable[tuple[float, Dimension]]) -> Dimension:
    powers = []
    for exponent, dimension in factors:
        if dimension is Open.UNKNOWN:
            return Open.UNKNOWN
        if not isinstance(dimension, Open):
            powers.append(exponent * dimension)
    return round(sum(powers), 9) + 0.0 if powers else Open.PLAIN
