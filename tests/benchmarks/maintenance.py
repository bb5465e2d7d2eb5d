"""Plain `solve` on hard maintenance models: python -m tests.benchmarks.maintenance [WORD]"""

import sys
import time
from dataclasses import replace

import relgui
from relgui import Group, Subsystem, System

SHOWN = ("steady_unavailability", "mtbf", "mttf")
PUMP = Subsystem("A", life="weibull(2.5, 3 years)", repair_time="lognormal(2.5, 0.6)")
RENEWED = Subsystem("A", life="weibull(3, 3 years)", repair="1 day", replace_at="1 year", replace_time="8 h")
TESTED = Subsystem("A", failure="2e-6/h", repair="8 h", test_every=8760)
VALVE = Subsystem("Valve", failure="1e-6/h", repair="4 h")


def plant(*members, **settings):
    return relgui.Model(system=System(members, **{"fails_while_down": True} | settings))


def copies(block, count):
    return tuple(replace(block, name=f"{block.name}{at}") for at in range(count))


def models():
    fixed = replace(RENEWED, repair=0, repair_time="deterministic(24)")
    trains = tuple(Group(f"T{at}", copies(replace(PUMP, name=f"P{at}"), 2)) for at in range(2))
    intervals = (8760, 6131.7, 2203.9)
    return {
        "two replaced in parallel": plant(replace(RENEWED, units=2, needed=1, crews=2)),
        "two replaced, fixed repairs": plant(Group("G", copies(fixed, 2), 1)),
        "two replaced at once": plant(replace(RENEWED, units=2, needed=1, replace_time=None)),
        "two replaced monthly": plant(replace(RENEWED, units=2, needed=1, replace_at=730, replace_time=None)),
        "two replaced in standby": plant(replace(RENEWED, units=2, needed=1, standby="cold")),
        "2 of 3 replaced": plant(replace(RENEWED, units=3, needed=2, replace_time=None)),
        "paused series": plant(*copies(PUMP, 2), VALVE, fails_while_down=False),
        "paused series of five": plant(*copies(PUMP, 5), fails_while_down=False),
        "paused standby": plant(Group("G", copies(PUMP, 2), 1, standby="cold"), VALVE),
        "paused standby trains": plant(Group("G", trains, 1, standby="cold")),
        "paused team": plant(Group("G", copies(replace(PUMP, team="T"), 2), 1), teams={"T": 1}),
        "paused team of four": plant(Group("G", copies(replace(PUMP, team="T"), 4), 3), teams={"T": 1}),
        "paused pair in series": plant(replace(PUMP, units=2, needed=1), VALVE, fails_while_down=False),
        "2 of 4 worn, one crew": plant(replace(PUMP, units=4, needed=2)),
        "thirty worn pairs": plant(*(replace(PUMP, name=f"P{at}", units=2, needed=1) for at in range(30))),
        "thirty unlike worn pairs": plant(
            *(
                Subsystem(f"P{at}", 2, 1, life=f"weibull(2, {20000 + 500 * at})", repair=0.05)
                for at in range(30)
            )
        ),
        "sixty worn, one team": plant(
            *(replace(PUMP, name=f"P{at}", units=2, needed=1, team="T") for at in range(30)), teams={"T": 2}
        ),
        "tests out of step": plant(
            Group("G", tuple(replace(TESTED, name=f"A{t}", test_every=t * 2**0.01) for t in intervals), 2),
            replace(TESTED, test_every=1000),
        ),
        "tests out of step, one team": plant(
            Group(
                "G", (replace(TESTED, team="T"), replace(TESTED, name="B", test_every=6131.7123, team="T")), 1
            ),
            teams={"T": 1},
        ),
        "worn and tested": plant(replace(PUMP, units=2, needed=1, test_every=730)),
        "worn and tested out of step": plant(
            Group("G", (replace(PUMP, test_every=730), replace(PUMP, name="B", test_every=1000.1234)), 1)
        ),
    }


def main():
    for name, model in models().items():
        if all(word in name for word in sys.argv[1:]):
            start = time.process_time()
            result = relgui.solve(model)
            margins = ", ".join(
                f"{measure} {result[measure]:.4g} ± {margin:.2%}"
                for measure, margin in result.estimates.items()
                if measure in SHOWN
            )
            print(f"{name}: {time.process_time() - start:.1f} s of CPU. {margins or 'Exact'}", flush=True)
            print(
                *(f"    {each}\n" for each in result.warnings if each.startswith("Left out")), sep="", end=""
            )


if __name__ == "__main__":
    main()
