import pygraphviz
import pytest

import relgui
from relgui import ModelError
from relgui.formats.exporting import write_file
from relgui.formats.graphs.dot_syntax import parse_dot
from tests.formats.helpers import draft_of, every_key, quietly, rates, told
from tests.models import unit

GRAMMAR = r"""/* head */ STRICT DiGraph "a name" {
# 1 "from the C preprocessor"
  edge [label=x]; node [shape=box]
  a:p:ne -> b -> "c \"d\"" [label="1" + "0", color=red][weight=2]
  subgraph inner { edge [label=y]; d; e -> f }  // the default ends here
  a -> {g h}; {g, h} -> -1.5
  a -> b [label="long\
line"]
  Süd -> b [label=<λ<sub>1</sub>>]
}"""


def test_the_parser_agrees_with_graphviz():
    theirs = pygraphviz.AGraph(string=GRAMMAR)
    ours = parse_dot(GRAMMAR)
    assert list(ours.nodes) == theirs.nodes()
    assert {(e.tail, e.head): e.attributes["label"] for e in ours.edges} == {
        tuple(edge): edge.attr["label"] for edge in theirs.edges()
    }


def test_labels_in_each_notation():
    text = r"""digraph {
        a -> b [label=<2&lambda;<sub>1</sub>>]; b -> a [label="$\rho$"]; b -> c [label="10:go\l"]
    }"""
    assert rates(draft_of(text, "a.dot"), lambda_1=3, rho=7) == {("a", "b"): 6, ("b", "a"): 7, ("b", "c"): 10}


def test_an_arrow_drawn_backwards_is_turned_and_layout_edges_are_no_arrows():
    text = "digraph { a -> b [label=2, dir=back]; a -> b [style=invis] }"
    assert rates(draft_of(text, "a.gv")) == {("b", "a"): 2}


def test_a_point_marks_the_initial_state():
    draft = draft_of("digraph { a -> b [label=2]; b -> a [label=3]; s [shape=point]; s -> b }", "a.dot")
    assert [(state.id, state.initial) for state in draft.states] == [("a", None), ("b", 1)]


def test_positions_are_kept_with_y_turned_over():
    draft = draft_of('digraph { a [pos="27,90"]; b [pos="227.5,18!"]; a -> b [label=2] }', "a.dot")
    assert [state.position for state in draft.states] == [(27, -90), (227.5, -18)]
    in_inches = draft_of('digraph { a [pos="0,0!"]; b [pos="2,0!"]; a -> b [label=2] }', "a.dot")
    assert [state.position for state in in_inches.states] == [(0, 0), (200, 0)]


def test_states_answer_to_their_ids_and_their_labels():
    draft = draft_of(
        'digraph { 0 [label="Fine"]; S1 [label="No flow"]; 0 -> S1 [label="pump trips"] }', "a.dot"
    )
    assert draft.states_named("0") == draft.states_named("fine") == {"Fine"}
    assert draft.states_named("No flow") == {"S1"}
    assert "no rates" in told(draft)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("graph { a -- b }", "undirected"),
        ("digraph {\n a -> b [label=2λ] }", "line 2.*needs quotes"),
        ("digraph { a -> b [label=1e-3] }", "needs quotes"),
        ("digraph { a -> b [label=0,5] }", "not valid DOT"),
        ('digraph { a -> b [label="2', "not valid DOT"),
        ("digraph { a -> b [label=2, dir=both] }", "two arrowheads"),
        ("digraph { a -> b } digraph { c -> d }", "one graph"),
        ("digraph { a -> a [label=0.9]; a -> b [label=0.1]; b -> a [label=1] }", "probabilities"),
        ("digraph " + "{" * 500, "nesting"),
        ("digraph { {%s} -> {%s} }" % ((" ".join(map(str, range(3000))),) * 2), "transitions"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(text, reason):
    with pytest.raises(ModelError, match=reason):
        draft_of(text, "a.dot")


def test_graphviz_reads_what_is_written(tmp_path):
    model = every_key()
    model.system = None
    quietly(relgui.export_model, model, tmp_path / "a.dot")
    graph = pygraphviz.AGraph(str(tmp_path / "a.dot"))
    assert graph.nodes() == ["S0", "S1", "Süd 2"]
    assert graph.get_edge("S0", "S1").attr["label"] == "2λ₁"


@pytest.mark.parametrize("name", ["unit.dot", "unit.csv", "unit.graphml", "unit.prism", "unit.drn"])
def test_a_nul_in_a_title_leaves_a_file_that_can_be_read(name, tmp_path):
    model = unit()
    model.title = "Pump\x00house"
    write_file(model, tmp_path / name)
    content = (tmp_path / name).read_bytes()
    assert b"\x00" not in content
    if name != "unit.prism":
        assert rates(draft_of(content, name)) == {("Up", "Down"): 1, ("Down", "Up"): 9}
