"""Models with several clocks, or with clocks and a schedule."""

import itertools

import relgui

LIFE = "weibull(2.5, 2e4)"


def timed(arrows, down, **settings):
    """From (source, target, rate or law, kind[, clock]) rows; the first state named is the initial one."""
    model = relgui.Model(**settings)
    for name in dict.fromkeys(end for arrow in arrows for end in arrow[:2]):
        model.add_state(name, "down" if name in down else "up")
    for source, target, timing, kind, *clock in arrows:
        if isinstance(timing, str) and timing.split("(")[0].isalpha():
            model.add_transition(source, target, kind=kind, time=timing, clock="".join(clock))
        else:
            model.add_transition(source, target, timing, kind)
    return model


def parallel_units(count, failure, repair, clocks=True, **settings):
    """Each unit has its own crew. A state's name has U or D for each unit."""
    arrows = []
    for state, unit in itertools.product(map("".join, itertools.product("UD", repeat=count)), range(count)):
        other, timing, kind = ("D", failure, "failure") if state[unit] == "U" else ("U", repair, "repair")
        arrows.append(
            (state, state[:unit] + other + state[unit + 1 :], timing, kind, f"{kind}{unit}" * clocks)
        )
    return timed(arrows, ["D" * count], **settings)


def standby_pair(life=LIFE, repair="lognormal(4, 0.8)", **settings):
    lives = [(f"S{i}", f"S{i + 1}", life, "failure", "life") for i in (0, 1)]
    return timed(
        lives + [(f"S{i + 1}", f"S{i}", repair, "repair", "crew") for i in (0, 1)], ["S2"], **settings
    )


def hidden_wear(every=730, life="weibull(2.5, 1e5)", **settings):
    """A failure waits for the next test, which renews the unit."""
    model = timed([("OK", "Hidden", life, "failure")], ["Hidden"], **settings)
    model.inspections = (relgui.Inspection(every, moves=(relgui.Move("Hidden", "OK"),)),)
    return model


def battery(outage, endurance):
    """The battery must outlast an outage, which goes on whether or not it does."""
    restoring = [(state, "Grid", outage, "repair", "outage") for state in ("Battery", "Dark")]
    return timed(
        [("Grid", "Battery", 1e-3, "failure"), ("Battery", "Dark", endurance, "other"), *restoring], ["Dark"]
    )
