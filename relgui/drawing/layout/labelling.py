"""A place for each arrow's label: beside its own line, and clear of states, labels and other lines."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from relgui.drawing import curves
from relgui.drawing.geometry import ArrowShape, Box, StateShape, arrow_shape, beside, to_frame
from relgui.drawing.layout.occupancy import Occupancy
from relgui.drawing.links import Link

# What a covered cell costs, against 1 for a label at the very end of its arrow.
_ON_TEXT = 30  # Neither text can be read.
_ON_A_LINE = 2  # The label can still be read.
_NEAR_A_LINE, _NEAR = 0.1, 12  # Within this many pixels, it might be taken for that line's label.
_MOVED, _OFF_MIDDLE, _MIDDLE = 0.1, 1.6, 0.48  # Ties go to the usual place, then to the source's half.
# Places along the arrow, from the middle outwards, since the first that is free may be taken.
_FRACTIONS = (0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73, 0.2, 0.8, 0.13, 0.87, 0.07)


def labelled(
    links: Sequence[Link], shapes: Mapping[str, StateShape], space: Occupancy, thorough: bool
) -> list[Link]:
    """Short arrows choose first. Without `thorough`, a label takes the first place that covers no text."""
    arrows = [arrow_shape(link, shapes[link.source], shapes[link.target]) for link in links]
    lines = [arrow.polyline() for arrow in arrows]
    boxes: dict[int, Box] = {}
    for shape in shapes.values():
        space.labels[space.window(shape.box)] += 1
    for arrow in arrows if thorough else ():
        for wing in arrow.head[1:]:
            space.lines[space.window(Box.around(wing, 0, 0))] += 1
    order = sorted(range(len(links)), key=lambda index: abs(lines[index][-1] - lines[index][0]))
    for index in order * (2 if thorough else 1):
        if index in boxes:
            space.labels[space.window(boxes[index].grown(-1))] -= 1
        places = _places(arrows[index], lines[index])
        boxes[index] = _best(places, lines[index], space) if thorough else _first_free(places, space)
        space.labels[space.window(boxes[index].grown(-1))] += 1
    placed = list(links)
    for index, box in boxes.items():
        if box is not arrows[index].label_box:
            ends = shapes[links[index].source].centre, shapes[links[index].target].centre
            placed[index] = replace(links[index], label_at=to_frame(box.centre, *ends))
    return placed


def _places(arrow: ArrowShape, line: list[complex]) -> Iterator[tuple[Box, float]]:
    """Boxes for the label, each with what it costs to be that far from the usual place."""
    yield arrow.label_box, 0
    size = arrow.label_box.width, arrow.label_box.height
    for fraction in _FRACTIONS:
        point, direction = curves.part_way(line, fraction)
        cost = _MOVED + _OFF_MIDDLE * abs(fraction - _MIDDLE)
        for side in (-1j, 1j):
            yield Box.around(beside(point, direction * side, size), *size), cost


def _first_free(places: Iterator[tuple[Box, float]], space: Occupancy) -> Box:
    covered = []
    for box, _ in places:
        covered.append((space.labels[space.window(box)].sum(), box))
        if not covered[-1][0]:
            return box
    return min(covered)[1]


def _best(places: Iterator[tuple[Box, float]], line: list[complex], space: Occupancy) -> Box:
    own = space.own_line(line)

    def cost(place: tuple[Box, float]) -> float:
        box, distance = place
        window, around = space.window(box.grown(-1)), space.window(box.grown(_NEAR))
        others = (space.lines[around] > 0) & ~own[around]
        return (
            distance
            + _ON_TEXT * space.labels[window].sum()
            + _ON_A_LINE * ((space.lines[window] > 0) & ~own[window]).sum()
            + _NEAR_A_LINE * (others.sum() + space.labels[around].sum() / 2)
        )

    return min(places, key=cost)[0]
