import pytest

import relgui
from relgui import ModelError
from tests.formats.helpers import assert_is_pumps, draft_of, quietly, rates, told

# The pumps, numbered so that the initial state is not 0.
ENTRIES = "0 1 0.1\n1 0 0.001\n1 2 0.1\n2 1 0.002\n"
LABELS = '0="init" 1="deadlock" 2="flow"\n1: 2\n2: 0 2\n'
DRN = """// A comment
@type: CTMC
@value_type: double
@parameters

@reward_models
visits
@nr_states
3
@model
state 0 !0.1 [0] "no flow"
\taction 0 [1]
\t\t1 : 0.1
state 1 !0.101 [0] flow
//[pumps=1]
\taction 0 [1]
\t\t0 : 0.001
\t\t2 : 0.1
state 2 !0.002 [0] flow init
\taction 0 [0]
\t\t1 : 0.002
"""


@pytest.mark.parametrize(
    "files",
    [
        {"a.tra": "# Transitions (CTMC)\n3 4\n" + ENTRIES, "a.lab": "# Labels\n" + LABELS},
        {"A.TRA": "3 4\n" + ENTRIES, "A.LAB": LABELS},
        {"a.exact.tra": "3 4\n0 1 1/10 mend\n1 0 1/1000\n1 2 1/10 mend\n2 1 1/500\n", "a.lab": LABELS},
        {"a.tra": "3 4\n0 0.1:1:mend\n1 0.001:0 0.1:2\n2 2.0E-3:1\n", "a.lab": LABELS},
        {"a.tra": "ctmc\n" + ENTRIES, "a.lab": "#DECLARATION\ninit flow\n#END\n1 flow\n2 init flow\n"},
        {"a.pexp": f"# Transitions (CTMC)\n3 4\n{ENTRIES}\n# States\n(n)\n0:(0)\n1:(1)\n2:(2)\n"
                   f"\n# Labels\n{LABELS}\n"
                   '# Reward structure "r"\n# Transition rewards\n3 1\n0 1 7\n'},
        {"a.drn": DRN},
    ],
)  # fmt: skip
def test_each_layout(tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    model, warned = quietly(relgui.import_model, tmp_path / next(iter(files)), up="flow")
    assert_is_pumps(model)
    assert ("Rewards were not read" in warned) == (len(files) == 1)


def test_without_labels_the_user_is_told():
    assert "No .lab file" in told(draft_of("3 4\n" + ENTRIES, "a.tra"))


def test_a_label_called_down_is_used_aloud():
    draft = draft_of(DRN.replace('"no flow"', "down"), "a.drn")
    assert_is_pumps(draft.model())
    assert "labelled 'down'" in told(draft)


def test_a_parametric_chain_with_placeholders():
    text = (
        "@type: CTMC\n@parameters\nl m\n@placeholders\n$0 : (2*l)/(1)\n"
        "@reward_models\n\n@nr_states\n2\n@model\n"
        "state 0 !$0 init\n\taction 0\n\t\t1 : $0\nstate 1 !m\n\taction 0\n\t\t0 : (m)/(1)\n"
    )
    assert rates(draft_of(text, "a.drn"), l=3, m=5) == {("0", "1"): 6, ("1", "0"): 5}


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("a.tra", "# Transitions (DTMC)\n2 2\n0 1 1\n1 0 1\n", "probabilities, not rates"),
        ("a.tra", "dtmc\n0 1 1\n1 0 1\n", "probabilities, not rates"),
        ("a.tra", "2 3\n0 0 0.9\n0 1 0.1\n1 1 1\n", "probabilities"),
        ("a.tra", "2 2 2\n0 0 1 1\n1 0 0 1\n", "MDP"),
        ("a.tra", "3 5\n" + ENTRIES, "promises 5 transitions, but 4 follow"),
        ("a.tra", "2 4\n" + ENTRIES, "line 4: there is no state 2"),
        ("a.tra", "999999999 1\n0 1 1\n", "limit of 1,000,000 states"),
        ("a.tra", "ctmc\n0 999999999 1\n", "no state 999999999"),
        ("a.drn", DRN.replace("CTMC", "MDP"), "Only a CTMC"),
        ("a.drn", DRN.replace("@nr_states\n3", "@nr_states\n4"), "promises 4 states"),
        ("a.drn", DRN.replace("1 : 0.002", "1 : 1"), "line 19.*exit rate"),
        ("a.drn", DRN.rsplit("\t\t", 1)[0], "cut short"),
        ("a.prism", "ctmc", "export the chain as .tra"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(name, text, reason):
    with pytest.raises(ModelError, match=reason):
        draft_of(text, name)
