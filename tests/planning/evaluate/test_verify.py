"""The checks that stand between a faulty search or proof and the user. Each is given what it must catch."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import starsite
from starsite.model.rules.catalog import Rule
from starsite.model.rules.locations import Locations, Zone
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning import run
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.solution import Solution
from starsite.planning.evaluate.verify import FALSE_BOUND, breaches, checked, with_bound
from starsite.planning.papers import linked

# Two sites at each end of a line, and a switch on the first of each pair.
LINE = Sites.at([(0, 0), (1, 0), (10, 0), (11, 0)], geographic=False, redundant=[True, False, False, False])
ENDS = [(0, 0), (10, 0)]
THREE = [(0, 0), (10, 0), (11, 0)]
COASTS = Sites.at([(-87.65, 41.85), (-118.24, 34.05)], geographic=True)
CHICAGO, ATLANTIC, DESERT = (-87.65, 41.85), (-40, 35), (-116.5, 38.5)


def places(positions):
    return Locations.at(positions, geographic=False)


def square(left):
    return Zone("Zone", ([(left, -1), (left + 2, -1), (left + 2, 1), (left, 1)],))


def plan_of(options, positions=ENDS, allocation=(0, 0, 1, 1), sites=LINE, **arrays):
    scenario = Scenario(sites, len(positions)).with_options(**options)
    arrays = {name: np.array(values, np.int64) for name, values in arrays.items()}
    return assemble(scenario, Solution(np.array(positions, float), np.array(allocation), **arrays))


def on_earth(options, position):
    return plan_of(options, [position], (0, 0), COASTS, listed=[0])


def backbone(shape, trunks):
    return plan_of({"backbone": 1, "backbone_shape": shape}, THREE, (0, 0, 1, 2), trunks=trunks)


def chicago():
    return starsite.plan(COASTS, min_population=2e6, proof=False).network.positions[0]


DUAL, LISTED = {"dual_home": True}, {"candidates": places([(0, 0), (10, 0), (5, 5)])}
# For each rule: a plan that just keeps it, one that breaks it, and what must be said of that one.
CASES = [
    (
        Rule.EXISTING,
        lambda: plan_of({"existing": places([(0, 0)])}),
        lambda: plan_of({"existing": places([(0, 1e-6)])}),
        'Switch 1 ("Switch 1"): not where the existing switch is.',
    ),
    (
        Rule.DUAL_HOME,
        lambda: plan_of(DUAL, backup=[1, -1, -1, -1]),
        lambda: plan_of(DUAL),
        'Site 1 ("Site 1"): the links do not match dual homing.',
    ),
    (
        Rule.DUAL_HOME,
        lambda: plan_of(DUAL, backup=[1, -1, -1, -1]),
        lambda: plan_of(DUAL, backup=[0, -1, -1, -1]),
        'Site 1 ("Site 1"): the links do not match dual homing.',
    ),
    (
        Rule.DUAL_HOME,
        lambda: plan_of(DUAL, backup=[1, -1, -1, -1]),
        lambda: plan_of(DUAL, backup=[1, 1, -1, -1]),
        'Site 2 ("Site 2"): the links do not match dual homing.',
    ),
    (
        Rule.SEPARATION,
        lambda: plan_of(DUAL | {"min_separation": 10}, backup=[1, -1, -1, -1]),
        lambda: plan_of(DUAL | {"min_separation": 10.001}, backup=[1, -1, -1, -1]),
        'Site 1 ("Site 1"): the two switches are less than 10.001 units apart.',
    ),
    (
        Rule.CANDIDATES,
        lambda: plan_of(LISTED, listed=[0, 1]),
        lambda: plan_of(LISTED, [(0, 0), (10.001, 0)], listed=[0, 1]),
        'Switch 2 ("Switch 2"): not at a listed place.',
    ),
    (
        Rule.CANDIDATES,
        lambda: plan_of({"candidates": places([(0, 0), (0, 0)])}, [(0, 0), (0, 0)], listed=[0, 1]),
        lambda: plan_of(LISTED, [(0, 0), (0, 0)], listed=[0, 0]),
        "more switches than there are listed places there.",
    ),
    (
        Rule.POPULATION,
        lambda: on_earth({"min_population": 2e6}, chicago()),
        lambda: on_earth({"min_population": 2e6}, DESERT),
        "not at a listed place.",
    ),
    (
        Rule.METROS,
        lambda: on_earth({"metros": True}, (-77.4875, 39.0437)),  # Ashburn
        lambda: on_earth({"metros": True}, DESERT),
        "not at a listed place.",
    ),
    (
        Rule.ZONES,
        lambda: plan_of({"avoid": [square(7.9)]}),
        lambda: plan_of({"avoid": [square(9)]}),
        'Switch 2 ("Switch 2"): where building is not allowed.',
    ),
    (
        Rule.ZONES,
        lambda: plan_of(LISTED | {"avoid": [square(7.9)]}, listed=[0, 1]),
        lambda: plan_of(LISTED | {"avoid": [square(9)]}, listed=[0, 1]),
        "not at a listed place.",
    ),
    (
        Rule.ON_LAND,
        lambda: on_earth({"on_land": True}, DESERT),
        lambda: on_earth({"on_land": True}, ATLANTIC),
        "where building is not allowed.",
    ),
    (
        Rule.CAPACITY,
        lambda: plan_of({"capacity": 2}),
        lambda: plan_of({"capacity": 2}, allocation=(0, 0, 0, 1)),
        'Switch 1 ("Switch 1"): over capacity, at worst a load of 3 on 2.',
    ),
    (
        Rule.CAPACITY,
        lambda: plan_of(DUAL | {"capacity": 3}, backup=[1, -1, -1, -1]),
        lambda: plan_of(DUAL | {"capacity": 2}, backup=[1, -1, -1, -1]),
        'Switch 2 ("Switch 2"): over capacity, at worst a load of 3 on 2.',
    ),
    (
        Rule.REACH,
        lambda: plan_of({"max_distance": 1}),
        lambda: plan_of({"max_distance": 1, "circuity": 1.001}),
        'Sites 2 ("Site 2"), 4 ("Site 4"): links of up to 1.001 units, beyond the reach of 1 units.',
    ),
    (
        Rule.LATENCY,
        # Los Angeles is 2,808 km from Chicago, whatever the route factor: 13 + 50.5 ms.
        lambda: on_earth({"max_latency": 64, "circuity": 2}, CHICAGO),
        lambda: on_earth({"max_latency": 63}, CHICAGO),
        'Site 2 ("Site 2"): round trips of up to 63.5',
    ),
    (
        Rule.COVER,
        lambda: plan_of({"max_distance": 0.5, "cover": 0.5}),
        lambda: plan_of({"max_distance": 0.5, "cover": 0.51}),
        "Only 50.0% of the load is within the reach of 0.5 units, not 51.0%.",
    ),
    (
        Rule.BACKBONE,
        lambda: backbone("tree", [(0, 1), (1, 2)]),
        lambda: backbone("tree", [(0, 1), (1, 0)]),
        'Switch 3 ("Switch 3"): not joined to the backbone',
    ),
    (
        Rule.BACKBONE,
        lambda: backbone("ring", [(0, 1), (1, 2), (2, 0)]),
        lambda: backbone("ring", [(0, 1), (1, 2)]),
        'Switches 1 ("Switch 1"), 3 ("Switch 3"): not joined to the backbone',
    ),
    (Rule.BACKBONE, lambda: plan_of({}), lambda: plan_of({}, trunks=[(0, 1)]), "not joined to the backbone"),
]
# These change what a plan costs, or how many switches it has. No layout can break them.
PRICES = {
    Rule.SWITCH_COST,
    Rule.LOAD_COST,
    Rule.CIRCUITY,
    Rule.BILLED_MILES,
    Rule.FIXED_CHARGES,
    Rule.MILEAGE_BANDS,
    Rule.AUTO,
}


def test_every_rule_that_can_be_broken_has_a_broken_plan_here():
    assert {rule for rule, *_ in CASES} == set(Rule) - PRICES


@pytest.mark.parametrize(("rule", "sound", "broken", "words"), CASES, ids=[case[0].value for case in CASES])
def test_a_broken_rule_is_named_and_a_kept_one_is_not(rule, sound, broken, words):
    good, bad = sound(), broken()
    assert checked(good) is good
    (breach,) = breaches(bad.scenario, bad.network)
    assert words in breach
    with pytest.raises(RuntimeError, match="broke a rule"):
        checked(bad)


def test_a_search_that_breaks_a_rule_gives_no_plan(monkeypatch):
    overfull = Solution(np.array(ENDS, float), np.array([0, 0, 0, 1]))
    monkeypatch.setattr(run, "solve", lambda *_: overfull)
    with pytest.raises(RuntimeError, match="over capacity"):
        starsite.plan(LINE, 2, capacity=2)


def test_a_bound_may_pass_the_cost_by_rounding_alone(false_bounds):
    plan = plan_of({})
    assert with_bound(plan, 1.5).lower_bound == 1.5
    assert with_bound(plan, 2 + 1e-12).gap == 0
    assert not false_bounds
    assert with_bound(plan, 2 + 1e-7).lower_bound is None
    assert false_bounds.pop()


@pytest.mark.parametrize("false", [2.001, np.inf, np.nan])
def test_a_false_bound_leaves_the_plan_with_no_proof_and_a_warning(false, monkeypatch, false_bounds):
    monkeypatch.setattr(run, "prove", lambda *_: iter([1.0, false, 1.5]))
    reports = []
    plan = starsite.plan(LINE, 2, progress=reports.append)
    assert (plan.cost, plan.lower_bound, plan.gap) == (pytest.approx(2), None, None)
    assert plan.warnings == (FALSE_BOUND,)
    assert reports[-1].plan.lower_bound is None
    assert false_bounds.pop()


def test_a_false_bound_for_linked_switches_is_refused_too(monkeypatch, false_bounds):
    finish = linked.finish
    monkeypatch.setattr(linked, "finish", lambda *given: replace(finish(*given), lower_bound=1e12))
    traffic = pd.DataFrame({"from": "Hub", "to": LINE.names, "flow": 1})
    plan = starsite.link_switches(LINE, traffic)
    assert (plan.lower_bound, plan.warnings[-1]) == (None, FALSE_BOUND)
    assert false_bounds.pop()
