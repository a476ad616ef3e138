import io
import math
import time

import pandas as pd
import pytest
import streamlit
from streamlit.testing.v1 import AppTest

from starsite import api
from starsite.files.inputs.tariff import tariff_csv
from starsite.model.changes.units import change_units
from starsite.model.costs.tariff import Tariff, Tier
from starsite.model.rules.catalog import Rule
from starsite.model.rules.locations import Locations, Zone
from starsite.model.rules.settings import Rules
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.autosave.session import Session
from starsite.ui.map.events import apply_event
from starsite.ui.plan.rules.typed_places import location_table, locations_from_table
from starsite.ui.plan.terms.tariff_table import open_tariff, with_band_table, with_tariff_table
from starsite.ui.state.workspace import Study, Workspace
from starsite.ui.widgets import opening
from starsite.ui.widgets.binding import bind_table, edited_table
from tests.paths import ROOT

# With a switch on each site, the second site's backup link is 100 miles of T1 at $7.
PAIR = Sites.at([(0, 0), (100, 0)], geographic=False, tiers=["T1", "T1"], redundant=[False, True])
CITIES = [(-104.98, 39.74), (-87.65, 41.85), (-80.19, 25.77)]


def workspace_of(sites, **options):
    return Workspace(Study("Test", Scenario(sites).with_options(**options)))


def settle(workspace):
    deadline = time.monotonic() + 300
    while workspace.status().working:
        assert time.monotonic() < deadline
        time.sleep(0.01)


def plan_page():
    import streamlit as st

    from starsite.ui.plan.headline import show_headline
    from starsite.ui.plan.sidebar import show_sidebar
    from starsite.ui.plan.tables import show_tables
    from starsite.ui.widgets.downloads import show_downloads

    for show in (show_sidebar, show_headline, show_tables, show_downloads):
        show(st.session_state["workspace"])


def page_of(workspace):
    app = AppTest.from_function(plan_page, default_timeout=120)
    app.session_state["workspace"] = workspace
    settle(workspace)
    return app.run()


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label.startswith(label))


def headline(app):
    return next(html.proto.body for html in app.get("html") if "data-figure" in html.proto.body)


def test_a_tables_edits_add_up_but_are_not_made_again_after_an_undo(monkeypatch):
    workspace = workspace_of(PAIR, tariff=Tariff((Tier("T1", 7, 1.5),)))
    table = pd.DataFrame({"name": ["T1"], "price": [7.0], "bandwidth": [1.5], "fixed": [0.0]})
    binding = bind_table(workspace, "tariff", table, with_tariff_table)

    def report(**cells):
        edits = {"edited_rows": {0: cells}, "added_rows": [], "deleted_rows": []}
        monkeypatch.setattr(streamlit, "session_state", {binding["key"]: edits})
        binding["on_change"]()
        tier = workspace.scenario.cost_model.tariff.tiers[0]
        return tier.price, tier.fixed

    assert report(price=9.0) == (9, 0)
    assert report(price=9.0, fixed=50.0) == (9, 50)
    workspace.undo()
    assert report(price=9.0, fixed=50.0) == (9, 0)
    assert workspace.can_redo


@pytest.mark.slow
def test_rules_set_in_the_sidebar_are_priced_and_can_be_undone():
    workspace = workspace_of(PAIR, switches=2, switch_cost=50.0)
    app = page_of(workspace)
    labelled(app.toggle, "Dual homing").set_value(True).run()
    labelled(app.number_input, "Trunk price").set_value(2.0).run()
    settle(workspace)
    app.run()
    # Both switches on the redundant site leave one link of $700, and a trunk of no length.
    costs = next(table.value for table in app.dataframe if "Part" in table.value)
    assert list(costs["Cost"]) == ["$700 a month", "$0.00 a month", "$100 a month", "$800 a month"]
    links = next(table.value for table in app.dataframe if "role" in table.value)
    assert list(links["role"]) == ["Primary", "Primary", "Backup"]
    assert "gravity" not in headline(app)
    workspace.undo()
    assert labelled(app.run().number_input, "Trunk price").value is None
    assert workspace.scenario.rules == Rules(dual_home=True, switch_cost=50.0)


@pytest.mark.slow
def test_an_impossible_rule_leaves_the_earlier_plan_marked_and_not_for_download():
    workspace = workspace_of(PAIR)
    app = page_of(workspace)
    assert "Excel" in [button.label for button in app.get("download_button")][2:]
    labelled(app.number_input, "Longest link").set_value(10.0).run()
    settle(workspace)
    app.run()
    assert "impossible" in workspace.status().error
    assert "Earlier plan</span><b>$700" in headline(app)
    assert [button.label for button in app.main.get("download_button")] == ["Download the tariff", "Project"]
    app.button("unset-rule-max_distance").click().run()
    assert workspace.scenario.rules.max_distance is None
    assert workspace.earlier_plan() is None


