import io

import pytest

import starsite
from starsite.files.inputs.matrix import read_traffic
from starsite.files.inputs.tariff import read_tariff


def tier(row):
    return read_tariff(io.BytesIO(f"tier;price;fixed;bandwidth\n{row}".encode())).tiers[0]


@pytest.mark.parametrize("row", ["T1;8.5;1,200;1.544", "T1;8,5;1.200;1,544", "T1;$8.50;1200;1.544"])
def test_one_column_shows_the_decimal_mark_of_the_others(row):
    read = tier(row)
    assert (read.price, read.fixed, read.bandwidth) == (8.5, 1200, 1.544)


@pytest.mark.parametrize("row", ["T1;8;1200;1.544", "T1;8.5;99,5;1.544"])
def test_a_tariff_that_shows_no_mark_or_both_is_refused(row):
    with pytest.raises(starsite.InputError, match="two ways"):
        tier(row)


def test_a_matrix_without_labels_may_have_decimal_commas():
    traffic = read_traffic(io.BytesIO(b"0;1,5\n1.200;0\n"), ["A", "B"])
    assert sorted(traffic.flow[traffic.flow > 0]) == [1.5, 1200]
