import io
import re
from dataclasses import replace

import pandas as pd
import pytest

from starsite.figures.map.scene import network_scene
from starsite.files.samples import SAMPLES, load_sample
from starsite.model.costs.tariff import Tariff, Tier
from starsite.model.errors import InputError
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.map.cards import selected_card
from starsite.ui.map.events import apply_event
from starsite.ui.plan.site_table import site_table, sites_from_table
from starsite.ui.plan.tables import link_table
from starsite.ui.plan.terms.money import with_currency
from starsite.ui.plan.terms.tariff_table import open_tariff, with_tariff_table
from starsite.ui.plan.terms.today import with_served_by, with_towns
from starsite.ui.state.workspace import Selection, Study, Workspace
from starsite.ui.widgets import opening
from starsite.ui.widgets.binding import edited_table
from starsite.ui.widgets.downloads import explaining
from tests.ui.driving import Page, settled

TOWNS = Sites.at(
    [(-104.98, 39.74), (-87.65, 41.85), (-80.19, 25.77)],
    geographic=True,
    names=["West", "North", "South"],
    tiers=["T1", "T1", "T1"],
    extra={"ID": ["007", "008", "009"]},
)


def workspace_of(sites=TOWNS, **options):
    return Workspace(Study("Test", Scenario(sites).with_options(proof=False, **options)))


def shown_text(page):
    """What the page says, apart from styles, keys and addresses."""
    texts = []
    for node in page.app._tree:
        proto = getattr(node, "proto", None)
        texts += [getattr(proto, name, "") for name in ("label", "help", "body", "placeholder")]
        texts += re.findall(r'"(?:label|help)": "([^"]*)"', str(getattr(proto, "columns", "")))
    return re.sub(r"(?s)<style>.*?</style>|<[^>]*>", " ", " ".join(map(str, texts)))


@pytest.mark.slow
def test_warehouse_page_has_no_switch_and_no_tier():
    [sample] = [each for each in SAMPLES if each.options.get("facility") == "warehouse"]
    scenario = load_sample(sample).with_options(proof=False, switches=2)
    workspace = settled(Workspace(Study("Test", with_towns(scenario, ["Paris, France"]))))
    text = shown_text(Page(workspace, script="app.py"))
    plan, workspace.selection = workspace.current_plan(), Selection("switch", 0)
    scene, card = network_scene(plan.scenario, scenario.sites.weights, plan), selected_card(workspace, plan)
    text += str([[entry.label for entry in scene.legend], [*scene.tips.values()], card.title, card.facts])
    for words in ("Capacity of a warehouse", "Warehouse's own cost", "Today's warehouse", "Warehouse 1"):
        assert words in text
    assert not re.findall(r"(?i).{0,30}(?:switch|Mbit|round trip).{0,30}", text)
    assert "Tariff" not in text and "Give all one tier" not in text


@pytest.mark.slow
def test_link_type_is_priced_on_the_page_and_compared_with_today():
    workspace = workspace_of(replace(TOWNS, tiers=["1G"] * 3), switches=3)
    page = Page(settled(workspace), script="app.py")
    assert "Tariff tab" in page.words
    page.widget("number_input", "1G\\: or").set_value(2.0)
    page.run().widget("text_input", "Today's towns").set_value("North")
    page.run().widget("number_input", "Moving a link").set_value(500.0)
    page.run()
    # Denver and Miami are about 919 and 1,186 miles from Chicago, and each gets its own switch.
    assert workspace.current_plan().migration.saving == pytest.approx(2 * (919 + 1186), rel=0.005)
    assert all(words in page.words for words in ("Saving a month", "2 of 3", "$1,000", "under a month"))
    assert list(page.table("moves")["moves"]) == [True, False, True]


def test_round_trip_in_the_links_table_follows_the_distance():
    table = link_table(settled(workspace_of(units="km")).current_plan())
    assert list(table["latency"]) == pytest.approx(list(13 + 0.018 * table["distance"]))


