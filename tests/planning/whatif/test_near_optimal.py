import numpy as np
import pytest
import shapely

from starsite import api
from starsite.files.samples import SAMPLES, load_sample
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites
from starsite.planning.whatif.move import Move
from starsite.planning.whatif.near_optimal import near_best_regions


def shape(region):
    return shapely.MultiPolygon([(rings[0], rings[1:]) for rings in region.polygons])


@pytest.mark.parametrize(("size", "origin"), [(1e-6, 0), (1, 0), (1e3, 1e9), (1e12, 0)])
def test_two_equal_sites_give_ellipses(size, origin):
    plan = api.plan(Sites.at(origin + size * np.array([(-0.6, -0.8), (0.6, 0.8)]), geographic=False))
    for region in near_best_regions(plan, 0):
        major = 1 + region.share
        assert shape(region).area / size**2 == pytest.approx(np.pi * major * np.sqrt(major**2 - 1), rel=0.02)


def test_a_very_heavy_site_gives_a_tiny_circle():
    plan = api.plan(Sites.at([(0, 0), (100, 0)], geographic=False, weights=[1e6, 1]))
    for region in near_best_regions(plan, 0):
        [[ring]] = region.polygons
        assert np.hypot(*ring.T) == pytest.approx(region.share * 100 / 1e6, rel=0.01)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.file)
@pytest.mark.slow
def test_a_region_holds_just_the_positions_that_are_cheap_enough(sample):
    plan = api.plan(load_sample(sample), proof=False)
    sites = plan.scenario.sites
    probes = sites.positions[:100] + np.random.default_rng(0).normal(size=sites.positions[:100].shape)
    switches = range(len(plan.network.names))
    for region in (region for switch in switches for region in near_best_regions(plan, switch)):
        if region.anywhere:
            continue
        center = plan.network.positions[region.switch]
        [ring] = [
            rings[0] for rings in region.polygons if shapely.contains_xy(shapely.Polygon(rings[0]), *center)
        ]
        on_edge = Move.of(plan, region.switch).costs(ring[::10]) / plan.cost - 1
        assert on_edge == pytest.approx(region.share, rel=0.1)
        if sites.geographic:
            probes[:, 0] = center[0] + (probes[:, 0] - center[0] + 180) % 360 - 180
        excess = (Move.of(plan, region.switch).costs(probes) / plan.cost - 1) / region.share
        inside = shapely.contains_xy(shape(region), *probes.T)
        assert inside[excess < 0.9].all()
        assert not inside[excess > 1.1].any()


def test_a_region_across_the_antimeridian_is_the_same_as_elsewhere():
    def region_about(lon):
        corners = np.array([(-4, -20), (4, -20), (-4, -12), (4, -12)]) + np.array([lon, 0])
        corners[:, 0] = (corners[:, 0] + 180) % 360 - 180
        return near_best_regions(api.plan(Sites.at(corners, geographic=True)), 0, [0.05])[0]

    across = region_about(179.5)
    assert len(across.polygons) == 1
    assert shape(across).area == pytest.approx(shape(region_about(0)).area, rel=1e-3)


def test_a_region_about_the_pole_takes_in_every_longitude():
    plan = api.plan(Sites.at([(0, 80), (120, 80), (-120, 80)], geographic=True))
    west, south, east, north = shape(near_best_regions(plan, 0, [0.01])[0]).bounds
    # Three sites at distance R cost r²/4R² more from r away, so 1% is reached at a fifth of R.
    assert (east - west, south, north) == pytest.approx((360, 88, 90), abs=0.15)


def test_a_second_good_area_far_away_is_found():
    sites = Sites.at([(0, 0), (100, 0), (-100, 0)], geographic=False, weights=[10, 1, 1])
    plan = api.plan(sites, switches=2, existing=Locations.at([(0, 0)], geographic=False))
    [region] = near_best_regions(plan, 1, [0.05])
    assert shapely.contains_xy(shape(region), [100, -100, 0], 0).tolist() == [True, True, False]
    assert shape(region).area == pytest.approx(2 * np.pi * 5**2, rel=0.1)


def test_a_switch_that_saves_less_than_the_share_may_stand_anywhere():
    sites = Sites.at([(-50, 0), (50, 0), (0, 1_000)], geographic=False, weights=[1, 1, 0.003])
    plan = api.plan(sites, switches=3, existing=Locations.at([(0, 0), (0, 1)], geographic=False))
    assert [region.anywhere for region in near_best_regions(plan, 2, [0.01, 2])] == [False, True]


def test_the_region_of_a_pinned_switch_surrounds_the_optimum():
    sites = Sites.at([(0, 0), (4, 0), (0, 4), (4, 4)], geographic=False)
    pinned = api.plan(sites, existing=Locations.at([(30, 30)], geographic=False))
    regions = [shape(near_best_regions(plan, 0)[0]) for plan in (pinned, api.plan(sites))]
    assert regions[0].bounds == pytest.approx(regions[1].bounds, abs=0.01)


def test_a_plan_that_costs_nothing_has_empty_regions():
    plan = api.plan(Sites.at([(3, 4)], geographic=True))
    assert [region.polygons for region in near_best_regions(plan, 0)] == [[], [], [], []]
