"""What an arrow's label, or a cell in a column of rates, says about the arrow."""

import re
from dataclasses import dataclass, field, replace

from relgui.base.errors import ModelError
from relgui.base.numbers import DecimalMark, Value, tidy, value_text
from relgui.base.units import UNIT_NAMES, UNIT_WORDS
from relgui.formats.graphs.markup import label_lines, without_latex
from relgui.formats.importer.notation import Plain, plain_formula
from relgui.formats.importer.values import (
    ExactNumber,
    bracketed,
    read_value,
    unit_suffix,
    with_suffix,
)
from relgui.model.expressions.functions import FUNCTIONS
from relgui.model.expressions.names import GREEK, RESERVED, is_name, name_key
from relgui.model.expressions.numerals import doubtful_point
from relgui.model.expressions.scope import Scope
from relgui.model.expressions.syntax import MAX_LENGTH, Name, names_in, parse, quoted
from relgui.model.laws.catalog import LAWS, parse_law

_PLAIN_NUMBER = re.compile(r"(?:0\.[0-9]+|[0-9]{1,15}|[0-9]\.?[0-9]*+[eE]-[0-9]+)")
_RATE_AND_ACTION = re.compile(r"[\d.E/-]+:[A-Za-z_]\w*")  # As PRISM labels its graphs.
_QUANTITY = re.compile(r"([\d.,]++(?:[eE][+-]?\d++)?) ?((?:1?/|[^\W\d]).{0,30})")
_MEAN_TIME = re.compile(r"(?:MTT[FR]|MTBF|MDT)(?:_?\w{1,2})?", re.IGNORECASE)
_NAMED_DURATION = re.compile(r"(?i:MTT[FR]|MTBF|MDT) +([0-9].*)")
_DOUBTFUL_UNITS = ("a", "d", "s", "w", "y")  # 2d is more likely twice a parameter than two days.
_TWO_WORDS = re.compile(r"(?=(?<!\w)([^\W\d]\w++) ([^\W\d]\w++))")
_FORMULA_SIGN = re.compile(rf"[\dα-ωΑ-Ωµʎ]|\b(?:{'|'.join(GREEK)}|MTT[FR]|MTBF)(?:\b|_)")
_CAPTION = "Words beside a rate were left out"
_MEAN_TIMES = "Mean times were turned into rates"
_WORD_FOR_RATE = frozenset(("rate", "r"))


@dataclass(frozen=True)
class Reading:
    """`rate` and `time` are both None for a label that is no rate. `remark` says what was assumed."""

    rate: Value | None = None
    time: str | None = None
    remark: str = ""
    mean_time: str | None = None

    def assuming(self, remark: str) -> "Reading":
        return replace(self, remark=self.remark or remark)


