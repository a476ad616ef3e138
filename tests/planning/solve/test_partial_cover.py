"""A share of the load within the reach, against brute force and geometry."""

from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import starsite
from solver.discrete import partial_cover
from starsite.figures.studies.coverage import coverage_figure
from starsite.figures.surface.palette import LIGHT
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites

REACH = 28


def random_case(seed):
    """Sites, candidates, and for each choice of those its size, cost and share covered."""
    rng = np.random.default_rng(seed)
    points, places = rng.uniform(0, 100, (30, 2)), rng.uniform(0, 100, (10, 2))
    weights, loads = rng.lognormal(size=(2, 30))
    layouts = []
    for rows in (rows for count in range(1, 6) for rows in combinations(range(10), count)):
        nearest = cdist(points, places[list(rows)]).min(axis=1)
        layouts.append((len(rows), weights @ nearest, loads[nearest <= REACH].sum() / loads.sum()))
    sites = Sites.at(points, geographic=False, weights=weights, loads=loads)
    return (
        sites,
        {"candidates": Locations.at(places, geographic=False), "max_distance": REACH},
        np.array(layouts),
    )


@pytest.mark.parametrize("exactly", [True, False])
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.slow
def test_the_cheapest_layout_that_covers_the_share_is_found_and_bounded(seed, exactly, monkeypatch):
    if not exactly:
        monkeypatch.setattr(partial_cover, "_EXACT_PAIRS", 0)
    sites, options, layouts = random_case(seed)
    _, costs, shares = layouts[layouts[:, 0] == 3].T
    cover = float(np.quantile(shares, 0.96))
    plan, best = starsite.plan(sites, 3, cover=cover, **options), costs[shares >= cover].min()
    assert plan.covered >= cover
    assert plan.lower_bound <= best <= plan.cost * (1 + 1e-9) <= best * (1 + 1e-8 if exactly else 1.1)
    with pytest.raises(starsite.InfeasibleError, match="impossible" if exactly else "a share of 0"):
        starsite.plan(sites, 3, cover=shares.max() + 1e-4, **options)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_auto_finds_the_fewest_switches_for_the_share(seed):
    sites, options, layouts = random_case(seed)
    cover = 0.9 * layouts[:, 2].max()
    plan = starsite.plan(sites, "auto", cover=cover, **options)
    assert len(plan.switches) == layouts[layouts[:, 2] >= cover, 0].min()


def test_a_free_switch_leaves_out_the_site_that_it_may_and_stops_at_the_reach_of_the_next():
    sites = Sites.at([(0, 0), (10, 0), (90, 0)], geographic=False, weights=[85, 10, 5])
    plan = starsite.plan(sites, 1, max_distance=6, cover=0.95)
    assert plan.network.positions[0] == pytest.approx([4, 0], abs=1e-3)
    assert (plan.covered, plan.cost) == pytest.approx((0.95, 85 * 4 + 10 * 6 + 5 * 86), rel=1e-5)
    assert len(starsite.plan(sites, "auto", max_distance=4, cover=0.95).switches) == 2


def test_a_share_needs_a_limit_and_is_a_fraction():
    sites = Sites.at([(0, 0)], geographic=False)
    with pytest.raises(starsite.InputError, match="needs a reach"):
        starsite.plan(sites, cover=0.9)
    with pytest.raises(starsite.InputError, match=r"such as 0\.95"):
        starsite.plan(sites, cover=95, max_distance=1)


def test_a_sweep_tells_the_most_that_too_few_switches_cover():
    sites, options, layouts = random_case(1)
    most = {count: layouts[layouts[:, 0] == count, 2].max() for count in (1, 2, 3)}
    sweep = starsite.sweep(sites, range(1, 5), cover=most[3] * 0.999, **options)
    assert sweep.best_shares == pytest.approx({1: most[1], 2: most[2]})
    planned, short = coverage_figure(sweep, None, LIGHT).data
    assert (planned.x, short.x) == ((3, 4), (1, 2))
    assert planned.y[0] == pytest.approx(most[3])
