import numpy as np
import pytest
import shapely
from pyproj import Geod

from starsite import api
from starsite.model.results.surface import Objection
from starsite.model.rules.locations import Locations, Zone
from starsite.model.sites import Sites
from starsite.planning.whatif.barred import barred_ground
from starsite.planning.whatif.near_optimal import near_best_regions
from starsite.planning.whatif.surface import cost_surface
from starsite.planning.whatif.trials import priced_places, try_positions

PAIR = Sites.at([(-3, 0), (3, 0)], geographic=False)
BOX = np.array([(-20.0, -20.0), (20.0, 20.0)])


def zone(west, south, east, north):
    return Zone("Park", (np.array([(west, south), (east, south), (east, north), (west, north)]),))


def test_a_reach_leaves_the_lens_between_two_circles():
    barred = barred_ground(api.plan(PAIR, max_distance=5, proof=False), 0, BOX)[Objection.REACH]
    assert 40**2 - barred.area == pytest.approx(50 * np.arccos(3 / 5) - 24, rel=0.01)


def test_the_reach_of_many_sites_across_the_antimeridian_matches_their_geodesics():
    random = np.random.default_rng(0)
    positions = random.uniform((177, 50), (183, 54), (80, 2))
    sites = Sites.at(np.where(positions > 180, positions - 360, positions), geographic=True)
    plan = api.plan(sites, max_distance=600, units="km", proof=False)
    box = np.array([(170.0, 45.0), (190.0, 60.0)])
    probes = random.uniform(*box, (300, 2))
    pairs = np.hstack([np.repeat(probes, 80, axis=0), np.tile(positions, (300, 1))])
    longest = Geod(ellps="WGS84").inv(*pairs.T)[2].reshape(300, 80).max(axis=1) / 1000
    barred = shapely.contains_xy(barred_ground(plan, 0, box)[Objection.REACH], *probes.T)
    assert 10 < barred.sum() < 290
    assert (barred == (longest > 600))[np.abs(longest - 600) > 3].all()


def test_a_site_that_another_switch_reaches_does_not_hold_this_one():
    sites = Sites.at([(0, 0), (4, 0), (9, 0)], geographic=False, weights=[5, 1, 5])
    plan = api.plan(sites, switches=2, max_distance=6, proof=False)
    west = int(plan.network.positions[:, 0].argmin())
    near, far = try_positions(plan, west, np.array([(-5.0, 0.0), (-7.0, 0.0)]))
    assert (near.cost, near.objections) == (pytest.approx(5 * 5 + 5), ())
    assert far.objections == (Objection.REACH,)


def test_the_separation_bars_a_disc_about_the_other_switch():
    sites = Sites.at([(-3, 0), (3, 0)], geographic=False, redundant=[True, True])
    existing = Locations.at([(-3, 0), (3, 0)], geographic=False)
    plan = api.plan(sites, switches=2, existing=existing, dual_home=True, min_separation=2, proof=False)
    disc = barred_ground(plan, 0, BOX)[Objection.SEPARATION]
    assert (disc.area, disc.centroid.x) == pytest.approx((4 * np.pi, 3), rel=0.01)


def test_on_land_bars_the_sea():
    sites = Sites.at([(-82.5, 28), (-95.4, 29.8)], geographic=True)
    plan = api.plan(sites, on_land=True, existing=Locations.at([(-90, 32)], geographic=True), proof=False)
    sea = barred_ground(plan, 0, np.array([(-100.0, 20.0), (-80.0, 35.0)]))[Objection.WATER]
    assert shapely.contains_xy(sea, -90, [26, 33]).tolist() == [True, False]
    assert try_positions(plan, 0, np.array([(-90.0, 26.0)]))[0].objections == (Objection.WATER,)


def test_a_zone_over_half_of_the_ground_halves_each_region():
    square = Sites.at([(-3, -3), (3, -3), (3, 3), (-3, 3)], geographic=False)
    free, held = (api.plan(square, avoid=zones, proof=False) for zones in ((), (zone(-9, 0, 9, 9),)))
    for whole, half in zip(near_best_regions(free, 0), near_best_regions(held, 0), strict=True):
        areas = [sum(shapely.Polygon(rings[0]).area for rings in each.polygons) for each in (whole, half)]
        assert areas[1] == pytest.approx(areas[0] / 2, rel=0.02)


def test_the_best_position_of_a_pinned_switch_is_on_the_edge_of_the_zone():
    existing = Locations.at([(0, 8)], geographic=False)
    plan = api.plan(PAIR, existing=existing, avoid=(zone(-9, -9, 9, 4),), proof=False)
    best = cost_surface(plan, 0).best
    assert (best.cost, best.objections) == (pytest.approx(10, rel=1e-3), ())


def test_candidates_are_priced_with_their_own_terms_and_take_the_place_of_regions():
    candidates = Locations.at(
        [(0, 0), (0, 4), (0, -4), (1, 0)],
        geographic=False,
        names=["Mid", "Dear", "Parked", "Small"],
        switch_costs=[1, 3, 0, 0],
        capacities=[9, 9, 9, 1],
    )
    plan = api.plan(PAIR, candidates=candidates, avoid=(zone(-1, -5, 1, -3),), proof=False)
    assert [(place.name, place.cost, place.objections) for place in priced_places(plan, 0)] == [
        ("Mid", 7, ()),
        ("Dear", 13, ()),
        ("Small", 6, (Objection.CAPACITY,)),
        ("Parked", 10, (Objection.ZONE,)),
    ]
    assert near_best_regions(plan, 0) == []
