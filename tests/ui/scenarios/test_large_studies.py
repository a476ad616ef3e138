"""More sites than a table or a map takes in one piece."""

import gc
import json
import weakref
from dataclasses import replace

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from starsite import api
from starsite.figures.map.scene import network_scene
from starsite.model.sites import Sites, select_sites
from starsite.ui.plan.advice import remembered
from starsite.ui.plan.site_table import site_table, sites_from_table
from starsite.ui.widgets.binding import edited_table

COUNT = 5_500


@pytest.fixture(scope="module")
def sites():
    return Sites.at(np.random.default_rng(0).random((COUNT, 2)), geographic=False)


def paged_table(sites):
    import streamlit as st

    from starsite.ui.plan.site_table import site_table
    from starsite.ui.widgets.paging import one_page

    st.dataframe(one_page("test", site_table(sites), "name"))


def test_the_pages_hold_every_site_once_and_a_search_covers_them_all(sites):
    app, names = AppTest.from_function(paged_table, args=(sites,), default_timeout=60), []
    for number in range(1, 7):
        app.session_state["page-test-"] = number
        names += app.run().dataframe[0].value["name"].tolist()
    assert names == list(sites.names)
    assert app.caption[0].value == "Rows 5,001 to 5,500 of 5,500"
    app.text_input[0].set_value("SITE 550").run()
    assert app.dataframe[0].value["name"].tolist() == ["Site 550", "Site 5500"]
    app.text_input[0].set_value(".*").run()
    assert app.caption[0].value == "None found among 5,500"


def test_edits_to_one_page_leave_the_other_sites_in_their_places():
    base = Sites.at([(x, 0) for x in range(5)], geographic=False, names=["a", "b", "c", "d", "Site 5"])
    rows = np.array([1, 3])
    changes = {"edited_rows": {1: {"weight": 9}}, "deleted_rows": [0], "added_rows": [{"x": 7, "y": 0}]}
    sites = sites_from_table(edited_table(site_table(select_sites(base, rows)), changes), base, rows)
    assert list(sites.names) == ["a", "c", "d", "Site 5", "Site 6"]
    assert list(sites.positions[:, 0]) == [0, 2, 3, 4, 7]
    assert list(sites.weights) == [1, 1, 9, 1, 1]


def test_dense_sites_hold_every_site_with_its_nearest_switch_and_the_deck_holds_none(sites):
    plan = api.plan(sites, 3, proof=False)
    scene = network_scene(plan.scenario, sites.weights, plan)
    apart = np.linalg.norm(sites.positions[:, None] - plan.network.positions, axis=2)
    np.testing.assert_array_equal(scene.dense_sites.columns["switch"], apart.argmin(axis=1) + 1)
    np.testing.assert_array_equal(scene.dense_sites.columns["position"], sites.positions)
    rows = {layer["id"]: len(layer["data"]) for layer in json.loads(scene.deck.to_json())["layers"]}
    assert rows == {"link": 300}
    assert scene.legend[-1].label == "300 of the links are drawn"


@pytest.mark.slow
def test_advice_outlasts_a_step_of_the_proof_and_keeps_no_plan_alive():
    plan, advise = api.plan(Sites.at([(0, 0)], geographic=False)), remembered(lambda _: object())
    assert advise(plan) is advise(replace(plan, lower_bound=None))
    sites = weakref.ref(plan.scenario.sites)
    del plan
    gc.collect()
    assert sites() is None
