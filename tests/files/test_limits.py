import io
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import xlwt

from starsite.files.formats.workbook import read
from starsite.files.project import size
from starsite.files.project.document import read_project, write_project
from starsite.files.project.opening import load_project
from starsite.files.sites.read import read_sites
from starsite.model.errors import InputError
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from tests.files.formats.workbooks import ods, ods_cell, ods_row, saved, xlsx, zipped

LONG = "x" * 32_000
ROWS, COLUMNS = 'table:number-rows-repeated="{}"'.format, 'table:number-columns-repeated="{}"'.format
# The caps are set after the imports, whose share differs from machine to machine.
CAPPED = """
import resource, sys, time
from starsite.files.project.opening import is_project, load_project
from starsite.files.sites.read import read_sites
from starsite.model.errors import InputError
resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))
for path in sys.argv[1:]:
    resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 10, resource.RLIM_INFINITY))
    try:
        (load_project if is_project(path) else read_sites)(path)
        print("was read", flush=True)
    except InputError as error:
        print(str(error).splitlines()[0], flush=True)
"""


def xls(cells):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sites")
    for cell in cells:
        sheet.write(*cell)
    return saved(book)


def sharing(rows, sheets=1):
    return xlsx('<row><c t="s"><v>0</v></c></row>' * rows, [LONG], sheets)


def project(**parts):
    return json.dumps({"starsite": "0.1.0", "format": 1, "sites": {"x": [0], "y": [0]}, **parts}).encode()


def too_many_sites():
    return {"x": [0] * 2_000_001, "y": [0] * 2_000_001}