def test_typed_towns_are_placed_and_an_unknown_one_is_named():
    today = with_towns(Scenario(TOWNS), ["Dallas, TX", " South", ""]).baseline.today
    assert today.positions.ravel() == pytest.approx([-96.8, 32.78, -80.19, 25.77], abs=0.05)
    with pytest.raises(InputError, match="Xqzzyq"):
        with_towns(Scenario(TOWNS), ["Xqzzyq"])


def test_served_by_column_gives_todays_network_and_says_what_it_assumed():
    sites = replace(TOWNS, served_by=["West", "Newark DC", ""])
    today = with_served_by(Scenario(sites)).baseline.today
    assert list(today.names) == ["West", "Newark DC"]
    assert ["Newark, NJ" in warning for warning in today.warnings] == [True]


def test_adopted_city_costs_what_its_card_said_and_can_be_undone():
    workspace = settled(workspace_of())
    before, workspace.selection = workspace.current_plan(), Selection("switch", 0)
    city = selected_card(workspace, before).cities[1]
    event = {"type": "adopt", "index": 0, "name": city.name, "position": city.position}
    apply_event(workspace, event | {"numbering": workspace.numbering})
    after = settled(workspace).current_plan()
    assert after.network.names == (city.name,)
    assert city.extra == f"${after.cost - before.cost:,.0f} a month more"
    workspace.undo()
    assert settled(workspace).current_plan().cost == before.cost


def test_other_columns_follow_their_sites_through_the_table():
    changes = {
        "edited_rows": {2: {"name": "S"}},
        "deleted_rows": [0],
        "added_rows": [{"lat": 40, "lon": -90}] * 2,
    }
    sites = sites_from_table(edited_table(site_table(TOWNS), changes), TOWNS)
    assert list(sites.extra["ID"]) == ["008", "009", "", ""]


def test_tariff_keeps_its_currency_and_period_when_edited():
    tariff = Tariff((Tier("T1", 84, 1.544),), currency="EUR", period="year")
    table = pd.DataFrame({"name": ["T1"], "price": [96], "bandwidth": [1.544], "fixed": 0})
    edited = with_tariff_table(Scenario(TOWNS).with_options(tariff=tariff), table)
    assert (edited.tariff.tiers[0].price, edited.measure.name) == (8, "euros a month")
    assert with_currency(edited, "GBP").measure.name == "pounds a month"


def test_tariff_file_does_not_price_the_link_types_that_it_lacks():
    workspace = workspace_of(replace(TOWNS, tiers=["T1", "1G", "E1"]))
    open_tariff(workspace, io.BytesIO(b"tier,price,bandwidth\nE1,9,2.048\n"))
    assert workspace.scenario.unpriced == ("1G",)
    assert {tier.name: tier.price for tier in workspace.scenario.cost_model.tariff.tiers} == {
        "E1": 9,
        "T1": 7,
    }


def test_other_sites_leave_behind_today_and_costs_in_another_currency():
    plain = Sites.at(TOWNS.positions, geographic=True)
    workspace = workspace_of(plain, currency="EUR", rate=0.11, switch_cost=400, on_land=True)
    workspace.edit(lambda scenario: with_towns(scenario, ["Site 1"]))
    opening.open_sites(workspace, "Branches", TOWNS, options={"units": "km"})
    scenario = workspace.scenario
    assert (scenario.measure.name, scenario.units, scenario.baseline.today) == ("dollars a month", "km", None)
    assert (scenario.rules.switch_cost, scenario.rules.on_land) == (0, True)
    assert all(words in workspace.notices[0] for words in ("switch cost", "rate", "today's network"))


def test_refused_download_leaves_its_reason_for_the_page():
    def write():
        raise InputError("It is too large.")

    workspace = workspace_of()
    with pytest.raises(InputError):
        explaining(workspace, write)()
    assert workspace.download_error == "It is too large."
