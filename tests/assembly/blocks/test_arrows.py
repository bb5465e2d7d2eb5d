"""Generated chains against a walk, one state at a time, through the rules as the manual states them."""

import random
from collections import defaultdict

import numpy as np
import pytest

import relgui
from relgui.assembly.assemble import assemble
from relgui.model.elements import Shock, Subsystem, System
from relgui.model.kinds import kind_of
from relgui.study.kinds.processes import to_diagram


def moves(system, state):
    """(target, rate, is repair) for each way out of a tuple of failed counts, or of a shock."""
    as_new = (0,) * len(system.subsystems)
    if isinstance(state, str):
        yield as_new, system.restoration, True
        return
    up = works(system, state)
    free = system.shared_crews
    for index, (part, failed) in enumerate(zip(system.subsystems, state, strict=True)):

        def with_count(count, index=index):
            return (*state[:index], count, *state[index + 1 :])

        if up or system.fails_while_down:
            spare_rate = {"active": part.failure, "cold": 0, "warm": part.standby_failure}[part.standby]
            for unit in range(part.units - failed):
                yield with_count(failed + 1), part.failure if unit < part.needed else spare_rate, False
            if failed < part.units:
                yield with_count(part.units), part.common_cause, False
        crews = min(failed, part.crews if free is None else free)
        free = None if free is None else free - crews
        if up or system.restoration is None:
            yield with_count(failed - 1), crews * part.repair, True
    if up:
        yield from ((f"X{number}", shock.rate, False) for number, shock in enumerate(system.shocks, 1))
    elif system.restoration is not None:
        yield as_new, system.restoration, True


def works(system, state):
    return not isinstance(state, str) and all(
        part.units - failed >= part.needed for part, failed in zip(system.subsystems, state, strict=True)
    )


def walk(system):
    def name(state):
        return state if isinstance(state, str) else "S" + "-".join(map(str, state))

    waiting, working, arrows = [(0,) * len(system.subsystems)], {}, defaultdict(float)
    while waiting:
        state = waiting.pop()
        if name(state) not in working:
            working[name(state)] = works(system, state)
            for target, rate, is_repair in moves(system, state):
                if rate:
                    arrows[name(state), name(target), is_repair] += rate
                    waiting.append(target)
    return working, dict(arrows)


def described(chain):
    names, arrows = list(chain.names), defaultdict(float)
    for source, target, rate, is_repair in zip(
        chain.source, chain.target, chain.rate, chain.is_repair, strict=True
    ):
        arrows[names[source], names[target], is_repair] += rate
    return dict(zip(names, chain.working, strict=True)), dict(arrows)


def random_system(seed):
    draw = random.Random(seed)
    subsystems = []
    for index in range(draw.randint(1, 3)):
        units, standby = draw.randint(1, 5), draw.choice(["active", "cold", "warm"])
        subsystems.append(
            Subsystem(
                f"Part {index}",
                units,
                draw.randint(1, units),
                failure=draw.random(),
                repair=draw.choice([0, 2, 3, 5]),
                standby=standby,
                standby_failure=draw.random() if standby == "warm" else None,
                common_cause=draw.choice([0, 0.1]),
                crews=draw.randint(0, 3),
            )
        )
    restoration = draw.choice([None, None, 0.7])
    shocks = tuple(Shock("Error", draw.random()) for _ in range(draw.randint(0, 2) if restoration else 0))
    return System(tuple(subsystems), draw.choice([None, 1, 2, 3]), draw.random() < 0.3, restoration, shocks)


@pytest.mark.parametrize("seed", range(200))
def test_chain_count_and_diagram_agree_with_a_walk(seed):
    model = relgui.Model(system=random_system(seed))
    working, arrows = walk(model.system)
    assert kind_of(model).count_states() == len(working)
    for version in (model, to_diagram(model)) if seed < 40 else (model,):
        chain = assemble(version, version.scope())
        assert chain.size == len(working)
        assert described(chain) == (working, pytest.approx(arrows, rel=1e-14))
        assert chain.names[:] == list(chain.names)
        assert chain.initial[0] == 1


def test_states_and_arrows_do_not_depend_on_the_values_of_rates():
    system = System((Subsystem("Pumps", 5, 4, "lam", "mu", common_cause="cc"), Subsystem("Fans", 2, 1, 1, 1)))
    model = relgui.Model(system=system, parameters={"lam": 1, "mu": 2, "cc": 3})
    usual = assemble(model, model.scope())
    idle = assemble(model, model.scope().in_phase({"lam": 0, "mu": 0, "cc": 0}))
    assert list(idle.names) == list(usual.names)
    assert np.array_equal([idle.source, idle.target], [usual.source, usual.target])


def test_a_long_series_of_single_units_has_one_state_for_each():
    model = relgui.Model(system=System(tuple(Subsystem(f"U{i}", failure=0.01, repair=1) for i in range(100))))
    assert kind_of(model).count_states() == 101
    assert relgui.solve(model, "steady_availability")["steady_availability"] == pytest.approx(0.5)
