"""An option of a block, declared once on its field in `elements.py`.

The file, renaming, the checks, the editor's form, the block's card and the report all follow from it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import Any, Literal

from relgui.base.numbers import Value


@dataclass(frozen=True, eq=False)
class Option:
    """One setting of a block, a group, a shock or the system.

    Attributes:
        holds: Decides how it is checked and edited. Every kind of number may be an expression, as may
            the arguments of a law. A team is a key of the system's `teams`.
        title, tip, placeholder: Its label, tool tip and empty field in the editor.
        blank: What an empty field stands for. "" is a missing value, and 0 turns the option off.
        applies: Given the block and its system, whether the option counts.
        choices: The words that a choice takes.
        least: The smallest count.
        after: The option that it is shown after, since fields keep their order for callers.
        caption: Its words in the block diagram, with {} for the value.
        report: Its column in a report, if not `title`. For the system, a sentence with {}.
        name: The field's name and its key in the file; `options_of` fills it in.
    """

    holds: Literal["text", "count", "rate", "duration", "chance", "number", "law", "team", "choice", "switch"]
    title: str
    tip: str
    placeholder: str = ""
    blank: Value | None = ""
    applies: Callable[[Any, Any], bool] = lambda block, system: True
    choices: tuple[str, ...] = ()
    least: int = 0
    after: str = ""
    caption: str = ""
    report: str = ""
    name: str = ""

    @property
    def is_expression(self) -> bool:
        return self.holds in ("count", "rate", "duration", "chance", "number", "law")


def option(default: Any, *arguments: Any, **details: Any) -> Any:
    """A dataclass field with this `default`. The other arguments are those of `Option`."""
    declared = Option(*arguments, **details)
    marks = {"expression": declared.is_expression, "presentation": declared.holds == "text"}
    return field(default=default, metadata={"option": declared, **marks})


@cache
def options_of(block_type: type) -> tuple[Option, ...]:
    """The options of `Subsystem`, `Group`, `Shock` or `System`, in the order in which they are shown."""
    found = [replace(f.metadata["option"], name=f.name) for f in fields(block_type) if f.metadata]
    rank = {each.name: position for position, each in enumerate(found)}
    return tuple(sorted(found, key=lambda each: (rank[each.after or each.name], bool(each.after))))


def in_force(block: Any, system: Any) -> dict[Option, Any]:
    """The value of each option of `block` that applies within `system`, and is not turned off."""
    values = vars(block)
    return {
        each: value
        for each in options_of(block.__class__)
        if ((value := values[each.name]) or value != each.blank or value == "")
        and each.applies(block, system)
    }
