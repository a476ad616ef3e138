from itertools import pairwise

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import starsite
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.solve.budget import Budget
from starsite.planning.studies.comparison import compare
from starsite.planning.studies.demand import vary_demand
from starsite.planning.studies.failures import failures
from starsite.planning.studies.fixed_network import existing_network
from starsite.planning.studies.sweep import sweep
from tests.oracles import best_layout


def quiet(_):
    pass


def on_line(xs, **columns):
    return Sites.at([(x, 0) for x in xs], geographic=False, **columns)


def existing(*xs):
    return Locations.at([(x, 0) for x in xs], geographic=False)


@pytest.mark.slow
def test_a_sweep_matches_brute_force_and_marks_the_cheapest_total():
    points = np.random.default_rng(0).random((6, 2))
    scenario = Scenario(Sites.at(points, geographic=False)).with_options(switch_cost=0.3)
    found = sweep(scenario, range(1, 5), None, quiet)
    best = [best_layout(points, np.ones(6), count) + 0.3 * count for count in range(1, 5)]
    assert [plan.cost for plan in found.plans] == pytest.approx(best)
    assert all(plan.lower_bound <= cost for plan, cost in zip(found.plans, best, strict=True))
    assert found.cheapest.scenario.switches == 1 + np.argmin(best)


def test_the_link_cost_never_rises_even_when_the_search_is_starved():
    sites = Sites.at(np.random.default_rng(1).random((400, 2)) ** 3, geographic=False)
    scenario = Scenario(sites).with_options(time_limit=1e-6, proof=False)
    costs = [plan.cost for plan in sweep(scenario, range(40, 70), None, quiet).plans]
    assert all(after <= before for before, after in pairwise(costs))


def test_numbers_that_cannot_meet_the_rules_are_skipped_with_the_reason():
    scenario = Scenario(on_line(range(6))).with_options(capacity=2, time_limit=0.05)
    found = sweep(scenario, range(1, 5), None, quiet)
    assert [plan.scenario.switches for plan in found.plans] == [3, 4]
    assert "can carry 4, but the sites need 6" in found.skipped[2]


@pytest.mark.slow
def test_a_watcher_that_raises_ends_a_study():
    def stop(_):
        raise KeyError

    with pytest.raises(KeyError):
        sweep(Scenario(on_line(range(50))).with_options(time_limit=60), range(2, 30), None, stop)


def test_rehoming_costs_the_way_to_the_next_switch():
    rng = np.random.default_rng(2)
    points, weights = rng.random((40, 2)), rng.random(40)
    plan = starsite.plan(Sites.at(points, geographic=False, weights=weights), 4, switch_cost=9)
    lengths = cdist(points, plan.network.positions)
    for failure in failures(plan, quiet):
        served = lengths.argmin(axis=1) == failure.switch
        assert failure.cut_off.tolist() == np.flatnonzero(served).tolist()
        assert failure.load == pytest.approx(weights[served].sum())
        extra = np.delete(lengths, failure.switch, axis=1).min(axis=1) - lengths.min(axis=1)
        assert failure.rehoming == pytest.approx(weights @ extra)


def test_a_dual_homed_site_survives_and_a_full_switch_is_an_obstacle():
    sites = on_line([0, 1, 10, 30], redundant=[False, True, False, False])
    plan = starsite.plan(sites, 3, existing=existing(0, 10, 30), dual_home=True, capacity=2)
    first = failures(plan, quiet)[0]
    assert (first.cut_off.tolist(), first.on_backup.tolist()) == ([0], [1])
    assert "can carry 4, but the sites need 5" in first.obstacle
    assert first.rehoming == 10 + (29 - 1)


def test_the_existing_switches_are_priced_even_when_they_break_a_rule():
    scenario = Scenario(on_line([0, 4, 10]), 2).with_options(existing=existing(0), max_distance=5)
    today = existing_network(scenario, Budget())
    assert today.cost == 14
    assert "beyond the reach of 5" in today.warnings[-1]


def test_the_switch_of_two_like_sites_jumps_to_the_heavier():
    plan = starsite.plan(on_line([0, 10], tiers=["T1", "T1"]), existing=None)
    wander = vary_demand(plan, 0.2, 40, None, quiet)
    assert set(wander.positions[:, 0, 0].round(6)) == {0, 10}
    # The lighter site pays $7 a unit for all 10, at a factor from 0.8 to 1.2.
    assert ((wander.best >= 56) & (wander.best <= 84)).all()
    assert wander.losses.min() >= 0
    assert 5 < wander.losses.max() <= 28


def test_a_comparison_names_the_sites_whose_link_moves():
    sites = on_line([0, 1, 2, 10, 11, 12, 20])
    first, second = (starsite.plan(sites, len(xs), existing=existing(*xs)) for xs in ([1, 11], [1, 11, 20]))
    found = compare(first, second)
    assert found.rows[found.changed].tolist() == [[6, 6]]
    assert found.saving == pytest.approx(13 - 4)


def test_every_link_moves_with_its_switch_even_when_the_sites_stay_together():
    sites = on_line([0, 1, 2, 20, 22], weights=[1, 1, 1, 5, 4])
    before = starsite.plan(sites, 2, existing=existing(1, 21))
    assert compare(before, starsite.plan(sites, 2)).moved.tolist() == [False] * 3 + [True] * 2


def test_a_new_site_and_a_new_backup_are_links_to_order():
    before = starsite.plan(on_line([0, 10]), 2, existing=existing(1, 9))
    grown = on_line([0, 10, 11], redundant=[True, False, False])
    found = compare(before, starsite.plan(grown, 2, existing=existing(1, 9), dual_home=True))
    assert found.moved.tolist() == [False, False, True, True]
    assert found.changed.tolist() == [0]


@pytest.mark.parametrize("other", [{"currency": "CAD"}, {"period": "year"}])
def test_other_currencies_and_periods_are_not_subtracted(other):
    sites = on_line([0, 10])
    assert compare(starsite.plan(sites, rate=2), starsite.plan(sites, rate=1)).saving == pytest.approx(10)
    assert compare(starsite.plan(sites, rate=2), starsite.plan(sites, rate=1, **other)).saving is None
