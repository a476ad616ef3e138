import contextlib
import io

import numpy as np
import openpyxl
import pytest

from starsite.files.reading import read_sites
from starsite.files.template import template_csv, template_xlsx
from starsite.model.errors import InputError


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    upload = io.BytesIO()
    upload.name = "offices.xlsx"
    book.save(upload)
    return upload


def test_numbers_text_and_booleans_are_read_as_a_person_sees_them():
    sites = read_sites(workbook(Sites=[("name", "lat", "lon", "redundant"), (12, 39.739, "-104.984", True)]))
    assert sites.names.tolist() == ["12"]
    assert sites.positions.tolist() == [[-104.984, 39.739]]
    assert sites.redundant.tolist() == [True]


def test_a_bad_row_is_named_by_file_sheet_and_row():
    rows = [(), (), (None, "x", "y", "tier"), (None, 1, 2, "T1"), (), (None, 1, 2, "T2")]
    with pytest.raises(InputError, match=r'^offices\.xlsx, sheet "Sites", row 6: tier "T2"'):
        read_sites(workbook(Sites=rows))


def test_the_first_sheet_of_sites_is_read_unless_another_is_named():
    upload = workbook(Notes=[("About",)], East=[("x", "y"), (1, 2)], West=[("x", "y"), (3, 4)])
    sites = read_sites(upload)
    assert sites.positions.tolist() == [[1, 2]]
    assert '"West" also lists sites' in sites.reading.warnings[0]
    assert read_sites(upload, sheet="west").positions.tolist() == [[3, 4]]
    with pytest.raises(InputError, match=r'no sheet "North".*"East", "West"'):
        read_sites(upload, sheet="North")


@pytest.mark.parametrize("template", [template_csv, template_xlsx])
def test_the_template_reads_back_without_a_warning(template):
    sites = read_sites(io.BytesIO(template()))
    assert (sites.names[1], sites.tiers[1], sites.circuits[1]) == ("Denver", "T1", 2)
    assert sites.positions[1].tolist() == [-104.984, 39.739]
    assert sites.reading.warnings == ()


@pytest.mark.parametrize("template", [template_csv, template_xlsx])
def test_a_damaged_file_is_read_or_refused_with_our_own_error(template):
    random, intact = np.random.default_rng(0), np.frombuffer(template(), dtype=np.uint8)
    for _ in range(150):
        damaged = intact.copy()
        damaged[random.integers(len(intact), size=3)] = random.integers(256, size=3)
        with contextlib.suppress(InputError):
            read_sites(io.BytesIO(damaged.tobytes()))
