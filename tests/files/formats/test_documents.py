import io
import json

import pandas as pd
import pytest

import starsite
from starsite import InputError
from starsite.files.formats import size_limits
from starsite.files.sites.draft import draft_sites

POSITIONS = [[-3.7, 40.42], [2.17, 41.39]]
ROWS = [
    {"name": "Alder", "lat": 40.42, "lon": -3.7, "demand": 5},
    {"name": "Birch", "lat": 41.39, "lon": 2.17, "demand": 7},
]
GPX = '<gpx><wpt lat="1" lon="2"><name>{}</name></wpt></gpx>'
XML_FORMATS = {
    "kml": "<kml><Placemark><name>{}</name><Point><coordinates>2,1</coordinates></Point></Placemark></kml>",
    "gpx": GPX,
    "graphml": '<graphml><graph><node id="A"><data key="label">{}</data><data key="lat">1</data>'
    '<data key="lon">2</data></node></graph></graphml>',
    "network": '<network><networkStructure><nodes><node id="A">{}<coordinates><x>2</x><y>1</y></coordinates>'
    "</node></nodes></networkStructure></network>",
    "Workbook": "<Workbook><Worksheet Name='S'><Row><Cell><Data>lat</Data></Cell><Cell><Data>lon</Data>"
    "</Cell></Row><Row>{}<Cell><Data>1</Data></Cell><Cell><Data>2</Data></Cell></Row></Worksheet></Workbook>",
}


def read(text, **options):
    return starsite.read_sites(io.BytesIO(text.encode() if isinstance(text, str) else text), **options)


def nested(row):
    return {
        "shop": {"name": row["name"], "demand": row["demand"]},
        "at": {"lat": row["lat"], "lng": row["lon"]},
    }


def with_point(row):
    point = {"type": "Point", "coordinates": [row["lon"], row["lat"]]}
    return {"name": row["name"], "demand": row["demand"], "geometry": point}


def html_row(*cells):
    return "<TR>" + "".join(f"<td class=a>{cell}" for cell in cells)


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(ROWS),
        json.dumps(ROWS).encode("utf-16"),
        "\n".join(map(json.dumps, ROWS)),
        json.dumps({"status": "ok", "tags": ["a", "b"], "result": {"count": 2, "stores": ROWS}}),
        json.dumps([{"name": "Lyon", "stores": ROWS[:1]}, {"name": "Nice", "stores": ROWS[1:]}]),
        json.dumps([nested(row) for row in ROWS]),
        json.dumps([with_point(row) for row in ROWS]),
        json.dumps([with_point(row) | with_point(row)["geometry"] for row in ROWS]),
        json.dumps([list(ROWS[0]), *(list(row.values()) for row in ROWS)]),
        json.dumps({row["name"]: {key: row[key] for key in ("lat", "lon", "demand")} for row in ROWS}),
        json.dumps({key: [row[key] for row in ROWS] for key in ROWS[0]}),
        *(pd.DataFrame(ROWS).to_json(orient=orient) for orient in ("columns", "index", "split", "table")),
    ],
)
def test_json_of_any_layout_gives_the_same_sites(text):
    sites = read(text)
    assert sites.positions.tolist() == POSITIONS
    assert (sites.names.tolist(), sites.weights.tolist()) == (["Alder", "Birch"], [5, 7])


@pytest.mark.parametrize(
    "content",
    [
        [[40.42, -3.7], [41.39, 2.17]],
        {"Alder": [40.42, -3.7], "Birch": [41.39, 2.17]},
        [{"name": "Alder", "position": [40.42, -3.7]}, {"name": "Birch", "position": [41.39, 2.17]}],
    ],
)
def test_bare_json_pairs_are_read_with_a_warning_of_their_order(content):
    sites = read(json.dumps(content))
    assert sites.positions.tolist() == POSITIONS
    assert "lat" in " ".join(sites.reading.warnings)


def test_one_of_several_json_lists_can_be_chosen():
    text = json.dumps({"shops": ROWS, "depots": ROWS[1:]})
    assert 'list "depots" also lists sites' in " ".join(read(text).reading.warnings)
    assert read(text, sheet="Depots").names.tolist() == ["Birch"]
    assert draft_sites(io.BytesIO(text.encode())).sheets == ("shops", "depots")
    with pytest.raises(InputError, match='Its tables are "shops", "depots"'):
        read(text, sheet="towns")


def test_half_a_character_in_json_is_marked():
    assert read('[{"name": "A\\ud800", "lat": 1, "lon": 2}]').names.tolist() == ["A\ufffd"]


def test_a_web_page_gives_its_table_of_sites():
    rows = "".join(html_row(f"<b>{row['name']}</b>&nbsp;&amp; Co", row["lat"], row["lon"]) for row in ROWS)
    table = f"<table><tr><td colspan=3>Shops</tr>{html_row('Name', 'Lat', 'Lon')}{rows}</table>"
    page = f"<!DOCTYPE html><script>'<table>'</script><!-- <td> --><table><tr><td>Menu<td>{table}</table>"
    sites = read(page)
    assert (sites.names.tolist(), sites.positions.tolist()) == (["Alder & Co", "Birch & Co"], POSITIONS)


