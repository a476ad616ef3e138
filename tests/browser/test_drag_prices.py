"""The total that the browser shows while a switch is dragged, against the server's. No app is started."""

import numpy as np
import pytest

from starsite import api
from starsite.model.costs.tariff import Band, Tariff, Tier
from starsite.model.sites import Sites
from starsite.planning.whatif.move import Move
from starsite.ui.map.drag_prices import drag_prices
from tests.paths import ROOT

WEB = ROOT / "starsite" / "ui" / "map" / "web"
PRICE = """async ([terms, rows, positions]) => {
    const { Move, describeCost } = await import("/drag_prices.js");
    const move = new Move(terms, Float64Array.from(rows), 1);
    return positions.map((position) => move.at(position))
        .map(({ cost, served }) => ({ cost, served: [...served], words: describeCost(cost, terms) }));
}"""
BANDED = Tariff([Tier("T1", 7, 1.5, 200, (Band(100, 4), Band(900, 1))), Tier("T3", 30, 45)])
CASES = {
    "geodesic": {},
    "bands in kilometers": {"tariff": BANDED, "units": "km", "circuity": 1.3},
    "billed V&H": {"distance": "vh", "billed_miles": True},
    "power": {"power": 1.7},
    "minimax": {"minimax": True},
    "plane": {"norm": 1.5},
    "dual homing and trunks": {"dual_home": True, "backbone": 12.0, "switch_cost": 500.0},
}


@pytest.fixture(scope="module")
def scripts(browser):
    with browser.new_context() as context:
        context.route("**/", lambda route: route.fulfill(body="", content_type="text/html"))
        context.route("**/*.js", lambda route: route.fulfill(path=WEB / route.request.url.split("/")[-1]))
        page = context.new_page()
        page.goto("http://127.0.0.1/")  # answered above, so no connection is made
        yield page


@pytest.mark.parametrize("case", CASES)
def test_the_browser_prices_a_dragged_switch_as_the_server_does(scripts, case):
    rng = np.random.default_rng(0)
    sites = Sites.at(
        rng.uniform((-120, 28), (-72, 48), (12, 2)),
        geographic=case != "plane",
        tiers=["T1", "T3", "T1"] * 4,
        circuits=rng.integers(1, 4, 12),
        redundant=[True, False] * 6,
    )
    plan = api.plan(sites, 3, proof=False, **CASES[case])
    positions = np.vstack([plan.network.positions[1], rng.uniform((-150, 15), (-55, 60), (8, 2))])
    prices = drag_prices(plan)
    shown = scripts.evaluate(PRICE, [prices.terms, np.frombuffer(prices.links).tolist(), positions.tolist()])

    costs = Move.of(plan, 1).costs(positions)
    assert [each["cost"] for each in shown] == pytest.approx(costs, rel=1e-8)
    assert [each["words"][0] for each in shown] == [plan.scenario.measure.describe(cost) for cost in costs]
    assert shown[0]["words"][1] == "No extra cost"
    kept = [each["served"] == (plan.network.links.switch + 1).tolist() for each in shown]
    assert kept[0]
    assert all(kept) == plan.scenario.rules.dual_home
