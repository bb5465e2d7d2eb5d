"""The section that describes the model, with its drawings."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from relgui.base.units import time_unit
from relgui.drawing.scene import Scene, report_scenes
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.reports.documents.names import Verbatim
from relgui.reports.documents.parts import Part, Picture, Text, sentence
from relgui.reports.documents.sections.model_listings import model_listings, with_value
from relgui.reports.documents.study import Study
from relgui.reports.figures.diagram_figure import diagram_figure
from relgui.reports.figures.diagram_page import page_of, printed_scene
from relgui.reports.figures.style import POINTS_PER_MM
from relgui.study.kinds.processes import to_diagram

MAX_PICTURED_STATES = 80
MAX_TREE_SHEETS = 30  # It only repeats what the block diagram says.

_ROOM_FOR_WORDS = 45  # Millimetres of a page, for a heading and a caption.
_SMALLEST_LETTERING = 2.5  # Points. The drawing is a vector, so on a screen this can still be enlarged.
_PICTURED_GENERATED_STATES = 16
_ARROW_KEY = {"failure": "solid", "repair": "dashed", "other": "dotted", "inspection": "dash-dotted"}
_TOO_LARGE = Text("The diagram is too large to be read on a page, and is left out.", "note")


def model(study: Study) -> Iterator[Part]:
    shown = study.shown
    if study.format != "tex":  # A paper has the description as its introduction.
        yield from (Text(Verbatim(line)) for line in shown.description.splitlines() if line.strip())
    if shown.source:
        yield Text(Verbatim(f"Source: {shown.source}"), "note")
    yield Text(" ".join(_description(shown)))
    yield from _drawings(shown, study)
    yield from model_listings(shown)
    kind = kind_of(shown)
    # The clocks of blocks with time laws may pause, which no diagram can show.
    if not kind.is_drawn and not kind.has_laws() and kind.count_states() <= _PICTURED_GENERATED_STATES:
        yield from _drawings(to_diagram(shown), study)


def _description(model: Model) -> Iterator[str]:
    unit = time_unit(model.time_unit).name
    shown = partial(with_value, scope=model.scope(), unit=time_unit(model.time_unit).symbol)
    yield from kind_of(model).describe(shown)
    if not kind_of(model).is_static():
        yield f"Times are in {unit}s."
    if model.profit.revenue or model.profit.service_cost:
        revenue, cost = shown(model.profit.revenue), shown(model.profit.service_cost)
        yield f"Per {unit}, the revenue is {revenue} and the service cost {cost}."


def _drawings(model: Model, study: Study) -> list[Part]:
    """A large system of blocks takes several sheets, and is followed by its fault tree."""
    if len(model.graph) > MAX_PICTURED_STATES:
        return [_TOO_LARGE]
    if kind_of(model).is_drawn:
        return [_drawing(model, study)]
    sheets, trees = report_scenes(model)
    parts = [_drawing(scene, study) for scene in sheets] or [_TOO_LARGE]
    if len(trees) > MAX_TREE_SHEETS:
        return [*parts, Text(f"The fault tree would take {len(trees)} sheets, and is left out.", "note")]
    return [*parts, *(_drawing(scene, study) for scene in trees)]


def _drawing(diagram: Model | Scene, study: Study) -> Part:
    style, tallest = study.style, study.page.text_height - _ROOM_FOR_WORDS
    scene = printed_scene(diagram, style, tallest)
    if page_of(scene, style).height > tallest * POINTS_PER_MM:
        style = replace(style, height=tallest)
    if page_of(scene, style).smallest_lettering < _SMALLEST_LETTERING:
        return _TOO_LARGE
    statuses, kinds = {s.status for s in scene.states}, {link.kind for link, _ in scene.arrows}
    key = [text for status, text in scene.key.items() if status in statuses]
    key += [f"{kind} arrows are {line}" for kind, line in _ARROW_KEY.items() if kind in kinds]
    caption = f"{scene.title}. {sentence('; '.join(key))}" if key else scene.title
    return Picture(Verbatim(caption), partial(diagram_figure, scene), style)
