"""The arrows, blocks and parameters that can take a fitted law."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from relgui.base.errors import ModelError, choose_from
from relgui.base.numbers import Value, counted, value_text
from relgui.model.elements import Transition
from relgui.model.expressions.names import name_key
from relgui.model.expressions.syntax import names_in, parse
from relgui.model.fit_record import FitRecord
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.parameters import set_uncertainty
from relgui.model.units.inference import parameter_powers
from relgui.study.blocks.fit_target import BlockTarget

Targets = str | int | Iterable[str | int]
"""A block's or a parameter's name, an arrow as "S0->S1" or by its key, or several of them."""

# Such as 2λ, 2/MTBF and λ*2.
_MULTIPLE = re.compile(r"([2-9]|[1-9]\d+) ?[*×·/]? ?(?![eE][-+]?\d)[^\W\d]\w*|[^\W\d]\w* ?\* ?(\d+)")


@dataclass(frozen=True)
class ArrowTarget:
    arrow: Transition
    tag = ""

    @property
    def title(self) -> str:
        return f"{self.arrow.source} → {self.arrow.target}"

    @property
    def listed(self) -> str:
        """Tells parallel arrows apart."""
        return f"{self.title}: {held}" if (held := self.held("life")) else self.title

    def samples(self, offered: list[str]) -> list[str]:
        if self.arrow.kind == "failure" and "life" not in offered:
            raise ModelError(f"{self.title} is a failure, and these are repair times. Choose a repair.")
        return ["repair" if self.arrow.kind == "repair" or "life" not in offered else "life"]

    def held(self, sample: str) -> str:
        return value_text(self.arrow.time or self.arrow.rate)

    def put(self, model: Model, sample: str, law: str, rate: str | None) -> str:
        """The data are of one unit, so the 2 of a rate 2λ stays. Arrows on one clock share its law."""
        arrow = self.arrow
        named = [] if arrow.time else _parameters_in(model, self.held(sample))
        match = _MULTIPLE.fullmatch(self.held(sample)) if named else None
        units = match and (match[1] or match[2])
        if named[1:]:
            behind = " or ".join(_rates_behind(model, arrow))
            raise ModelError(
                f"the rate {arrow.rate} of {self.title} has factors that the data know nothing of. "
                + (f"Choose the parameter {behind}" if behind else "Give one unit's rate a parameter")
                + ", or clear the arrow's rate."
            )
        if units and not rate:
            raise ModelError(
                f"the rate {arrow.rate} of {self.title} stands for {units} units, each with an age of "
                "its own. Take the exponential law, or model the units as a block."
            )
        if rate and not (arrow.time and (arrow.clock or arrow.probability != 1)):
            written = f"{units}*{rate}" if units else rate
            model.update_transition(arrow.key, rate=written, time=None)
            return written
        for other in model.transitions:
            if other.key == arrow.key or (arrow.clock and other.time and other.clock == arrow.clock):
                model.update_transition(other.key, rate=None, time=law)
        return law

    def doubts_on_age(self, model: Model) -> list[str]:
        """A law holds for a unit that is new, or a repair that has just begun, when its clock starts."""
        arrow = self.arrow
        exits = sum(other.source == arrow.source for other in model.transitions)
        entries = sum(other.target == arrow.source for other in model.transitions)
        if arrow.clock or max(exits, entries) < 2:
            return []
        return [
            f"Its time starts again whenever {arrow.source} is entered. If it should carry on from another "
            "state, say so in the arrow's timing, or model the unit as a block."
        ]


@dataclass(frozen=True)
class ParameterTarget:
    """A rate that arrows are made of. Each of them keeps its factors, as in 2(1-β)λ."""

    title: str
    value: Value
    arrows: tuple[Transition, ...]
    tag = ""

    @property
    def listed(self) -> str:
        return f"{self.title}, on {counted(len(self.arrows), 'arrow')}"

    def samples(self, offered: list[str]) -> list[str]:
        return ArrowTarget(self.arrows[0]).samples(offered)

    def held(self, sample: str) -> str:
        return value_text(self.value)

    def put(self, model: Model, sample: str, law: str, rate: str | None) -> str:
        if not rate:
            raise ModelError(
                f"{self.title} is a constant rate. Take the exponential law, or model the units as a block."
            )
        model.parameters[self.title] = rate
        # These were of the value that goes.
        set_uncertainty(model, self.title, "")
        model.parameter_sources.pop(self.title, None)
        return rate

    def doubts_on_age(self, model: Model) -> list[str]:
        return []


Target = BlockTarget | ArrowTarget | ParameterTarget


def parameters_of(model: Model, record: FitRecord) -> list[str]:
    sourced = (name for name, source in model.parameter_sources.items() if source == record.source)
    return list(filter(None, map(model.find_parameter, sourced)))


def _parameters_in(model: Model, value: Value) -> list[str]:
    with suppress(ModelError):  # What cannot be read may be replaced.
        found = (model.find_parameter(name.spelling) for name in names_in(parse(value)))
        return list(dict.fromkeys(filter(None, found)))
    return []


def _rates_behind(model: Model, arrow: Transition) -> list[str]:
    return [target.title for target in _rate_parameters(model) if arrow in target.arrows]


def _rate_parameters(model: Model) -> list[ParameterTarget]:
    """Those that are not worked out from others. One that holds a fit stands for that fit."""
    fitted = {name for record in model.fits for name in parameters_of(model, record)}
    users: dict[str, list[Transition]] = {}
    try:
        scope = model.scope()
        powers = parameter_powers(model, scope, guess=True)
    except ModelError:
        return []
    for arrow in model.transitions:
        with suppress(ModelError):
            for key in scope.dependencies(arrow.rate) if isinstance(arrow.rate, str) else ():
                users.setdefault(key, []).append(arrow)
    return [
        ParameterTarget(name, value, tuple(users[key]))
        for name, value in model.parameters.items()
        if (key := name_key(name)) in users and powers.get(key) == -1
        if name not in fitted and fitted.issuperset(_parameters_in(model, value))
    ]


def left_behind(before: Model, after: Model, changed: list[Target]) -> list[str]:
    """A sentence for each rate that the `changed` arrows shared with others, which still have it."""
    keys = {target.arrow.key for target in changed if isinstance(target, ArrowTarget)}
    shared = {rate.title for rate in _rate_parameters(before) if any(a.key in keys for a in rate.arrows)}
    return [
        f"The earlier rate {rate.title} still stands on {counted(len(rate.arrows), 'other arrow')}."
        for rate in _rate_parameters(after)
        if rate.title in shared
    ]


def targets_of(model: Model) -> dict[str | int, Target]:
    """Every block by its name, or a diagram's rate parameters by theirs and its arrows by their keys."""
    if blocks := kind_of(model).blocks():
        return {block.name: BlockTarget(block) for block in blocks}
    rates: dict[str | int, Target] = {target.title: target for target in _rate_parameters(model)}
    return rates | {arrow.key: ArrowTarget(arrow) for arrow in model.transitions}


def find_targets(model: Model, wanted: Targets) -> list[Target]:
    def plain(title: object) -> str:
        return re.sub(r"\s*(->|→)\s*", "→", str(title).strip()).casefold()

    known, found = targets_of(model), []
    for name in [wanted] if isinstance(wanted, str | int) else wanted:
        key = name if name in known else model.find_parameter(str(name)) or name
        matches = (
            [known[key]] if key in known else [t for t in known.values() if plain(t.title) == plain(name)]
        )
        if not matches:
            titles = [target.title.replace(" → ", "->") for target in known.values()]
            noun = kind_of(model).rate_holder
            raise ModelError(f"there is no {noun} '{name}'. {choose_from(str(name), titles)}")
        if matches[1:]:
            raise ModelError(f"'{name}' could mean {len(matches)} of them. Choose one in the window.")
        found += matches
    if not found:
        raise ModelError("nothing is named to take the law. Name a block or an arrow.")
    return found
