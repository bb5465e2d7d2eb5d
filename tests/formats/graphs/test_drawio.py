import base64
import re
import zlib
from urllib.parse import quote

import pytest

from relgui import ModelError
from relgui.formats import limits
from relgui.formats.importing import PageError
from tests.formats.helpers import IMPORTS, PUMPS, draft_of, rates, told

DRAWING = (IMPORTS / "pumps.drawio").read_text("utf-8")
PAGE = re.search("<mxGraphModel>.*</mxGraphModel>", DRAWING, re.DOTALL)[0]
LOOSE = PAGE.replace('x="401"', 'x="450"')


def compressed(**pages):
    packed = {
        name: base64.b64encode(zlib.compress(quote(page).encode(), wbits=-15)) for name, page in pages.items()
    }
    return (
        "<mxfile>"
        + "".join(f'<diagram name="{n}">{p.decode()}</diagram>' for n, p in packed.items())
        + "</mxfile>"
    )


def with_cells(cells, page=PAGE):
    return page.replace("</root>", cells + "</root>")


def read(text, **options):
    return draft_of(text, "a.drawio", **options)


def box(key, value, x, y, style="", parent="1", size=60):
    return (
        f'<mxCell id="{key}" value="{value}" style="{style}" vertex="1" parent="{parent}">'
        f'<mxGeometry x="{x}" y="{y}" width="{size}" height="{size}"/></mxCell>'
    )


@pytest.mark.parametrize(
    "text",
    [
        DRAWING,
        PAGE,
        compressed(Empty="<mxGraphModel/>", Pumps=PAGE),
        with_cells(box("frame", "Plant", 0, 0, size=700)),
        PAGE.replace(
            '"html=1;" edge="1" parent="1" source="n0" target="n1"',
            '"startArrow=classic;endArrow=none" edge="1" parent="1" source="n1" target="n0"',
        ),
        with_cells(
            '<mxCell id="old" visible="0" parent="0"/>'
            '<mxCell id="x" value="5" edge="1" parent="old" source="n0" target="n2"/>'
        ),
    ],
    ids=["plain", "bare", "compressed", "framed", "backwards", "hidden layer"],
)
def test_the_pumps_with_their_loose_arrow(text):
    draft = read(text)
    assert rates(draft, λ=0.001, mu_p=0.1) == PUMPS
    assert [state.position for state in draft.states] == [(100, 110), (340, 110), (580, 110)]
    assert "Loose arrow ends were joined" in told(draft)


def test_a_grouped_shape_is_placed_on_the_page():
    cells = (
        box("g", "", 1000, 500, "group")
        + f'<object id="s" label="Spare" status="down">{box("", "", 10, 20, parent="g")}</object>'
    )
    spare = read(with_cells(cells)).states[-1]
    assert (spare.id, spare.status, spare.position) == ("Spare", "down", (1040, 550))


def test_text_gives_values_and_stays_as_a_note():
    draft = read(
        with_cells(box("t", "λ = 0,001/h&lt;br&gt;μ&lt;sub&gt;p&lt;/sub&gt; = 0.1", 0, 300, "text;html=1"))
    )
    assert rates(draft) == PUMPS
    assert len(draft.settings.notes) == 1


def test_a_text_laid_over_a_shape_names_it_and_shares_its_arrows():
    page = PAGE.replace("Both&lt;br&gt;&lt;div&gt;two pumps run&lt;/div&gt;", "").replace(
        'target="n0"', 'target="t"'
    )
    assert (
        rates(read(with_cells(box("t", "Both", 80, 90, "text", size=30), page)), λ=0.001, mu_p=0.1) == PUMPS
    )


def test_an_unlabelled_arrow_from_nowhere_marks_the_start():
    arrow = (
        '<mxCell id="i" edge="1" parent="1" target="n1">'
        '<mxGeometry><mxPoint x="340" y="0" as="sourcePoint"/></mxGeometry></mxCell>'
    )
    assert [state.initial for state in read(with_cells(arrow)).states] == [None, 1, None]


def test_a_loose_end_that_touches_nothing_is_refused():
    with pytest.raises(ModelError, match=r"'μ_p' from 'Failed' has a loose end at \(450, 125\)"):
        read(LOOSE)


def test_a_loose_end_between_two_shapes_is_refused():
    with pytest.raises(ModelError, match="touches both"):
        read(with_cells(box("x", "Other", 402, 100)))


def test_other_pages_are_named_and_can_be_chosen():
    text = compressed(Sketch=LOOSE, Final=PAGE)
    with pytest.raises(PageError, match=r"page Sketch.*other pages: Final"):
        read(text)
    assert "and not: Sketch" in told(read(text, page="Final"))


def test_a_page_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_SIZE", limits.Limit(1000, "bytes when unpacked", ""))
    with pytest.raises(ModelError, match="when unpacked"):
        read(compressed(Large="a" * 100_000))
