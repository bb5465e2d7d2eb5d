import pytest

from relgui import ModelError
from tests.formats.helpers import PUMPS, draft_of, rates, told

MATLAB = """% Two pumps
clear; clc
lambda = 1e-3;  % of one pump, per hour
MTTR = 10; mu = 1/MTTR;
states = {'Both', 'One', 'Failed'};
Q = [-2*lambda  2*lambda        0        % both run
      mu        -(lambda + mu)  lambda   % one runs
      0 mu -mu];
p = expm(Q'*100) * [1; 0; 0];
"""
NUMPY = """import numpy as np
lam, mu = 0.001, 0.1
names = ["Both", "One", "Failed"]
Q = np.array([
    [-2 * lam, 2 * lam, 0.],  # both run
    [mu, -(lam + mu), lam],
    [0, mu, -mu],
], dtype=float)
for t in range(3):
    print(t, expm(Q * t))
"""
R = """fail.rate <- 0.001
mu <- 0.1
Q <- matrix(c(-2*fail.rate, 2*fail.rate, 0,
              mu, -(fail.rate+mu), fail.rate,
              0, mu, -mu), nrow = 3, byrow = TRUE,
            dimnames = list(c("Both", "One", "Failed"), c("Both", "One", "Failed")))
"""
LATEX = r"""With $\lambda = 10^{-3}$ and $\mu = 0.1$, the generator is
\[ Q = \left(\begin{array}{ccc} % three states
  -2\lambda & 2\lambda & 0 \\ \mu & -(\lambda+\mu) & \lambda \\[2pt]
  0 & \mu & -\mu \end{array}\right). \]
"""
MARKDOWN = r"""# Two pumps

| | **Both** | **One** | **Failed** |
|:--|--:|--:|--:|
| **Both** | $-2\lambda$ | $2\lambda$ | 0 |
| **One** | $\mu$ | $-(\lambda+\mu)$ | $\lambda$ |
| **Failed** | 0 | $\mu$ | $-\mu$ |

| Symbol | Value |
|---|---|
| $\lambda$ | 0.001 |
| $\mu$ | 0.1 |
"""
NUMBERED = {("S0", "S1"): 0.002, ("S1", "S2"): 0.001, ("S1", "S0"): 0.1, ("S2", "S1"): 0.1}


@pytest.mark.parametrize(
    "text",
    [
        MATLAB,
        NUMPY,
        NUMPY.replace(" ", "\xa0"),
        f"```python\n{NUMPY}```\n",
        R,
        MARKDOWN,
        r"\bordermatrix{ & Both & One & Failed \cr Both & & 0.002 & \cr "
        r"One & .1 & & .001 \cr Failed & & .1 & }",
        "\\begin{tabular}{ll|r}\\hline From & To & Rate \\\\ \\hline Both & One & $2\\times10^{-3}$ \\\\\n"
        "One & Both & 0.1 \\\\ One & Failed & 0.001 \\\\ Failed & One & 0.1 \\\\ \\end{tabular}",
    ],
)
def test_a_matrix_with_its_names_and_values(text):
    assert rates(draft_of(text, "pasted")) == PUMPS


