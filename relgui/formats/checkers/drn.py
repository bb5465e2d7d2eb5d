"""Storm's direct encoding, `.drn`.

Its body has one summed rate for each pair of states. Comments before it keep what only relgui needs, such as
names, kinds and costs; a state's arrows are taken from there only while they still add up to the body's.
"""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from relgui.assembly.assemble import assemble
from relgui.assembly.chain import Chain
from relgui.base.errors import ModelError
from relgui.base.numbers import bare_number, value_text
from relgui.formats import limits
from relgui.formats.checkers.explicit import require_ctmc, start_at_init, state_index, whole_number
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.interpreting import interpret
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.native.records import RecordReader, parse_json
from relgui.formats.text import Source, encode, naming
from relgui.model.expressions.syntax import quoted
from relgui.model.model import Model

_STATE = re.compile(r"state\s+(\d+)\s*(?:!\s*(\S+))?\s*(?:\{\d+\})?\s*(?:\[[^\]]*\])?(.*)", re.IGNORECASE)
_COMMENT = re.compile(r"// relgui (\w+) (\{.*)")
_SETTINGS = ("title", "time_unit", "mission_time", "revenue", "service_cost")
_SIX_DIGITS = 1e-4  # The tolerance for older versions of Storm, which write no more.


@dataclass
class _State:
    line: int
    exit_rate: str
    labels: list[str]
    actions: int = 0
    entries: list[tuple[int, int, str]] = field(default_factory=list)


@dataclass(frozen=True)
class _Extras:
    """A state's comment. Each arrow is the text `target rate kind cost`."""

    id: str
    capacity: str = ""
    reward: str = ""
    arrows: tuple[str, ...] = ()


def read(source: Source) -> Draft:
    lines = enumerate(map(str.strip, source.text().replace("\xa0", " ").split("\n")), 1)
    header, comments = _read_header(lines)
    require_ctmc(" ".join(header.get("type", ["none"])))
    count = whole_number(" ".join(header.get("nr_states", [])), "the count under @nr_states")
    limits.STATES.require(count)
    definitions = (line.partition(":") for line in header.get("placeholders", []))
    states = _read_body(lines, count, {name.strip(): text for name, _, text in definitions})
    raw = RawModel("a CTMC from Storm", says_rates=True, is_own="model" in comments)
    raw.settings = {key: str(value) for key, value in comments.get("model", {}).items() if key in _SETTINGS}
    extras = _read_extras(comments, count)
    for state, extra in zip(states, extras, strict=True):
        _add_state(state, extra, raw)
    names = list(raw.states)
    for state, extra in zip(states, extras, strict=True):
        with naming(f"line {state.line}"):
            _add_arrows(state, extra, names, raw)
    if not raw.is_own:
        for name in " ".join(header.get("reward_models", [])).split():
            raw.remark("Rewards were not read", name)
    start_at_init(raw)
    return interpret(raw)


def _read_extras(comments: dict[str, Any], count: int) -> list[_Extras]:
    reader = RecordReader()
    extras = [
        reader.record(_Extras, comments[key], f"the comment on state {key}")
        if key in comments
        else _Extras(key)
        for key in map(str, range(count))
    ]
    if len({extra.id for extra in extras}) < count:
        raise ModelError("its comments give two states one name. Delete the lines that start with // relgui.")
    return extras


def _read_header(lines: Iterator[tuple[int, str]]) -> tuple[dict[str, list[str]], dict[str, Any]]:
    header: dict[str, list[str]] = {}
    comments: dict[str, Any] = {}
    current: list[str] = []
    for number, line in lines:
        if line.lower() == "@model":
            return header, comments
        if comment := _COMMENT.match(line):
            with naming(f"the comment in line {number}"):
                comments[comment[1]] = parse_json(comment[2])
        elif line.startswith("@"):
            key, _, rest = line[1:].partition(":")
            current = header[key.strip().lower()] = rest.split()
        elif line and not line.startswith("//"):
            current.append(line)
    raise ModelError("this is not a DRN file: it has no line @model. Export it again from Storm.")


def _read_body(lines: Iterator[tuple[int, str]], count: int, placeholders: dict[str, str]) -> list[_State]:
    states: list[_State] = []
    for number, line in lines:
        try:
            if line and not line.startswith("//"):
                _read_line(number, line, states, count, placeholders)
        except ModelError as error:
            raise ModelError(f"line {number}: {error}") from None
    if len(states) != count:
        raise ModelError(
            f"@nr_states promises {count:,} states, but {len(states):,} follow. Export the file again."
        )
    return states


def _read_line(
    number: int, line: str, states: list[_State], count: int, placeholders: dict[str, str]
) -> None:
    target, colon, rate = (part.strip() for part in line.partition(":"))
    if colon and states and target.isdigit():
        states[-1].entries.append((number, state_index(target, count), placeholders.get(rate, rate).strip()))
    elif states and line.lower().startswith("action") and not states[-1].actions:
        states[-1].actions = 1
    elif (state := _STATE.fullmatch(line)) and state[1] == str(len(states)):
        labels = [spaced or plain for spaced, plain in re.findall(r'"([^"]*)"|(\S+)', state[3])]
        states.append(_State(number, state[2] or "", labels))
    else:
        raise ModelError(f"{quoted(line)} is out of place. States follow in order, each with one action.")


