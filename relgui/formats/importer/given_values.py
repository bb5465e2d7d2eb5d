"""The parameter values that a file gives, with their units."""

import re

from relgui.base.errors import ModelError
from relgui.base.numbers import Value
from relgui.formats.graphs.markup import label_lines
from relgui.formats.importer.rates import LabelReader
from relgui.formats.importer.raw_model import RawModel, RawParameter
from relgui.formats.importer.values import PERCENT, unit_suffix, with_suffix
from relgui.formats.text import naming
from relgui.model.expressions.names import RESERVED, is_name, name_key
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import names_in, parse, quoted
from relgui.model.model import Model


def read_parameters(raw: RawModel, reader: LabelReader, settings: Model) -> None:
    """Values go to `reader`, which needs them for the rates; scenarios and descriptions go to `settings`."""
    for name, given in settings.parameters.items():
        reader.define(name, given)
    for parameter in raw.parameters:
        reader.define(parameter.name, "")  # First all names: a value may use a later one.
    values, suffixes = [], []
    for parameter in raw.parameters:
        with naming(parameter.where):
            values.append(_value(parameter, reader, raw))
            suffixes.append(_suffix(parameter, raw))
    entries = list(zip(raw.parameters, values, suffixes, strict=True))
    scope = Scope({parameter.name: value or 0 for parameter, value, _ in entries if not parameter.scenario})
    timed = {name_key(parameter.name) for parameter, _, suffix in entries if suffix not in ("", PERCENT)}
    for (where, name, text, _, scenario), value, suffix in entries:
        if not isinstance(value, str) and reader.is_doubtful(text + suffix):
            value = text + suffix
        elif value != "" and (suffix == PERCENT or not has_unit(value, scope, timed)):
            value = with_suffix(value, suffix)
        if scenario:
            settings.scenarios.setdefault(scenario, {}).update({} if value == "" else {name: value})
        else:
            with naming(where):
                reader.define(name, value)
    settings.parameter_descriptions |= raw.descriptions


def has_unit(value: Value, scope: Scope, timed: set[str] | None = None) -> bool:
    """Whether it names a unit, itself or through parameters: a column's unit must not count twice."""
    try:
        names = scope.dependencies(value) if isinstance(value, str) else set()
        texts = [value, *(scope.definitions[name] for name in names if name in scope.definitions)]
        units = {name.key for text in texts for name in names_in(parse(text)) if name.is_unit}
    except ModelError:
        return False
    return bool(units - scope.definitions.keys() or (timed and names & timed))


def read_free_texts(raw: RawModel, reader: LabelReader) -> None:
    """Lines such as `λ = 0.001` in a drawing's free text give values."""
    for note in raw.texts:
        for line in label_lines(note.text.replace(";", "\n").replace(", ", "\n")):
            with naming(f"the text {quoted(line)}"):
                if definition := reader.definition(line):
                    reader.define(*definition)
                    raw.remark("Values were taken from text in the drawing", line)


def optional_value(text: str, what: str, reader: LabelReader, raw: RawModel) -> Value | None:
    """A well-formed value, or None. The user is told of a cell such as n/a."""
    plain, remark = reader.plain(text)
    if remark:
        raw.remark(remark, quoted(text))
    value = None if plain is None else reader.quantity(plain)
    if value is not None:
        parse(value)
    elif text.strip("-–— "):
        raw.remark("These were taken as not given", f"{what} {quoted(text)}")
    return value


def _value(parameter: RawParameter, reader: LabelReader, raw: RawModel) -> Value:
    if not is_name(parameter.name) or parameter.name in RESERVED:
        raise ModelError(f"{quoted(parameter.name)} cannot be a parameter's name. Use letters, digits and _.")
    value = optional_value(parameter.text, parameter.name, reader, raw)
    return "" if value is None else value


def _suffix(parameter: RawParameter, raw: RawModel) -> str:
    unit, suffix = parameter.unit, unit_suffix(parameter.unit)
    if suffix == PERCENT and "%" in parameter.text:
        return ""
    if suffix == PERCENT:
        raw.remark("These are given in percent, and were divided by 100", parameter.name)
    elif suffix is None and re.search(r"10|e-?\d", unit.lower()):
        raise ModelError(f"the unit {quoted(unit)} is not known. Write one such as 1/h, FIT or days.")
    elif suffix is None and unit not in ("", "-", "–", "1"):
        raw.remark("These units are not known, so their values were taken as they stand", unit)
    return suffix or ""
