"""From the texts that a reader found to a draft. Every format comes through here, so the rules are one."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from relgui.base.errors import ModelError
from relgui.base.numbers import Value
from relgui.base.units import time_unit
from relgui.formats.fields import read_settings
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.given_values import has_unit, optional_value, read_free_texts, read_parameters
from relgui.formats.importer.rates import LabelReader, Reading
from relgui.formats.importer.raw_model import RawArrow, RawModel
from relgui.formats.importer.values import PERCENT, decimal_mark_in, squeezed, with_suffix
from relgui.formats.importer.words import kind_named, status_named, yes_or_no
from relgui.formats.native.records import RecordReader, parse_json, slots_of
from relgui.formats.text import report_step
from relgui.model.elements import Colour, Point, State, Transition
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import quoted

PROBABILITIES = (
    "the numbers that leave each state sum to 1, so these are probabilities of a discrete-time chain, "
    "not rates. Give rates per unit time: for a short step, each probability divided by the step's length."
)
_ROUNDING_OF_PROBABILITIES = 2e-3


def interpret(raw: RawModel) -> Draft:
    if not raw.states and not raw.parameters:
        raise ModelError("the file holds no states. Check that it is the right one.")
    draft = _Interpreter(raw).read()
    if draft.states and not draft.arrows:
        raw.remark("The file has no transitions")
    if draft.states and not raw.is_own:
        _query_probabilities(draft, raw)
    if draft.states and not any(status_named(state.fields) for state in raw.states.values()):
        draft.guess_down()
    if draft.states and not raw.is_own and all(state.initial is None for state in draft.states):
        draft.guess_start()
    draft.notices += raw.notices()
    return draft


class _Interpreter:
    def __init__(self, raw: RawModel) -> None:
        self.raw = raw
        decimal_mark = "." if raw.is_code else decimal_mark_in(_number_texts(raw))
        self.records = RecordReader(decimal_mark)
        self.reader = LabelReader(decimal_mark, raw.is_own or raw.is_code)
        self.readings: dict[tuple[type, str], Reading] = {}
        settings = read_settings(raw.settings, self.records)
        settings.notes += tuple(raw.texts)
        time_unit(settings.time_unit)
        read_parameters(raw, self.reader, settings)
        read_free_texts(raw, self.reader)
        self.scope = Scope({name: value or 0 for name, value in self.reader.parameters.items()})
        self.draft = Draft(settings, labels=raw.labels, aliases=raw.aliases, form=raw.form)

    def read(self) -> Draft:
        draft, arrows = self.draft, self.raw.arrows
        where = ""
        try:
            for name, state in self.raw.states.items():
                where = state.where
                draft.states.append(self._state(name, state.fields) if state.fields else State(name))
            for key, arrow in enumerate(arrows):
                where = f"{arrow.where}, {arrow.source} → {arrow.target}".removeprefix(", ")
                draft.arrows.append(self._arrow(key, arrow))
                report_step(key, len(arrows), "Reading transitions")
        except ModelError as error:
            raise ModelError(f"{where}: {error}") from None
        draft.settings.parameters = self.reader.parameters
        draft.add_missing_parameters()
        draft.notices += self.records.warnings
        return draft

    def _state(self, name: str, fields: Mapping[str, str]) -> State:
        status = status_named(fields)
        if status is None and "status" in fields:
            self.raw.remark("These statuses are not known, and count as up", quoted(fields["status"]))
        initial = fields.get("initial", "")
        starts = None if initial in self.reader.parameters else yes_or_no(initial)
        details: dict[str, Any] = (
            self._values(fields, "initial") if starts is None else {"initial": 1 if starts else None}
        )
        details |= self._values(fields, "capacity", "reward")
        if (colour := fields.get("colour", "").strip().lower()) in get_args(Colour):
            details["colour"] = colour
        elif colour:
            self.raw.remark("These colours are not known, and were left out", quoted(colour))
        if fields.get("drawn_size"):
            details["size"] = self.records.value(Point, parse_json(fields["drawn_size"]), "drawn_size")
        return State(name, fields.get("label", ""), status or "up", position=_position(fields), **details)

    def _values(self, fields: Mapping[str, str], *keys: str) -> dict[str, Any]:
        values = (
            (key, optional_value(fields[key], key, self.reader, self.raw)) for key in keys if key in fields
        )
        return {key: value for key, value in values if value is not None}

    def _arrow(self, key: int, arrow: RawArrow) -> Transition:
        reading = self._reading(arrow.label)
        if reading.rate is reading.time is None and arrow.label.strip():
            self.draft.unread[key] = squeezed(arrow.label)
        self.draft.written.append(arrow.label)
        kind = kind_named(arrow.fields.get("kind", ""))
        if kind is None:
            self.draft.kindless.add(key)
        rate = self._rate(reading, arrow.label, arrow.fields) if "suffix" in arrow.fields else reading.rate
        details = self._arrow_details(arrow.fields, reading) if arrow.fields else {}
        return Transition(
            arrow.source, arrow.target, kind or "failure", rate, reading.time, key=key, **details
        )

    def _reading(self, label: str) -> Reading:
        identity = type(label), label  # A workbook's number 1.234 is not the text 1.234.
        if identity not in self.readings:
            self.readings[identity] = reading = self.reader.read(label)
            if reading.remark:
                self.draft.assumed[label] = reading.remark
                self.raw.remark(reading.remark, quoted(squeezed(label)))
        return self.readings[identity]

    def _rate(self, reading: Reading, label: str, fields: Mapping[str, str]) -> Value | None:
        """The rate in a cell of a column that has a unit, or that holds mean times."""
        if reading.rate is None:
            return None
        is_mean = fields.get("role") == "mean"
        value = reading.rate if reading.mean_time is None or not is_mean else reading.mean_time
        suffix = fields["suffix"].removeprefix(PERCENT + "/") if "%" in label else fields["suffix"]
        suffix = suffix if suffix == fields["suffix"] else f"/{suffix}"  # The cell has its own percent sign.
        written = label + (suffix or f" {self.draft.settings.time_unit}" * is_mean)
        if not isinstance(value, str) and self.reader.is_doubtful(written):
            value = written
        elif not has_unit(value, self.scope):
            value = with_suffix(value, suffix)
        return f"1/({value})" if is_mean else value

    def _arrow_details(self, fields: Mapping[str, str], reading: Reading) -> dict[str, Any]:
        details = self._values(fields, "cost") | {"caption": fields.get("caption", "")}
        if text := fields.get("detected", "").strip():
            if (detected := yes_or_no(text)) is None:
                raise ModelError(f"'detected' is {quoted(text)}. Write yes or no.")
            details["detected"] = detected
        if reading.time:
            details |= self._values(fields, "probability") | {"clock": fields.get("clock", "")}
        elif fields.get("probability"):
            self.raw.remark("A probability beside a rate was left out. If it should count, multiply the rate")
        for key in ("bends", "label_at"):
            if fields.get(key):
                annotation = slots_of(Transition)[key].annotation
                details[key] = self.records.value(annotation, parse_json(fields[key]), key)
        return details


def _number_texts(raw: RawModel) -> Iterator[str]:
    yield from {arrow.label: None for arrow in raw.arrows}
    yield from (arrow.fields["cost"] for arrow in raw.arrows if "cost" in arrow.fields)
    yield from (parameter.text for parameter in raw.parameters)
    for state in raw.states.values():
        yield from (state.fields[key] for key in ("initial", "capacity", "reward") if key in state.fields)


def _position(fields: Mapping[str, str]) -> Point | None:
    with contextlib.suppress(KeyError, ValueError):
        x, y = (float(fields[axis].replace(",", ".")) for axis in "xy")
        if abs(x) < 1e7 and abs(y) < 1e7:
            return x, y
    return None


def _query_probabilities(draft: Draft, raw: RawModel) -> None:
    """The steps of a discrete-time chain sum to 1 in each state, and most such chains have self-loops."""
    leaving: dict[str, list[float]] = defaultdict(list)
    scope = draft.settings.scope()
    try:
        for arrow in draft.arrows:
            leaving[arrow.source].append(scope.number("" if arrow.rate is None else arrow.rate))
    except ModelError:
        return
    if not leaving or any(abs(sum(rates) - 1) > _ROUNDING_OF_PROBABILITIES for rates in leaving.values()):
        return
    if not raw.says_rates and any(arrow.source == arrow.target and arrow.rate for arrow in draft.arrows):
        raise ModelError(PROBABILITIES)
    if not raw.says_rates or any(len(rates) > 1 for rates in leaving.values()):
        raw.remark(
            "The numbers that leave each state sum to 1, as probabilities would. They were read as rates"
        )
