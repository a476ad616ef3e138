import contextlib
import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from starsite.files.exports.template import template_csv, template_xlsx
from starsite.files.sites.read import read_sites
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
@pytest.mark.slow
def test_a_damaged_file_is_read_or_refused_with_our_own_error(template):
    random, intact = np.random.default_rng(0), np.frombuffer(template(), dtype=np.uint8)
    for _ in range(150):
        damaged = intact.copy()
        damaged[random.integers(len(intact), size=3)] = random.integers(256, size=3)
        with contextlib.suppress(InputError):
            read_sites(io.BytesIO(damaged.tobytes()))


def failed_rows(form):
    """A weight and a yes/no that failed, and formulas copied past the last site."""
    rows = [("name", "x", "y", "weight", "redundant"), ("A", 0, 0, 6, "no"), ("B", 1, 1, "#DIV/0!", "no")]
    rows += [("C", 2, 2, 2, "#N/A"), ("D", 3, 3, 4, "yes"), ("", "#N/A", "#N/A", "", "")]
    if form == "xlsx":
        return workbook(Sites=rows)  # openpyxl stores these texts as errors
    if form == "csv":
        return io.BytesIO("\n".join(",".join(map(str, row)) for row in rows).encode())
    plain, upload = io.BytesIO(), io.BytesIO()
    pd.DataFrame(rows[1:], columns=rows[0]).to_excel(plain, engine="odf", index=False)
    error = (
        rb'<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error">'
    )
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(upload, "w") as book:
        for name in source.namelist():
            book.writestr(name, re.sub(rb"<table:table-cell [^>]*>(?=<text:p>#)", error, source.read(name)))
    return upload


@pytest.mark.parametrize("form", ["xlsx", "ods", "csv"])
def test_a_formulas_error_is_a_bad_row_and_never_a_blank(form):
    with pytest.raises(InputError) as refusal:
        read_sites(failed_rows(form))
    weight, redundant = str(refusal.value).splitlines()
    assert 'row 3: weight "#DIV/0!" is the error of a formula' in weight
    assert 'row 4: redundant "#N/A" is the error of a formula' in redundant
    sites = read_sites(failed_rows(form), skip_bad_rows=True)
    assert sites.weights.tolist() == [6, 4]
    assert "Passed over row 6, holding only formulas that give no value." in sites.reading.warnings


def test_a_formula_that_was_never_calculated_matters_only_where_it_is_needed():
    rows = [("x", "y", "weight", "check"), (0, 0, 5, "=A2+B2"), (1, 1, 7, "=A3+B3")]
    assert read_sites(workbook(Sites=rows)).weights.tolist() == [5, 7]
    with pytest.raises(InputError, match="row 4: weight is a formula with no saved value"):
        read_sites(workbook(Sites=[*rows, (2, 2, "=2*3")]))


def test_a_row_of_errors_among_the_sites_is_not_a_comment():
    with pytest.raises(InputError, match=r'row 3: x "#REF!" is the error'):
        read_sites(workbook(Sites=[("x", "y"), (0, 0), ("#REF!", "#REF!"), (1, 1)]))
