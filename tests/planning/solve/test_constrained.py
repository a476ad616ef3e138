"""Plans under the rules, against an exact MILP, geometry, and checks written apart from the product's."""

import itertools

import numpy as np
import pytest
import shapely
from scipy.optimize import linprog
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

import starsite
from geo import places
from solver.bounds.instance import knapsack_dual
from starsite.model.rules.locations import Locations, Zone
from starsite.model.sites import Sites
from starsite.planning.bounds import prove
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.constrained import solve_constrained
from tests.oracles import miles, random_problem, straight


def on_plane(points, **columns):
    return Sites.at(points, geographic=False, **columns)


def check_rules(plan, sites, options):
    """Everything is worked out again from the public tables."""
    switches, links = plan.switches[["x", "y"]].to_numpy(), plan.links
    lengths = np.linalg.norm(sites.positions[links.site] - switches[links.switch], axis=1)
    loads = np.bincount(links.switch, sites.weights[links.site], len(switches))
    assert (links.groupby("site").switch.nunique() == 1 + sites.redundant).all()
    assert (links.groupby("site").size() == 1 + sites.redundant).all()
    assert lengths.max() <= options.get("max_distance", np.inf) * (1 + 1e-7)
    assert loads.max() <= options.get("capacity", np.inf) * (1 + 1e-7)
    fixed = len(options.get("existing", ()))
    if fixed:
        assert (switches[:fixed] == options["existing"].positions).all()
    if "candidates" in options:
        offered = options["candidates"].positions.tolist()
        assert len({offered.index(at) for at in switches[fixed:].tolist()}) == len(switches) - fixed
    pairs = links[sites.redundant[links.site]].groupby("site").switch.apply(list)
    for first, second in pairs:
        assert np.linalg.norm(switches[first] - switches[second]) >= options.get("min_separation", 0) * (
            1 - 1e-7
        )
    for zone in options.get("avoid", ()):
        assert not shapely.contains_xy(shapely.Polygon(zone.rings[0]), *switches[fixed:].T).any()
    trunks = minimum_spanning_tree(cdist(switches, switches) + 1e-7).sum() * options.get("backbone", 0)
    own = options.get("switch_cost", 0) * len(switches) + options.get("load_cost", 0) * loads.sum()
    assert plan.cost == pytest.approx(lengths @ sites.weights[links.site] + trunks + own)


RULES = [
    "dual",
    "candidates",
    "capacity",
    "reach",
    "auto",
    "dual existing",
    "candidates capacity",
    "dual reach auto",
    "existing candidates auto",
    "dual existing candidates capacity reach",
]


@pytest.mark.parametrize(("seed", "rules"), list(enumerate(RULES)))
@pytest.mark.slow
def test_plan_meets_the_rules_and_is_no_dearer_than_the_milp(seed, rules):
    sites, options, best = random_problem(rules, seed)
    plan = starsite.plan(sites, **options)
    check_rules(plan, sites, options)
    assert plan.cost <= best * 1.002
    # A plan caps its bound at its own cost, which would hide a false one.
    bound = max(prove.prove(plan, Budget()))
    assert bound <= min(best, plan.cost) * (1 + 1e-9)
    assert bound >= plan.cost * (0.85 if "capacity" in rules else 0.97)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_any_mix_of_rules_gives_a_plan_that_meets_them_all(seed):
    rng = np.random.default_rng(seed)
    size, count = rng.integers(6, 40), int(rng.integers(3, 6))
    weights, points = rng.integers(0, 5, size).astype(float), 100 * rng.random((size, 2))
    sites = on_plane(points, weights=weights, redundant=rng.random(size) < 0.3)
    offered = {
        "existing": Locations.at(points[:1], geographic=False),
        "candidates": Locations.at(100 * rng.random((40, 2)), geographic=False),
        "avoid": (Zone("Middle", ([(30, 30), (70, 35), (50, 50), (65, 70), (35, 65)],)),),
        "capacity": 1.3 * weights @ (1 + sites.redundant) / count + 4,
        "max_distance": 85.0,
        "min_separation": 15.0,
        "switch_cost": 10.0,
        "load_cost": 2.0,
        "backbone": 1.5,
    }
    options = {name: value for name, value in offered.items() if rng.random() < 0.55}
    plan = starsite.plan(sites, count, dual_home=True, time_limit=0.3, **options)
    check_rules(plan, sites, options)
    assert plan.lower_bound <= plan.cost


def test_a_reach_stops_the_switch_on_its_circle():
    plan = starsite.plan(on_plane([(0, 0), (10, 0)], weights=[5, 0]), max_distance=7)
    assert plan.network.positions[0] == pytest.approx((3, 0), abs=1e-3)
    assert plan.cost == pytest.approx(15)


def test_a_reach_that_only_one_point_meets_is_met():
    assert starsite.plan(on_plane([(0, 0), (10, 0)], weights=[5, 1]), max_distance=5).cost == pytest.approx(
        30
    )


