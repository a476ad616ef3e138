import numpy as np
import pytest

from starsite.model.formatting import format_gap, format_number, format_share


@pytest.mark.parametrize(
    ("gap", "text"), [(0, "0.001%"), (0.0003, "0.03%"), (0.000301, "0.031%"), (0.0999, "10%"), (1, "100%")]
)
def test_a_gap_is_never_shown_smaller_than_it_is(gap, text):
    assert format_gap(gap) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (8_804_190, "8,804,190"),
        (954_321_000, "954.3 million"),
        (999_990_000, "1.00 billion"),
        (1_304_400_000, "1.30 billion"),
        (-21_074_000_000, "-21.07 billion"),
    ],
)
def test_a_large_number_has_few_digits(value, text):
    assert format_number(value) == text


def test_every_gap_is_rounded_up_by_less_than_a_tenth():
    for gap in 10 ** np.random.default_rng(0).uniform(-5, 0, 500):
        assert gap <= float(format_gap(gap).rstrip("%")) / 100 < 1.1 * gap


@pytest.mark.parametrize(
    ("share", "decimals", "text"),
    [
        (0.7356, None, "73.6%"),
        (0.7356, 0, "74%"),
        (0.0042, None, "0.42%"),
        (0.9997, None, "99.97%"),
        (0.997, 0, "99.7%"),
        (1.0002, None, "100.02%"),
        (0.00003, None, "0.003%"),
        (0, None, "0.0%"),
        (sum([0.1] * 10), 0, "100%"),
        (25, None, "2,500%"),
    ],
)
def test_a_share_reads_as_none_or_all_only_if_it_is(share, decimals, text):
    assert format_share(share, decimals) == text
