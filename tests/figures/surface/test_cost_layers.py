import numpy as np
import pytest
import shapely

from starsite import api
from starsite.figures.map.cost_layers import cost_layers, gravity_layers
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites

PAIR = Sites.at([(-3, 0), (3, 0)], geographic=False, tiers=["T1", "T1"])


def rows(drawn, kind):
    return next(layer.data for layer in drawn.layers if layer.id == kind)


def test_the_edge_of_each_band_costs_its_share_more():
    corners = np.array([(-3, -4), (3, -4), (3, 4), (-3, 4)])
    bands = rows(cost_layers(api.plan(Sites.at(corners, geographic=False), proof=False), 0), "band")
    for band, share in zip(bands, (0.1, 0.05, 0.02, 0.01), strict=True):
        costs = np.linalg.norm(np.array(band["rings"][0])[:, None] - corners, axis=-1).sum(axis=1)
        assert costs / 20 - 1 == pytest.approx(share, rel=0.02)


def test_only_ground_beyond_the_reach_is_hatched():
    strokes = rows(cost_layers(api.plan(PAIR, max_distance=5, proof=False), 0), "hatching")
    lines = shapely.MultiLineString([stroke["path"] for stroke in strokes])
    assert lines.distance(shapely.Point(0, 0)) == pytest.approx(2, abs=0.1)


def test_a_candidate_gets_a_price_tag_and_its_name_stays_out_of_the_layer():
    candidates = Locations.at([(0, 0), (0, 4)], geographic=False, names=["Mid", "@@up"])
    drawn = cost_layers(api.plan(PAIR, candidates=candidates, proof=False), 0)
    [tag] = rows(drawn, "price")
    assert tag["text"].startswith("+$28")
    assert drawn.tips["price"][tag["id"]][0] == "@@up"
    assert "@@up" not in drawn.layers[0].to_json()


def test_the_center_of_gravity_is_the_weighted_mean():
    plan = api.plan(Sites.at([(0, 0), (12, 0)], geographic=False, weights=[3, 1]), proof=False)
    assert rows(gravity_layers(plan), "gravity")[0]["position"] == pytest.approx([3, 0])