@pytest.mark.parametrize(
    "text",
    [
        LATEX,
        LATEX.replace("10^{-3}$", "8.76$ per year").replace(r"\mu = 0.1$", r"\nu = \mu = 2.4$~d$^{-1}$"),
        "r = [0.001 0.1];\nQ = [0 2*r(1) 0; r(2) 0 r(1); 0 r(2) 0];",
        "r <- c(0.001, 0.1)\nQ <- rbind(c(0, 2*r[1], 0), c(r[2], 0, r[1]), c(0, r[2], 0))",
        "def q(a=1/1_000, b=0.1):\n    return np.array([[0, 2*a, 0], [b, 0, a], [0, b, 0]])",
        "Q = [-0.002, 0.002, 0; 0.1, -0.101, ...\n 0.001; 0, 0.1, -0.1]",
        "Q = [-0.002 0.1 0; 0.002 -0.101 0.1; 0 0.001 -0.1]';",
        r"0 & 0.002 & 0 \\ 0.1 & 0 & 0.001 \\ 0 & 0.1 & 0",
        "Q = 1e-3*[-2 2 0; 100 -101 1; 0 100 -100];",
        "Q = [0 2 0; 100 0 1; 0 100 0]/1000;\nQ = Q - diag(sum(Q, 2));",
        "Q = zeros(3);\nQ(1,2) = 0.002; Q(2,1) = 0.1;\nQ(2,3) = 0.001; Q(3,2) = 0.1;\n"
        "for i = 1:3\n  Q(i,i) = -sum(Q(i,:));\nend",
        "Q = np.zeros((3, 3))\nQ[0, 1] = 0.002\nQ[1][0] = 0.1\nQ[1, 2] = 0.001\nQ[2, 1] = 0.1\n"
        "np.fill_diagonal(Q, -Q.sum(axis=1))",
        "[[-0.002  0.002  0.   ]\n [ 0.1   -0.101  0.001]\n [ 0.     0.1   -0.1  ]]",
        "array([[-0.002, 0.002, 0.], [0.1, -0.101, 0.001], [0., 0.1, -0.1]])",
        "Q <- matrix(c(-0.002, 0.1, 0, 0.002, -0.101, 0.1, 0, 0.001, -0.1), 3, 3)",
        "Q <- rbind(c(-0.002, 0.002, 0), c(0.1, -0.101, 0.001), c(0, 0.1, -0.1))",
        "Q <- matrix(0, 3, 3)\nQ[1,2] <- 0.002; Q[2,1] <- 0.1; Q[2,3] <- 0.001; Q[3,2] <- 0.1\n"
        "for (i in 1:3) {\n  Q[i,i] <- -sum(Q[i,])\n}",
        "Q =\n\n   1.0e-03 *\n\n   -2.0 2.0 0\n  100.0 -101.0 1.0\n 0 100.0 -100.0\n",
        r"$\begin{pmatrix} -.002 & .1 & 0 \\ .002 & -.101 & .1 \\ 0 & .001 & -.1 \end{pmatrix}^{T}$",
    ],
)
def test_a_matrix_without_names(text):
    assert rates(draft_of(text, "pasted")) == NUMBERED


def test_comments_describe_states_and_parameters():
    draft = draft_of(MATLAB, "pumps.m")
    assert [state.label for state in draft.states] == ["both run", "one runs", ""]
    assert draft.settings.parameter_descriptions["lambda"] == "of one pump, per hour"
    assert list(draft.settings.parameters) == ["lambda", "MTTR", "mu"]


def test_a_table_that_quotes_code_stays_a_table():
    draft = draft_of('from,to,rate,note\nA,B,1,"as in\nQ = [-5 5; 0 0]"\n')
    assert rates(draft) == {("A", "B"): 1}


def test_several_matrices_are_pages():
    text = "A = [-1 1; 2 -2];\nQ = [-3 3; 4 -4];"
    assert "Only the matrix Q was read" in told(draft_of(text, "a.m"))
    assert rates(draft_of(text, "a.m", page="A")) == {("S0", "S1"): 1, ("S1", "S0"): 2}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Q = [-1 1; 2 -2];\nQ = Q/8760;", "line 2: Q is changed"),
        ("Q = [-1 1; 2 -2];\nQ *= 2", "line 2: Q is changed"),
        ("a = 1;\na = 2;\nQ = [-a a; 2 -2];", "line 2: a is changed"),
        ("a = 1;\nfor a = 1:3\nQ = [-a a; 2 -2];\nend", "line 2: a is changed"),
        ("Q = zeros(3);\nfor i = 1:2\n Q(i,i+1) = 1;\nend", "line 3: Q is changed"),
        ("Q = [0 rate(2); 1 0];", "needs the code to be run"),
        ("Q = [-1 1; 2 -2] + B;", "part of a formula"),
        ("Q = [0 1; 2 0];\nQ = Q - diag(sum(Q));", "--transpose"),
        ("Q = [-1 1;\n 2 - 2];", "line 2: this row of the matrix has 1 entries"),
        ("Q = [-1 1; 2 -2", "never closed"),
        ("P = [0.9 0.1; 0.4 0.6]", "probabilities"),
        ("Q = " + "[" * 200, "nesting"),
        ("Q = zeros(100000);\nQ(1,2) = 1;", "limit"),
        (r"$Q = 10^{-3}\begin{pmatrix} -1 & 1 \\ 2 & -2 \end{pmatrix}$", "multiplied"),
        (r"$Q = \lambda \begin{pmatrix} -1 & 1 \\ 2 & -2 \end{pmatrix}$", "multiplied"),
        (r"\begin{pmatrix} -1 & \cdots \\ \vdots & -2 \end{pmatrix}", "dots"),
    ],
)
def test_what_only_running_would_tell_is_refused(text, cause):
    with pytest.raises(ModelError, match=cause):
        draft_of(text, "pasted")
