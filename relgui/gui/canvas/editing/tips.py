"""What the canvas says about an element: in its tooltip, and under the text that is being typed."""

from relgui.base.numbers import value_text
from relgui.gui.canvas.surface.hits import Hit
from relgui.gui.canvas.surface.scene import timing_fault
from relgui.gui.widgets.fields import sentence
from relgui.model.checks import arrow_rate, uses_time
from relgui.model.elements import State, Transition
from relgui.model.expressions.typeset import plain
from relgui.model.laws.clocks import clock_mates
from relgui.model.model import Model
from relgui.model.parameters import inspection_place
from relgui.model.units.read_outs import rate_in_words


def tip_for(model: Model, hit: Hit) -> str:
    if hit.part == "corner":
        return "Drag to change the size."
    if hit.group == "states":
        return _state_tip(model.state(hit.key))
    if hit.group == "transitions":
        return _arrow_tip(model, model.transition(hit.key))
    return _move_tip(model, *hit.key) if hit.is_inspection else ""


def _state_tip(state: State) -> str:
    lines = [f"{state.id} ({state.status})", state.label]
    for name in ("initial", "capacity", "reward"):
        if (value := getattr(state, name)) not in (None, "") and (value or name == "capacity"):
            lines.append(f"{name.title()}: {value_text(value)}")
    return "\n".join([*filter(None, lines), "Drag the middle to move it, or the rim to draw an arrow."])


def _arrow_tip(model: Model, arrow: Transition) -> str:
    scope = model.scope()
    lines = [f"{arrow.source} → {arrow.target} ({arrow.kind})"]
    if fault := timing_fault(arrow, scope):
        lines.append(fault)
    elif arrow.time is not None:
        lines += [f"Time: {arrow.time}", _clock_in_words(model, arrow)]
    elif uses_time(arrow, scope):
        lines.append(f"Rate: {plain(arrow.rate or 0)}, which changes with time")
    else:
        lines.append(sentence(rate_in_words(arrow_rate(arrow, scope), model.time_unit)))
    if arrow.detected:
        lines.append("Detected at once, so PFH leaves it out")
    if arrow.cost:
        lines.append(f"Cost: {value_text(arrow.cost)}")
    return "\n".join([*lines, "Double-click to edit it; drag to bend it."])


def _move_tip(model: Model, number: int, position: int) -> str:
    test = model.inspections[number]
    move = test.moves[position]
    return (
        f"{sentence(inspection_place(number, test).text)}, every {value_text(test.every)}\n"
        f"Moves {move.source} to {move.target} with probability {value_text(move.probability)}\n"
        "Click to edit the inspection; drag to bend the arrow."
    )


def _clock_in_words(model: Model, arrow: Transition) -> str:
    others = [f"{other.source} → {other.target}" for other in clock_mates(model, arrow)]
    if not others:
        return f"The work starts again each time the system enters {arrow.source}."
    return f"Shares the running time of clock {arrow.clock} with {', '.join(others[:6])}."
