import csv

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import starsite
from geo import vh
from starsite.model.costs.tariff import Tariff, Tier
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites
from starsite.planning.bounds import prove
from starsite.planning.solve.budget import Budget
from tests.oracles import best_at_places, least, straight

BANDED = Tariff((Tier("T1", 10, 1.544, fixed=100, bands=((5, 4), (20, 1))),))


def banded_cost(length):
    return 100 + 10 * min(length, 5) + 4 * np.clip(length - 5, 0, 15) + max(length - 20, 0)


def test_bands_fixed_charges_and_circuity_add_up_as_by_hand():
    sites = Sites.at([(20, 0)], geographic=False, tiers=["T1"], circuits=[3], redundant=[True])
    plan = starsite.plan(
        sites, tariff=BANDED, circuity=1.5, existing=Locations.at([(0, 0)], geographic=False)
    )
    assert plan.links.distance[0] == 30
    assert plan.cost == 6 * (100 + 5 * 10 + 15 * 4 + 10 * 1)


@pytest.mark.parametrize("seed", range(3))
def test_falling_bands_find_the_best_place_anywhere(seed):
    rng = np.random.default_rng(seed)
    points = 40 * rng.random((12, 2))
    plan = starsite.plan(Sites.at(points, geographic=False, tiers=["T1"] * 12), tariff=BANDED, circuity=1.2)
    starts = [*points, *(40 * rng.random((300, 2)))]
    best = least(lambda at: sum(map(banded_cost, 1.2 * straight(points, at))), starts)
    assert 0.998 * best <= max(prove.prove(plan, Budget())) <= plan.cost <= best * (1 + 1e-7)


@pytest.mark.parametrize("rates", [(10, 4, 1), (1, 6, 0), (0, 2, 9)])
def test_the_proof_of_two_switches_under_any_bands_stays_under_the_best_of_a_grid(rates):
    points, grid = 40 * np.random.default_rng(0).random((8, 2)), np.mgrid[0:41:2, 0:41:2].reshape(2, -1).T
    tariff = Tariff((Tier("T1", rates[0], 1.544, bands=((5, rates[1]), (20, rates[2]))),))
    plan = starsite.plan(Sites.at(points, geographic=False, tiers=["T1"] * 8), 2, tariff=tariff, proof=False)
    lengths = cdist(np.vstack([grid, points]), points)
    costs = np.clip(lengths[..., None] - [0, 5, 20], 0, [5, 15, np.inf]) @ rates
    best = np.minimum(costs[:, None], costs).sum(axis=2).min()
    # No bound by prices can pass the cost with fractions of switches, which odd bands make much lower.
    shared = best_at_places(costs, 1, 2, whole=False)
    assert 0.9 * shared <= max(prove.prove(plan, Budget())) <= plan.cost <= best * (1 + 1e-7)


def test_a_tariffs_dollars_do_not_change_with_the_units():
    sites = Sites.at([(-74, 40.7), (-74.2, 40.8), (-73.5, 41.1)], geographic=True, tiers=["T1"] * 3)
    costs = [starsite.plan(sites, tariff=BANDED, units=units).cost for units in ("mi", "km")]
    assert costs[0] == pytest.approx(costs[1])


def billed(first, second):
    sites = Sites.at(vh.from_vh([first]), geographic=True, vh=[first], vh_only=True)
    existing = Locations.at(vh.from_vh([second]), geographic=True)
    return starsite.plan(sites, existing=existing, billed_miles=True, proof=False).cost


def test_billed_miles_round_up_but_not_a_whole_mile():
    # 30² + 10² is 1,000, which makes 10 miles exactly.
    assert [billed((5000, 1400), (5030, 1410 + extra)) for extra in (0, 1)] == [10, 11]


def test_billed_miles_add_up_to_the_published_tour(shared):
    with (shared / "vh" / "att48_tour.csv").open() as file:
        legs = [[float(row[key]) for key in ("v1", "h1", "v2", "h2")] for row in csv.DictReader(file)]
    assert sum(billed(leg[:2], leg[2:]) for leg in legs) == 10628


def test_a_tariff_that_prices_no_site_is_pointed_out():
    sites = Sites.at([(0, 0), (3, 4)], geographic=False)
    assert starsite.plan(sites).warnings == ()
    (warning,) = starsite.plan(sites, tariff=BANDED).warnings
    assert "the tariff changes nothing" in warning
