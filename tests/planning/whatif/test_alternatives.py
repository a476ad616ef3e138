import numpy as np
import pytest
from pyproj import Geod

from geo import places, vh
from starsite import api
from starsite.files.samples import SAMPLES, load_sample
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites
from starsite.planning.whatif.alternatives import best_cities, gravity_cost, gravity_positions
from starsite.planning.whatif.move import Move
from tests.oracles import miles


@pytest.fixture(scope="module")
def thesis():
    return api.plan(load_sample(SAMPLES[1]))


def test_the_thesis_center_of_gravity_costs_6_29_percent_more(thesis):
    assert vh.to_vh(gravity_positions(thesis)[0]) == pytest.approx((6650.21, 3115.31), abs=0.01)
    assert gravity_cost(thesis) / thesis.cost - 1 == pytest.approx(0.0629, abs=5e-5)


def test_the_center_of_gravity_counts_redundant_sites_twice():
    plan = api.plan(Sites.at([(0, 0), (9, 0)], geographic=False, redundant=[True, False]))
    assert gravity_positions(plan)[0] == pytest.approx((3, 0))
    assert gravity_cost(plan) == pytest.approx(12)


def test_the_center_of_gravity_lies_between_sites_across_the_antimeridian():
    plan = api.plan(Sites.at([(179, 0), (-177, 0)], geographic=True))
    assert gravity_positions(plan)[0] == pytest.approx((-179, 0))


def test_an_existing_switch_stays_out_of_its_center_of_gravity():
    sites = Sites.at([(0, 0), (2, 0), (100, 0), (104, 0)], geographic=False, weights=[1, 1, 3, 1])
    plan = api.plan(sites, switches=2, existing=Locations.at([(0, 5)], geographic=False))
    assert gravity_positions(plan) == pytest.approx(np.array([(0, 5), (101, 0)]))


def test_washington_is_the_cheapest_big_city_for_the_sample():
    [[city]] = best_cities(api.plan(load_sample(SAMPLES[0])), 500_000, count=1)
    assert city.name.startswith("Washington")


def test_washington_costs_about_what_the_thesis_says(thesis):
    [[city]] = best_cities(thesis, 500_000, count=1)
    # The gazetteer's Washington is a mile or so from the thesis's.
    assert city.extra_cost / thesis.cost == pytest.approx(0.00275, abs=5e-4)


def test_the_cheapest_city_need_not_be_the_nearest():
    # Anywhere on the line from Seattle to Miami is nearly as good, and the switch starts well off it.
    sites = Sites.at([(-122.33, 47.61), (-80.19, 25.77)], geographic=True, weights=[1.2, 1])
    plan = api.plan(sites, existing=Locations.at([(-71.06, 42.36)], geographic=True))
    [[city]] = best_cities(plan, 500_000, count=1)
    assert city.name.startswith("Seattle")
    assert city.extra_cost < 0


@pytest.mark.parametrize("corners", [((-120, 28), (-75, 48)), ((-180, -60), (180, 70))])
@pytest.mark.slow
def test_each_city_is_the_cheapest_that_is_50_km_from_those_before_it(corners):
    sites = Sites.at(np.random.default_rng(3).uniform(*corners, (25, 2)), geographic=True)
    plan = api.plan(sites, switches=3, proof=False)
    towns = places.cities(100_000).positions
    ends = np.broadcast_arrays(np.vstack([plan.network.positions, towns])[:, None], sites.positions)
    miles = Geod(ellps="WGS84").inv(*ends[0].T, *ends[1].T)[2].T / 1609.344
    for switch, cities in enumerate(best_cities(plan, 100_000)):
        totals = np.minimum(np.delete(miles[:3], switch, axis=0).min(axis=0), miles[3:]).sum(axis=1)
        assert len(cities) == 3
        for city in cities:
            assert plan.cost + city.extra_cost == pytest.approx(totals.min(), rel=1e-10)
            apart = Geod(a=6371, f=0).inv(*towns.T, *np.broadcast_to(city.position, towns.shape).T)[2]
            totals[apart < 50] = np.inf


def test_the_suburbs_of_a_chosen_city_are_passed_over():
    [cities] = best_cities(api.plan(Sites.at([(-112.07, 33.45)], geographic=True)), 200_000, count=2)
    assert [city.name for city in cities] == ["Phoenix, AZ", "Tucson, AZ"]


@pytest.mark.slow
def test_no_town_is_cheaper_on_the_vh_grid(thesis):
    towns = places.cities(1_000).positions
    [[town]] = best_cities(thesis, 1_000, count=1)
    least = Move.of(thesis, 0).costs(towns[vh.covers(towns)]).min()
    assert thesis.cost + town.extra_cost == pytest.approx(least, rel=1e-10)


def test_thousands_of_sites_still_get_the_cheapest_city_at_its_exact_cost():
    positions = np.random.default_rng(0).uniform((-120, 28), (-75, 48), (6_000, 2))
    plan = api.plan(Sites.at(positions, geographic=True), distance="vh", proof=False)
    towns = places.cities(500_000).positions
    [[city]] = best_cities(plan, 500_000, count=1)
    least = Move.of(plan, 0).costs(towns[vh.covers(towns)]).min()
    assert plan.cost + city.extra_cost == pytest.approx(least, rel=1e-10)


def test_there_is_no_city_on_a_plane_or_beyond_the_largest(thesis):
    assert best_cities(api.plan(Sites.at([(0, 0), (1, 1)], geographic=False), switches=2), 0) == [[], []]
    assert best_cities(thesis, 10**9) == [[]]


@pytest.mark.parametrize("limit", [{"max_distance": 650}, {"max_latency": 31.8}])
def test_the_cities_keep_to_the_reach_and_the_latency_limit(limit):
    sites = Sites.at([(-74.0, 40.7), (-87.6, 41.9)], geographic=True, weights=[9, 1])
    plan = api.plan(sites, **limit)
    [free], [within] = best_cities(api.plan(sites), 500_000), best_cities(plan, 500_000, count=50)
    assert free[0].name.startswith("New York")
    assert within[0].name.startswith("Baltimore")
    assert all(miles(sites.positions, city.position).max() <= plan.scenario.reach for city in within)


def test_there_is_no_city_when_none_is_within_reach():
    assert best_cities(api.plan(Sites.at([(-30, 0)], geographic=True), max_distance=10), 500_000) == [[]]
