"""The literature's "copula repair" in its three readings, for those who do not know the formula."""

from dataclasses import dataclass

from relgui.base.errors import ModelError
from relgui.base.numbers import Value
from relgui.model.elements import Transition
from relgui.model.expressions.syntax import Call, parse
from relgui.model.laws.catalog import Argument, Law, call_arguments, parse_law
from relgui.model.model import Model

COPULA_FACTS = (
    "The papers take x = φ = 1, which gives the constant rate e = 2.71828 whatever θ is.\n"
    "So their “copula repair” is exponential repair, 2.718 times as fast as their “general repair”.\n"
    "The formula has no real value for φ < 1 unless θ is whole."
)

_DESCRIPTIONS = {
    "theta": "Copula repair: strength of the dependence, 1 or more",
    "x": "Copula repair: elapsed repair time, which the papers fix at 1",
    "phi": "Repair rate",
    "phi2": "Repair rate of the second team",
}


@dataclass(frozen=True)
class Reading:
    """`template` gives the arrow's rate, or its time law if `is_law`, from the `arguments`."""

    title: str
    meaning: str
    template: str
    arguments: tuple[str, ...]
    is_law: bool = True


CONSTANT = Reading(
    "Constant, as in the papers",
    "The rate is exp((x^θ + (ln φ)^θ)^(1/θ)).",
    "gumbel_hougaard({theta}, {x}, {phi})",
    ("theta", "x", "phi"),
    is_law=False,
)
LITERAL = Reading(
    "Quickens as it goes on",
    "The papers’ formula taken literally: x is the time that the repair has taken so far.",
    "hazard(gumbel_hougaard({theta}, age, {phi}))",
    ("theta", "phi"),
)
TWO_TEAMS = Reading(
    "Two teams, a true copula",
    "Two teams work at rates φ and φ₂, and the first to finish ends the repair. θ = 1 is independence.",
    "first_of(exponential({phi}), exponential({phi2}), gumbel({theta}))",
    ("theta", "phi", "phi2"),
)
READINGS = (CONSTANT, LITERAL, TWO_TEAMS)


def copula_rate(model: Model) -> str:
    """The papers' constant rate. Parameters that the model lacks are added at the papers' values."""
    return copula_text(model, CONSTANT, {})


def copula_text(model: Model, reading: Reading, given: dict[str, str]) -> str:
    """A reading's rate or law. An argument that is not `given` becomes a parameter, of value 1 if new."""
    values = dict(given)
    for name in reading.arguments:
        if name not in given:
            values[name] = spelling = model.find_parameter(name) or name
            if model.parameters.get(spelling, "") == "":
                model.parameters[spelling] = 1
                model.parameter_descriptions.setdefault(spelling, _DESCRIPTIONS[name])
    return reading.template.format(**values)


def reading_of(arrow: Transition) -> tuple[Reading, dict[str, str]] | None:
    """The reading that an arrow is written in, with the texts of its arguments."""
    try:
        if arrow.time is None:
            values = _formula_arguments(arrow.rate)
            return (CONSTANT, values) if values else None
        law = parse_law(arrow.time)
    except ModelError:
        return None
    match law.name, *law.arguments.values():
        case "hazard", Argument(text) if (values := _formula_arguments(text)).pop("x", "") == "age":
            return LITERAL, values
        case "first_of", Law("exponential") as a, Law("exponential") as b, Law("gumbel") as copula:
            return TWO_TEAMS, {"theta": copula.text("theta"), "phi": a.text("rate"), "phi2": b.text("rate")}
    return None


def _formula_arguments(rate: Value | None) -> dict[str, str]:
    if isinstance(rate, str) and isinstance(tree := parse(rate), Call) and tree.function == "gumbel_hougaard":
        texts = call_arguments(rate)
        return dict(zip(CONSTANT.arguments, texts, strict=True)) if len(texts) == 3 else {}
    return {}
