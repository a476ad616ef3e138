import json

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.special import logsumexp

import starsite
from solver.weber.solve import best_place
from starsite.files.exports.json_output import plan_object, to_json
from starsite.model.sites import Sites
from starsite.planning.whatif.move import Move
from starsite.planning.whatif.surface import cost_surface
from tests.oracles import best_partition, least, miles, straight

MODELS = [
    {"power": 0.5},
    {"power": 3},
    {"minimax": True},
    {"norm": 1},
    {"norm": 1.5, "power": 2},
    {"norm": 3, "minimax": True},
]


def on_plane(points, weights=None):
    return Sites.at(points, geographic=False, weights=np.ones(len(points)) if weights is None else weights)


def cost_at(at, points, weights, power=1, norm=2, minimax=False, distance=None):
    lengths = distance(points, at) if distance else np.linalg.norm(points - at, norm, axis=1)
    return (weights * lengths).max() if minimax else weights @ lengths**power


def brute_force(points, weights, count, **model):
    def one(rows):
        starts = [*points[rows], points[rows].mean(axis=0)]
        return least(lambda at: cost_at(at, points[rows], weights[rows], **model), starts)

    return best_partition(len(points), count, one, max if model.get("minimax") else lambda a, b: a + b)


def test_squared_distance_is_least_at_the_center_of_gravity():
    rng = np.random.default_rng(0)
    points, weights = rng.normal(size=(50, 2)), rng.random(50)
    plan = starsite.plan(on_plane(points, weights), power=2)
    assert plan.network.positions[0] == pytest.approx(np.average(points, axis=0, weights=weights), abs=1e-6)
    assert 0 <= plan.gap < 1e-9


def test_corridors_are_least_at_the_medians():
    points = np.random.default_rng(1).normal(size=(41, 2))
    plan = starsite.plan(on_plane(points), norm=1)
    assert plan.network.positions[0] == pytest.approx(np.median(points, axis=0), abs=1e-9)


def test_minimax_of_an_acute_triangle_is_its_circumcenter():
    plan = starsite.plan(on_plane([(0, 0), (6, 0), (3, 9), (3, 1)]), minimax=True)
    assert plan.network.positions[0] == pytest.approx((3, 4))
    assert plan.cost == pytest.approx(5, rel=1e-12)


def test_minimax_along_corridors_matches_a_linear_program():
    rng = np.random.default_rng(2)
    points, weights = rng.normal(size=(30, 2)), rng.uniform(1, 5, 30)
    signs = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
    rows = [[*(w * sign), -1] for w in weights for sign in signs]
    limits = [w * sign @ point for w, point in zip(weights, points, strict=True) for sign in signs]
    best = linprog([0, 0, 1], rows, limits, bounds=(None, None)).fun
    assert best_place(points, weights, norm=1, minimax=True).cost == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("power", [0.2, 0.6, 0.95])
@pytest.mark.slow
def test_a_power_under_one_finds_the_deepest_pit(power, dimensions):
    rng = np.random.default_rng(3)
    points, weights = rng.random((60, dimensions)), rng.uniform(1, 2, 60)
    best = least(lambda at: cost_at(at, points, weights, power), [*points, *rng.random((500, dimensions))])
    found = best_place(points, weights, power=power)
    assert found.lower_bound <= best
    assert found.cost <= best * (1 + 1e-9)
    assert found.lower_bound >= found.cost * (1 - 1e-5)


@pytest.mark.parametrize("power", [100, 1000])
def test_a_cost_beyond_any_number_is_given_by_a_yardstick(power):
    points = 5000 * np.random.default_rng(4).random((20, 2))
    plan = starsite.plan(on_plane(points), power=power)

    def logarithm(at):
        return logsumexp(power * np.log(straight(points, at) + 1e-9))

    found = logarithm(plan.network.positions[0])
    assert found <= least(logarithm, [points.mean(axis=0)]) + 1e-7
    assert np.log(plan.cost) + power * np.log(plan.scenario.yardstick) == pytest.approx(found)
    assert f"length / {plan.scenario.yardstick:g}" in json.loads(to_json(plan_object(plan)))["measure"]


@pytest.mark.parametrize(("seed", "model"), list(enumerate(MODELS)))
@pytest.mark.slow
def test_several_switches_match_brute_force_and_only_straight_minimax_is_proven(seed, model):
    rng = np.random.default_rng(seed)
    points, weights, count = rng.random((6, 2)), rng.uniform(1, 3, 6), 2 + seed % 2
    plan = starsite.plan(on_plane(points, weights), count, **model)
    assert plan.cost <= brute_force(points, weights, count, **model) * (1 + 1e-7)
    links = [
        cost_at(plan.network.positions[switch], points[[site]], weights[[site]], **model)
        for site, switch in enumerate(plan.network.links.switch)
    ]
    assert plan.cost == pytest.approx(max(links) if model.get("minimax") else sum(links))
    assert plan.gap < 0.001 if model == {"minimax": True} else plan.lower_bound is None


@pytest.mark.parametrize("spread", [20, 170])
@pytest.mark.parametrize("model", MODELS[:3])
@pytest.mark.slow
def test_one_switch_on_the_earth_is_the_best_anywhere(model, spread):
    rng = np.random.default_rng(5)
    lon, lat = rng.uniform(-spread, spread, (2, 9))
    points, weights = np.column_stack([lon % 360 - 180, lat / 2]), rng.uniform(1, 3, 9)
    starts = [*points, *rng.uniform((-180, -85), (180, 85), (400, 2))]
    best = least(lambda at: cost_at(at, points, weights, distance=miles, **model), starts)
    plan = starsite.plan(Sites.at(points, geographic=True, weights=weights), **model)
    assert best * 0.99 <= plan.lower_bound <= plan.cost <= best * (1 + 1e-7)
    assert plan.gap <= 0.001


@pytest.mark.parametrize("model", MODELS)
def test_what_if_costs_follow_the_cost_model(model):
    rng = np.random.default_rng(6)
    points, weights, probes = rng.random((40, 2)), rng.uniform(1, 3, 40), rng.random((200, 2))
    plan = starsite.plan(on_plane(points, weights), 2, time_limit=0.02, **model)
    layouts = np.stack([probes, np.broadcast_to(plan.network.positions[1], probes.shape)], axis=1)
    lengths = np.linalg.norm(layouts[:, :, None] - points, model.get("norm", 2), axis=-1).min(axis=1)
    links = weights * lengths ** model.get("power", 1)
    expected = links.max(axis=1) if model.get("minimax") else links.sum(axis=1)
    assert Move.of(plan, 0).costs(probes) == pytest.approx(expected)


@pytest.mark.parametrize("model", [{"power": 50}, {"minimax": True}])
def test_the_surface_of_many_sites_is_lowest_at_about_the_plans_cost(model):
    plan = starsite.plan(on_plane(np.random.default_rng(7).random((2000, 2))), **model)
    assert cost_surface(plan, 0).costs.min() == pytest.approx(plan.cost, rel=0.02)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"power": 2, "minimax": True}, "takes no power"),
        ({"norm": 1}, "needs sites with x and y"),
        ({"power": 0}, "above 0"),
        ({"method": "drezner"}, "exactly two switches, not 1"),
        ({"method": "aitken", "power": 2}, "does not work with power. These fit: newton, weiszfeld"),
    ],
)
def test_a_combination_without_meaning_is_refused_with_the_reason(options, message):
    with pytest.raises(starsite.InputError, match=message):
        starsite.plan(Sites.at([(0, 0), (1, 1)], geographic=True), **options)
