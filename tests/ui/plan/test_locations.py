import pytest
import streamlit

from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.plan.rules import locations
from starsite.ui.plan.rules.typed_places import location_table
from starsite.ui.state.workspace import Study, Workspace
from starsite.ui.widgets.binding import edited_table

SITES = Sites.at([(-100, 40), (-90, 35)], geographic=True, names=["Plant", "Store"])
EXISTING, CANDIDATES, TODAY = locations.PLACE_LISTS
DENVER = pytest.approx([-104.98, 39.74], abs=0.15)


def workspace_of(sites=SITES):
    return Workspace(Study("Test", Scenario(sites)))


def type_rows(workspace, places, *added, edited=None):
    table = location_table(places.of(workspace.scenario), workspace.study.unplaced.get(places.noun, ()))
    changes = {"edited_rows": edited or {}, "deleted_rows": [], "added_rows": list(added)}
    locations.take_table(workspace, places, edited_table(table, changes))
    return places.of(workspace.scenario), workspace.study.unplaced[places.noun]


@pytest.mark.parametrize("places", locations.PLACE_LISTS, ids=lambda places: places.noun)
def test_a_row_with_only_a_city_is_placed_there(places):
    listed, unplaced = type_rows(workspace_of(), places, {"name": " Denver, CO ", "capacities": 50}, {})
    assert (list(listed.names), listed.capacities[0], unplaced) == (["Denver, CO"], 50, ())
    assert listed.positions[0] == DENVER


def test_a_sites_name_places_a_row_on_a_plane_too():
    plane = Sites.at([(1, 2), (3, 4)], geographic=False, names=["A", "B"])
    listed, (row,) = type_rows(workspace_of(plane), CANDIDATES, {"name": "B"}, {"name": "Denver"})
    assert listed.positions.tolist() == [[3, 4]]
    assert "x and y" in row.reason


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"name": "Qzxwv"}, "no town of that name"),
        ({"name": "Denver, CO", "lat": 39.0}, "longitude is missing"),
        ({"capacities": 5}, "no name and no position"),
        ({"name": "Denver, CO", "capacities": 1e300}, "capacity must be"),
    ],
)
def test_a_row_that_cannot_be_used_waits_with_its_reason_through_other_edits(cells, cause):
    workspace = workspace_of()
    type_rows(workspace, EXISTING, cells)
    assert not workspace.can_undo
    workspace.set_options(switches=2)
    listed, (row,) = type_rows(workspace, EXISTING)
    assert not listed
    assert cause in row.reason
    assert cells.items() <= row.cells.items()


def test_an_ambiguous_city_is_placed_only_once_it_is_chosen():
    workspace = workspace_of()
    listed, (row,) = type_rows(workspace, TODAY, {"name": "Springfield", "switch_costs": 7})
    assert not listed
    town = next(town for town in row.choices if town.label == "Springfield, IL")
    for _ in range(2):
        locations.choose_town(workspace, TODAY, row, town)
    today = workspace.scenario.baseline.today
    assert (list(today.names), today.switch_costs[0]) == (["Springfield, IL"], 7)
    assert today.positions[0] == pytest.approx([-89.65, 39.8], abs=0.1)
    assert not workspace.study.unplaced["Today"]


def test_the_editor_is_not_rebuilt_while_a_row_is_filled_in_cell_by_cell(monkeypatch):
    workspace, state, drawn = workspace_of(), {}, []
    monkeypatch.setattr(streamlit, "session_state", state)
    monkeypatch.setattr(streamlit, "data_editor", lambda table, **look: drawn.append((len(table), look)))
    for cells in ({}, {"lat": 39.74}, {"lat": 39.74, "lon": -104.98}):
        locations._show_table(workspace, CANDIDATES)
        editor = drawn[-1][1]
        state[editor["key"]] = {"edited_rows": {}, "deleted_rows": [], "added_rows": [cells]}
        editor["on_change"]()
    assert {(rows, look["key"]) for rows, look in drawn} == {(0, editor["key"])}
    assert not editor["column_config"]["lat"]["required"]
    assert list(workspace.scenario.rules.candidates.names) == ["Denver, CO"]
