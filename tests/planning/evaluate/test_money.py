"""Rates, currencies, periods, loads and link types without a price."""

import numpy as np
import pytest
from pyproj import Geod

import starsite
from starsite.model.changes.units import change_units
from starsite.model.costs.tariff import Band, Tariff, Tier
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites

ENDS = [(2.35, 48.86), (13.4, 52.52)]
KM = Geod(ellps="WGS84").inv(*ENDS[0], *ENDS[1])[2] / 1000
EUROS = Tariff((Tier("E1", 7, 2.048, fixed=100, bands=(Band(500, 3),)),), "km", "EUR")


def pair(**columns):
    return Sites.at(ENDS, geographic=True, **columns)


def test_a_rate_makes_money_of_weight_and_distance_in_any_units():
    options = {"rate": 0.11, "units": "km", "currency": "eur", "period": "year", "switch_cost": 400_000}
    scenario = Scenario(pair(weights=[900, 200])).with_options(**options)
    plan = starsite.plan(scenario)
    assert plan.cost == pytest.approx(0.11 * 200 * KM + 400_000)
    assert (plan.currency, plan.period, plan.scenario.measure.name) == ("EUR", "year", "euros a year")
    assert (plan.gap, plan.warnings) == (pytest.approx(0, abs=1e-6), ())
    assert starsite.plan(change_units(scenario, "mi")).cost == pytest.approx(plan.cost)


def test_a_monthly_tariff_is_converted_to_a_year_and_shows_its_currency():
    plan = starsite.plan(pair(tiers=["E1", "E1"], circuits=[9, 1]), tariff=EUROS, period="year")
    assert plan.cost == pytest.approx(12 * (10 * 100 + 7 * 500 + 3 * (KM - 500)))
    assert plan.currency == "EUR"


@pytest.mark.parametrize("options", [{"tariff": EUROS, "currency": "GBP"}, {"currency": "EUR"}])
def test_two_currencies_are_refused(options):
    tier = "E1" if "tariff" in options else "T1"
    with pytest.raises(starsite.InputError, match=r"two currencies.*EUR"):
        starsite.plan(pair(tiers=[tier, tier]), **options)


def test_a_currency_alone_does_not_make_money():
    plan = starsite.plan(pair(), currency="EUR")
    assert plan.currency is None
    assert "until there is a rate" in plan.warnings[0]


def test_while_a_link_type_has_no_price_every_site_weighs_by_bandwidth():
    plan = starsite.plan(pair(tiers=["T3", "100 Mbps Ethernet"]), units="km")
    assert plan.cost == pytest.approx(44.736 * KM)
    assert (plan.currency, plan.scenario.measure.name) == (None, "weight-km")
    assert 'no price for "100 Mbps Ethernet"' in plan.warnings[0]


def test_a_load_counts_against_the_capacity_and_changes_no_links_cost():
    sites = Sites.at([(0, 0), (1, 0), (9, 0)], geographic=False, weights=[5, 1, 5], loads=[2, 2, np.nan])
    assert starsite.plan(sites, 2).switches["load"].tolist() == [4, 5]
    heavy = Sites.at(sites.positions, geographic=False, weights=sites.weights, loads=[4, 4, 1])
    assert starsite.plan(heavy, 2, capacity=6).cost == pytest.approx(8)


def test_the_round_trip_follows_the_direct_distance_and_can_be_limited():
    sites, options = pair(weights=[9, 1]), {"circuity": 1.5, "latency_fixed": 5, "units": "km"}
    assert starsite.plan(sites, **options).links["latency_ms"].tolist() == pytest.approx([5, 5 + 0.018 * KM])
    limited = starsite.plan(sites, max_latency=5 + 0.018 * 600, **options)
    assert limited.cost == pytest.approx(1.5 * (9 * (KM - 600) + 600), rel=1e-4)
    assert len(starsite.plan(sites, "auto", max_latency=6, proof=False, **options).switches) == 2


def test_too_low_a_latency_limit_is_answered_with_one_that_works():
    with pytest.raises(starsite.InfeasibleError, match=r"2 hubs, or a latency limit of 2[01]\b"):
        starsite.plan(pair(), max_latency=15, facility="hub")


def test_a_price_for_each_mile_that_looks_like_a_whole_circuits_is_pointed_out():
    plan = starsite.plan(pair(tiers=["1G", "1G"]), tariff=Tariff((Tier("1G", 1200, 1000),)))
    assert 'The price of "1G" is high for each mi' in plan.warnings[0]
