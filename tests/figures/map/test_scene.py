import json
from itertools import pairwise

import numpy as np
import pytest

from starsite import api
from starsite.figures.map import layers
from starsite.figures.map.scene import network_scene
from starsite.model.costs.tariff import Tariff, Tier
from starsite.model.plan import Links, Network, Plan, Trunks
from starsite.model.rules.locations import Locations, Zone
from starsite.model.scenario import Scenario
from starsite.model.settings import CostModel
from starsite.model.sites import Sites


def star(sites, switch):
    count = len(sites)
    links = Links(
        np.arange(count), np.zeros(count, int), np.zeros(count, bool), np.ones(count), np.ones(count)
    )
    network = Network(
        ("Hub",),
        np.array([switch], float),
        np.ones(1),
        links,
        np.full(1, np.inf),
        np.zeros(1),
        Trunks(np.empty((0, 2), int), np.empty(0), np.empty(0)),
        np.zeros(1),
    )
    return Plan(Scenario(sites), network, cost=count, lower_bound=None)


def scene_of(plan):
    return network_scene(plan.scenario, plan.scenario.sites.weights, plan)


def rows(scene, layer_id):
    return next(layer for layer in json.loads(scene.deck.to_json())["layers"] if layer["id"] == layer_id)[
        "data"
    ]


def test_users_text_stays_out_of_the_deck():
    scene = scene_of(star(Sites.at([(0, 0)], geographic=True, names=["@@=secret"]), (1, 1)))
    assert "secret" not in scene.deck.to_json()
    assert scene.tips["site"][0][0] == "@@=secret"


def test_a_link_follows_the_great_circle_across_the_antimeridian():
    scene = scene_of(star(Sites.at([(150, 45)], geographic=True), (-150, 45)))
    longitudes, latitudes = np.transpose(rows(scene, "link")[0]["path"])
    assert (np.diff(longitudes) > 0).all()
    # On a sphere the highest latitude has tan = tan 45° / cos 30°.
    assert latitudes.max() == pytest.approx(49.107, abs=0.05)
    assert scene.bounds == (150, 45, 210, 45)


def test_width_follows_the_tier_and_a_redundant_link_is_two_lines():
    sites = Sites.at([(0, 0), (0, 1)], geographic=False, tiers=["ISDN", "T3"], redundant=[False, True])
    scene = scene_of(star(sites, (5, 5)))
    thin, first, second = rows(scene, "link")
    assert thin["width"] < first["width"] == second["width"]
    assert first["shift"] == -second["shift"] > 0.5
    assert [entry.label for entry in scene.legend][2:] == ["ISDN", "T3", "Redundant"]


def test_neighbouring_tiers_differ_plainly_in_width_or_in_pattern():
    tariff = Tariff([Tier(name, 1, bandwidth) for bandwidth, name in enumerate("ABCDE", 1)])
    for tiers in ("AE", "ABC", "ABCDE"):
        sites = Sites.at([(0, y) for y in range(len(tiers))], geographic=False, tiers=list(tiers))
        lines = layers.tier_lines(Scenario(sites, cost_model=CostModel(tariff=tariff))).values()
        assert len(lines) == len(tiers)
        assert all(wide.width >= thin.width + 2 or wide.dash != thin.dash for thin, wide in pairwise(lines))


def test_a_painted_plan_has_no_layers_and_the_same_arrays_wherever_its_switch_stands():
    sites = Sites.at([(0, 0), (0, 1)], geographic=False, tiers=["ISDN", "T3"], redundant=[False, True])
    here, there = (
        network_scene(plan.scenario, sites.weights, plan, painted=True)
        for plan in (star(sites, (5, 5)), star(sites, (9, 1)))
    )
    assert here.deck.layers == []
    np.testing.assert_equal(here.dense_sites.columns, there.dense_sites.columns)
    thin, paired = (here.dense_sites.links["lines"][line] for line in here.dense_sites.columns["line"])
    assert thin["width"] < paired["width"]
    assert (thin["paired"], paired["paired"]) == (False, True)


def test_heavier_sites_are_larger_and_weightless_ones_still_show():
    sites = Sites.at([(0, 0), (1, 0), (2, 0)], geographic=False, weights=[0, 9, 1])
    radius = {row["id"]: row["radius"] for row in rows(scene_of(star(sites, (1, 0))), "site")}
    assert 2 < radius[0] < radius[2] < radius[1]


@pytest.mark.slow
def test_many_links_are_thinned_and_the_legend_says_so():
    sites = Sites.at(np.random.default_rng(0).random((3000, 2)), geographic=False)
    scene = scene_of(star(sites, (0.5, 0.5)))
    assert len(rows(scene, "link")) == len(scene.tips["link"]) == layers.MOST_LINKS
    assert scene.legend[-1].label == "2,000 of the links are drawn"


def test_no_sites_make_an_empty_scene():
    scene = network_scene(Scenario(Sites.at([], geographic=True)), np.zeros(0), None)
    assert (scene.bounds, scene.deck.layers, scene.legend) == (None, [], [])


def test_each_rule_is_drawn():
    sites = Sites.at([(0, 0), (10, 0)], geographic=False, redundant=[True, False])
    places = Locations.at([(0, 0), (10, 0), (5, 9)], geographic=False)
    zone = Zone("@@=secret", ([(4, 4), (6, 4), (5, 6)],))
    rules = {"dual_home": True, "capacity": 4.0, "max_distance": 24.0, "backbone": 1.0, "avoid": [zone]}
    plan = api.plan(sites, 2, candidates=places, circuity=2.0, proof=False, **rules)
    scene = network_scene(plan.scenario, sites.weights, plan, allowed=places)
    assert [any(row["dash"]) for row in rows(scene, "link")] == [False, False, True]
    assert sorted(rows(scene, "trunk")[0]["path"]) == [[0, 0], [10, 0]]
    assert sorted(marker.full for marker in scene.markers) == [0.25, 0.5]
    assert [tip[1] for tip in scene.tips["place"]] == ["Candidate, used"] * 2 + ["Candidate, not used"]
    # Routes are twice as long as the straight line, so a reach of 24 ends 12 away.
    circle = np.array(rows(scene, "reach")[0]["path"]) - scene.markers[0].position
    assert np.hypot(*circle.T) == pytest.approx(12)
    assert scene.tips["zone"][0][0] == "@@=secret"
    assert "secret" not in scene.deck.to_json()


def test_a_pin_stays_in_reach_of_the_pointer_beside_an_earlier_plan():
    earlier = star(Sites.at([(0, 0)], geographic=False), (1, 1))
    scenario = earlier.scenario.with_options(existing=Locations.at([(9, 9)], geographic=False))
    scene = network_scene(scenario, np.ones(1), None, earlier=earlier)
    assert [(marker.position, marker.earlier) for marker in scene.markers] == [
        ([9, 9], False),
        ([1, 1], True),
    ]
