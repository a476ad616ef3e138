"""A split backbone, and the words about failures beside their figures."""

import numpy as np
import pytest

import starsite
from starsite.figures.studies.outages import failures_finding, split_in_words
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites
from starsite.planning.studies.failures import failures
from starsite.report.sections.outages import outages


def failures_of(sites, switches, weights=None, redundant=None, **options):
    weights = np.ones(len(sites)) if weights is None else weights
    redundant = np.zeros(len(sites), bool) if redundant is None else redundant
    sites = Sites.at(sites, geographic=False, weights=weights, redundant=redundant)
    existing = Locations.at(switches, geographic=False)
    plan = starsite.plan(sites, len(switches), existing=existing, proof=False, **options)
    return plan, failures(plan, lambda _: None)


def row(*xs):
    return [(x, 0) for x in xs]


def test_a_chain_of_trunks_splits_and_the_part_with_most_load_stays():
    chain = row(0, 10, 20, 30)
    plan, found = failures_of(chain, chain, [10, 5, 2, 3], backbone=1)
    assert [each.split_switches.tolist() for each in found] == [[], [2, 3], [3], []]
    assert [each.split_load for each in found] == [0, 5, 3, 0]
    assert "switch 3 and switch 4, with 2 sites and 25.0% of the load" in split_in_words(plan, found[1])
    headline, remarks = failures_finding(plan, found)
    assert "switch 2 fails: it cuts off 1 site and splits off 2 more, with 50.0% of the load" in headline
    assert "splits in 2 of the 4 failures" in remarks
    columns = {column.head: column.cells for column in outages(plan).tables[0].columns}
    assert columns["Switches split off"] == ["–", "3, 4", "4", "–"]
    assert columns["Share of load lost"] == ["50.0%", "50.0%", "25.0%", "15.0%"]


def test_a_ring_survives_any_one_failure():
    chain = row(0, 10, 20, 30)
    plan, found = failures_of(chain, chain, backbone=1, backbone_shape="ring")
    assert not any(len(each.split_switches) for each in found)
    assert "stays in one piece" in failures_finding(plan, found)[1]


def test_sites_are_split_off_as_the_closure_of_the_trunks_says():
    rng = np.random.default_rng(4)
    weights, dual = rng.random(30), rng.random(30) < 0.5
    plan, found = failures_of(
        rng.random((30, 2)), rng.random((7, 2)), weights, dual, backbone=1, dual_home=True
    )
    links = plan.network.links
    for failure in found:
        joined, linked = np.eye(7), np.zeros((30, 7))
        for ends in plan.network.trunks.ends:
            joined[ends, ends[::-1]] = failure.switch not in ends
        linked[links.site, links.switch] = links.switch != failure.switch
        reaches = linked @ np.linalg.matrix_power(joined, 7) > 0
        connected = reaches[:, (weights @ reaches).argmax()]
        assert failure.split_sites.tolist() == np.flatnonzero(linked.any(axis=1) & ~connected).tolist()
        assert failure.lost_load == pytest.approx(weights[~connected].sum())
        assert connected[failure.on_backup].all()
    assert any(dual[each.split_sites].any() for each in found)


def test_the_finding_names_the_failure_with_most_sites_beside_that_with_most_load():
    headline, remarks = failures_finding(*failures_of(row(0, 1, 10), row(0, 10), [1, 2, 5]))
    assert headline == "The most load is lost if switch 2 fails: it cuts off 1 site and 62.5% of the load."
    assert remarks.startswith("The most sites, 2, are lost with switch 1.")


def test_one_of_two_switches_can_take_over_dual_homed_sites():
    _, found = failures_of(row(2, 10), row(0, 10), redundant=[True, False], dual_home=True, min_separation=5)
    assert [each.obstacle for each in found] == [None, None]
    assert [each.rehoming for each in found] == pytest.approx([8 - 2, (2 - 8) + 10])


def test_rehoming_that_breaks_a_capacity_has_no_price_within_the_rules():
    plan, found = failures_of(row(0, 10), row(0, 10), capacity=1)
    assert "In every failure, no way was found" in failures_finding(plan, found)[1]
    columns = {column.head: column.cells for column in outages(plan).tables[0].columns}
    assert "Extra to re-home" not in columns
    assert "With the rules set aside, re-homing adds 10" in columns["Obstacle to re-homing"][0]
