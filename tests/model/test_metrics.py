"""Each metric against an outside answer, and a new one from its class alone."""

import numpy as np
import pytest
from pyproj import Geod, Transformer
from scipy.spatial.distance import minkowski

import starsite
from starsite.model.metrics import METRICS
from starsite.model.metrics.base import Metric
from starsite.model.sites import Sites
from starsite.planning.whatif.surface import cost_surface
from starsite.report.formats import output_formats

NEW_YORK, CHICAGO = np.array([-74.006, 40.714]), np.array([-87.65, 41.85])
TOWNS = Sites.at(
    [(-0.13, 51.51), (-2.24, 53.48), (-3.19, 55.95), (-2.59, 51.45), (1.3, 52.63)], geographic=True
)


class BritishGrid(Metric):
    name = "osgb"
    title = "British grid"
    phrase = "on the British grid"
    description = "The straight line on the British National Grid"
    grid = Transformer.from_crs(4326, 27700, always_xy=True)

    @property
    def scale(self):
        return 1 / self.meters

    def points(self, positions):
        return self.convert(positions, "FORWARD")

    def positions(self, points):
        return self.convert(points, "INVERSE")

    def convert(self, pairs, direction):
        converted = [self.grid.transform(*pair, direction=direction) for pair in pairs.reshape(-1, 2)]
        return np.reshape(converted, pairs.shape)


def test_lengths_agree_with_pyproj_and_scipy():
    km = Geod(ellps="WGS84").inv(*NEW_YORK, *CHICAGO)[2] / 1000
    assert METRICS["geodesic"]("km").lengths(NEW_YORK, CHICAGO) == pytest.approx(km)
    assert METRICS["vh"]("km").lengths(NEW_YORK, CHICAGO) == pytest.approx(km, rel=0.005)
    assert METRICS["plane"](norm=3).lengths(NEW_YORK, CHICAGO) == pytest.approx(
        minkowski(NEW_YORK, CHICAGO, 3)
    )


@pytest.mark.parametrize("name", METRICS)
def test_projections_invert_and_no_link_exceeds_the_longest_for_its_chord(name):
    metric, ends = METRICS[name](), np.array([NEW_YORK, CHICAGO])
    assert metric.positions(metric.points(ends)) == pytest.approx(ends)
    coordinates = metric.cartesian(ends)
    assert metric.from_cartesian(coordinates) == pytest.approx(ends)
    longest = metric.longest_link(np.linalg.norm(coordinates[0] - coordinates[1]))
    assert longest * 0.99 < metric.lengths(*ends) <= longest * (1 + 1e-12)


@pytest.mark.parametrize("rules", [{}, {"capacity": 3}])
def test_a_new_metric_needs_only_its_class_and_its_entry(rules, monkeypatch):
    monkeypatch.setitem(METRICS, BritishGrid.name, BritishGrid)
    plan = starsite.plan(TOWNS, 2, distance="osgb", units="km", **rules)
    in_km = Sites.at(BritishGrid().points(TOWNS.positions) / 1000, geographic=False)
    assert plan.cost == pytest.approx(starsite.plan(in_km, 2, **rules).cost, rel=1e-4)
    assert plan.lower_bound > 0.8 * plan.cost
    assert cost_surface(plan, 0).costs.min() == pytest.approx(plan.cost, rel=1e-4)
    assert BritishGrid.description.encode() in output_formats()[".html"].write(plan)
