"""The explicit files of PRISM and Storm: `.tra` with the `.lab` and `.sta` beside it, and `.pexp`."""

import re
from collections.abc import Iterator
from pathlib import Path

from relgui.base.errors import ModelError
from relgui.formats import limits
from relgui.formats.importer.draft import Draft
from relgui.formats.importer.interpreting import interpret
from relgui.formats.importer.raw_model import RawModel
from relgui.formats.text import Source, decode, naming, read_bytes
from relgui.model.expressions.syntax import quoted

Lines = list[tuple[int, str]]

_SECTION = re.compile(
    r"#\s*(transitions|states|labels|reward structure|(?:state|transition) rewards)\b(.*)", re.I
)
_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?:/\d+)?")
_LABEL_NAME = re.compile(r'(?<!\d)(\d++)\s*=\s*"([^"]*)"')


def read(source: Source) -> Draft:
    raw = RawModel("an explicit CTMC")
    sections = _sections(source.text(), "transitions", raw)
    _read_transitions(sections.get("transitions", []), raw)
    for section, suffix, read_section in (("labels", ".lab", _read_labels), ("states", ".sta", _read_states)):
        if section in sections:
            read_section(sections[section], raw)
        elif source.path and (companion := beside(source.path, suffix)):
            with naming(companion.name):
                read_section(_sections(decode(read_bytes(companion)), section, raw).get(section, []), raw)
            if companion.stem != source.path.stem:
                raw.remark(f"The {section} were read from {companion.name}")
        elif section == "labels":
            raw.remark("No .lab file stands beside it, so the states have no labels")
    for suffix in (".srew", ".trew", ".rews", ".rewt"):
        if source.path and (rewards := beside(source.path, suffix)):
            raw.remark("Rewards were not read", rewards.name)
    start_at_init(raw)
    return interpret(raw)


def beside(path: Path, suffix: str) -> Path | None:
    """`pumps.lab` for `pumps.tra`, and for `pumps.exact.tra` too."""
    names = (stem + end for stem in (path.stem, Path(path.stem).stem) for end in (suffix, suffix.upper()))
    return next((path.parent / name for name in names if (path.parent / name).is_file()), None)


def start_at_init(raw: RawModel) -> None:
    """The initial state is the one labelled init, which need not be state 0."""
    starts = raw.labels.pop("init", [])
    if starts:
        raw.add_state(starts[0], fields={"initial": "1"})
    if len(starts) > 1:
        raw.remark(
            f"{len(starts):,} states are labelled init. The system was started in the first", starts[0]
        )


def require_ctmc(kind: str) -> None:
    if kind.lower() == "dtmc":
        raise ModelError("this is a DTMC, which has probabilities, not rates. Only a CTMC can be imported.")
    if kind.lower() != "ctmc":
        raise ModelError(f"this is a model of type {quoted(kind)}. Only a CTMC can be imported.")