@dataclass
class LabelReader:
    """`parameters` holds the values that the file gives, and gains those of labels such as `λ = 0.001`.

    In a `literal` file, code or one that relgui wrote, a rate is a rate even if it is called MTTR.
    """

    decimal_mark: DecimalMark | None
    literal: bool = False
    parameters: dict[str, Value] = field(default_factory=dict)
    _spellings: dict[str, str] = field(default_factory=dict)

    def define(self, name: str, value: Value) -> None:
        name = self._spellings.setdefault(name_key(name), name)
        earlier = self.parameters.get(name, "")
        if value != earlier and "" not in (value, earlier):
            raise ModelError(
                f"{name} is given two values, {value_text(earlier)} and {value_text(value)}. Keep one."
            )
        self.parameters[name] = earlier if value == "" else value

    def plain(self, text: str) -> Plain:
        """relgui's own files, and numbers that a workbook stores as such, mean just what they say."""
        return Plain(text) if self.literal or isinstance(text, ExactNumber) else plain_formula(text)

    def quantity(self, text: str) -> Value | None:
        """A value that may have a unit after it, as in `0.1/h` or `8 hrs`."""
        if self._is_own_expression(text) or self.is_doubtful(text):
            return text.strip()
        match = _QUANTITY.fullmatch(text.strip())
        suffix = match and match[2] not in _DOUBTFUL_UNITS and unit_suffix(match[2])
        if match and suffix and isinstance(number := read_value(match[1], self.decimal_mark), int | float):
            return with_suffix(number, suffix)
        return read_value(text, self.decimal_mark)

    def is_doubtful(self, text: str) -> bool:
        """Whether it is such as `8.760 h`, which is kept as written so that the checks ask about it."""
        return self.decimal_mark is None and doubtful_point(text) is not None

    def definition(self, line: str) -> tuple[str, Value] | None:
        """The name and value in a line such as `λ = 0.001/h`."""
        name, _, text = (part.strip() for part in (self.plain(line).text or "").partition("="))
        if is_name(name) and name not in RESERVED and (value := self.expression(text)) is not None:
            return name, value
        return None

    def read(self, label: str) -> Reading:
        if len(label) > MAX_LENGTH:
            raise ModelError(f"a rate has over {MAX_LENGTH:,} characters. Split it into parameters.")
        if isinstance(label, ExactNumber):
            return self._checked(read_value(label, "."), label)
        if _PLAIN_NUMBER.fullmatch(label):  # Most rates of a large chain, so worth the short cut.
            return Reading(tidy(float(label)))
        pieces = [piece for line in label_lines(label) for piece in self._split(line)]
        if len(pieces) <= 1:
            return self._piece(pieces[0]) if pieces else Reading()
        candidates = pieces[:1] if _RATE_AND_ACTION.fullmatch(label) else pieces
        formulas = list(filter(_FORMULA_SIGN.search, candidates))
        # A caption that ends in a sign may be the first half of the formula.
        if len(formulas) != 1 or any(piece[-1] in "+-*/·×(" for piece in pieces):
            return Reading()
        reading = self._piece(formulas[0])
        return reading if reading.rate is reading.time is None else reading.assuming(_CAPTION)

    def _split(self, line: str) -> list[str]:
        """Part a rate from its caption, as in `trip: 2λ`, `2λ (trip)` and `trip (2λ)`."""
        before, _, inside = line.rpartition(" (")
        if before and inside.endswith(")") and any(map(self._is_caption, (before, inside[:-1]))):
            return [piece for piece in (before, inside[:-1].strip()) if piece]
        return [piece.strip() for piece in line.split(":") if piece.strip()]

    def _is_caption(self, text: str) -> bool:
        words = text.split()
        is_call = text.lower() in LAWS or text in FUNCTIONS
        return len(text) > 3 and not is_call and all(word.isalpha() and self._is_word(word) for word in words)

    def _piece(self, text: str) -> Reading:
        plain = without_latex(text)
        if (named := _NAMED_DURATION.fullmatch(plain)) and (reading := self._piece(named[1])).mean_time:
            return reading
        if plain.partition("(")[0].strip().lower() in LAWS and is_law(plain):
            return Reading(time=plain.strip())
        formula, remark = self.plain(plain)
        if formula is None:
            return Reading(remark=remark)
        plain = formula
        left, equals, right = (part.strip() for part in plain.rpartition("="))
        value: Value | None
        if left and left.lower() not in _WORD_FOR_RATE and (definition := self.definition(plain)):
            self.define(*definition)
            value = definition[0]
        else:
            value = self.expression(right if equals else plain)
        return Reading() if value is None else self._checked(value, text).assuming(remark)

    def _checked(self, value: Value | None, text: str) -> Reading:
        if value is None:
            return Reading()
        if isinstance(value, str) and not self.literal and self._is_duration(value):
            return Reading(f"1/{bracketed(value)}", remark=_MEAN_TIMES, mean_time=value)
        if not isinstance(value, str) and value < 0:
            raise ModelError(f"the rate {quoted(text)} is negative. Mend it.")
        return Reading(value)

    def _is_duration(self, text: str) -> bool:
        """By its units, or else by names such as MTTF: in `MTTF/n`, n is taken to be a count."""
        try:
            names = [
                name for name in names_in(parse(text)) if not name.is_unit or name.key in self._spellings
            ]
            if not any(map(self._may_be_timed, names_in(parse(text)))):
                return False
            given = {name: value for name, value in self.parameters.items() if value != ""}
            scope = Scope(given)
            if (power := scope.dimension(text)) is not None:
                return power == 1
            unknown = [name.spelling for name in names if scope.dimension(name.spelling) is None]
            return Scope(given | {name: _likely_unit(name) for name in unknown}).dimension(text) == 1 and any(
                map(_MEAN_TIME.fullmatch, unknown)
            )
        except ModelError:
            return False

    def _may_be_timed(self, name: Name) -> bool:
        value = self.parameters.get(self._spellings.get(name.key, ""))
        return bool(name.is_unit or _MEAN_TIME.fullmatch(name.spelling) or (value and isinstance(value, str)))

    def expression(self, text: str) -> Value | None:
        """None for prose, though `battery empty` would parse as a product."""
        value = self.quantity(text)
        if not isinstance(value, str) or self._is_own_expression(value):
            return value
        try:
            names = list(names_in(parse(value)))
        except ModelError:
            return None
        pairs = ([name for name in pair if self._is_word(name)] for pair in _TWO_WORDS.findall(value))
        prose = any(len("".join(words)) > 3 for words in pairs)
        return None if prose or ("[" in value and any(self._is_word(n.spelling) for n in names)) else value

    def _is_word(self, name: str) -> bool:
        known = name_key(name) in self._spellings or name in UNIT_WORDS or name == "per"
        return not known and len(name) > 1 and not _FORMULA_SIGN.search(name)

    def _is_own_expression(self, text: str) -> bool:
        """Whether it is made of units and of the file's parameters: then `1/h` divides by the parameter h."""
        try:
            keys = {name.key for name in names_in(parse(text))}
        except ModelError:
            return False
        return bool(keys) and all(key in self._spellings or key in UNIT_NAMES for key in keys)


def _likely_unit(name: str) -> str:
    if _MEAN_TIME.fullmatch(name):
        return "1 hours"
    return "1/hours" if name_key(name)[0] in "λμ" else "hours/hours"


def is_law(text: str) -> bool:
    try:
        parse_law(text)
    except ModelError:
        return False
    return True
