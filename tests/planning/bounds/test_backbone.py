"""The bound with a backbone, against every layout of up to three switches among many places."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from starsite.model.costs.tariff import Tariff, Tier
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.settings import CostModel
from starsite.model.sites import Sites
from starsite.planning.bounds.prove import prove
from starsite.planning.evaluate import pricing
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget

BANDED = Tariff((Tier("A", 2, 1, 5, ((3, 1.5), (8, 2.5))), Tier("B", 1, 2)))
CASES = [
    "",
    "earth",
    "world",
    "vh billed",
    "existing",
    "dual",
    "routed",
    "bands",
    "auto",
    "listed",
    "reach",
    "earth existing dual routed bands",
    "listed auto dual existing",
]


def random_case(words, seed, shape):
    """A scenario with what the words name, and places for its switches, the existing one first."""
    rng, size, geographic = (
        np.random.default_rng(seed),
        9,
        any(each in words for each in ("earth", "world", "vh")),
    )
    corner, spread = ((-179, -80), (358, 160)) if "world" in words else ((-110, 32), (15, 12))
    drawn = corner + spread * rng.random((size + 16, 2))
    columns = {
        "weights": rng.lognormal(0, 0.5, size),
        "redundant": (rng.random(size) < 0.4) & ("dual" in words),
    }
    options = {"backbone": rng.uniform(0.2, 1.5), "backbone_shape": shape, "dual_home": "dual" in words}
    places = drawn[size:] if "listed" in words else drawn[::-1]
    if "bands" in words:
        columns |= {"tiers": rng.choice(["A", "B"], size), "weights": np.ones(size)}
    offered = {
        "vh": {"distance": "vh"},
        "billed": {"billed_miles": True},
        "existing": {"existing": Locations.at(places[:1], geographic=geographic)},
        "routed": {"circuity": 1.4},
        "auto": {"switches": "auto", "switch_cost": 8.0},
        "listed": {"candidates": Locations.at(places[int("existing" in words) :], geographic=geographic)},
        "reach": {"max_distance": 6.0},
    }
    for word in words.split():
        options |= offered.get(word, {})
    sites = Sites.at(drawn[:size], geographic=geographic, **columns)
    return Scenario(sites, 3, CostModel(tariff=BANDED)).with_options(**options), places


def every_layout(scenario, places, count):
    """Each layout's rows among the places and its cost, cheapest first, and the costs of all links."""
    fixed, site, rules = scenario.existing_count, np.arange(len(scenario.sites)), scenario.rules
    lengths = pricing.link_lengths(scenario, site, places[:, None])
    links = np.where(
        lengths <= (scenario.reach or np.inf), pricing.link_costs(scenario, site, lengths), np.inf
    )
    rows = np.array(
        [(0,) * fixed + each for each in itertools.combinations(range(fixed, len(places)), count - fixed)]
    )
    spans = pricing.trunk_lengths(scenario, places[:, None], places)[rows, np.roll(rows, 1, axis=1)]
    trunks = spans.sum(axis=1) - spans.max(axis=1) * (rules.backbone_shape == "tree")
    ranked = np.sort(links[rows], axis=1)
    costs = ranked[:, 0].sum(axis=1) + ranked[:, 1, scenario.dual].sum(axis=1)
    costs += rules.backbone * trunks + rules.switch_cost * count
    order = np.argsort(costs)[: np.isfinite(costs).sum()]
    return rows[order], costs[order], links


def plan_at(scenario, places, rows, links):
    ranked, ring = np.argsort(links[rows], axis=0), np.column_stack([np.arange(3), [1, 2, 0]])
    spans = scenario.metric.lengths(*places[rows][ring.T])
    trunks = ring[np.argsort(spans)[: 2 + (scenario.rules.backbone_shape == "ring")]]
    listed = (
        None
        if scenario.rules.candidates is None
        else rows[scenario.existing_count :] - scenario.existing_count
    )
    backup = np.where(scenario.dual, ranked[1], -1)
    return assemble(scenario, Solution(places[rows], ranked[0], backup=backup, listed=listed, trunks=trunks))


def bounds_and_best(words, seed, shape):
    """The bounds from the best layout and from a poor one, the least cost, and that plan."""
    scenario, places = random_case(words, seed, shape)
    rows, costs, links = every_layout(scenario, places, 3)
    best = min(costs[0], every_layout(scenario, places, 2)[1][0]) if scenario.auto else costs[0]
    good, poor = (plan_at(scenario, places, rows[rank], links) for rank in (0, len(rows) // 2))
    assert good.cost == pytest.approx(costs[0])
    return [max(prove(plan, Budget())) for plan in (good, poor)], best, good


@pytest.mark.parametrize(("seed", "words"), list(enumerate(CASES)))
@pytest.mark.slow
def test_bound_counts_trunks_and_never_exceeds_brute_force(seed, words):
    bounds, best, plan = bounds_and_best(words, seed, ("tree", "ring")[seed % 2])
    assert max(bounds) <= best
    free_trunks = replace(plan, scenario=plan.scenario.with_options(backbone=0))
    assert bounds[0] > 1.01 * max(prove(free_trunks, Budget()))


@pytest.mark.parametrize(("shape", "trunks", "cost"), [("tree", [(0, 1)], 5), ("ring", [(0, 1), (1, 0)], 10)])
def test_trunks_between_two_heavy_sites_are_counted_in_full(shape, trunks, cost):
    sites = Sites.at([(0, 0), (3, 4)], geographic=False, weights=[9, 9])
    scenario = Scenario(sites, 2).with_options(backbone=1, backbone_shape=shape)
    plan = assemble(scenario, Solution(sites.positions, np.arange(2), trunks=np.array(trunks)))
    assert cost * 0.9999 <= max(prove(plan, Budget())) <= cost
