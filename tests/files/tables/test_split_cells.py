"""Values that are not one to a cell: a number split by its comma, and a cell merged over rows."""

import io

import pytest
import xlsxwriter

import starsite


def read(text):
    return starsite.read_sites(io.BytesIO(text.encode()))


def test_a_bare_thousands_comma_that_pushes_out_a_blank_is_refused():
    with pytest.raises(starsite.InputError, match="row 3: it has more cells than the header"):
        read("name,x,y,weight,notes\nA,0,0,900,\nB,1,1,1,200,\n")


@pytest.mark.parametrize("rows", ["A,0,0,900\nB,1,1,1,200", "A,0,0,1,200,\nB,1,1,3,500,"])
def test_one_that_fits_in_an_unused_column_is_pointed_out(rows):
    warnings = read(f"name,x,y,weight,notes\n{rows}").reading.warnings
    assert any("If 1,200 is one number" in warning for warning in warnings)


@pytest.mark.parametrize(
    "rows", ["A,0,0,1,200\nB,1,1,3,105", "A,0,0,1,200,\nB,1,1,3,12,", "A,0,0,1,,\nB,1,1,3,"]
)
def test_a_real_column_of_three_digits_and_a_stray_last_comma_are_let_be(rows):
    sites = read(f"name,x,y,weight,room\n{rows}")
    assert (sites.weights.tolist(), sites.reading.warnings) == ([1, 3], ())


def test_a_cell_merged_down_a_column_counts_for_each_of_its_rows(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "sites.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.merge_range("B2:E3", "Our network")
        sheet.write_row("B4", ["name", "x", "y", "tier"])
        for row, name in enumerate("ABCD"):
            sheet.write_row(4 + row, 1, [name, row, 0])
        sheet.merge_range("E5:E7", "T3")
        sheet.write("E8", "T1")
    sites = starsite.read_sites(path)
    assert sites.tiers.tolist() == ["T3", "T3", "T3", "T1"]
    assert 'A merged cell under "tier" counts in full for each row (rows 6-7).' in sites.reading.warnings


def test_a_tier_matches_in_wide_letters_and_with_a_full_stop():
    assert read("x,y,tier\n0,0,\uff34\uff11\n1,1,ISDN.").tiers.tolist() == ["T1", "ISDN"]