TEXT = "expands to more than 200 MB of text"
TOO_LARGE = {
    "rows.ods": (lambda: ods(ods_row(ods_cell(LONG) * 3, attributes=ROWS(1_000_000))), TEXT),
    "columns.ods": (lambda: ods(ods_row(ods_cell(LONG, COLUMNS(16_000)))), TEXT),
    "value.ods": (
        lambda: ods(ods_row(ods_cell("", f'office:string-value="{LONG}"'), attributes=ROWS(10**5))),
        TEXT,
    ),
    "spaces.ods": (lambda: ods(ods_row(ods_cell('<text:s text:c="2000000000"/>'))), TEXT),
    "spaced-rows.ods": (
        lambda: ods(ods_row(ods_cell('<text:s text:c="30000"/>'), attributes=ROWS(10**5))),
        TEXT,
    ),
    "short-cells.ods": (lambda: ods(ods_row(ods_cell("a", COLUMNS(90)), attributes=ROWS(10**6))), TEXT),
    "long.ods": (lambda: ods(ods_row(ods_cell("a"), attributes=ROWS(2_100_000))), "2,000,000 rows"),
    "corner.ods": (lambda: ods(ods_row(attributes=ROWS(10**9)) + ods_row(ods_cell("a"))), "nearly empty"),
    "sheets.ods": (lambda: ods(ods_row(ods_cell("a")), sheets=20_000), "1,000 sheets"),
    "shared.xlsx": (lambda: sharing(75_000), TEXT),
    "one-part.xlsx": (lambda: sharing(100, sheets=900), TEXT),
    "sheets.xlsx": (lambda: sharing(1, sheets=20_000), "1,000 sheets"),
    "corner.xlsx": (lambda: xlsx('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "nearly empty"),
    "corners.xlsx": (lambda: xlsx('<row><c r="CV49000"><v>1</v></c></row>', sheets=20), "nearly empty"),
    "wide.ods": (lambda: ods(ods_row(ods_cell("a", COLUMNS(16_000))), sheets=500), "100,000 columns"),
    "shared.xls": (lambda: xls((row, 0, LONG) for row in range(10_000)), TEXT),
    "corner.xls": (lambda: xls([(0, 0, 1), (65_535, 255, 1)]), "nearly empty"),
    "any.xlsb": (lambda: zipped({"xl/workbook.bin": "", "xl/sharedStrings.bin": LONG}), "XLSB"),
    "cells.csv": (lambda: b"x,y\n" + (b"1,2" + b"," * 110 + b"\n") * 10**6, "100,000,000 cells"),
    "line.csv": (lambda: b"x,y\n1,2" + b"," * 20_000_000, "16,384 columns"),
    "wide.csv": (lambda: b"x,y\n1,2" + b",3" * 20_000, "row 2, has more than 16,384 columns"),
    "large.starsite": (lambda: project().ljust(200 * 2**20 + 1), "larger than 200 MB"),
    "sites.starsite": (lambda: project(sites=too_many_sites()), "2,000,000 sites"),
    "scenario.starsite": (lambda: project(scenarios=[{"sites": too_many_sites()}]), "2,000,000 sites"),
    "objects.starsite": (
        lambda: b'{"format":1,"scenarios":[%s{}]}' % (b"{}," * 6_000_000),
        "lists and objects",
    ),
}


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    """What one capped process says of each file."""
    pytest.importorskip("resource")
    paths = [tmp_path_factory.mktemp("large") / name for name in TOO_LARGE]
    for path in paths:
        path.write_bytes(TOO_LARGE[path.name][0]())
    run = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True, check=False)
    for path in paths:
        path.unlink()
    return dict.fromkeys(TOO_LARGE, run.stderr) | dict(zip(TOO_LARGE, run.stdout.splitlines(), strict=False))


@pytest.mark.slow
def test_a_file_past_a_limit_is_refused_within_caps_on_memory_and_time(refusals):
    unclear = {name: said for name, said in refusals.items() if TOO_LARGE[name][1] not in said}
    assert unclear == {}
    assert all(said.startswith(name) for name, said in refusals.items())


def test_one_long_text_among_many_short_ones_is_read():
    rows = '<row><c t="s"><v>0</v></c></row>' + '<row><c t="s"><v>1</v></c></row>' * 10_000
    assert len(read.read_workbook("book", xlsx(rows, [LONG, "a"]), None)[0]) == 10_000


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS enforces no cap")
def test_a_reader_that_runs_out_of_memory_ends_only_its_own_process(monkeypatch):
    monkeypatch.setattr(read, "_BASE_MEMORY", 100 * 2**20)
    with ThreadPoolExecutor(1) as thread, pytest.raises(InputError, match=r"^book .* needs too much memory"):
        thread.submit(read.read_workbook, "book", sharing(5_000), None).result()


def test_a_reader_that_takes_too_long_is_stopped(monkeypatch):
    monkeypatch.setattr(read, "_BASE_SECONDS", 0)
    monkeypatch.setattr(read, "_BYTES_PER_SECOND", 2**40)
    with pytest.raises(InputError, match="takes too long"):
        read.read_workbook("book", sharing(2), None)


def test_a_quoted_text_of_many_commas_is_one_cell():
    assert len(read_sites(io.BytesIO(b'x,y,note\n1,2,"%s"\n3,4,a\n' % (b"a," * 20_000)))) == 2


def test_a_project_that_could_not_be_opened_is_not_written(monkeypatch):
    scenario = Scenario(Sites.at([(0, 0), (1, 1), (2, 2)], geographic=False))
    content = write_project("", scenario, None)
    monkeypatch.setattr(size, "MOST_ROWS", 3)
    monkeypatch.setattr(size, "MOST_BYTES", len(content))
    assert len(load_project(io.BytesIO(write_project("", scenario, None))).scenario.sites) == 3
    with pytest.raises(InputError, match="not written, since it is larger"):
        write_project("A title", scenario, None)
    assert (
        read_project("The save", write_project("A title", scenario, None, autosave=True)).title == "A title"
    )
    monkeypatch.setattr(size, "MOST_ROWS", 2)
    with pytest.raises(InputError, match="not written, since it has a list of more than 2 sites"):
        write_project("", scenario, None)
