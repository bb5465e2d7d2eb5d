"""The benchmark plant in Storm. Each job builds its own model, and yields values as it finds them."""

import tempfile
from pathlib import Path

import stormpy
from stormpy import environments

from tests.plants import plant_rates

FORMULAS = {"steady_unavailability": 'S=? ["down"]', "mttf": 'T=? [F "down"]'}
SETTINGS = ("native Gauss-Seidel", "fresh environment")


def curve(subsystems, regime, times):
    """Storm has no call for a whole curve, so each time is a query."""
    program = _program(subsystems, regime)
    model = stormpy.build_model(program)
    for time in times:
        (query,) = stormpy.parse_properties(f'P=? [F[{time},{time}] "down"]', program)
        yield _value(model, query, stormpy.Environment())


def number(subsystems, regime, measure, setting):
    """Storm is shown the query before it builds, so that for an MTTF it can stop at the down states."""
    program = _program(subsystems, regime)
    queries = stormpy.parse_properties(FORMULAS[measure], program)
    environment = stormpy.Environment()
    if setting == "native Gauss-Seidel":
        environment.solver().set_linear_equation_solver_type(environments.EquationSolverType.NATIVE)
        environment.solver().native().method = environments.NativeLinearEquationSolverMethod.GAUSS_SEIDEL
    yield _value(stormpy.build_model(program, queries), queries[0], environment)


def _value(model, query, environment):
    result = stormpy.model_checking(model, query, only_initial_states=True, environment=environment)
    return result.get_value(model.initial_states[0])


def _program(subsystems, regime):
    stormpy.developer.set_log_level(stormpy.developer.LogLevel.ERR)
    lines = ["ctmc", "module plant", *(f"f{index} : [0..9] init 0;" for index in range(subsystems))]
    for index, (failure, repair) in enumerate(zip(*plant_rates(subsystems, regime), strict=True)):
        failed, crew_is_free = f"f{index}", "".join(f" & f{earlier}=0" for earlier in range(index))
        lines.append(f"<> {failed}<9 -> (9-{failed})*{failure:.17e} : ({failed}'={failed}+1);")
        lines.append(f"<> {failed}>0{crew_is_free} -> {repair:.17e} : ({failed}'={failed}-1);")
    stops = [*(f"f{index}=9" for index in range(subsystems - 1)), f"f{subsystems - 1}>1"]
    lines += ["endmodule", f'label "down" = {" | ".join(stops)};']
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant.sm"
        path.write_text("\n".join(lines))
        return stormpy.parse_prism_program(path)
