"""Where new switches may go, and what they are called there."""

from itertools import combinations

import numpy as np
import pytest

import starsite
from geo import metros, vh
from starsite.files.samples import SAMPLES, load_sample
from starsite.model.errors import InfeasibleError
from starsite.model.project import Project, StoredPlan
from starsite.model.rules.locations import Zone
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.evaluate.restore import restore_plan
from starsite.planning.evaluate.siting import listed_places
from tests.oracles import miles

ASHBURN = "Ashburn, VA (Northern Virginia)"
WASHINGTON = Sites.at([(-77.2, 38.9)], geographic=True)


def test_the_samples_switch_is_near_a_town_that_people_know():
    assert starsite.plan(load_sample(SAMPLES[0])).network.names == ("Near Winchester, VA",)


def test_a_switch_on_a_site_in_a_suburb_keeps_the_suburbs_name():
    sites = Sites.at([(-87.69, 42.05), (-90, 40)], geographic=True, weights=[2, 1])
    assert starsite.plan(sites).network.names == ("Evanston, IL",)


@pytest.mark.parametrize("corners", [((-120, 28), (-75, 48)), ((-180, -50), (180, 60))])
def test_no_pair_of_markets_is_cheaper_than_the_plan(corners):
    sites = Sites.at(np.random.default_rng(5).uniform(*corners, (20, 2)), geographic=True)
    markets = metros.markets()
    lengths = np.array([miles(sites.positions, position) for position in markets.positions])
    pairs = np.array(list(combinations(range(len(lengths)), 2)))
    totals = lengths[pairs].min(axis=1).sum(axis=1)
    plan = starsite.plan(sites, 2, metros=True)
    assert plan.cost == pytest.approx(totals.min())
    assert plan.lower_bound <= totals.min() * (1 + 1e-9)
    assert set(plan.network.names) == {markets.names[row] for row in pairs[totals.argmin()]}


def test_only_markets_on_the_vh_grid_are_offered_there():
    plan = starsite.plan(WASHINGTON, metros=True, distance="vh")
    listed = listed_places(plan.scenario)
    assert plan.network.names == (ASHBURN,)
    assert vh.covers(listed.positions).all()
    assert "Tokyo, Japan" not in listed.names


def test_a_zone_bars_a_market_and_a_coarse_coastline_does_not():
    zone = Zone("Loudoun", ([(-78, 38.95), (-77.3, 38.95), (-77.3, 39.3), (-78, 39.3)],))
    listed = listed_places(Scenario(WASHINGTON, 1).with_options(metros=True, on_land=True, avoid=[zone]))
    assert set(metros.markets().names) - set(listed.names) == {ASHBURN}


def test_a_site_out_of_reach_of_every_market_is_refused():
    with pytest.raises(InfeasibleError, match="from the data-center markets that could serve"):
        starsite.plan(WASHINGTON, metros=True, max_distance=5)


def test_more_switches_than_markets_are_refused():
    sites = Sites.at(np.random.default_rng(0).uniform(0, 50, (200, 2)), geographic=True)
    with pytest.raises(InfeasibleError, match="200 new switches need as many data-center markets"):
        starsite.plan(sites, 200, metros=True)


def test_a_stored_plan_keeps_its_market_for_as_long_as_that_is_listed(monkeypatch):
    plan, old = starsite.plan(WASHINGTON, metros=True), metros.markets()
    none = np.empty(0, np.int64)
    layout = (plan.network.positions, plan.network.links.switch, none, none, none.reshape(0, 2))
    project = Project("", plan.scenario, StoredPlan(*layout, plan.cost, None, ()))
    changed = metros.Markets(["New", *old.names[:0:-1]], np.vstack([(0, 0), old.positions[:0:-1]]))
    monkeypatch.setattr(metros, "markets", lambda: changed)
    restored = restore_plan(project)
    assert (restored.network.names, restored.cost) == ((ASHBURN,), plan.cost)
    monkeypatch.setattr(metros, "markets", lambda: metros.Markets(old.names[:1], old.positions[:1]))
    assert restore_plan(project) is None
