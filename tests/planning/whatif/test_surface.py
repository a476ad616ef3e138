import numpy as np
import pytest

from starsite import api
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites
from starsite.planning.whatif.surface import cost_surface

TRIANGLE = Sites.at([(0, 0), (4, 0), (0, 3)], geographic=False, weights=[2, 1, 1])


def test_each_height_is_the_sum_of_weighted_distances():
    surface = cost_surface(api.plan(TRIANGLE), 0)
    x, y = np.meshgrid(surface.x, surface.y)
    assert surface.exact
    assert surface.costs == pytest.approx(2 * np.hypot(x, y) + np.hypot(x - 4, y) + np.hypot(x, y - 3))


def test_the_grid_reaches_the_tip_of_a_sharp_optimum():
    assert cost_surface(api.plan(TRIANGLE), 0).costs.min() == pytest.approx(7)


def test_a_pinned_switch_is_shown_beside_the_optimum():
    surface = cost_surface(api.plan(TRIANGLE, existing=Locations.at([(4, 3)], geographic=False)), 0)
    assert (surface.pinned.cost, surface.best.cost) == pytest.approx((17, 7))
    assert surface.gravity is None


def test_sites_across_the_antimeridian_share_one_narrow_view():
    surface = cost_surface(api.plan(Sites.at([(178, -18), (-175, -21), (-172, -14)], geographic=True)), 0)
    assert 10 < surface.x[-1] - surface.x[0] < 15
    assert len(surface.site) == 3
    assert surface.x[0] < surface.gravity.position[0] < surface.x[-1]


def test_marked_costs_stay_exact_when_sites_are_merged():
    positions = np.random.default_rng(0).uniform(size=(5_000, 2)) ** 2
    surface = cost_surface(api.plan(Sites.at(positions, geographic=False)), 0)
    assert not surface.exact
    assert surface.gravity.cost == pytest.approx(np.hypot(*(positions - positions.mean(axis=0)).T).sum())


@pytest.mark.parametrize("geographic", [False, True])
@pytest.mark.parametrize("positions", [[(5, 5)], [(5, 5)] * 400, [(0, 0), (9, 0)], [(0, 90), (0, 89)]])
def test_sites_on_a_point_or_a_line_still_have_an_area_around_them(positions, geographic):
    surface = cost_surface(api.plan(Sites.at(positions, geographic=geographic)), 0)
    assert (np.diff(surface.x) > 0).all()
    assert (np.diff(surface.y) > 0).all()
    assert np.isfinite(surface.costs).all()
