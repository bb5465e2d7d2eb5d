"""A model's equations and formulas, for reading: the call behind `relgui equations` and its tab."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from relgui.base.errors import ModelError, SolveError, choose_from
from relgui.base.numbers import Value
from relgui.base.progress import report, watched_by
from relgui.base.units import time_unit
from relgui.model.expressions.symbols import drawn_name
from relgui.model.expressions.syntax import names_in, parse
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.symbols import in_symbols
from relgui.model.units.mean_times import with_rates
from relgui.study.equations import writing
from relgui.study.equations.ages import with_general_repair
from relgui.study.equations.formulas import (
    TIME_LIMIT,
    Formula,
    closed_form,
    curve_formula,
    formula_diagram,
    limited,
)
from relgui.study.equations.notation import Equation, Section, applied, expression, numbered, symbol
from relgui.study.equations.state_equations import StateEquations, free_letters, likeliest_start
from relgui.study.kinds.processes import has_general_times, is_scheduled, require_sound, to_diagram
from relgui.study.kinds.published import published_chain
from relgui.study.measures.catalog import (
    PUBLISHED_MEASURES,
    Measure,
    measure_named,
    method_mark,
    require_defined,
)

MAX_STATES = 500  # One equation each: more would not be read.

_READABLE_DIGITS = 7  # Short enough to print; `formula` gives them all.
_Write = Callable[[Measure], Iterator[Section]]
_T = symbol("t")
_CURVES = {
    "availability": applied(symbol("A"), _T),
    "total_probability": applied(symbol("P", "total"), _T),
    "reliability": applied(symbol("R"), _T),
    "reliability_no_repair": applied(symbol("R", "no repair"), _T),
    "profit": applied(symbol("Profit"), _T),
}
_NUMBERS = {
    "mttf_no_repair": symbol("MTTF", "no repair"),
    "mttf": symbol("MTTF"),
    "steady_availability": applied(symbol("A"), symbol("∞")),
}


@dataclass(frozen=True)
class Equations:
    """Sections of equations. `text` and `latex` are the whole, written out."""

    sections: tuple[Section, ...]
    method: str
    warnings: list[str]
    title: str = ""

    @property
    def text(self) -> str:
        return writing.plain_text(self.sections)

    @property
    def latex(self) -> str:
        return writing.latex_source(self.sections)

    def __str__(self) -> str:
        return self.text


def equations(
    model: Model,
    parts: str | Sequence[str] = ("states", "laplace"),
    *,
    parameters: Mapping[str, Value] | None = None,
    scenario: str | None = None,
    method: str = "exact",
    time_limit: float = TIME_LIMIT,
    general_repair: bool = False,
) -> Equations:
    """Write out a model's equations and formulas, for reading.

    Args:
        model: The model, which is left as it is.
        parts: One or several of "states" (the differential equations), "laplace" (their transforms),
            "curves" (sums of exponentials) and "formulas" (in the parameters).
        parameters: Values or expressions that replace the model's own, by name.
        scenario: The name of one of the model's scenarios, applied before `parameters`.
        method: "exact", or "published" for the method of the literature.
        time_limit: The seconds that each formula may take.
        general_repair: Make each repair rate a function of the elapsed repair time. "states" and "laplace"
            are then the two halves of a paper's derivation, with numbered equations: the notation and the
            supplementary-variable equations; their transforms, the solution and the particular case.

    Returns:
        `Equations`, with their `sections`, `text` and `latex`. Where a model has no such equations, or is
        too large for them, the section's note says so.

    Raises:
        ModelError: The model is wrong, or a part is unknown.
    """
    variant = model.variant(scenario, parameters)
    warnings = require_sound(variant)
    require_defined([], method)
    if method == "published":
        published_chain(variant, variant.scope())
    sections: list[Section] = []
    shown = in_symbols(variant)
    for part in [parts] if isinstance(parts, str) else parts:
        if part not in _PARTS:
            raise ModelError(f"the equations have no part '{part}'. {choose_from(part, _PARTS)}")
        title, make = _PARTS[part]
        if general_repair and part in _GENERAL_PARTS:
            title, make = "The whole derivation", _GENERAL_PARTS[part]
        sections += _or_note(title, make(shown, method, time_limit))
    marked = (replace(each, title=each.title + method_mark(method)) for each in dict.fromkeys(sections))
    return Equations(numbered(marked) if general_repair else tuple(marked), method, warnings, model.title)


def of_measure(model: Model, measure: str, text: Formula, is_transform: bool) -> Equations:
    """A formula as a page of one equation."""
    title = measure_named(measure, model).title
    left = (_CURVES | _NUMBERS).get(measure, symbol(title))
    left = applied(symbol("ℒ"), left) if is_transform else left
    section = Section(title + method_mark(text.method), (Equation(left, expression(text)),))
    return Equations((section,), text.method, text.warnings, model.title)


def _or_note(title: str, sections: Iterator[Section]) -> list[Section]:
    try:
        return list(sections)
    except SolveError as error:
        text = str(error)
        return [Section(title, note=text[0].upper() + text[1:])]


def _diagram(model: Model) -> Model:
    if (size := kind_of(model).count_states()) > MAX_STATES:
        raise SolveError(
            f"the model is too large to write out: it has {size:,} states, and the limit is {MAX_STATES}."
        )
    return with_rates(to_diagram(model))


def _states(model: Model, method: str, _: float) -> Iterator[Section]:
    diagram = _diagram(model)
    if has_general_times(diagram):
        from relgui.study.equations.supplementary import supplementary_sections

        yield from supplementary_sections(diagram)
    else:
        yield from StateEquations(diagram, method).over_time()
    yield from _derived(diagram, [arrow.rate or 0 for arrow in diagram.transitions])


def _laplace(model: Model, method: str, time_limit: float) -> Iterator[Section]:
    if is_scheduled(model, model.scope()):
        raise SolveError("transforms are written for constant rates and time laws. See the state equations.")
    if has_general_times(model):
        yield from _solved(model, _diagram(model), method, time_limit)
    else:
        yield from StateEquations(_diagram(model), method).transformed()


def _generalised(model: Model, method: str) -> Model:
    diagram = formula_diagram(model, method, takes_laws=True)
    # The published method gives the initial state no age.
    return with_general_repair(diagram, likeliest_start(diagram) if method == "published" else None)


def _general_states(model: Model, method: str, time_limit: float) -> Iterator[Section]:
    from relgui.study.equations.derivation.sections import Derivation, general_equations

    general = _generalised(model, method)
    equations = list(general_equations(general, method))
    with suppress(SolveError):  # The transforms, which name the factors, say why they have no solution.
        yield limited(lambda: Derivation(general, method), time_limit).notation()
    yield from equations


def _general_laplace(model: Model, method: str, time_limit: float) -> Iterator[Section]:
    yield from _solved(model, _generalised(model, method), method, time_limit)


def _solved(model: Model, general: Model, method: str, time_limit: float) -> Iterator[Section]:
    """The transforms of `general` and their solution; then, with the laws of `model`, the way back to t."""
    from relgui.study.equations.derivation.sections import Derivation, sum_names
    from relgui.study.equations.derivation.transforms import inverted_availability

    def work() -> list[Section]:
        derivation = Derivation(general, method)
        found = [*derivation.transforms(), *derivation.particular_case()]
        return [*found, *_derived(model, list(derivation.used_parameters()))]

    def inversion() -> Iterator[Section]:
        if has_general_times(model):
            text = limited(lambda: inverted_availability(general, _READABLE_DIGITS), time_limit)
        else:
            text = curve_formula(model, measure_named("availability"), method, time_limit, _READABLE_DIGITS)
        lead = (
            "With the parameters at their values the transform is rational, and its partial fractions give "
            f"the availability, with t in {time_unit(model.time_unit).name}s."
        )
        available = applied(symbol("P", sum_names(general)[0]), _T)
        yield Section("Inversion", (Equation(available, expression(text)),), lead=lead)

    yield from (section for section in limited(work, time_limit) if section.equations)
    with watched_by(None):
        inverted = _or_note("Inversion", inversion())
    yield from inverted


def _curves(model: Model, method: str, time_limit: float) -> Iterator[Section]:
    def section(measure: Measure) -> Iterator[Section]:
        text = curve_formula(model, measure, method, time_limit, _READABLE_DIGITS)
        if measure.name != "profit" or text != "0":
            title = f"{measure.title}, with t in {time_unit(model.time_unit).name}s"
            yield Section(title, (Equation(_CURVES[measure.name], expression(text)),))

    names = [name for name in _CURVES if name != "total_probability" or method != "exact"]
    yield from _each(model, names, method, section)


def _formulas(model: Model, method: str, time_limit: float) -> Iterator[Section]:
    shown: list[Value] = []
    letters = free_letters(model, "DFGH")

    def section(measure: Measure) -> Iterator[Section]:
        text, parts = closed_form(model, measure, method, time_limit, next(letters))
        shown.extend([text, *parts.values()])
        named = (Equation(expression(name), expression(part)) for name, part in parts.items())
        yield Section(measure.title, (Equation(_NUMBERS[measure.name], expression(text)), *named))

    yield from _each(model, list(_NUMBERS), method, section)
    yield from _derived(model, shown)


def _each(model: Model, names: list[str], method: str, section: _Write) -> Iterator[Section]:
    """The sections of those measures that the method defines, with progress."""
    formula_diagram(model, method)
    defined = [name for name in names if method == "exact" or name in PUBLISHED_MEASURES]
    for done, name in enumerate(defined):
        report(done / len(defined), "Working out formulas")
        measure = measure_named(name)
        with watched_by(None):
            found = _or_note(measure.title, section(measure))
        yield from found


def _derived(model: Model, shown: list[Value]) -> Iterator[Section]:
    """The definitions of the derived parameters that the expressions use."""
    scope = model.scope()
    used = scope.in_order(name for value in shown for name in names_in(parse(value)))
    definitions = [
        Equation(symbol(*drawn_name(scope.spellings[key])), expression(scope.definitions[key]))
        for key, tree in used
        if any(name.key in scope.definitions or name.key == "t" for name in names_in(tree))
    ]
    if definitions:
        yield Section("Derived parameters", tuple(definitions))


_PARTS: dict[str, tuple[str, Callable[[Model, str, float], Iterator[Section]]]] = {
    "states": ("State equations", _states),
    "laplace": ("Laplace transforms", _laplace),
    "curves": ("Curves as sums of exponentials", _curves),
    "formulas": ("Formulas in the parameters", _formulas),
}
_GENERAL_PARTS = {"states": _general_states, "laplace": _general_laplace}
PARTS = tuple(_PARTS)
