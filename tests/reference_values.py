"""Writes tests/data/reference-values.json: the five published systems in 60-digit arithmetic.

Run `python -m tests.reference_values`. It reads the examples as plain JSON and imports nothing of relgui, so
it shares no code with what it checks. The formulas are those of docs/measures.md and docs/studies.md.
"""

import json
from itertools import product
from pathlib import Path

import mpmath

ROOT = Path(__file__).parents[1]
FILE = ROOT / "tests" / "data" / "reference-values.json"
MODELS = (
    "pumping-station",
    "solar-irrigation",
    "condenser-water",
    "manufacturing-cell",
    "switched-subsystems",
)
SCENARIOS = (None, "general repair")
TIMES = (0, 1, 2, 5, 10, 20)
DIGITS = 60
GUARD_DIGITS = 50  # The Taylor series cancels at most exp(‖Q‖·t) = exp(2e·20), which is 1e47.

mp = mpmath.mp.clone()
mp.dps = DIGITS + GUARD_DIGITS


def gumbel_hougaard(theta, x, phi):
    return mp.exp((x**theta + mp.log(phi) ** theta) ** (1 / theta))


class System:
    """An example under a scenario. Its arrows are (source, target, rate, kind), and it starts in state 0."""

    def __init__(self, name, scenario):
        text = (ROOT / "examples" / f"{name}.relgui").read_text("utf-8")
        file = json.loads(text, parse_float=mp.mpf, parse_int=mp.mpf)
        names = {"gumbel_hougaard": gumbel_hougaard}

        def value(expression):
            # These five files hold only Python's arithmetic, and define each parameter before it is used.
            return eval(expression, names) if isinstance(expression, str) else expression

        for parameter, expression in (file["parameters"] | file["scenarios"].get(scenario, {})).items():
            names[parameter] = value(expression)
        assert file["states"][0]["initial"] == 1
        index = {state["id"]: number for number, state in enumerate(file["states"])}
        self.size = len(index)
        self.up = [index[state["id"]] for state in file["states"] if state["status"] != "down"]
        self.down = [state for state in range(self.size) if state not in self.up]
        self.arrows = [
            (index[arrow["from"]], index[arrow["to"]], value(arrow["rate"]), arrow["kind"])
            for arrow in file["transitions"]
        ]
        self.failures = [arrow for arrow in self.arrows if arrow[3] != "repair"]
        self.revenue, self.service_cost = (value(file["profit"][key]) for key in ("revenue", "service_cost"))


def generator(arrows, size):
    matrix = mp.zeros(size)
    for source, target, rate, _ in arrows:
        matrix[source, target] += rate
        matrix[source, source] -= rate
    return matrix


def published_matrix(arrows, size):
    """The papers' stand-in for the generator: state j is fed from state 0 alone, at cⱼ = Σ cᵢ · rate(i→j)."""
    whole = generator(arrows, size)
    matrix = mp.diag([whole[state, state] for state in range(size)])

    def inflow(state):
        into = [arrow for arrow in arrows if arrow[1] == state and arrow[3] != "repair"]
        return mp.fsum(inflow(source) * rate for source, _, rate, _ in into) if state else 1

    for state in range(1, size):
        matrix[0, state], matrix[state, 0] = inflow(state), whole[state, 0]
    return matrix


def taylor_series(matrix):
    """The rows aₖ = p(0)·Qᵏ/k! of p(t) = Σ aₖ·tᵏ, as far as they count at the last time."""
    states = range(matrix.rows)
    columns = [[(i, matrix[i, j]) for i in states if matrix[i, j]] for j in states]
    rows = [[mp.mpf(state == 0) for state in states]]
    while max(map(abs, rows[-1])) * TIMES[-1] ** (len(rows) - 1) > mp.mpf(10) ** -(DIGITS + 10):
        k = len(rows)
        rows.append([mp.fdot((rows[-1][i], rate) for i, rate in column) / k for column in columns])
    return rows


def curve(series, weights, integrated=False):
    """Σ weightᵢ·pᵢ(t) at each time, or its integral from 0. `weights` is a dict by state."""
    coefficients = [mp.fdot((row[state], weight) for state, weight in weights.items()) for row in series]
    if integrated:
        coefficients = [0, *(coefficient / k for k, coefficient in enumerate(coefficients, 1))]
    return [mp.polyval(coefficients[::-1], time) for time in TIMES]


def mean_time_to_leave(matrix, states):
    """The first entry of m in −Q·m = 1, with Q cut down to these states."""
    inner = mp.matrix([[matrix[i, j] for j in states] for i in states])
    return mp.lu_solve(-inner, mp.ones(len(states), 1))[0]


def stationary_distribution(matrix):
    """π·Q = 0, with Σπ = 1 in place of the first equation."""
    equations = matrix.T
    equations[0, :] = mp.ones(1, matrix.rows)
    return mp.lu_solve(equations, mp.unitvector(matrix.rows, 1))


def exact(system):
    whole, unrepaired = generator(system.arrows, system.size), generator(system.failures, system.size)
    up, down = dict.fromkeys(system.up, 1), dict.fromkeys(system.down, 1)
    failing = {state: mp.fsum(whole[state, other] for other in down) for state in up}
    series, shares = taylor_series(whole), stationary_distribution(whole)
    frequency = mp.fsum(shares[state] * rate for state, rate in failing.items())
    earning = {state: system.revenue * (state in up) - system.service_cost for state in range(system.size)}

    def survival(arrows):
        absorbing = generator([arrow for arrow in arrows if arrow[0] in up], system.size)
        return curve(taylor_series(absorbing), up)

    return {
        "availability": curve(series, up),
        "unavailability": curve(series, down),
        "reliability": survival(system.arrows),
        "reliability_no_repair": survival(system.failures),
        "expected_failures": curve(series, failing, integrated=True),
        "profit": curve(series, earning, integrated=True),
        "steady_availability": mp.fsum(shares[state] for state in up),
        "mttf": mean_time_to_leave(whole, system.up),
        "mttf_no_repair": mean_time_to_leave(unrepaired, system.up),
        "mtbf": 1 / frequency,
        "mdt": mp.fsum(shares[state] for state in down) / frequency,
    }


def published(system):
    series = taylor_series(published_matrix(system.arrows, system.size))
    return {
        "availability": curve(series, dict.fromkeys(system.up, 1)),
        "total_probability": curve(series, dict.fromkeys(range(system.size), 1)),
        "mttf_no_repair": mean_time_to_leave(published_matrix(system.failures, system.size), system.up),
    }


def rows():
    """Each value, rounded once to the nearest double."""
    for model, scenario, method in product(MODELS, SCENARIOS, (exact, published)):
        for measure, value in method(System(model, scenario)).items():
            row = {"model": model, "scenario": scenario, "method": method.__name__, "measure": measure}
            if isinstance(value, list):
                yield row | {"times": TIMES, "value": [float(point) for point in value]}
            else:
                yield row | {"value": float(value)}


def file_text():
    lines = ",\n".join(f"    {json.dumps(row)}" for row in rows())
    return f'{{\n  "values": [\n{lines}\n  ]\n}}\n'


if __name__ == "__main__":
    FILE.write_text(file_text(), "utf-8", newline="\n")