def whole_number(text: str, what: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise ModelError(f"{quoted(text)} stands where {what} should. Export the file again.")
    return int(text)


def _sections(text: str, first: str, raw: RawModel) -> dict[str, Lines]:
    """The lines under each of PRISM's headers. Storm's #DECLARATION and #END are no comments."""
    sections: dict[str, Lines] = {}
    current = sections.setdefault(first, [])
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if header := _SECTION.match(line):
            current = sections.setdefault(header[1].lower(), [])
            if kind := re.search(r"\((\w+)\)", header[2]):
                require_ctmc(kind[1])
                raw.says_rates = True
            if header[1].lower() == "reward structure":
                raw.remark("Rewards were not read", header[2].strip() or "without a name")
        elif line and (line[0] != "#" or line.upper() in ("#DECLARATION", "#END")):
            current.append((number, line))
    return sections


def _read_transitions(lines: Lines, raw: RawModel) -> None:
    if not lines:
        raise ModelError("the file holds no transitions. Check that it is the right one.")
    with naming(f"line {lines[0][0]}"):
        state_count, promised = _counts(lines[0][1].split(), raw)
    entries = []
    for number, line in lines[1:]:
        try:
            entries += [(number, *entry) for entry in _entries(line.split(), state_count)]
        except ModelError as error:
            raise ModelError(f"line {number}: {error}") from None
    if promised is not None and promised != len(entries):
        raise ModelError(
            f"line {lines[0][0]} promises {promised:,} transitions, but {len(entries):,} follow. "
            "The file is cut short or was edited: export it again."
        )
    if promised is None:
        state_count = max((max(source, target) + 1 for _, source, target, _ in entries), default=0)
    for index in range(state_count):
        raw.add_state(str(index))
    for number, source, target, rate in entries:
        raw.add_arrow(f"line {number}", str(source), str(target), rate)


def _counts(words: list[str], raw: RawModel) -> tuple[int, int | None]:
    """PRISM starts with the numbers of states and transitions, Storm with the model's type."""
    if len(words) == 1 and words[0].isalpha():
        require_ctmc(words[0])
        raw.says_rates = True
        return limits.STATES.most, None
    if len(words) != 2:
        raise ModelError(
            "a CTMC starts with its numbers of states and transitions, or with 'ctmc'. "
            "Three numbers there mean an MDP, which cannot be imported."
        )
    states, transitions = (whole_number(word, "a count") for word in words)
    limits.STATES.require(states)
    limits.TRANSITIONS.require(transitions)
    return states, transitions


def _entries(words: list[str], state_count: int) -> Iterator[tuple[int, int, str]]:
    """From `i j rate [action]`, or from the row form `i rate:j[:action] …`."""
    if len(words) == 1 or ":" in words[1]:
        pairs = [
            (rest.partition(":")[0], rate) for rate, _, rest in (word.partition(":") for word in words[1:])
        ]
    elif len(words) == 3 or (len(words) == 4 and not _NUMBER.fullmatch(words[3])):
        pairs = [(words[1], words[2])]
    else:
        raise ModelError(
            "a transition is written as source, target and rate. Export the file again, as a CTMC."
        )
    source = state_index(words[0], state_count)
    for target, rate in pairs:
        yield source, state_index(target, state_count), rate


def state_index(text: str, state_count: int) -> int:
    index = whole_number(text, "a state's number")
    if index >= state_count:
        raise ModelError(f"there is no state {index}: they are numbered from 0 to {state_count - 1:,}.")
    return index


def _read_labels(lines: Lines, raw: RawModel) -> None:
    texts = [line.upper() for _, line in lines]
    if texts[:1] == ["#DECLARATION"] and "#END" in texts:
        end = texts.index("#END")
        names = {name: name for _, line in lines[1:end] for name in line.split()}
    else:
        end, names = 0, dict(_LABEL_NAME.findall(lines[0][1])) if lines else {}
    if lines and not names:
        raise ModelError(f'line {lines[0][0]}: the labels must be declared first, as in 0="init" 1="down".')
    raw.labels = {name: [] for name in names.values()}
    for number, line in lines[end + 1 :]:
        with naming(f"line {number}"):
            state, *keys = line.replace(":", " ").split() or [line]
            state = str(state_index(state, len(raw.states)))
            for key in keys:
                if key not in names:
                    raise ModelError(f"the label {quoted(key)} is not declared. Export the file again.")
                raw.labels[names[key]].append(state)


def _read_states(lines: Lines, raw: RawModel) -> None:
    """The values of the variables become each state's label."""
    variables = lines[0][1].strip("()").split(",") if lines else []
    for number, line in lines[1:]:
        with naming(f"line {number}"):
            state, _, values = line.partition(":")
            pairs = zip(variables, values.strip(" ()").split(","), strict=False)
            label = ", ".join(f"{name}={value}" for name, value in pairs)
            raw.add_state(str(state_index(state.strip(), len(raw.states))), fields={"label": label})
