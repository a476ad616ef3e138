import io
import json

import numpy as np
import pandas as pd
import pytest

from starsite.files.sites.read import read_sites
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.map.component import DECK_BUNDLE, apply_once
from starsite.ui.map.events import apply_event
from starsite.ui.map.plan_map import settle_adding
from starsite.ui.plan.site_table import site_table, sites_from_table
from starsite.ui.plan.terms.tariff_table import with_tariff_table
from starsite.ui.state.workspace import Study, Workspace
from starsite.ui.widgets import opening
from starsite.ui.widgets.binding import edited_table
from starsite.ui.widgets.paging import FEW_SITES
from tests.ui.driving import settled
from tests.ui.live import live_server

DENVER = [-104.984, 39.739]


@pytest.fixture
def workspace():
    sites = Sites.at(
        [(-74.0, 40.7), (-87.6, 41.9), (-80.2, 25.8)],
        geographic=True,
        names=["New York", "Chicago", "Miami"],
        tiers=["T1", "T1", "T3"],
        vh=[(4997, 1406), (5986, 3426), (8351, 527)],
    )
    return Workspace(Study("Test", Scenario(sites, switches=2)))


def send(workspace, kind_of_event, **event):
    apply_event(workspace, {"type": kind_of_event, "numbering": workspace.numbering} | event)


def names(workspace):
    return list(workspace.scenario.sites.names)


def test_pydeck_still_ships_the_bundle_that_the_map_runs():
    assert "globalThis.deck" in DECK_BUNDLE.read_text("utf-8")


def test_clicks_on_any_copy_of_the_world_add_sites_named_after_the_town(workspace):
    send(workspace, "add", position=DENVER)
    send(workspace, "add", position=[DENVER[0] - 360, DENVER[1]])
    assert names(workspace)[3:] == ["Denver", "Denver 2"]
    assert workspace.scenario.sites.positions[4] == pytest.approx(DENVER)
    assert workspace.scenario.sites.tiers[4] == "T1"


def test_adding_starts_on_only_for_a_sample_or_an_empty_map_and_then_stays_as_set(workspace):
    def adding(workspace):
        settle_adding(workspace)
        return workspace.display.adding

    assert adding(opening.first_workspace())
    assert not adding(workspace)
    opening.start_empty(workspace)
    assert adding(workspace)
    send(workspace, "add", position=DENVER)
    assert adding(workspace)
    send(workspace, "adding", on=False)
    assert not adding(workspace)


def test_a_moved_site_loses_its_given_v_and_h(workspace):
    send(workspace, "move", kind="site", index=1, position=DENVER)
    assert np.isnan(workspace.scenario.sites.vh[:, 0]).tolist() == [False, True, False]


def test_an_event_that_is_sent_again_is_applied_once(workspace):
    heard = []
    for numbers in ([1], [1, 2], [2]):
        apply_once(workspace, {"sender": "a", "events": [{"number": n} for n in numbers]}, heard.append)
    assert heard == [{"number": 1}, {"number": 2}]


def test_a_second_delete_from_the_same_drawing_does_not_hit_the_next_site(workspace):
    for _ in range(2):
        send(workspace, "delete", kind="site", index=0, numbering=0)
    assert names(workspace) == ["Chicago", "Miami"]


@pytest.mark.parametrize(("column", "value"), [("circuits", 1.5), ("circuits", 1e30), ("weights", -1)])
def test_a_refused_edit_changes_nothing_and_says_why(workspace, column, value):
    before = workspace.scenario
    send(workspace, "change", index=0, column=column, value=value)
    assert workspace.scenario is before
    assert "must be" in workspace.refusal
    assert not workspace.can_undo


def test_dragging_a_pinned_switch_moves_its_pin(workspace):
    send(workspace, "move", kind="switch", index=1, position=[-90, 35])
    send(workspace, "move", kind="switch", index=0, position=DENVER)
    assert workspace.scenario.rules.existing.positions.tolist() == [DENVER]
    send(workspace, "release", index=0)
    assert workspace.scenario.rules.existing is None


def test_an_edit_after_undo_drops_what_could_be_redone(workspace):
    workspace.set_options(switches=3)
    workspace.undo()
    assert (workspace.scenario.switches, workspace.can_redo) == (2, True)
    workspace.set_options(switches=1)
    assert not workspace.can_redo


def test_an_upload_drops_the_pins_and_can_be_undone(workspace):
    send(workspace, "pin", kind="switch", index=0, position=DENVER)
    before = workspace.scenario
    upload = io.BytesIO(b"x,y\n1,2\n")
    upload.name = "floor.csv"
    opening.open_sites(workspace, upload.name, read_sites(upload))
    assert (workspace.scenario.switches, workspace.scenario.existing_count, workspace.brush.tier) == (
        1,
        0,
        "",
    )
    workspace.undo()
    assert workspace.scenario is before


def test_the_file_from_the_command_line_is_opened_or_reported(tmp_path, monkeypatch):
    path = tmp_path / "floor.csv"
    monkeypatch.setenv("STARSITE_OPEN", str(path))
    assert "floor.csv" in opening.first_workspace().file_error
    path.write_text("x,y\n1,2\n")
    assert opening.first_workspace().study.title == "floor.csv"


def test_table_rows_are_changed_deleted_and_added_together(workspace):
    base = workspace.scenario.sites
    changes = {
        "edited_rows": {1: {"lat": 40.0}, 2: {"tier": None, "weight": 4}},
        "deleted_rows": [0],
        "added_rows": [{"lon": DENVER[0], "lat": DENVER[1]}],
    }
    sites = sites_from_table(edited_table(site_table(base), changes), base)
    assert list(sites.names) == ["Chicago", "Miami", "Denver"]
    assert list(sites.tiers) == ["T1", "", ""]
    assert list(sites.weights) == [1, 4, 1]
    np.testing.assert_array_equal(sites.vh[:, 0], [np.nan, 8351, np.nan])


@pytest.mark.slow
def test_a_page_of_the_table_outlasts_a_click_and_its_next_edit_keeps_the_new_site():
    sites = Sites.at(np.random.default_rng(0).random((FEW_SITES + 1, 2)), geographic=False)
    workspace = settled(Workspace(Study("Test", Scenario(sites))))
    with live_server() as open_tab:
        tab = open_tab(workspace)
        editor = tab.find("dataframe", "sites-")
        untouched = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}
        tab.fill("dataframe", "sites-", string_value=json.dumps(untouched))  # as a browser reports it
        tab.map_event(type="add", position=[5, 5])
        tab.settle()
        assert tab.find("dataframe", "sites-") == editor
        tab.edit_row("sites-", 1, name="Depot")
        tab.settle()
    assert names(workspace)[1] == "Depot"
    assert workspace.scenario.sites.positions[FEW_SITES + 1 :].tolist() == [[5, 5]]


def test_sites_follow_a_renamed_tier_and_a_tier_in_use_cannot_go(workspace):
    table = pd.DataFrame(
        {"name": ["DS1", "T3"], "price": [8, 30], "bandwidth": [1.5, 45], "fixed": 0}, index=[1, 2]
    )
    assert list(with_tariff_table(workspace.scenario, table).sites.tiers) == ["DS1", "DS1", "T3"]
    assert not workspace.edit(lambda scenario: with_tariff_table(scenario, table[:1]))
    assert "Miami" in workspace.refusal
