import numpy as np
import pytest

from solver.rounding import trim_rounding
from solver.weber.solve import best_place


def test_a_bound_under_the_cost_is_kept():
    assert trim_rounding(6.5, 7.0) == 6.5


def test_a_bound_above_the_cost_by_rounding_becomes_the_cost():
    assert trim_rounding(0.1 + 0.2, 0.3) == 0.3


def test_a_false_bound_is_not_hidden():
    assert trim_rounding(7.0001, 7.0) == 7.0001


@pytest.mark.parametrize("shift", [0, 1e6])
@pytest.mark.parametrize("power", [0.1, 0.5])
def test_rounding_that_a_low_power_magnifies_gives_no_false_bound(power, shift):
    points = np.random.default_rng(0).normal(size=(5, 2)) + shift
    cheapest_site = min((np.linalg.norm(points - site, axis=1) ** power).sum() for site in points)
    bound = best_place(points, np.ones(5), power=power).lower_bound
    assert cheapest_site * 0.999 < bound <= cheapest_site
