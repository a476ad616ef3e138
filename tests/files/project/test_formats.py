"""Format 2, and which format a project is written in."""

import json
from dataclasses import replace

import numpy as np
import pytest

import starsite
from starsite.api import projects
from starsite.files.project.document import read_project, write_project
from starsite.model.costs.tariff import DEFAULT_TARIFF, Tariff, Tier
from starsite.model.project import Saved
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from tests.paths import PROJECTS

# Users hold files like it, so it is never made again.
SECOND = PROJECTS / "format-2.starsite"
SITES = Sites.at([(0, 0), (1, 0)], geographic=True)
PLACE = Locations.at([(0, 0)], geographic=True)


def test_the_second_format_opens_whole(monkeypatch):
    monkeypatch.setattr(projects, "make_plan", lambda *_: pytest.fail("A stored plan needs no search."))
    project = read_project("", SECOND.read_bytes())
    scenario, sites = project.scenario, project.scenario.sites
    assert {header: cells.tolist() for header, cells in sites.extra.items()} == {"ID": ["007", "", "=A1"]}
    np.testing.assert_array_equal(sites.loads, [4, np.nan, 2])
    assert sites.served_by.tolist() == ["Old", "", "Old"]
    assert scenario.cost_model.tariff == Tariff((Tier("Fiber", 24, 1000),), "km", "EUR", "year")
    assert (scenario.facility, scenario.rules.max_latency) == ("depot", 40)
    assert scenario.baseline.today.currency == "EUR"
    ((name, saved),) = project.scenarios
    assert (name, saved.scenario.rules.metros) == ("Markets", True)

    plan = starsite.plan(starsite.read_sites(SECOND))
    degree = 6378.137 * np.pi / 180  # km along the equator
    assert (plan.currency, plan.period) == ("EUR", "year")
    assert plan.cost == pytest.approx(degree * (0.5 * 1 + 1 * 3))
    assert plan.today["cost"] == pytest.approx(degree * (24 * 3 + 0.5 * 2))
    assert plan.today["one_time_cost"] == 3 * 100 + 5000
    assert plan.links["latency_ms"].tolist() == pytest.approx(5 + 20 * degree / 1000 * np.array([0, 1, 3]))


@pytest.mark.parametrize("name", ["format-1", "format-1-rules", "format-1-scenarios"])
def test_a_project_of_the_first_format_is_written_as_it_was(name):
    content = (PROJECTS / f"{name}.starsite").read_bytes()
    project = read_project("", content)
    before, after = json.loads(content), json.loads(write_project(project.title, project.scenario, None))
    for key in after.keys() - {"starsite"}:
        assert json.dumps(after[key]) == json.dumps(before[key]), key


@pytest.mark.parametrize(
    "options",
    [
        {"rate": 2},
        {"metros": True},
        {"today": PLACE},
        {"existing": replace(PLACE, currency="EUR")},
        {"tariff": replace(DEFAULT_TARIFF, currency=None)},
        {"tariff": replace(DEFAULT_TARIFF, period="year")},
        {"sites": replace(SITES, tiers=["E1", ""])},
        {"sites": replace(SITES, loads=[1, np.nan])},
        {"sites": replace(SITES, extra={"ID": ["1", "2"]})},
    ],
)
def test_anything_new_makes_it_format_2_even_in_a_saved_scenario(options):
    plain = Scenario(SITES)
    new = plain.with_options(**options)
    written = [write_project("", *parts) for parts in ((plain, None), (new, None))]
    written.append(write_project("", plain, None, [Saved("New", "", new, None)]))
    assert [json.loads(content)["format"] for content in written] == [1, 2, 2]
    back = read_project("", written[1]).scenario
    assert (back.cost_model, write_project("", back, None)) == (new.cost_model, written[1])
