"""The terms that a review settles. Sites stand on the equator, where a degree is 111.319 km."""

import io

import pytest

from starsite import api
from starsite.files.samples import SAMPLES, load_sample
from starsite.model.costs.tariff import DEFAULT_TARIFF
from starsite.ui.review.page import accept
from starsite.ui.review.state import receive_rows
from starsite.ui.review.terms import SwitchName
from starsite.ui.state.workspace import Study, Workspace
from tests.ui.review.reviewing import CHICAGO, DENVER

DEGREE_KM = 111.31949
LINKS = "name,lat,lon,link type\nA,0,10,1G\nB,0,11,T1\n"
TONNES = "name,lat,lon,tonnes per year\nA,0,10,500\nB,0,11,200\n"


@pytest.fixture
def workspace():
    return Workspace(Study("Sample", load_sample(SAMPLES[0])))


def reviewed(workspace, rows, **terms):
    receive_rows(workspace, rows)
    for name, value in terms.items():
        workspace.review.set_term(name, value)
    return workspace.review


def accepted(workspace, join=False):
    review = workspace.review
    accept(workspace, review, join)
    assert review.refusal is None
    return workspace.scenario


def test_typed_prices_in_euros_are_charged_flat_and_by_the_kilometer(workspace):
    review = reviewed(workspace, LINKS, currency="EUR", units="km")
    for tier, part, amount in (("1G", "flat", 900), ("1G", "per_distance", 5), ("T1", "per_distance", 2)):
        review.set_price(tier, part, amount)
    plan = api.plan(accepted(workspace))
    assert (plan.currency, plan.cost) == ("EUR", pytest.approx(900 + 2 * DEGREE_KM))


def test_a_price_per_kilometer_joins_a_tariff_in_miles(workspace):
    reviewed(workspace, LINKS, currency="USD", units="km").set_price("1G", "per_distance", 2)
    plan = api.plan(accepted(workspace))
    assert (plan.currency, plan.cost) == ("USD", pytest.approx(2 * DEGREE_KM))


def test_the_default_price_of_a_t1_is_never_taken_for_euros(workspace):
    reviewed(workspace, LINKS, currency="EUR").set_price("1G", "flat", 900)
    scenario = accepted(workspace)
    assert scenario.unpriced == ("T1",)
    assert not scenario.measure.money


def test_a_tariff_file_prices_the_link_types(workspace):
    review = reviewed(workspace, LINKS, units="km")
    review.open_tariff(io.BytesIO(b"tier,price per km,bandwidth\n1G,9,1000\nT1,3,1.5\n"))
    assert api.plan(accepted(workspace)).cost == pytest.approx(3 * DEGREE_KM)


def test_a_tier_without_a_speed_can_be_given_one(workspace):
    review = reviewed(workspace, LINKS.replace("1G", "MPLS"))
    review.give_speed("MPLS", "fast")
    assert "does not name one speed" in review.refusal
    review.give_speed("MPLS", "50 Mbps")
    assert accepted(workspace).loads.tolist() == [50, 1.544]


def test_a_rate_holds_for_a_list_like_its_own_but_makes_no_money_of_a_plain_one(workspace):
    reviewed(workspace, TONNES, currency="EUR", units="km", rate=0.11)
    assert api.plan(accepted(workspace)).cost == pytest.approx(0.11 * 200 * DEGREE_KM)
    reviewed(workspace, TONNES.replace("200", "300"))
    assert accepted(workspace).measure.describe(1000) == "€1,000 a year"
    reviewed(workspace, "city\nDenver CO\nBoise ID\n")
    assert not accepted(workspace).measure.money


def test_added_rows_leave_the_settings_and_bring_their_prices(workspace):
    before = workspace.scenario.cost_model
    reviewed(workspace, "city,tonnes per year\nLyon FR,5\nBonn DE,7\n")
    assert accepted(workspace, join=True).cost_model == before
    review = reviewed(workspace, LINKS, currency="EUR")
    review.set_price("1G", "flat", 900)
    accept(workspace, review, True)
    assert "nothing is converted" in review.refusal
    review.set_term("currency", "USD")
    tariff = accepted(workspace, join=True).cost_model.tariff
    assert (tariff.tiers[:3], tariff.tiers[3].fixed) == (DEFAULT_TARIFF.tiers, 900)


def test_todays_switches_are_sites_of_the_file_or_towns_or_the_users_pick(workspace):
    rows = "name,lat,lon,served by\nHQ,40,-90,hq\nB,41,-91,Denver CO\nC,42,-92,Zq 7\nD,42,-93,HQ\n"
    review = reviewed(workspace, rows)
    assert review.terms(review.draft.sites, workspace.scenario).today is None
    review.search(SwitchName("Zq 7"), "Chicago IL")
    scenario = accepted(workspace)
    assert scenario.baseline.today.positions.ravel() == pytest.approx([-90, 40, *DENVER, *CHICAGO], abs=0.1)
    assert api.plan(scenario).migration.today.network.links.switch.tolist() == [0, 1, 2, 0]


def test_a_noun_that_could_be_markup_is_refused(workspace):
    review = reviewed(workspace, TONNES, facility="<b>")
    assert "must be a noun" in review.refusal
    assert not review.answers.options
