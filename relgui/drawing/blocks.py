"""A system of blocks as a reliability block diagram: units in parallel, subsystems and shocks in series."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from relgui.base.errors import Place, RelguiError
from relgui.base.numbers import Value
from relgui.drawing.geometry import Box
from relgui.drawing.lettering import wrapped
from relgui.drawing.style import ID_SIZE, LABEL_SIZE
from relgui.model.blocks.counts import block_of, shock_place, subsystem_place
from relgui.model.blocks.options import in_force
from relgui.model.elements import Point, Status, Subsystem, System
from relgui.model.expressions.typeset import plain
from relgui.model.model import Model

CARD_WIDTH = 170

_CARD_HEIGHT = 262
_WIRE_Y = 98
_UNIT_SIZE = (64, 18)
_UNIT_PITCH = 26
_BUS_OFFSET = 50
_MAX_ROWS = 4
_LINE_PITCH = 16

Wire = tuple[Point, Point]


class Text(NamedTuple):
    text: str
    centre: Point
    size: float = LABEL_SIZE
    bold: bool = False


class Unit(NamedTuple):
    """Drawn like a state: a running unit as up, a spare on standby as degraded, a shock as down."""

    box: Box
    status: Status


@dataclass(frozen=True)
class Card:
    """One subsystem or shock, with its share of the wire that runs through them all."""

    place: Place
    box: Box
    wires: tuple[Wire, ...]
    units: tuple[Unit, ...]
    texts: tuple[Text, ...]


def block_cards(model: Model) -> list[Card]:
    """A card for each subsystem and then each shock, in one row from the left."""
    system = model.system or System()
    cards: list[Card] = []
    for index, subsystem in enumerate(system.subsystems):
        rows, needed = _unit_rows(model, system, index)
        lines = [needed, *_details(subsystem, system)]
        cards.append(_card(len(cards), subsystem_place(index, subsystem), subsystem.name, rows, lines))
    for index, shock in enumerate(system.shocks):
        lines = ["stops the system", *_captions(shock, system)]
        cards.append(_card(len(cards), shock_place(index, shock), shock.name, ["down"], lines))
    return cards


def system_summary(system: System) -> str:
    """What holds for all the blocks, in one line."""
    parts = _captions(system, system)
    parts.append(f"units {'go on failing' if system.fails_while_down else 'do not fail'} while it is down")
    return "System: " + "; ".join(parts)


def _captions(block: object, system: System) -> list[str]:
    return [o.caption.format(_shown(value)) for o, value in in_force(block, system).items() if o.caption]


def _shown(value: Value | None) -> str:
    return "?" if value in (None, "") else plain(value)


def _unit_rows(model: Model, system: System, index: int) -> tuple[list[Status | None], str]:
    """The units to draw, None standing for those left out, and the words for k out of n."""
    subsystem = system.subsystems[index]
    typed = f"{_shown(subsystem.needed)} of {_shown(subsystem.units)}"
    try:
        block = block_of(system, index, model.scope())
    except RelguiError:
        return ["up", None, "up"], f"{typed} needed"
    spare: Status = "up" if subsystem.standby == "active" else "degraded"
    shown = range(block.units) if block.units <= _MAX_ROWS else (0, 1, None, block.units - 1)
    rows: list[Status | None] = [None if at is None else "up" if at < block.needed else spare for at in shown]
    counted = f"{block.needed} of {block.units}"
    return rows, f"{counted} needed" + ("" if counted == typed else f" ({typed})")


def _details(subsystem: Subsystem, system: System) -> Iterator[str]:
    yield f"each fails at {_shown(subsystem.failure)}"
    crews = (
        ""
        if system.shared_crews is not None or subsystem.crews == 1
        else f", {_shown(subsystem.crews)} crews"
    )
    yield "no unit repair" if subsystem.repair == 0 else f"repair at {_shown(subsystem.repair)}{crews}"
    if subsystem.standby == "cold":
        yield "cold standby"
    elif subsystem.standby == "warm":
        yield f"warm spares fail at {_shown(subsystem.standby_failure)}"
    yield from _captions(subsystem, system)


def _card(position: int, place: Place, name: str, rows: list[Status | None], lines: list[str]) -> Card:
    box = Box(position * CARD_WIDTH, 0, CARD_WIDTH, _CARD_HEIGHT)
    middle = box.centre[0]
    left, right = middle - _BUS_OFFSET, middle + _BUS_OFFSET
    heights = [_WIRE_Y + (row - (len(rows) - 1) / 2) * _UNIT_PITCH for row in range(len(rows))]
    wires = [((x, heights[0]), (x, heights[-1])) for x in (left, right) if len(rows) > 1]
    wires += [((box.left, _WIRE_Y), (left, _WIRE_Y)), ((right, _WIRE_Y), (box.right, _WIRE_Y))]
    units, texts = [], []
    for y, status in zip(heights, rows, strict=True):
        if status is None:
            texts.append(Text("· · ·", (middle, y), bold=True))
        else:
            wires.append(((left, y), (right, y)))
            units.append(Unit(Box.around((middle, y), *_UNIT_SIZE), status))
    title = wrapped(name, ID_SIZE, CARD_WIDTH - 24, 2)
    for row, line in enumerate(title):
        texts.append(
            Text(line, (middle, 25 + (row - (len(title) - 1) / 2) * _LINE_PITCH), ID_SIZE, bold=True)
        )
    room = 2 if len(lines) < 5 else 1
    fitted = [part for line in lines for part in wrapped(line, LABEL_SIZE, CARD_WIDTH - 12, room)][:6]
    texts += [Text(line, (middle, 166 + row * _LINE_PITCH)) for row, line in enumerate(fitted)]
    return Card(place, box, tuple(wires), tuple(units), tuple(texts))
