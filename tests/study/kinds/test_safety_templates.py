"""The voting templates, against the formulas of IEC 61508-6 and a chain that follows each channel."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm

import relgui
from relgui.shipped_files import RESOURCES
from relgui.study.measures.overview import headline

YEAR, MTTR = 8760, 8
VOTING = {"1oo1": (1, 1), "1oo2": (1, 2), "2oo3": (2, 3)}


def template(architecture):
    return relgui.load(RESOURCES / "templates" / f"{architecture}.relgui")


def standard_pfh(architecture, rate, coverage, beta):
    """IEC 61508-6:2010, B.3.3.2."""
    detected, undetected = coverage * rate, (1 - coverage) * rate
    if architecture == "1oo1":
        return undetected
    channel_downtime = (1 - coverage) * (YEAR / 2 + MTTR) + coverage * MTTR
    first = (1 - beta / 2) * detected + (1 - beta) * undetected
    orders = {"1oo2": 2, "2oo3": 6}[architecture]
    return orders * first * (1 - beta) * undetected * channel_downtime + beta * undetected


@pytest.mark.parametrize("architecture", VOTING)
@pytest.mark.parametrize(("coverage", "beta"), [(0, 0.02), (0.6, 0.1), (0.9, 0), (0.99, 0.02)])
def test_pfh_matches_the_formulas_of_the_standard(architecture, coverage, beta):
    """They are of the first order in λ·T1, which is 0.004 here."""
    values = {"DC": coverage} | ({"beta": beta} if architecture != "1oo1" else {})
    pfh = relgui.solve(template(architecture), "pfh", parameters=values)["pfh"]
    assert pfh == approx(standard_pfh(architecture, 5e-7, coverage, beta), rel=0.01)


def by_channel(needed, channels, rates, betas):
    """PFDavg and PFH over ten years. A state has a letter for each channel, and "." for one that works."""
    states = ["".join(letters) for letters in product(".RHM", repeat=channels)]
    size, at = len(states), states.index
    flow = np.zeros((size + 2, size + 2))  # The last two columns add up downtime and undetected failures.
    for state in states:
        working = [place for place, letter in enumerate(state) if letter == "."]
        flow[at(state), -2] = len(working) < needed
        moves = [(state.replace("R", ".", 1), 1 / MTTR, "R")]
        for fault, rate, beta in zip("RHM", rates, betas, strict=True):
            moves += [(state[:k] + fault + state[k + 1 :], (1 - beta) * rate, fault) for k in working]
            moves.append((state.replace(".", fault), beta * rate, fault))
        for target, rate, fault in moves:
            flow[at(state), at(target)] += rate
            flow[at(state), at(state)] -= rate
            flow[at(state), -1] += rate * (fault != "R" and target.count(".") < needed <= len(working))
    proof_test = np.eye(size + 2)[[*(at(state.replace("H", "R")) for state in states), -2, -1]]
    return np.linalg.matrix_power(expm(flow * YEAR) @ proof_test, 10)[0, -2:] / (10 * YEAR)


@pytest.mark.parametrize("architecture", VOTING)
def test_no_state_is_missing(architecture):
    values = {"lambda_D": 5e-5, "DC": 0.9, "PTC": 0.8} | ({"beta": 0.1} if architecture != "1oo1" else {})
    result = relgui.solve(template(architecture), ["pfd_avg", "pfh"], parameters=values)
    expected = by_channel(*VOTING[architecture], 5e-5 * np.array([0.9, 0.08, 0.02]), (0.05, 0.1, 0.1))
    assert [result["pfd_avg"], result["pfh"]] == approx(expected, rel=1e-9, abs=0)


def test_every_other_measure_counts_detected_failures():
    result = relgui.solve(template("1oo1"), ["pfh", "mttf"], parameters={"lambda_D": 5e-6, "DC": 0.99})
    assert result["pfh"] == approx(5e-8, rel=1e-3) and result["mttf"] == approx(1 / 5e-6)


@pytest.mark.parametrize(
    ("demand", "judged"), [(None, {"pfd_avg", "pfh"}), ("low", {"pfd_avg"}), ("high", {"pfh"})]
)
def test_the_mode_of_demand_chooses_the_headline(demand, judged):
    model = template("1oo2")
    model.demand = demand
    assert headline(model, None, {}).numbers.keys() & {"pfd_avg", "pfh"} == judged


def test_a_data_sheets_own_two_rates():
    """IEC 61508-6, B.3.2.2.1, which is of the first order in λ·T1, here 0.018."""
    rates = {"lambda_DU": "2.1E-06 /h", "lambda_DD": "3.4 per million hours"}
    found = relgui.solve(template("1oo1"), "pfd_avg", parameters=rates)["pfd_avg"]
    assert found == approx(2.1e-6 * (YEAR / 2 + MTTR) + 3.4e-6 * MTTR, rel=0.01)
