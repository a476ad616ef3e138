import io
import struct
import subprocess

import numpy as np
import openpyxl
import pytest
import xlwt

from starsite.files.formats.workbook.number_formats import parse_format
from starsite.files.formats.workbook.read import read_workbook
from starsite.files.sites.read import read_sites
from starsite.model.errors import InputError
from tests.files.formats.workbooks import ods, ods_cell, ods_row, saved, xlsx


def excel(form, rows, code="General", hidden=()):
    """Every number has the format `code`."""
    if form == "xls":
        book, style = xlwt.Workbook(), xlwt.easyxf(num_format_str=code)
        sheet = book.add_sheet("Sites")
        for row, cells in enumerate(rows):
            sheet.row(row).hidden = row + 1 in hidden
            for col, cell in enumerate(cells):
                sheet.write(row, col, cell, style)
    else:
        book = openpyxl.Workbook()
        for row, cells in enumerate(rows, 1):
            book.active.row_dimensions[row].hidden = row in hidden
            for col, cell in enumerate(cells, 1):
                book.active.cell(row, col, cell).number_format = code
    return saved(book)


def table_of(content):
    return read_workbook("book", content, None)[0]


def first_column(content):
    return table_of(content).columns[0].to_pylist()


@pytest.mark.parametrize("form", ["xlsx", "xls"])
@pytest.mark.parametrize("code", ["[h]:mm:ss", "h:mm:ss", "mm:ss.0"])
@pytest.mark.slow
def test_degrees_kept_as_a_time_are_degrees(form, code):
    degrees = [(48.1375, 11.575), (-33.8675, 151.207), (51.5075, -0.1275)]
    content = excel(form, [("lat", "lon"), *[(lat / 24, lon / 24) for lat, lon in degrees]], code)
    assert first_column(content) == ["48:08:15", "-33:52:03", "51:30:27"]
    assert read_sites(io.BytesIO(content)).positions == pytest.approx(np.fliplr(degrees))


@pytest.mark.parametrize("form", ["xlsx", "xls"])
def test_degrees_and_decimal_minutes_kept_as_minutes_and_seconds_are_degrees(form):
    content = excel(form, [("lat", "lon"), (48.1375 / 1440, 122.325 / 1440)], "mm:ss.0")
    assert table_of(content).cells_of(0) == ("48:08.25", "122:19.5")


def test_an_ods_time_keeps_its_hours_and_its_sign():
    times = ["PT48H08M15S", "-PT00H07M39.5S", "PT11H34M30S", "P1DT6H31M24S"]
    rows = [ods_row(ods_cell("", f'office:time-value="{time}"', "time")) for time in times]
    content = ods(ods_row(ods_cell("lat")) + "".join(rows))
    assert first_column(content) == ["48:08:15", "-0:07:39.5", "11:34:30", "30:31:24"]


@pytest.mark.parametrize("form", ["xlsx", "xls"])
def test_an_id_keeps_the_zeros_of_its_format_and_no_number_is_rounded(form):
    content = excel(form, [("id",), (417,), (123456,), (2.5,), ("7",)], "00000")
    assert first_column(content) == ["00417", "123456", "2.5", "7"]


def test_an_ods_id_keeps_its_zeros_and_no_number_is_rounded():
    cells = [
        ods_cell(shown, f'office:value="{value}"', "float") for shown, value in (("00417", 417), ("003", 2.5))
    ]
    assert first_column(ods("".join(map(ods_row, [ods_cell("id"), *cells])))) == ["00417", "2.5"]


@pytest.mark.parametrize(
    ("code", "value", "shown"),
    [
        (r"00000\-0000", 21341234, "02134-1234"),
        (r"[<=99999]00000;00000\-0000", 2134, "02134"),
        (r"[<=99999]00000;00000\-0000", 21341234, "02134-1234"),
        ('"S-"0000', 17, "S-0017"),
        ("[$-F400]h:mm:ss\\ AM/PM", 0.75, "18:00:00"),
    ],
)
def test_a_number_is_shown_as_a_spreadsheet_shows_it(code, value, shown):
    assert parse_format(code).text(value, False) == shown


@pytest.mark.parametrize(
    "code",
    ["General", "0", "0.00", "#,##0", '00" hours"', '"$"00', "00%", "m/d/yy h:mm", "[White]0", "0.0E+00"],
)
def test_formats_of_amounts_and_dates_change_nothing(code):
    assert parse_format(code) is None


@pytest.mark.parametrize("form", ["xlsx", "xls"])
def test_hidden_rows_that_hold_anything_are_listed(form):
    table = table_of(excel(form, [("x", "y"), (1, 2), (3, 4), (), (5, 6), (7, 8)], hidden={3, 4, 6}))
    assert (table.hidden_rows, len(table)) == ({3, 6}, 4)


def test_hidden_rows_are_counted_in_a_sheet_that_does_not_number_them():
    rows = "".join(f"<row{mark}><c><v>1</v></c></row>" for mark in ("", ' hidden="true"', ' hidden="0"'))
    assert table_of(xlsx(rows)).hidden_rows == {2}


def test_filtered_and_collapsed_ods_rows_are_listed():
    marks = [
        "",
        'table:visibility="filter" table:number-rows-repeated="2"',
        "",
        'table:visibility="collapse"',
    ]
    assert table_of(ods("".join(ods_row(ods_cell("a"), attributes=mark) for mark in marks))).hidden_rows == {
        2,
        3,
        5,
    }


def test_a_merged_ods_cell_counts_for_each_of_its_rows():
    rows = [
        map(ods_cell, ("x", "y", "weight")),
        (ods_cell(1), ods_cell(2), ods_cell(7, 'table:number-rows-spanned="2"')),
        (ods_cell(3), ods_cell(4), "<table:covered-table-cell/>"),
        map(ods_cell, (5, 6, 9)),
    ]
    assert read_sites(io.BytesIO(ods("".join(ods_row(*row) for row in rows)))).weights.tolist() == [7, 7, 9]


def test_a_merged_xls_cell_counts_for_each_of_its_rows_and_an_error_is_a_bad_row():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sites")
    for row, cells in enumerate([("x", "y", "weight"), (1, 2), (3, 4), (5, 6), (7, 8, 9)]):
        for col, cell in enumerate(cells):
            sheet.write(row, col, cell)
    sheet.write_merge(1, 2, 2, 2, 7)
    sheet.row(3).set_cell_error(2, "#DIV/0!")
    with pytest.raises(InputError, match='row 4: weight "#DIV/0!" is the error of a formula'):
        read_sites(io.BytesIO(saved(book)))
    assert read_sites(io.BytesIO(saved(book)), skip_bad_rows=True).weights.tolist() == [7, 7, 9]


def test_a_workbook_that_is_read_again_starts_no_process(monkeypatch):
    content = excel("xlsx", [("name",), ("Again",)])
    first_column(content)
    monkeypatch.delattr(subprocess, "run")
    assert first_column(content) == ["Again"]


def test_an_xls_with_a_broken_style_is_read_by_its_values_and_says_so():
    content = excel("xls", [("lat",), (0.123456789,)])
    value = content.index(struct.pack("<d", 0.123456789))
    table = table_of(content[: value - 2] + b"\xff\x0f" + content[value:])  # the style's number comes first
    assert table.columns[0].to_pylist() == ["0.123456789"]
    assert "Only the values" in table.warnings[0]
