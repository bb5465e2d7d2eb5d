"""Arrange on the largest example and on diagrams of about 500 states, with what still overlaps after it."""

import random
import time

import relgui
from relgui.drawing.layout.arrange import arrange
from relgui.model.elements import Subsystem, System
from relgui.study.kinds.processes import to_diagram
from tests.drawing.overlaps import arrows_through_states, colliding_boxes
from tests.models import diagram, example, parallel


def lattice():
    parts = tuple(Subsystem(name, 7, 1, "lam", "mu") for name in "ABC")
    return to_diagram(relgui.Model(parameters={"lam": 1e-3, "mu": 0.1}, system=System(parts)))


def tangle(states=500, arrows=2000):
    chance = random.Random(1)
    pairs = [(chance.randrange(state), state) for state in range(1, states)]
    pairs += [chance.sample(range(states), 2) for _ in range(arrows - len(pairs))]
    return diagram([(f"S{a}", f"S{b}", "lam", "failure" if a < b else "repair") for a, b in pairs], lam=1)


def main():
    arrange(parallel(2, 1, 1))  # Loads Graphviz.
    models = {"pumping station": example("pumping-station"), "chain": parallel(499, 1, 1)}
    for name, model in (models | {"lattice": lattice(), "random": tangle()}).items():
        started = time.process_time()
        arrange(model)
        seconds = time.process_time() - started
        print(
            f"{name}, {len(model.states)} states and {len(model.transitions)} arrows: {seconds:.2f} s; "
            f"{len(arrows_through_states(model))} arrows through states and "
            f"{len(colliding_boxes(model))} overlapping labels"
        )


if __name__ == "__main__":
    main()