@pytest.mark.parametrize(("tier", "growth"), [("T1", 1), ("", 1.609344)])
def test_kilometers_leave_the_plan_as_it_is(tier, growth):
    sites = Sites.at(CITIES, geographic=True, tiers=[tier] * 3)
    miles = Scenario(sites, 2).with_options(max_distance=700.0, backbone=2.0, switch_cost=99.0, proof=False)
    before, after = api.plan(miles), api.plan(change_units(miles, "km"))
    assert after.cost == pytest.approx(before.cost * growth, rel=1e-5)
    assert after.network.links.distance.max() == pytest.approx(700 * 1.609344)


def test_clicks_draw_a_zone_and_a_crossed_one_can_be_mended():
    workspace = workspace_of(PAIR)
    workspace.start_drawing()
    for corner in ([0, 0], [4, 0], [0, 4], [4, 4]):
        apply_event(workspace, {"type": "add", "position": corner})
    apply_event(workspace, {"type": "finish"})
    assert "cross" in workspace.refusal
    apply_event(workspace, {"type": "undo"})
    apply_event(workspace, {"type": "finish"})
    assert workspace.scenario.rules.avoid[0].rings[0].tolist() == [[0, 0], [4, 0], [0, 4]]
    assert (workspace.corners, len(workspace.scenario.sites)) == (None, 2)


def test_a_dragged_existing_switch_keeps_its_name_and_terms():
    existing = Locations.at([(5, 5)], geographic=False, names=["Head office"], capacities=[9])
    workspace = workspace_of(PAIR, existing=existing)
    apply_event(workspace, {"type": "move", "kind": "switch", "index": 0, "numbering": 0, "position": [7, 7]})
    moved = workspace.scenario.rules.existing
    assert (moved.names[0], moved.capacities[0], moved.positions.tolist()) == ("Head office", 9, [[7, 7]])


def test_a_typed_location_is_named_after_its_town_and_keeps_blank_terms_blank():
    added = [{"lon": -104.98, "lat": 39.74, "capacities": 50}]
    changes = {"edited_rows": {}, "deleted_rows": [], "added_rows": added}
    table = edited_table(location_table(Locations.at([], geographic=True)), changes)
    listed = locations_from_table(table, True, "Switch")
    assert (listed.names[0], listed.capacities[0]) == ("Denver, CO", 50)
    assert math.isnan(listed.switch_costs[0])


def test_bands_are_sorted_and_outlive_an_edit_of_their_tier():
    bands = pd.DataFrame({"tier": ["T1", "T1"], "start": [50.0, 10.0], "price": [1.0, 2.0]})
    tiers = pd.DataFrame({"name": ["DS1"], "price": [7], "bandwidth": [1.5], "fixed": [30]}, index=[1])
    scenario = with_tariff_table(with_band_table(Scenario(PAIR), bands), tiers)
    assert scenario.cost_model.tariff.tiers == (Tier("DS1", 7, 1.5, 30, ((10, 2), (50, 1))),)


def test_a_tariff_file_keeps_the_charges_of_a_tier_in_use_that_it_lacks():
    workspace = workspace_of(Sites.at(CITIES, geographic=True, tiers=["T1"] * 3))
    file = io.BytesIO(tariff_csv(Tariff((Tier("Fiber", 2.0, 1000.0),), "km")))
    file.name = "tariff.csv"
    open_tariff(workspace, file)
    fiber, kept = workspace.scenario.cost_model.tariff.tiers
    assert (fiber.name, kept.name, kept.price) == ("Fiber", "T1", pytest.approx(7 / 1.609344))
    assert "T1" in workspace.notices[0]


def test_rules_follow_new_sites_on_the_earth_and_are_named_when_they_cannot():
    sites = Sites.at(CITIES, geographic=True)
    workspace = workspace_of(sites, on_land=True, avoid=[Zone("Park", ([(0, 0), (1, 0), (0, 1)],))])
    opening.open_sites(workspace, "Others", sites)
    assert workspace.scenario.rules.in_force == (Rule.ZONES, Rule.ON_LAND)
    opening.open_sites(workspace, "Floor", PAIR)
    assert workspace.scenario.rules == Rules()
    assert "no-build zones, building on land" in workspace.notices[0]


def test_the_surface_does_not_offer_a_center_of_gravity_that_the_rules_forbid():
    # The center of gravity costs 14 × 100/3 + 7 × 200/3 = $933, and the only candidate 14 × 100 = $1,400.
    workspace = workspace_of(PAIR, candidates=Locations.at([(0, 0)], geographic=False))
    settle(workspace)
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.session_state["session"] = Session(workspace)
    app.switch_page("pages/cost_surface.py").run()
    assert any("Only the listed places may be used" in text.value for text in app.sidebar.markdown)
    figures = next(
        html.proto.body for html in app.get("html") if "At the center of gravity" in html.proto.body
    )
    assert "$1,400" in figures
    assert "Not allowed" in figures
    assert "$467" not in figures


@pytest.mark.slow
def test_the_methods_race_without_the_rules_and_the_bands():
    banded = Tariff((Tier("T1", 7.0, 1.5, 250.0, ((10, 1),)),))
    workspace = workspace_of(PAIR, tariff=banded, circuity=2.0, switch_cost=50.0)
    settle(workspace)
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.session_state["session"] = Session(workspace)
    costs = app.switch_page("pages/methods.py").run().dataframe[0].value.iloc[:, 1]
    assert costs[0] == "$700.00"