def test_an_html_cell_that_spans_rows_shifts_no_column():
    first = "<tr><td rowspan='2'>9<td>40.42<td>-3.7"
    sites = read(f"<table>{html_row('Demand', 'Lat', 'Lon')}{first}{html_row(41.39, 2.17)}</table>")
    assert (sites.weights.tolist(), sites.positions.tolist()) == ([9, 9], POSITIONS)


def test_excel_2003_xml_keeps_its_skipped_cells_and_rows():
    def cell(value, attributes=""):
        return f'<Cell {attributes}><Data ss:Type="String">{value}</Data></Cell>'

    skipping = 'ss:Index="3"'
    header = "".join(map(cell, ("Name", "Note", "Lat", "Lon")))
    rows = (
        f"<Row>{header}</Row><Row>{cell('Alder')}{cell(40.42, skipping)}{cell(-3.7)}</Row>"
        f'<Row ss:Index="7">{cell("Birch")}</Row>'
    )
    sheet = f'<Worksheet ss:Name="Shops"><Table>{rows}</Table></Worksheet>'
    text = f'<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?><Workbook>{sheet}</Workbook>'
    assert read(text, skip_bad_rows=True).positions.tolist() == POSITIONS[:1]
    with pytest.raises(InputError, match='sheet "Shops", row 7'):
        read(text)


@pytest.mark.parametrize("root", XML_FORMATS)
def test_xml_of_any_kind_may_not_declare_entities_or_nest_deeply(tmp_path, root):
    text = XML_FORMATS[root]
    assert read(text.format("")).positions.tolist() == [[2, 1]]
    (tmp_path / "other.txt").write_text("Hidden")
    doubling = "".join(f'<!ENTITY e{at} "&e{at + 1};&e{at + 1};">' for at in range(40)) + '<!ENTITY e40 "x">'
    for entities in (doubling, f'<!ENTITY e0 SYSTEM "{tmp_path / "other.txt"}">'):
        with pytest.raises(InputError, match="DOCTYPE"):
            read(f"<!DOCTYPE {root} [{entities}]>{text.format('&e0;')}")
    with pytest.raises(InputError, match="nested more than 100 deep"):
        read(text.format("<a>" * 100_000))
    with pytest.raises(InputError, match=r"line 1: the .* is damaged"):
        read(text.format("")[:-5])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[" * 100_000, "nested more than 100 deep"),
        ('[{"a":' * 150 + "1" + "}]" * 150, "nested more than 100 deep"),
        ("<table><tr><td>" * 200, "nested more than 100 deep"),
        (json.dumps([{f"key {at}": 1} for at in range(5_000)]), "too many different keys"),
        (json.dumps([{f"key {at}": 1 for at in range(20_000)}]), "too many different keys"),
        (json.dumps([{"k" * 2_000: {"a": 1}}]), "key of over"),
        (json.dumps({f"list {at}": [{"a": 1}] for at in range(2_000)}), "1,000 tables"),
        ('[{"lat": ' + "1" * 5_000 + "}]", "thousands of digits"),
        ('[{"lat": 1,', "JSON is damaged"),
        ("<table><tr><td colspan=999999999>1</table>", "16,384 columns"),
        ("<table><tr><td rowspan=999999999>1</table>", "skips or merges"),
        ("<html>" + "<!--<a " * 50_000, "no table"),
        ('<Workbook><Worksheet><Row ss:Index="999999999"/></Worksheet></Workbook>', "2,000,000 rows"),
        ('<?xml version="1.0" encoding="Shift_JIS"?>' + GPX, "Save it as UTF-8"),
    ],
    ids=lambda value: value[:20],
)
@pytest.mark.slow
def test_a_small_file_cannot_ask_for_a_huge_table(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(ROWS * 3),
        "\n".join(map(json.dumps, ROWS * 3)),
        json.dumps(POSITIONS * 3),
        "<table>" + html_row(1, 2) * 6,
        "<gpx>" + '<wpt lat="1" lon="2"/>' * 6 + "</gpx>",
        "<kml>" + "<k:Placemark/>" * 6 + "</kml>",
        "<graphml>" + "<node/>" * 6 + "</graphml>",
        "graph [ " + "node [ id 1 ] " * 6 + "]",
        "?SNDlib\nNODES (\n" + "A ( 1 2 )\n" * 6 + ")",
    ],
    ids=lambda text: text[:12],
)
def test_every_format_is_held_to_the_limit_on_rows(monkeypatch, text):
    monkeypatch.setattr(size_limits, "MOST_ROWS", 5)
    with pytest.raises(InputError, match="more than 5 rows"):
        read(text)
