"""What a reader finds in a file, still as text. `interpreting.py` gives it its meaning."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from relgui.base.errors import ModelError
from relgui.formats import limits
from relgui.formats.importer.draft import some_of
from relgui.formats.importer.notation import is_chance_of_staying
from relgui.model.elements import Note


class RawState(NamedTuple):
    where: str
    fields: dict[str, str]


class RawArrow(NamedTuple):
    where: str
    source: str
    target: str
    label: str
    fields: Mapping[str, str]


class RawParameter(NamedTuple):
    where: str
    name: str
    text: str
    unit: str = ""
    scenario: str = ""


@dataclass
class RawModel:
    """Fields are named as in `fields.py`; `where` is a place in the file, for messages.

    An arrow's fields may also hold a `suffix` for its rate, such as " FIT", and the `role` "mean" for a time.
    `says_rates` is true if the file declares that its numbers are rates, not probabilities, and
    `is_own` if relgui wrote it. In code, a formula means just what it says.
    """

    form: str
    says_rates: bool = False
    is_own: bool = False
    is_code: bool = False
    states: dict[str, RawState] = field(default_factory=dict)
    arrows: list[RawArrow] = field(default_factory=list)
    parameters: list[RawParameter] = field(default_factory=list)
    descriptions: dict[str, str] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    texts: list[Note] = field(default_factory=list)
    labels: dict[str, list[str]] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    remarks: dict[str, dict[str, None]] = field(default_factory=dict)

    def remark(self, headline: str, example: str = "") -> None:
        """Tell the user. Examples under one headline are gathered into one sentence."""
        self.remarks.setdefault(headline, {}).update({example: None} if example else {})

    def notices(self) -> list[str]:
        return [
            f"{headline}: {some_of(list(examples))}." if examples else f"{headline}."
            for headline, examples in self.remarks.items()
        ]

    def add_state(self, name: str, where: str = "", fields: Mapping[str, str] | None = None) -> None:
        if not name.strip():
            raise ModelError(f"{where}: a state has no name. Give it one.")
        if name not in self.states or fields:
            earlier = self.states[name].fields if name in self.states else {}
            self.states[name] = RawState(where, earlier | {k: v for k, v in (fields or {}).items() if v})
            limits.STATES.require(len(self.states))

    def add_arrow(
        self, where: str, source: str, target: str, label: str, fields: Mapping[str, str] | None = None
    ) -> None:
        for end in (source, target):
            if end not in self.states:
                self.add_state(end, where)
        if source == target and label.lstrip()[:1] in ("-", "−") and not (fields or {}).get("cost"):
            self.remark("Negative rates from a state to itself were left out, as a generator's diagonal")
        elif source == target and is_chance_of_staying(label):
            self.remark("Loops such as 1 − λΔt were left out, as the chance of staying")
        else:
            self.arrows.append(RawArrow(where, source, target, label, fields or {}))
        limits.TRANSITIONS.require(len(self.arrows))
