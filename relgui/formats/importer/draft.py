"""A file's chain before it becomes a model: what the preview shows, and what the options complete."""

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from relgui.base.errors import ModelError, Place, choose_from
from relgui.base.numbers import Value
from relgui.formats.importer.guessing import KindGuesser, down_by_name, likely_start
from relgui.formats.text import in_bulk, report_step
from relgui.model.blocks.tree import blocks_of
from relgui.model.elements import State, Status, Subsystem, Transition
from relgui.model.expressions.names import RESERVED, name_key
from relgui.model.expressions.syntax import names_in, parse, quoted
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.parameters import Use, require_free_name

MAX_EXAMPLES = 5
_ANYWHERE = Place("model", "", "")


def some_of(items: Sequence[str]) -> str:
    """The first few items for a message, and how many more there are."""
    more = len(items) - MAX_EXAMPLES
    return ", ".join(items[:MAX_EXAMPLES]) + (f" and {more:,} more" if more > 0 else "")


@dataclass
class Draft:
    """`settings` is the model without its diagram. An arrow's key is its position in `arrows`.

    `labels` are the file's names for sets of states, and `aliases` its internal ids for single ones.
    `kindless` are the arrows whose kind is a guess, and `unread` the labels that are no rates.
    `written` is each arrow's label as the file has it, and `assumed` says, by label, what was guessed in it.
    `by_columns` says which way a matrix was read, and is None for other forms. Of an equipment list,
    `cells` holds the text behind a block's name and field, `suffixes` the unit of each field's column, and
    `lacks_unit` says that some numbers came without one.
    `down_remark` and `start_remark` are empty once the file or the user has settled those.
    """

    settings: Model = field(default_factory=Model)
    states: list[State] = field(default_factory=list)
    arrows: list[Transition] = field(default_factory=list)
    labels: dict[str, list[str]] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    kindless: set[int] = field(default_factory=set)
    unread: dict[int, str] = field(default_factory=dict)
    written: list[str] = field(default_factory=list)
    assumed: dict[str, str] = field(default_factory=dict)
    by_columns: bool | None = None
    cells: dict[tuple[str, str], str] = field(default_factory=dict)
    suffixes: dict[str, str] = field(default_factory=dict)
    lacks_unit: bool = False
    form: str = ""
    pages: list[str] = field(default_factory=list)
    page: str = ""
    notices: list[str] = field(default_factory=list)
    down_remark: str = ""
    start_remark: str = ""
    _implied: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, model: Model) -> "Draft":
        arrows = [replace(arrow, key=key) for key, arrow in enumerate(model.transitions)]
        return cls(replace(model, parameters=dict(model.parameters)), model.states, arrows)

    @property
    def only_values(self) -> bool:
        """Whether the file is a table of parameter values, with no chain."""
        return not self.states and kind_of(self.settings).is_drawn and bool(self.settings.parameters)

    def states_named(self, names: str | Iterable[str]) -> set[str]:
        """The states meant by ids or by the file's labels. One text may list several, with commas."""
        known: dict[str, list[str]] = {}
        for state in self.states:
            known.setdefault(state.label, []).append(state.id)
        known |= {alias: [state_id] for alias, state_id in self.aliases.items()}
        known |= self.labels | {state.id: [state.id] for state in self.states}
        known.pop("", None)
        if isinstance(names, str):
            names = [names] if names in known else [name for name in names.split(",") if name.strip()]
        return {state_id for name in names for state_id in known[_spelling(str(name).strip(), known)]}

    def mark(self, chosen: set[str], status: Status) -> None:
        self.states = [replace(s, status=status) if s.id in chosen else s for s in self.states]
        self.down_remark = ""
        if self.start_remark:
            self.guess_start()

    def mark_down(self, down: set[str]) -> None:
        """Make these the down states, and all others working."""
        self.states = [s if s.working or s.id in down else replace(s, status="up") for s in self.states]
        self.mark(down, "down")

    def start_in(self, state_id: str) -> None:
        self.states = [
            replace(s, initial=1 if s.id == state_id else None)
            if s.id == state_id or s.initial is not None
            else s
            for s in self.states
        ]
        self.start_remark = ""

    def guess_down(self) -> None:
        by_word = {label.lower(): label for label in self.labels}
        if label := by_word.get("down") or by_word.get("failed"):
            down, reason = set(self.labels[label]), f"The states labelled '{label}' were taken as down."
        elif label := by_word.get("up"):
            down = {state.id for state in self.states} - set(self.labels[label])
            reason = f"The states not labelled '{label}' were taken as down."
        elif names := down_by_name(self.states):
            down, reason = set(names), f"Guessed to be down, by name alone: {some_of(names)}."
        else:
            down, reason = set(), "The file does not say which states are down, so all count as up."
        self.mark_down(down)
        labels = f" The file's labels: {', '.join(list(self.labels)[:20])}." if self.labels else ""
        self.down_remark = reason + labels

    def guess_start(self) -> None:
        start = likely_start(self.states).id
        self.start_in(start)
        self.start_remark = f"The file names no initial state, so the system starts in {start}."

    def set_values(self, values: Mapping[str, Value]) -> None:
        """Give parameters values. A new name is taken only if one of these values uses it."""
        used = {name.key for value in values.values() for name in names_in(parse(value))}
        for name, value in values.items():
            if name_key(name) in used and not self.settings.find_parameter(name):
                require_free_name(self.settings, name)
                self.settings.parameters[name] = value
            self.settings.parameters[self.settings.parameter_name(name)] = value
        self.add_missing_parameters()

    def add_missing_parameters(self) -> None:
        """Make each unknown name a parameter that waits for its value, for as long as something uses it."""
        parameters = self.settings.parameters
        values = [*(a.rate for a in self.arrows), *(a.cost for a in self.arrows), *parameters.values()]
        values += [value for s in self.states for value in (s.initial, s.capacity, s.reward)]
        values += [
            value for block in self.blocks() for value in (block.failure, block.repair, block.probability)
        ]
        uses = [Use(_ANYWHERE, "value", value) for value in dict.fromkeys(values) if isinstance(value, str)]
        uses += [Use(_ANYWHERE, "time", arrow.time) for arrow in self.arrows if arrow.time]
        used: dict[str, str] = {}
        for use in uses:
            with contextlib.suppress(ModelError):
                used |= {
                    name.key: used.get(name.key, name.spelling) for name in use.names() if not name.is_unit
                }
        for name in self._implied:
            if parameters.get(name) == "" and name_key(name) not in used:
                del parameters[name]
        known = {*map(name_key, parameters), *RESERVED}
        added = [spelling for key, spelling in used.items() if key not in known]
        parameters.update(dict.fromkeys(added, ""))
        self._implied.update(added)

    def kind_guesser(self) -> KindGuesser:
        return KindGuesser(self.states, self.arrows)

    def rateless(self) -> list[Transition]:
        return [arrow for arrow in self.arrows if arrow.rate in (None, "") and not arrow.time]

    def blocks(self) -> list[Subsystem]:
        return blocks_of(self.settings.system) if self.settings.system else []

    def dataless(self) -> list[str]:
        """The names of the blocks of which nothing says how they fail."""
        return [
            block.name
            for block in self.blocks()
            if block.failure == "" and block.life is block.probability is block.diagram is None
        ]

    def valueless(self) -> list[str]:
        return [name for name, value in self.settings.parameters.items() if value == ""]

    def gaps(self) -> list[str]:
        """What must be filled in before the model can be solved."""
        rateless = self.rateless()
        unread = [
            f"{quoted(self.unread[a.key])} on {a.source} → {a.target}"
            for a in rateless
            if a.key in self.unread
        ]
        bare = [f"{a.source} → {a.target}" for a in rateless if a.key not in self.unread]
        lists = {
            "These labels are no rates, so their arrows still need one": unread,
            "These arrows have no rate yet": bare,
            "These blocks have no failure data yet": self.dataless(),
            "These parameters have no value yet": self.valueless(),
        }
        return [f"{headline}: {some_of(items)}." for headline, items in lists.items() if items]

    def guesses(self) -> list[str]:
        """What was assumed or left out."""
        kinds = (
            f"Failure or repair was guessed for {len(self.kindless):,} of {len(self.arrows):,} arrows. "
            "Only the no-repair measures and the published method depend on it."
        )
        remarks = (self.down_remark, *self.notices, self.start_remark, kinds if self.kindless else "")
        return [remark for remark in remarks if remark]

    @in_bulk()
    def model(self) -> Model:
        model, guess = self.settings.copy(), self.kind_guesser()
        for state in self.states:
            model.insert_state(state)
        for key, arrow in enumerate(self.arrows):
            kind = guess(arrow) if key in self.kindless else arrow.kind
            model.insert_transition(arrow if kind == arrow.kind else replace(arrow, kind=kind))
            report_step(key, len(self.arrows), "Building the model")
        return model


def _spelling(name: str, known: Mapping[str, list[str]]) -> str:
    matches = [name] if name in known else [other for other in known if other.casefold() == name.casefold()]
    if len(matches) != 1:
        choices = sorted(known, key=str.isdigit)[:2000]
        raise ModelError(f"there is no state or label '{name}'. {choose_from(name, choices)}")
    return matches[0]