@pytest.mark.parametrize(
    ("exempt", "x"), [([0, 0, 1], 3), ([0, 1, 1], 0), ([1, 1, 0], 23), ([0, 1, 0], None)]
)
def test_the_reach_does_not_hold_an_exempt_site(exempt, x):
    sites = on_plane([(0, 0), (10, 0), (30, 0)], weights=[5, 1, 1])
    scenario = starsite.plan(sites, proof=False).scenario.with_options(max_distance=7)
    found = solve_constrained(scenario, Budget(), exempt=np.array(exempt, bool))
    assert found.feasible == (x is not None)
    assert found.impossible if x is None else found.positions[0] == pytest.approx((x, 0), abs=1e-3)


def test_two_switches_in_one_spot_are_warned_of_and_a_separation_parts_them():
    sites = on_plane([(-10, 0), (10, 0), (0, 10), (0, -10)], redundant=[True] * 4)
    together = starsite.plan(sites, 2, dual_home=True)
    assert together.cost == pytest.approx(80)
    assert "the two switches are close" in together.warnings[0]
    # Straddling the center along an axis: the sites on it pay no more.
    apart = starsite.plan(sites, 2, dual_home=True, min_separation=6)
    assert apart.cost == pytest.approx(40 + 4 * np.hypot(10, 3), rel=5e-4)
    assert not apart.warnings


def test_the_best_point_on_a_zones_edge_is_not_the_nearest_one():
    sites = on_plane([(-10, 0), (10, 0), (0, 0)], weights=[10, 10, 1])
    zone = Zone("Lake", ([(-3, -2), (4, -2), (4, 2), (-3, 2)],))
    plan = starsite.plan(sites, avoid=(zone,))
    assert plan.network.positions[0] == pytest.approx((-3, 0), abs=1e-3)


@pytest.mark.parametrize(
    ("seed", "geographic", "count"), [(0, False, 1), (1, False, 2), (2, True, 1), (3, True, 2)]
)
@pytest.mark.slow
def test_the_proof_counts_a_zone_and_stays_under_the_best_of_a_fine_grid(seed, geographic, count):
    rng = np.random.default_rng(seed)
    points, weights = rng.uniform(20, 40, (9, 2)), rng.uniform(1, 3, 9)
    outline, hole = [(15, 22), (44, 18), (33, 30), (42, 45), (21, 39)], [(24, 24), (26, 24), (25, 26)]
    sites = Sites.at(points, geographic=geographic, weights=weights)
    plan = starsite.plan(sites, count, avoid=(Zone("Park", (outline, hole)),), proof=False)
    park, grid = shapely.Polygon(outline, [hole]), np.mgrid[20:41, 20:41].reshape(2, -1).T
    edge = shapely.get_coordinates(shapely.segmentize(park, 0.2))
    allowed = np.vstack([edge, grid[~shapely.contains_xy(park, *grid.T)]])
    lengths = np.array([(miles if geographic else straight)(points, at) for at in allowed])
    best = (np.minimum(lengths[:, None], lengths) @ weights if count == 2 else lengths @ weights).min()
    assert 0.99 * best <= max(prove.prove(plan, Budget())) <= min(best, plan.cost)
    assert starsite.plan(sites, count).cost < 0.99 * best


@pytest.mark.slow
def test_the_proof_counts_a_capacity():
    # Without the capacity, one switch in each town costs nothing. With it, one link must cross.
    plan = starsite.plan(on_plane([(0, 0)] * 4 + [(10, 0)] * 2), 2, capacity=3)
    assert plan.cost == pytest.approx(10)
    points = np.random.default_rng(0).lognormal(0, 0.7, (60, 2))
    free, plan = (starsite.plan(on_plane(points), 4, capacity=capacity) for capacity in (None, 15))
    assert free.cost * 1.05 < max(prove.prove(plan, Budget())) <= plan.cost


@pytest.mark.parametrize("terms", [{"capacities": [3]}, {"load_costs": [4]}])
def test_the_proof_counts_an_existing_switchs_own_terms(terms):
    # Without its terms, the existing switch serves the west for nothing and the new one the east.
    sites = on_plane([(0, 0)] * 4 + [(10, 0)] * 6)
    plan = starsite.plan(sites, 2, existing=Locations.at([(0, 0)], geographic=False, **terms), proof=False)
    assert plan.cost == pytest.approx(10 if "capacities" in terms else 16)
    assert 0.99 * plan.cost <= max(prove.prove(plan, Budget())) <= plan.cost


@pytest.mark.parametrize("seed", range(10))
def test_the_knapsack_dual_gives_the_profit_of_a_linear_programme(seed):
    rng = np.random.default_rng(seed)
    savings, loads, room = (
        rng.integers(-2, 6, 12) * 1.0,
        rng.integers(0, 4, 12) * 1.0,
        rng.integers(1, 15) * 1.0,
    )
    toll = knapsack_dual(savings.copy(), loads.copy(), room)
    best = linprog(-savings, [loads], [room], bounds=(0, 1))
    assert toll * room + np.maximum(savings - toll * loads, 0).sum() == pytest.approx(-best.fun)


