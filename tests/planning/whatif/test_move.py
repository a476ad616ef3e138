import numpy as np
import pytest
from pyproj import Geod

from starsite import api
from starsite.model.errors import InputError
from starsite.model.sites import Sites
from starsite.planning.whatif.aggregate import Aggregation
from starsite.planning.whatif.move import Move, cost_of_layout


def scattered(count, geographic):
    random = np.random.default_rng(count)
    positions = random.uniform((-120, 28), (-75, 48), (count, 2))
    return Sites.at(positions, geographic=geographic, weights=random.lognormal(size=count))


def miles(sites, position):
    lon, lat = np.broadcast_to(position, sites.positions.shape).T
    return Geod(ellps="WGS84").inv(*sites.positions.T, lon, lat)[2] / 1609.344


def test_moving_the_only_switch_prices_every_link_from_there():
    plan = api.plan(Sites.at([(0, 0), (4, 0), (0, 3)], geographic=False, weights=[2, 1, 1]))
    assert Move.of(plan, 0).costs([(0, 0), (4, 0), (4, 3)]) == pytest.approx([7, 13, 17])


def test_costs_have_the_shape_of_the_positions():
    plan = api.plan(scattered(5, geographic=False))
    for shape in [(), (0,), (3, 4)]:
        assert Move.of(plan, 0).costs(np.zeros((*shape, 2))).shape == shape


def test_sites_change_to_whichever_switch_is_cheapest():
    sites = scattered(120, geographic=True)
    plan = api.plan(sites, switches=5, proof=False)
    positions = np.random.default_rng(1).uniform((-130, 20), (-65, 55), (300, 2))
    others = np.min([miles(sites, other) for other in np.delete(plan.network.positions, 2, axis=0)], axis=0)
    expected = [sites.weights @ np.minimum(others, miles(sites, position)) for position in positions]
    assert Move.of(plan, 2).costs(positions) == pytest.approx(expected, rel=1e-10)


@pytest.mark.slow
def test_leaving_out_the_sites_that_cannot_change_loses_nothing():
    sites = scattered(3_000, geographic=False)
    plan = api.plan(sites, switches=8, proof=False)
    positions = np.random.default_rng(1).uniform((-120, 28), (-75, 48), (500, 2))
    lengths = np.linalg.norm(
        sites.positions - np.vstack([plan.network.positions[1:], positions])[:, None], axis=2
    )
    expected = np.minimum(lengths[:7].min(axis=0), lengths[7:]) @ sites.weights
    assert Move.of(plan, 0).costs(positions) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("switch", [-1, 1])
def test_a_switch_that_the_plan_lacks_is_refused(switch):
    with pytest.raises(InputError, match="numbered 0 to 0"):
        Move.of(api.plan(scattered(5, geographic=False)), switch).costs((0, 0))


@pytest.mark.parametrize(("distance", "switches"), [("plane", 1), ("plane", 4), ("geodesic", 1), ("vh", 2)])
@pytest.mark.slow
def test_a_sketch_of_many_sites_is_close_to_the_exact_cost(distance, switches):
    sites = scattered(2_000, geographic=distance != "plane")
    plan = api.plan(sites, switches=switches, distance=distance, proof=False)
    positions = np.random.default_rng(1).uniform((-120, 28), (-75, 48), (50, 2))
    sketch = Aggregation.of(plan)
    assert len(sketch.plan.scenario.sites) <= 300
    assert sketch.move(0).costs(positions) == pytest.approx(Move.of(plan, 0).costs(positions), rel=0.003)


def test_under_rules_the_links_and_trunks_follow_the_moved_switch():
    rng = np.random.default_rng(0)
    points, probes = rng.random((12, 2)), rng.random((50, 2))
    sites = Sites.at(points, geographic=False, redundant=np.arange(12) < 5)
    plan = api.plan(sites, 3, dual_home=True, backbone=0.5, switch_cost=7, circuity=1.2, time_limit=0.1)
    links, trunks, expected = plan.links, plan.trunks, []
    for probe in probes:
        at = np.vstack([probe, plan.network.positions[1:]])
        access = np.linalg.norm(points[links.site] - at[links.switch], axis=1).sum()
        expected.append(
            1.2 * (access + 0.5 * np.linalg.norm(at[trunks["from"]] - at[trunks.to], axis=1).sum()) + 21
        )
    assert Move.of(plan, 0).costs(probes) == pytest.approx(expected)


def test_sifting_many_sites_by_angle_changes_no_cost():
    random = np.random.default_rng(0)
    sites = Sites.at(random.uniform((-180, -89), (180, 89), (6_000, 2)), geographic=True)
    plan = api.plan(sites, switches=2, proof=False, circuity=1.3, units="km")
    layout = random.uniform((-180, -89), (180, 89), (2, 2))
    lengths = 1.3 * 1.609344 * np.array([miles(sites, at) for at in (*layout, plan.network.positions[1])])
    assert cost_of_layout(plan, layout) == pytest.approx(lengths[:2].min(axis=0).sum(), rel=1e-12)
    assert Move.of(plan, 0).costs(layout[0]) == pytest.approx(lengths[::2].min(axis=0).sum(), rel=1e-12)
