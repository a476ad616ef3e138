import io

import pytest

import starsite
from starsite import InputError

GML = """# Made by hand
Creator "a [pen]"
graph [ label "Ring"
  node [ id 0 label "K&#246;ln #1" Longitude 6.96 Latitude 50.94 graphics [ x 10 y 20 ] ]
  node [ id 1 label "Paris" Country "France" ]
  edge [ source 0 target 1 label "Not a node" ]
  node [ id 7 Longitude -3.7 Latitude 4.042E1 ]
]"""
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?><!-- Made by hand -->
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="a" for="node" attr.name="Latitude"/><key id="o" for="node" attr.name="Longitude"/>
<key id="n" for="node" attr.name="label"/><key id="e" for="edge" attr.name="weight"><default>3</default></key>
<graph><data key="n">Ring</data>
<node id="0"><data key="n">Köln #1</data><data key="o">6.96</data><data key="a">50.94</data></node>
<node id="1"><data key="n">Paris</data></node><edge source="0" target="1"><data key="e">4</data></edge>
<node id="7"><data key="a">40.42</data><data key="o">-3.7</data></node></graph></graphml>"""
NATIVE = """?SNDlib native format; type: network; version: 1.0
META (
  unit = MBITPERSEC
)
NODES (
  Köln ( 6.96 50.94 ) # a remark
  Paris
  7 ( -3.70 40.42 )
)
LINKS (
  L1 ( Köln Paris ) 0.00 0.00 0.00 0.00 ( 40.00 100.00 )
)"""
XML = """<network xmlns="http://sndlib.zib.de/network"><networkStructure>
<nodes coordinatesType="geographical">
<node id="Köln"><coordinates><x>6.96</x><y>50.94</y></coordinates></node><node id="Paris"/>
<node id="7"><coordinates><x>-3.7</x><y>40.42</y></coordinates></node></nodes></networkStructure></network>"""


def read(text, **options):
    return starsite.read_sites(io.BytesIO(text.encode()), **options)


@pytest.mark.parametrize(
    ("text", "first"),
    [(GML, "Köln #1"), (GRAPHML, "Köln #1"), (NATIVE, "Köln"), (XML, "Köln")],
    ids=["GML", "GraphML", "native", "XML"],
)
def test_nodes_are_sites_and_one_without_a_position_is_a_bad_row(text, first):
    with pytest.raises(InputError, match=r"row 2: .*position"):
        read(text)
    sites = read(text, skip_bad_rows=True)
    assert (sites.names.tolist(), sites.weights.tolist()) == ([first, "7"], [1, 1])
    assert sites.positions.tolist() == [[6.96, 50.94], [-3.7, 40.42]]
    assert 'These nodes have no position: "Paris".' in sites.reading.warnings


def test_labels_alone_are_not_looked_up_as_towns():
    with pytest.raises(
        InputError, match=r'GML format, but none of its nodes has a position \("Paris", "Rome"'
    ):
        read('graph [ node [ id 0 label "Paris" ] node [ id 1 label "Rome" ] ]')


def test_a_graphml_default_fills_in_for_a_node():
    key = '<key id="w" for="node" attr.name="demand"><default>8</default></key><graph>'
    text = GRAPHML.replace("<graph>", key).replace('<node id="7">', '<node id="7"><data key="w">2</data>')
    assert read(text, skip_bad_rows=True).weights.tolist() == [8, 2]


@pytest.mark.parametrize(
    "text",
    [NATIVE.replace("50.94", "250").replace("40.42", "310"), XML.replace("geographical", "pixel")],
    ids=["native", "XML"],
)
def test_sndlib_pixels_are_on_a_plane(text):
    sites = read(text, skip_bad_rows=True)
    assert not sites.geographic
    assert "drawing" in " ".join(sites.reading.warnings)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (GML[:-30], "line 7: the GML is damaged"),
        ("graph [ " + "node [ " * 200, "nested more than 100 deep"),
        ('graph [ label "Empty" ]', "no nodes"),
        (NATIVE.replace("6.96 50.94", "6.96"), "line 6: an SNDlib node"),
        (NATIVE.partition("  Paris")[0], "ends inside its NODES section"),
    ],
    ids=range(5),
)
def test_a_damaged_network_is_refused_by_its_format(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("name", "node", "placed"),
    [
        ("Abilene.gml", "node [", "Latitude "),
        ("Cogentco.gml", "node [", "Latitude "),
        ("Geant2012.graphml", "<node ", '<data key="d29">'),
        ("abilene.xml", "<node ", "<coordinates>"),
    ],
)
def test_every_node_of_a_public_network_is_a_site_or_a_bad_row(shared, name, node, placed):
    text = (shared / "routes" / name).read_text()
    sites = starsite.read_sites(shared / "routes" / name, skip_bad_rows=True)
    assert (len(sites), len(sites) + len(sites.reading.skipped)) == (text.count(placed), text.count(node))