def _add_state(state: _State, extra: _Extras, raw: RawModel) -> None:
    fields = {"capacity": extra.capacity, "reward": extra.reward}
    if raw.is_own:
        fields["status"] = next((status for status in ("down", "degraded") if status in state.labels), "up")
    raw.add_state(extra.id, f"line {state.line}", fields)
    for label in state.labels:
        raw.labels.setdefault(label, []).append(extra.id)


def _add_arrows(state: _State, extra: _Extras, names: list[str], raw: RawModel) -> None:
    body = _summed([(names[target], rate) for _, target, rate in state.entries])
    exit_rate = bare_number(state.exit_rate, ",")
    if (
        body is not None
        and exit_rate
        and not math.isclose(sum(body.values()), exit_rate, rel_tol=_SIX_DIGITS)
    ):
        raise ModelError(
            f"the state's rates do not add up to its exit rate {state.exit_rate}. The file is cut short, "
            "or holds probabilities in place of rates: export it again."
        )
    if raw.is_own:
        noted = [_noted_arrow(text, names) for text in extra.arrows]
        if _agree(_summed([(target, rate) for target, rate, _ in noted]), body, extra.id):
            for target, rate, fields in noted:
                raw.add_arrow(f"line {state.line}", extra.id, target, rate, fields)
            return
        raw.remark(
            "The rates of these states were edited, so their arrows lost their kinds and costs", extra.id
        )
    for number, index, rate in state.entries:
        raw.add_arrow(f"line {number}", extra.id, names[index], rate)


def _noted_arrow(text: str, names: list[str]) -> tuple[str, str, dict[str, str]]:
    target, rate, kind, cost = [*text.split(), "", "", "", ""][:4]
    return (
        names[state_index(target, len(names))],
        rate,
        {"kind": kind} | ({} if cost == "0" else {"cost": cost}),
    )


def _summed(entries: list[tuple[str, str]]) -> dict[str, float] | None:
    """The total rate to each target, or None if a rate is no plain number."""
    totals: dict[str, float] = defaultdict(float)
    for target, text in entries:
        if (rate := bare_number(text, ",")) is None:
            return None
        totals[target] += rate
    return totals


def _agree(noted: dict[str, float] | None, body: dict[str, float] | None, state_id: str) -> bool:
    if noted is None or body is None:
        return False
    targets = (noted.keys() | body.keys()) - {state_id}
    return all(math.isclose(noted.get(target, 0), body.get(target, 0), rel_tol=1e-13) for target in targets)


def write(model: Model) -> bytes:
    scope = model.scope()
    chain = assemble(model, scope)
    settings = {
        "title": model.title,
        "time_unit": model.time_unit,
        "revenue": chain.revenue,
        "service_cost": chain.service_cost,
    }
    if model.mission_time not in (None, ""):
        settings["mission_time"] = scope.number(model.mission_time or 0)
    lines = [
        f"// relgui model {json.dumps(settings)}",
        *_comments(chain),
        *("@type: CTMC", "@parameters", "", "@reward_models", "capacity profit"),
        *("@nr_states", str(chain.size), "@nr_choices", str(chain.size), "@model"),
        *_body(chain, {index for index, state in enumerate(model.states) if state.status == "degraded"}),
    ]
    return encode("\n".join(lines) + "\n")


def _comments(chain: Chain) -> Iterator[str]:
    arrows = defaultdict(list)
    columns = (chain.source, chain.target, chain.rate, chain.is_repair, chain.cost)
    for source, target, rate, is_repair, cost in zip(*(column.tolist() for column in columns), strict=True):
        arrows[source].append(f"{target} {rate!r} {'repair' if is_repair else 'failure'} {value_text(cost)}")
    for index, name in enumerate(chain.names):
        extras: dict[str, Any] = {"id": name}
        if chain.capacity[index] != chain.working[index]:
            extras["capacity"] = float(chain.capacity[index])
        if chain.reward[index]:
            extras["reward"] = float(chain.reward[index])
        yield f"// relgui {index} {json.dumps(extras | {'arrows': arrows[index]})}"


def _body(chain: Chain, degraded: set[int]) -> Iterator[str]:
    profit = (
        chain.revenue * chain.working
        + chain.reward
        - chain.per_state(chain.rate * chain.cost)
        - chain.service_cost
    )
    starts, targets, rates = (
        part.tolist() for part in (chain.rates.indptr, chain.rates.indices, chain.rates.data)
    )
    initial = int(np.argmax(chain.initial))
    for index in range(chain.size):
        row = slice(starts[index], starts[index + 1])
        # Storm wants a transition from every state, and a self-loop changes no probability.
        entries = sorted(zip(targets[row], rates[row], strict=True)) or [(index, 1.0)]
        labels = (
            ["init"] * (index == initial)
            + ["up" if chain.working[index] else "down"]
            + ["degraded"] * (index in degraded)
        )
        rewards = f"{value_text(chain.capacity[index])}, {value_text(profit[index])}"
        yield f"state {index} !{math.fsum(rate for _, rate in entries)!r} [{rewards}] {' '.join(labels)}"
        yield "\taction 0"
        yield from (f"\t\t{target} : {rate!r}" for target, rate in entries)
