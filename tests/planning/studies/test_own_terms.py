"""Studies, the cost surface and the methods' comparisons keep to the plan's own prices."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.papers.compare_one import compare_for_one
from starsite.planning.papers.compare_several import compare_for_several
from starsite.planning.run import make_plan
from starsite.planning.studies.demand import vary_demand
from starsite.planning.studies.failures import failures
from starsite.planning.studies.sweep import sweep
from starsite.planning.whatif.aggregate import Aggregation
from starsite.planning.whatif.move import Move, keeps_allocation
from starsite.planning.whatif.surface import cost_surface

TODAY = Locations.at([(6, 47)], geographic=True)
TERMS = {
    "rate": {"rate": 0.11, "currency": "EUR", "period": "year", "units": "km", "today": TODAY},
    "currency of a list": {"rate": 0.11, "today": replace(TODAY, currency="CHF")},
    "yearly tariff": {"period": "year", "rate": 3.0, "tiers": ["T1", "T3", ""]},
    "unpriced": {"rate": 3.0, "currency": "EUR", "tiers": ["T1"] * 13 + ["1G"]},
    "load": {"rate": 2.0, "load_cost": 0.5, "loads": [1.0, 9.0]},
    "latency": {"rate": 2.0, "max_latency": 40.0},
}
under_each = pytest.mark.parametrize("terms", TERMS)


def quiet(_):
    pass


@cache
def planned(terms, switches, count=14):
    rng, options = np.random.default_rng(1), dict(TERMS[terms])
    columns = {name: np.resize(options.pop(name), count) for name in ("tiers", "loads") if name in options}
    positions = rng.uniform((5, 46), (12, 52), (count, 2))
    sites = Sites.at(positions, geographic=True, weights=rng.uniform(1, 9, count), **columns)
    return make_plan(Scenario(sites, switches).with_options(proof=False, **options), None, None)


@under_each
def test_a_sweep_and_a_steady_demand_give_the_plans_own_cost(terms):
    plan = planned(terms, 2)
    swept = sweep(plan.scenario, [2], None, quiet).plans[0]
    assert (swept.cost, swept.today) == (pytest.approx(plan.cost), pytest.approx(plan.today))
    assert vary_demand(plan, 1e-9, 1, None, quiet).kept == pytest.approx([plan.cost])


@under_each
def test_rehoming_costs_what_the_longer_links_do_at_the_plans_prices(terms):
    plan = planned(terms, 2)
    scenario, links = plan.scenario, plan.network.links
    lost = (links.switch == 0) & (links.distance > 0)
    lengths = scenario.metric.lengths(scenario.sites.positions, plan.network.positions[1])
    alone = make_plan(
        scenario.with_options(switches=1, existing=Locations.at(plan.network.positions[1:], geographic=True)),
        None,
        None,
    )
    failure = failures(plan, quiet)[0]
    assert failure.rehoming == pytest.approx(alone.breakdown["access"] - plan.breakdown["access"])
    assert alone.network.links.cost[lost] == pytest.approx(
        (links.cost * lengths)[lost] / links.distance[lost]
    )
    assert failure.load == pytest.approx(plan.network.loads[0])


@under_each
@pytest.mark.slow
def test_merged_sites_cost_nearly_what_the_real_ones_do(terms):
    plan = planned(terms, 1, 400)
    aggregation, far = Aggregation.of(plan), np.array([[11.0, 51.0]])
    assert not aggregation.exact
    assert not keeps_allocation(plan.scenario)
    assert aggregation.plan.scenario.measure == plan.scenario.measure
    assert aggregation.plan.cost == pytest.approx(plan.cost, rel=0.01)
    assert aggregation.move(0).costs(far) == pytest.approx(Move.of(plan, 0).costs(far), rel=0.01)
    assert cost_surface(plan, 0).costs.min() == pytest.approx(plan.cost, rel=1e-4)


@under_each
@pytest.mark.slow
def test_the_methods_are_compared_in_the_plans_own_money(terms):
    one, two = planned(terms, 1), planned(terms, 2)
    compared = compare_for_one(one.scenario, from_corner=False)
    several = compare_for_several(two.scenario, 2, ["relocate"], quiet)
    assert compared.plan.scenario.measure == several.scenario.measure == one.scenario.measure
    assert compared.runs["weiszfeld"].costs[-1] == pytest.approx(one.breakdown["access"], rel=1e-4)
    assert several.best.cost == pytest.approx(two.breakdown["access"], rel=1e-4)


def test_todays_network_keeps_the_currency_that_only_the_candidates_state():
    quotes = replace(TODAY, currency="EUR")
    scenario = Scenario(planned("rate", 1).scenario.sites).with_options(
        rate=1, candidates=quotes, today=TODAY
    )
    assert make_plan(scenario, None, None).migration.today.currency == "EUR"