@pytest.mark.slow
def test_on_land_beats_every_town_on_the_coasts():
    points = np.array([(-90.07, 29.95), (-82.46, 27.95), (-89.62, 20.97), (-97.4, 27.8), (-82.37, 23.11)])
    plan = starsite.plan(Sites.at(points, geographic=True), on_land=True)
    towns = places.cities(20_000).positions
    near = towns[(np.abs(towns - (-88, 26)) < 8).all(axis=1)]
    assert starsite.plan(Sites.at(points, geographic=True)).cost * 1.01 < plan.cost
    assert plan.cost <= min(miles(points, town).sum() for town in near)


def test_the_nearest_allowed_place_may_be_across_the_antimeridian():
    zone = Zone("Sea", ([(170, -10), (181, -10), (181, 10), (170, 10)],))
    plan = starsite.plan(Sites.at([(179, 0)], geographic=True), avoid=(zone,))
    assert plan.network.positions[0] == pytest.approx((-179, 0), abs=1e-3)
    assert plan.gap < 0.002


def test_a_candidate_on_the_shore_is_on_land_and_one_at_sea_is_not():
    names, positions = ["Miami", "Buoy", "Dallas"], [(-80.19, 25.78), (-78, 30), (-96.8, 32.8)]
    candidates = Locations.at(positions, geographic=True, names=names)
    plan = starsite.plan(Sites.at([(-78, 30)], geographic=True), candidates=candidates, on_land=True)
    assert plan.network.names == ("Miami",)
    assert "Buoy" in plan.warnings[0]


@pytest.mark.slow
def test_large_cities_give_the_cheapest_pair_of_them():
    rng = np.random.default_rng(1)
    points, weights = rng.uniform((-120, 30), (-75, 48), (25, 2)), rng.uniform(1, 3, 25)
    plan = starsite.plan(Sites.at(points, geographic=True, weights=weights), 2, min_population=500_000)
    cities = places.cities(500_000)
    lengths = np.array([miles(points, at) for at in cities.positions[cities.positions[:, 0] < -60]])
    assert plan.cost == pytest.approx((np.minimum(lengths[:, None], lengths) @ weights).min())
    assert set(plan.network.names) <= set(cities.labels)
    assert plan.gap < 0.002


def test_candidates_bring_their_own_terms_and_names():
    own = {"capacities": [1, np.nan, np.nan], "switch_costs": [0, 50, np.nan], "load_costs": [np.nan, 0, 2]}
    listed = Locations.at([(0, 0), (1, 0), (3, 0)], geographic=False, names=["Small", "Dear", "Far"], **own)
    plan = starsite.plan(on_plane([(0, 0), (0, 0)]), candidates=listed, switch_cost=5)
    assert plan.network.names == ("Far",)
    assert plan.breakdown == {"access": 6, "backbone": 0, "switches": 9}


@pytest.mark.parametrize(("price", "cost"), [(0.5, 5), (3, 20)])
def test_a_dear_backbone_pulls_the_switches_together(price, cost):
    plan = starsite.plan(on_plane([(0, 0), (10, 0)], weights=[2, 2]), 2, backbone=price)
    assert plan.cost == pytest.approx(cost)


def test_a_ring_is_the_shortest_tour():
    points = np.random.default_rng(2).random((8, 2))
    existing = Locations.at(points, geographic=False)
    plan = starsite.plan(on_plane(points), 8, existing=existing, backbone=2, backbone_shape="ring")
    gaps, tours = (
        cdist(points, points),
        np.array([(0, *rest) for rest in itertools.permutations(range(1, 8))]),
    )
    assert plan.cost == pytest.approx(2 * gaps[tours, np.roll(tours, 1, axis=1)].sum(axis=1).min())
    assert len(plan.trunks) == 8


@pytest.mark.parametrize(("options", "fewest"), [({"max_distance": 1.01}, 4), ({"capacity": 4.5}, 3)])
def test_without_a_switch_cost_auto_finds_the_fewest(options, fewest):
    plan = starsite.plan(on_plane([(x, 0) for x in range(10)]), "auto", **options)
    assert len(plan.switches) == fewest


@pytest.mark.slow
def test_auto_is_no_dearer_than_a_number_whose_first_look_was_poor():
    rng = np.random.default_rng(8)
    sites = on_plane(rng.random((20, 2)) * 100, weights=rng.choice([1.0, 5, 20], 20))
    rules = {"switch_cost": 60, "capacity": 100, "proof": False}
    assert starsite.plan(sites, "auto", **rules).cost <= starsite.plan(sites, 10, **rules).cost * (1 + 1e-9)
