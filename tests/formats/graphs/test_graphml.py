import io

import networkx as nx
import pytest

import relgui
from relgui import ModelError
from tests.formats.helpers import PUMPS, draft_of, rates, told
from tests.models import example


def yed(*elements):
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">'
        '<key id="d5" for="node" attr.name="description"/>'
        '<key id="d6" for="node" yfiles.type="nodegraphics"/>'
        '<key id="d9" for="edge" yfiles.type="edgegraphics"/>'
        f'<graph edgedefault="directed">{"".join(elements)}'
        "</graph></graphml>"
    )


def node(number, label):
    return (
        f'<node id="n{number}"><data key="d5">not the name</data><data key="d6"><y:ShapeNode>'
        f'<y:Geometry x="{200 * number}" y="10" width="80" height="40"/>'
        f"<y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>"
    )


def edge(source, target, label, heads='source="none" target="standard"'):
    return (
        f'<edge source="n{source}" target="n{target}"><data key="d9"><y:ArcEdge><y:Arrows {heads}/>'
        f"<y:EdgeLabel>{label}</y:EdgeLabel></y:ArcEdge></data></edge>"
    )


def test_a_yed_drawing_keeps_its_names_and_positions():
    text = yed(
        node(0, "Both"), node(1, "One\nruns"), node(2, "Failed"), node(3, "λ1 = 0.001"),
        edge(0, 1, "&lt;html&gt;2λ&lt;sub&gt;1"), edge(1, 2, "λ₁"), edge(1, 0, "0,1"),
        edge(1, 2, "0.1", 'source="delta" target="none"'),
    )  # fmt: skip
    draft = draft_of(text, "a.graphml")
    assert rates(draft) == PUMPS
    assert [state.position for state in draft.states] == [(40, 30), (240, 30), (440, 30)]
    assert draft.states[1].label == "runs"


@pytest.mark.parametrize("attribute", ["rate", "weight", "label"])
def test_a_graph_from_networkx(attribute):
    graph = nx.DiGraph([(*ends, {attribute: rate}) for ends, rate in PUMPS.items()])
    graph.nodes["One"]["status"] = "Down"
    stream = io.BytesIO()
    nx.write_graphml(graph, stream)
    draft = draft_of(stream.getvalue(), "a.xml")
    assert rates(draft) == PUMPS
    assert [state.status for state in draft.states] == ["up", "down", "up"]
    assert ("'weight'" in told(draft)) == (attribute == "weight")


def test_networkx_reads_what_is_written(tmp_path):
    relgui.export_model(example("two-pumps"), tmp_path / "a.graphml")
    graph = nx.read_graphml(tmp_path / "a.graphml")
    assert graph.nodes["S2"]["status"] == "down"
    assert graph.edges["S0", "S1"]["rate"] == "2*lambda"


def test_a_label_edited_in_yed_wins_over_the_attribute_that_was_written(tmp_path):
    relgui.export_model(example("two-pumps"), tmp_path / "a.graphml")
    text = (tmp_path / "a.graphml").read_text("utf-8").replace("EdgeLabel>2*", "EdgeLabel>3*")
    assert draft_of(text, "a.graphml").arrows[0].rate == "3*lambda"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('<!DOCTYPE g [<!ENTITY a "Both">]>' + yed(node(0, "&a;")), "entities"),
        (yed(node(0, "A"), edge(0, 7, "1")), "'n7', which is no node"),
        (yed(node(0, "A"), '<node id="n1"><graph/></node>', edge(0, 1, "1")), "a group"),
        (yed(node(0, "A"), node(1, "B"), edge(0, 1, "1", 'source="none" target="none"')), "no arrowhead"),
        (
            '<graphml><graph edgedefault="undirected"><edge/></graph></graphml>',
            "undirected",
        ),
        (yed(node(0, "A"))[:-20], "not valid XML"),
        ("<a>" * 1000, "nesting"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, reason):
    with pytest.raises(ModelError, match=reason):
        draft_of(text, "a.graphml")
