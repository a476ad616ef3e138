"""Random site tables, written in the forms that people use, read back the same."""

import contextlib
import csv
import io

import numpy as np
import pandas as pd
import pytest
import xlwt

from geo.places import cities
from starsite.files.sites.read import read_sites
from starsite.model.errors import InputError

# Name, latitude, longitude, weight, both in one column, a total, and a code page.
LANGUAGES = [
    ("Site Name", "Latitude", "LONG", "Annual demand (t)", "Lat, Lon", "Total", "cp1252"),
    ("Nombre", "Latitud", "Longitud", "Población", "Coordenadas", "TOTAL", "cp1252"),
    ("Nome", "latitude", "longitude", "Quantidade", "Posição", "Total geral", "cp1252"),
    ("Nom du site", "Latitude (°)", "Longitude (°)", "Quantité", "Coordonnées GPS", "Somme", "cp1252"),
    ("Standort", "Breitengrad", "Längengrad", "Einwohner", "Koordinaten", "Summe", "cp1252"),
    ("名称", "纬度", "经度", "需求量", "坐标", "合计", "gb18030"),
]
NAMES = [
    "Zürich Süd",
    "A, B; C",
    'The "Hub"',
    "O'Hare",
    "007",
    "#1 Store",
    "Total Wine",
    "NA",
    "a|b",
    "Depot",
]


def parts(value):
    degrees, rest = divmod(round(abs(value) * 3600), 3600)
    return degrees, *divmod(rest, 60)


def notations(lat, lon, mark):
    """Each way to write a position, as its cells."""
    ns, ew = "NS"[int(lat < 0)], "EW"[int(lon < 0)]
    y, x = (f"{value:.6f}".replace(".", mark) for value in (lat, lon))
    dms = ["{}°{}'{}\"".format(*parts(lat)) + ns, "{}°{}'{}\"".format(*parts(lon)) + ew]
    return [
        [y, x],
        [y, f"{lon % 360:.6f}".replace(".", mark)],
        [f"{y.lstrip('-')} {ns}", f"{x.lstrip('-')}° {ew}"],
        dms,
        [ns + " {} {} {}".format(*parts(lat)), ew + " {}:{}:{}".format(*parts(lon))],
        [f"{y}, {x}"],
        [" ".join(dms)],
        [f"POINT ({lon:.6f} {lat:.6f})"],
    ]


def random_table(random):
    """Rows of cells, the sites that they stand for, and the language's code page."""

    def pick(options):
        return options[random.integers(len(options))]

    count = int(random.integers(3, 11))
    towns = cities(2_000_000).positions
    points = np.round(towns[random.choice(len(towns), count, replace=False)] * 3600) / 3600
    names, weights = random.permutation(NAMES)[:count].tolist(), random.integers(1, 10**6, count) / 4
    weights[0] = 1234.5
    name, lat, lon, weight, both, total, page = pick(LANGUAGES)
    mark, form = pick(".,"), random.integers(8)
    marks = str.maketrans({".": mark, ",": pick(["", " ", "'", ",."[mark == ","]])})
    rows = [
        [text, *notations(y, x, mark)[form], f"{amount:,}".translate(marks), str(9000 + 7 * index)]
        for index, (text, (x, y), amount) in enumerate(zip(names, points, weights, strict=True))
    ]
    header = [name, *([lat, lon] if form < 5 else [both]), weight, "ID"]
    blank = [""] * len(header)
    for extra in (header, blank):
        if random.random() < 0.3:
            rows.insert(2, extra)
    if random.random() < 0.4:
        rows.append([total, *blank[3:], str(weights.sum()).replace(".", mark), ""])
    above = pick([[], [], [["Sites by city, 2024"], []], [["# made by hand"]], [["Owner", "Ops"], blank]])
    below = pick([[], [], [[], ["Source: our own survey"]]])
    return [*above, header, *rows, *below], (names, points, weights), page


def as_text(random, rows, page):
    separator, text = random.choice(list(",;\t|")), io.StringIO()
    if random.random() < 0.2:
        text.write(f"sep={separator}\r\n")
    ending = str(random.choice(["\n", "\r\n", "\r"]))
    csv.writer(text, delimiter=separator, lineterminator=ending, quoting=int(random.integers(2))).writerows(
        rows
    )
    return text.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", page]))


def as_workbook(rows, engine):
    content, width = io.BytesIO(), max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    with pd.ExcelWriter(content, engine=engine) as book:
        pd.DataFrame([["About this file"]]).to_excel(book, sheet_name="Cover", header=False, index=False)
        pd.DataFrame(rows).to_excel(
            book, sheet_name="Data", header=False, index=False, startcol=1, startrow=2
        )
    return content.getvalue()


def check(content, names, points, weights):
    sites = read_sites(io.BytesIO(content))
    assert sites.names.tolist() == names, content
    assert sites.positions == pytest.approx(points, abs=1e-6), content
    assert sites.weights.tolist() == weights.tolist(), content


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_random_text_tables_read_back(seed):
    random = np.random.default_rng(seed)
    for _ in range(30):
        rows, sites, page = random_table(random)
        check(as_text(random, rows, page), *sites)


@pytest.mark.parametrize("engine", ["xlsxwriter", "odf"])
@pytest.mark.slow
def test_random_workbooks_read_back(engine):
    random = np.random.default_rng(0)
    for _ in range(12):
        rows, sites, _ = random_table(random)
        check(as_workbook(rows, engine), *sites)


def test_an_old_excel_workbook_reads_back():
    rows, sites, _ = random_table(np.random.default_rng(2))
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for down, row in enumerate(rows):
        for across, text in enumerate(row):
            sheet.write(down, across, text)
    book.save(content)
    check(content.getvalue(), *sites)


@pytest.mark.slow
def test_damaged_text_is_read_or_refused_with_our_own_error():
    random = np.random.default_rng(1)
    for _ in range(150):
        rows, _, page = random_table(random)
        content = bytearray(as_text(random, rows, page))
        for _ in range(random.integers(1, 6)):
            at = random.integers(len(content))
            content[at : at + random.integers(30)] = random.choice(list(b'",;\n\t -.0eN\xff\xb0'), 2).tolist()
        with contextlib.suppress(InputError):
            assert len(read_sites(io.BytesIO(content), skip_bad_rows=True)) > 0
