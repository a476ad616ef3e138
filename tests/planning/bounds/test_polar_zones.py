import numpy as np
import pytest

from starsite.model.rules.locations import Zone
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.bounds.prove import prove
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget
from tests.oracles import miles


@pytest.mark.parametrize(("west", "east", "pole"), [(-180, 180, 1), (0, 360, -1), (-170, 170, 1)])
def test_a_zone_at_a_pole_is_proven_as_tightly_as_a_walk_along_its_edge(west, east, pole):
    rng = np.random.default_rng(0)
    positions = np.column_stack([rng.uniform(-180, 180, 12), pole * rng.uniform(81, 88, 12)])
    zone = Zone("Ice", (np.array([(west, 80), (east, 80), (east, 90), (west, 90)]) * [1, pole],))
    edge = [(lon, 80) for lon in range(-180, 180)]
    if east - west < 360:
        edge += [(lon, lat) for lon in (west, east) for lat in np.linspace(80, 90, 200)]
    best = min(np.array(edge) * [1.0, pole], key=lambda at: miles(positions, at).sum())
    scenario = Scenario(Sites.at(positions, geographic=True)).with_options(avoid=(zone,))
    plan = assemble(scenario, Solution(best[None], np.zeros(12, np.int64)))
    assert plan.cost * 0.998 <= max(prove(plan, Budget())) <= plan.cost
