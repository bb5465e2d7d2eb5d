"""The benchmark plant: bridges of five unlike units in series."""

from dataclasses import replace

import relgui

LINKS = "in-a in-b a-c b-c a-d b-e c-d c-e d-out e-out"


def rates(unit, units):
    return 1e-4 * (1 + unit % 17) * (1 + unit / units), 0.02 * (1 + unit % 7)


def bridge_links(first):
    names = {letter: f"U{first + at}" for at, letter in enumerate("abcde")}
    return tuple(tuple(names.get(end, end) for end in link.split("-")) for link in LINKS.split())


def bridge_plant(units):
    blocks = [relgui.Subsystem(f"U{unit}", 1, 1, *rates(unit, units)) for unit in range(units)]
    bridges = [
        relgui.Group(f"Bridge {first // 5}", tuple(blocks[first : first + 5]), links=bridge_links(first))
        for first in range(0, units, 5)
    ]
    return relgui.Model(system=relgui.System(tuple(bridges), fails_while_down=True))


def uncertain_plant(units):
    """Each unit's failure rate is a parameter of its own, known within a factor of 3."""
    model = bridge_plant(units)
    model.parameters = {f"f{unit}": rates(unit, units)[0] for unit in range(units)}
    model.uncertainty = dict.fromkeys(model.parameters, "factor(3)")
    bridges = (
        replace(bridge, members=tuple(replace(b, failure=f"f{b.name[1:]}") for b in bridge.members))
        for bridge in model.system.subsystems
    )
    model.system = replace(model.system, subsystems=tuple(bridges))
    return model
