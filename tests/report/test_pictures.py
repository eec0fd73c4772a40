import shutil
from xml.etree import ElementTree

import pytest
from hypothesis import given

from flowlint.report.pictures.graph import Edge, Node, Panel, Picture, PictureError
from flowlint.report.pictures.hasse import hasse_text
from flowlint.theory import FlowRelation, to_lattice
from tests.theory.oracles import layered_relations, relations, seeded

needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")

AWKWARD = ['say "hi"', "back\\slash\\N\\", '\\"', "<b>bold</b>", "a &amp; b", "é → ü", "end"]
AWKWARD_PICTURE = Picture(
    "LR",
    [
        Panel(
            ("<title>",),
            [Node((text,), "input") for text in AWKWARD],
            [Edge(0, 1), Edge(1, 2, "`a` | __b__", broken=True, dashed=True)],
        )
    ],
)


def edges_as_read(rows):
    """Follows the lines of a text drawing as a reader would."""
    width = rows[0].index("top")
    holders, edges = {}, set()
    for row in rows:
        lanes, name = row[:width:2], row[width:]
        own = lanes.index("●")
        for lane, sign in enumerate(lanes):
            assert (lane in holders) == (sign in "│├┼┤╰┴╯") or lane == own
            if lane in holders and sign != "│":
                assert " " not in row[2 * min(lane, own) : 2 * max(lane, own)]
                edges.add((name, holders[lane]))
            if sign in "╰┴╯":
                del holders[lane]
        holders[own] = name
    return edges


@seeded
@given(relations() | layered_relations())
def test_the_text_drawing_shows_exactly_the_covers(relation):
    lattice = to_lattice(relation)
    assert edges_as_read(hasse_text(lattice)) == {(a.name, b.name) for a, b in lattice.covers}


def test_a_lattice_too_wide_to_draw_is_listed():
    rows = hasse_text(to_lattice(FlowRelation([f"p{n}" for n in range(20)], ())))
    assert len(rows) == 21
    assert rows[0] == "p0  ->  top"


@needs_graphviz
def test_text_stays_text_in_svg():
    svg = ElementTree.fromstring(AWKWARD_PICTURE.written_as("svg"))
    shown = {element.text for element in svg.iter("{http://www.w3.org/2000/svg}text")}
    assert shown == {*AWKWARD, "<title>", "`a` | __b__"}


def test_text_stays_text_in_mermaid():
    rows = [row.strip() for row in AWKWARD_PICTURE.written_as("mermaid").splitlines()]
    assert 'n0_0["say #34;hi#34;"]:::inputLabel' in rows
    assert 'n0_3["#60;b#62;bold#60;#47;b#62;"]:::inputLabel' in rows
    assert 'n0_1 -.->|"#96;a#96; | #95;#95;b#95;#95;"| n0_2' in rows
    assert rows[-1].startswith("linkStyle 1 ")


def test_without_graphviz_svg_says_how_to_get_it_and_dot_still_works(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(PictureError, match="apt install graphviz"):
        AWKWARD_PICTURE.written_as("svg")
    assert AWKWARD_PICTURE.written_as("dot").startswith("digraph")
