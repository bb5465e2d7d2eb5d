import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

from relgui.solvers.graphs import count_closed_classes, strong_classes


@pytest.mark.parametrize("size", [1, 2, 7, 64, 120])
def test_small_chains_get_the_classes_that_scipy_finds(size):
    random = np.random.default_rng(size)
    ring = np.roll(np.eye(size), 1, axis=1)
    for rates in ring, np.eye(size, k=1), *(random.random((5, size, size)) < 1.5 / size):
        count, classes = strong_classes(sparse.csr_array(1e-200 * rates))
        expected_count, expected = csgraph.connected_components(rates, connection="strong")
        assert count == expected_count
        assert ((classes[:, None] == classes) == (expected[:, None] == expected)).all()


def test_classes_that_lead_elsewhere_are_not_closed():
    arrows = np.array([(0, 1), (1, 0), (1, 2), (0, 3), (3, 4), (4, 3)])
    assert count_closed_classes(sparse.csr_array((np.ones(6), tuple(arrows.T)))) == 2


def test_a_small_model_is_solved_without_scipys_linear_algebra():
    program = (
        "import gc, sys, scipy.sparse; unavoidable = set(sys.modules);"  # SciPy 1.15 loads it with these.
        "from relgui.cli.main import main; main(['solve', 'two-pumps']);"
        "print('scipy.linalg' in set(sys.modules) - unavoidable, gc.isenabled())"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).split()[-2:] == [b"False", b"True"]


@pytest.mark.parametrize("missing", [None, (0, 1), (1, 0), (90, 91), (91, 90), (198, 199), (199, 198)])
def test_a_long_ladder_is_one_class_only_with_all_its_arrows(missing):
    rates = np.eye(200, k=1) + np.eye(200, k=-1)
    if missing:
        rates[missing] = 0
    assert strong_classes(sparse.csr_array(rates))[0] == (2 if missing else 1)
