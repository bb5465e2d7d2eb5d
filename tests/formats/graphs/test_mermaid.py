import pytest

from relgui import ModelError
from tests.formats.helpers import PUMPS, draft_of, rates

STATES = """Some prose.
```mermaid
---
title: Pumps
---
stateDiagram-v2
    direction LR
    %% λ = 0.001
    classDef down fill:#f00
    state "Both pumps run" as Both
    One : One pump runs
    One --> Both : repair: 10 h
    [*] --> Both
    Both --> One: 2λ %% either pump
    One-->Failed:::down : $$\\lambda$$
    Failed --> One: 0.1
    note right of Failed
        No flow
    end note
```
"""
FLOWCHART = """graph LR;
    Both(("Both pumps run")) -- 2e-3 --> One([One pump runs]) -. 0.001 .-> Failed{{No flow}}
    subgraph crew
      One ==>|"0.1"| Both; Failed--->|1/10|One
    end
    Both ~~~ Failed
    class Failed down
"""


@pytest.mark.parametrize("text", [STATES, FLOWCHART])
def test_states_labels_and_rates(text):
    draft = draft_of(text, "pumps.md")
    assert rates(draft) == PUMPS
    assert [(s.id, s.status, s.initial) for s in draft.states if s.initial or not s.working] == [
        ("Both", "up", 1),
        ("Failed", "down", None),
    ]
    assert draft.states[0].label == "Both pumps run"


def test_an_ampersand_joins_several_nodes():
    assert rates(draft_of("flowchart TD\nA & B -->|2| C", "a.mmd")) == {("A", "C"): 2, ("B", "C"): 2}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("stateDiagram\nstate A {\nB --> C\n}", "line 2: composite"),
        ("stateDiagram\nstate A <<choice>>", "choices"),
        ("stateDiagram\nA -> B", "line 2: 'A -> B' is not understood"),
        ("flowchart LR\nA <-->|1| B", "two arrowheads"),
        ("flowchart LR\nA ---|1| B", "no arrowhead"),
        ("flowchart LR\nsubgraph S\nB\nend\nA -->|1| S", "subgraph"),
    ],
)
def test_what_is_no_chain_is_refused(text, cause):
    with pytest.raises(ModelError, match=cause):
        draft_of(text, "a.mmd")
