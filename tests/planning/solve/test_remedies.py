import re

import numpy as np
import pytest

import starsite
from starsite import InfeasibleError, InputError
from starsite.model.rules.locations import Locations, Zone
from starsite.model.sites import Sites

LINE = Sites.at([(x, 0) for x in (0, 10, 20, 30, 40, 50)], geographic=False, names=list("ABCDEF"))


def refusal(sites, switches, **options):
    with pytest.raises(InfeasibleError) as caught:
        starsite.plan(sites, switches, **options)
    return str(caught.value)


def test_too_little_capacity_gives_the_switches_and_the_capacity_that_would_do():
    sites = Sites.at(np.random.default_rng(0).random((206, 2)), geographic=False, weights=np.full(206, 2.0))
    assert refusal(sites, 3, capacity=100) == (
        "The rules are impossible to meet. 3 switches of capacity 100 can carry 300, but the sites need 412. "
        "Use at least 5 switches, or a capacity of 138 or more."
    )


def test_loads_that_fit_in_total_but_not_whole_are_proven_impossible():
    message = refusal(Sites.at(np.arange(6), geographic=False, weights=[2, 2, 2]), 2, capacity=3)
    assert message.startswith("The rules are impossible")
    assert message.endswith("at least 3 switches, or a capacity of 4 or more.")


@pytest.mark.slow
def test_too_short_a_reach_is_proven_so_and_the_least_one_is_given():
    message = refusal(LINE, 2, max_distance=8)
    assert message.startswith("The rules are impossible")
    assert message.endswith("Use at least 3 switches, or a reach of 10 units or more.")


def test_a_site_far_from_every_candidate_is_named():
    listed = Locations.at([(0, 0), (20, 0), (35, 0)], geographic=False)
    message = refusal(LINE, 3, candidates=listed, max_distance=12)
    assert 'Site 6 ("F"): up to 15 units' in message
    assert message.endswith("Use a reach of 15 units or more.")


@pytest.mark.slow
def test_what_is_not_proven_impossible_is_only_not_found():
    sites = Sites.at([(0, 0), (1, 0)], geographic=False, redundant=[True, True])
    message = refusal(sites, 2, dual_home=True, max_distance=2, min_separation=3.95)
    assert message.startswith("No plan was found, though one may exist.")
    # The reach's circles share a lens that is 2 × sqrt(4 - 1/4) long.
    assert float(re.search(r"a separation of ([\d.]+)", message)[1]) == pytest.approx(15**0.5, rel=0.05)


def test_dual_homing_with_one_switch_names_the_redundant_sites():
    sites = Sites.at([(0, 0), (1, 0)], geographic=False, redundant=[False, True])
    assert 'Site 2 ("Site 2"): dual homing needs two different switches. Use at least 2' in refusal(
        sites, 1, dual_home=True
    )


def test_candidates_inside_a_zone_do_not_count():
    listed, zone = (
        Locations.at([(0, 0), (20, 0)], geographic=False),
        Zone("Z", ([(9, -5), (30, -5), (20, 5)],)),
    )
    assert "but there are 1" in refusal(LINE, 2, candidates=listed, avoid=(zone,))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"minimax": True, "capacity": 9}, "minimax with a capacity"),
        ({"power": 9, "backbone": 1}, "a power of 9 with a backbone"),
        ({"min_separation": 3}, "needs dual homing"),
        ({"switches": "auto"}, "give a switch cost, a reach or a capacity"),
        ({"on_land": True}, "needs sites on the Earth"),
        ({"billed_miles": True}, "need the vh distance"),
        ({"backbone_shape": "ring"}, "needs the backbone's price"),
        ({"method": "weiszfeld", "max_distance": 90}, "weiszfeld does not work with a reach"),
    ],
)
def test_a_pairing_that_is_not_offered_is_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        starsite.plan(LINE, **options)


def test_heavy_links_that_cannot_all_be_packed_are_named_whatever_the_other_rules():
    sites = Sites.at(LINE.positions, geographic=False, names=LINE.names, weights=[4, 1, 8, 4, 4, 1])
    message = refusal(sites, 2, capacity=11, max_distance=40)
    assert message.startswith('The rules are impossible to meet. Sites 1 ("A"), 3 ("C"), 4 ("D"), 5 ("E"):')
    assert "room for 4 loads of 4, and these need 5" in message


@pytest.mark.slow
def test_a_site_deeper_in_a_zone_than_the_reach_is_named_unless_a_switch_is_there():
    sites = Sites.at([(0, 0), (30, 0)], geographic=False, names=["In", "Out"])
    rules = {"avoid": (Zone("Z", ([(-10, -10), (10, -10), (10, 10), (-10, 10)],)),), "proof": False}
    message = refusal(sites, 2, max_distance=8, **rules)
    assert message.startswith('The rules are impossible to meet. Site 1 ("In"): building is not allowed')
    assert starsite.plan(sites, 2, max_distance=10.01, **rules).cost == pytest.approx(10, abs=0.01)
    there = Locations.at([(3, 0)], geographic=False)
    assert starsite.plan(sites, 2, max_distance=8, existing=there, **rules).cost == pytest.approx(3)


@pytest.mark.slow
def test_too_high_a_population_is_answered_with_the_highest_that_works():
    sites = Sites.at([(-100, 40), (-80, 35)], geographic=True)
    message = refusal(sites, 2, min_population=1e9)
    enough = int(re.search(r"population to ([\d,]+)", message)[1].replace(",", ""))
    assert len(starsite.plan(sites, 2, min_population=enough, proof=False).switches) == 2
    assert "but there are 1" in refusal(sites, 2, min_population=enough + 1)


@pytest.mark.parametrize(("circuity", "widest"), [(1, 4), (2, 2)])
def test_a_separation_over_twice_the_reach_is_impossible(circuity, widest):
    site = Sites.at([(0, 0)], geographic=False, redundant=[True])
    rules = {"dual_home": True, "max_distance": 2, "circuity": circuity}
    message = refusal(site, 2, min_separation=widest * 1.01, **rules)
    assert "impossible" in message
    assert f"at most {widest} units apart" in message
    assert starsite.plan(site, 2, min_separation=widest * 0.9, proof=False, **rules).cost > 0
