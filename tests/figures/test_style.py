import numpy as np
import pytest

from starsite.figures import style
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites


@pytest.mark.parametrize(
    ("gap", "text"), [(0, "0.001%"), (0.0003, "0.03%"), (0.000301, "0.031%"), (0.0999, "10%"), (1, "100%")]
)
def test_a_gap_is_never_shown_smaller_than_it_is(gap, text):
    assert style.format_gap(gap) == text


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
    assert style.format_number(value) == text


def test_only_tiered_costs_are_money():
    tiered = Scenario(Sites.at([(0, 0)], geographic=True, tiers=["T1"]))
    weighed = Scenario(Sites.at([(0, 0)], geographic=True))
    assert style.describe_cost(232763.08, tiered) == "$232,763 a month"
    assert style.describe_cost(148549.45, weighed) == "148,549 weight-miles"
    assert style.format_cost(-12.5, tiered) == "-$12.50"


def test_positions_carry_their_hemispheres():
    assert style.format_position(np.array([151.2, -33.9]), geographic=True) == "33.9000° S, 151.2000° E"


def test_markup_in_a_name_is_escaped():
    assert style.escape_markdown("*x* $1 <b>") == r"\*x\* \$1 \<b\>"
    assert ":smile" not in style.escape_markdown(":smile:")
    assert style.escape_html("<b>O'Hare & co") == "&lt;b&gt;O'Hare &amp; co"
