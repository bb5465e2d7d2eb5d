"""What the user may say about a table of field data, and the questions that the reader asks."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from relgui.base.errors import ModelError
from relgui.base.numbers import Value


@dataclass(frozen=True)
class Choices:
    """As the arguments of `relgui.fit`. What is left empty is found from the table, or asked about."""

    columns: Mapping[str, str] = field(default_factory=dict)
    failed: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    time_unit: str | None = None
    start: Value | None = None
    end: Value | None = None
    units: Value | None = None
    only: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None


class Question(ModelError):
    """The table can be read in several ways. `answers` gives what each value of the choice `name` means."""

    name: str
    text: str
    answers: dict[str, str]


def question(name: str, text: str, answers: dict[str, str]) -> Question:
    listed = ", or ".join(f"'{value}' ({meaning})" for value, meaning in answers.items())
    error = Question(f"{text} Give --{name.replace('_', '-')} ({name}= in Python) as {listed}.")
    error.name, error.text, error.answers = name, text, answers
    return error
