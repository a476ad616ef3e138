import json

import numpy as np
import pytest

from starsite.figures import layers
from starsite.figures.scene import network_scene
from starsite.model.plan import Links, Network, Plan, Trunks
from starsite.model.scenario import Scenario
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


def test_heavier_sites_are_larger_and_weightless_ones_still_show():
    sites = Sites.at([(0, 0), (1, 0), (2, 0)], geographic=False, weights=[0, 9, 1])
    radius = {row["id"]: row["radius"] for row in rows(scene_of(star(sites, (1, 0))), "site")}
    assert 2 < radius[0] < radius[2] < radius[1]


def test_many_links_are_thinned_and_the_legend_says_so():
    sites = Sites.at(np.random.default_rng(0).random((3000, 2)), geographic=False)
    scene = scene_of(star(sites, (0.5, 0.5)))
    assert len(rows(scene, "link")) == len(scene.tips["link"]) == layers.MOST_LINKS
    assert scene.legend[-1].label == "2,000 of the links are drawn"


def test_no_sites_make_an_empty_scene():
    scene = network_scene(Scenario(Sites.at([], geographic=True)), np.zeros(0), None)
    assert (scene.bounds, rows(scene, "site"), scene.legend) == (None, [], [])
