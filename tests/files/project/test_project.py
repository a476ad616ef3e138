import io
import json
import random
from dataclasses import fields, replace

import numpy as np
import pytest

import starsite
from starsite.api import projects
from starsite.files.project.document import read_project, write_project
from starsite.files.project.rules import RULES
from starsite.files.project.settings import SETTINGS
from starsite.files.samples import SAMPLES, load_sample
from starsite.model.baseline import Baseline
from starsite.model.costs.latency import Latency
from starsite.model.costs.tariff import Tariff, Tier
from starsite.model.rules.locations import Locations, Zone
from starsite.model.rules.settings import Rules
from starsite.model.scenario import Scenario
from starsite.model.settings import CostModel, Search
from starsite.model.site_columns import SITE_COLUMNS
from starsite.model.sites import Reading, Sites, SkippedRow
from tests.paths import PROJECTS

# Written by release 0.1. Users hold files like it, so it is never made again, and its test never changes.
FIRST = PROJECTS / "format-1.starsite"


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(projects, "make_plan", lambda *_: pytest.fail("A stored plan needs no search."))


def upload(content):
    return io.BytesIO(content if isinstance(content, bytes) else json.dumps(content).encode())


def assert_same_sites(first, second):
    for item in fields(Sites):
        np.testing.assert_equal(getattr(first, item.name), getattr(second, item.name), item.name)


def test_the_first_format_opens_whole(no_search):
    project = read_project("", FIRST.read_bytes())
    scenario, sites = project.scenario, project.scenario.sites
    assert project.title == 'Équateur "=1+1"'
    assert sites.names.tolist() == ["Quito", "東", "=A1", "Far"]
    assert sites.positions.tolist() == [[-80, 0], [-79, 0], [-77, 0], [-60, 0]]
    assert (sites.tiers.tolist(), sites.weights.tolist()) == (["Fiber", "Fiber", "", ""], [1, 1, 2.5, 4])
    assert (sites.circuits.tolist(), sites.redundant.tolist()) == ([3, 1, 1, 1], [False, True, False, False])
    np.testing.assert_array_equal(sites.vh, [[11000, 200.5], *[[np.nan] * 2] * 3])
    assert (sites.vh_only, sites.flow_exponent) == (True, 0.5)
    assert sites.reading.columns == {"name": "Lugar"}
    assert (sites.reading.skipped, sites.reading.warnings) == ((SkippedRow(7, "no position."),), ("Look.",))
    assert scenario.cost_model.tariff == Tariff((Tier("Fiber", 10, 1000),), "km")
    assert (scenario.switches, scenario.metric.name, scenario.units) == (2, "geodesic", "km")
    assert (scenario.search.seed, scenario.search.gap) == (7, 0.01)
    assert scenario.rules.existing.names.tolist() == ["Old hub"]

    plan = starsite.plan(starsite.read_sites(FIRST))
    degree = 6378.137 * np.pi / 180  # km along the equator
    assert plan.cost == pytest.approx(degree * (20 * 1 + 2.5 * 3 + 4 * 1))
    assert plan.network.positions == pytest.approx(np.array([[-61, 0], [-80, 0]]))
    assert plan.links["switch"].tolist() == [1, 1, 1, 0]
    assert 0 <= plan.gap <= 0.01


def test_the_format_has_a_place_for_every_field_of_the_model():
    """When this fails, the model has something new that a save would lose. Store it, then list it here."""
    groups = (CostModel, Search, Rules, Baseline, Latency, Scenario)
    options = {item.name for group in groups for item in fields(group)}
    stored_apart = {"tariff", "existing", "candidates", "avoid", "sites", "today"}
    stored_apart |= {"cost_model", "search", "rules", "baseline", "latency"}
    passing = {"yardstick", "demand"}  # set only while a plan is priced or a study runs
    assert options - stored_apart - passing == {*SETTINGS, *RULES}
    assert len(fields(Sites)) - len(SITE_COLUMNS) == 8  # the table's columns are stored by their entries
    assert [len(fields(kind)) for kind in (Tariff, Tier, Locations, Zone)] == [4, 5, 8, 2]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.file)
@pytest.mark.slow
def test_a_sample_and_its_plan_come_back_the_same(sample, no_search):
    scenario = load_sample(sample).with_options(gap=0.2)
    plan = starsite.plan(scenario)
    sites = starsite.read_sites(upload(write_project(sample.title, scenario, plan)))
    assert_same_sites(sites, replace(scenario.sites, reading=sites.reading))
    back = starsite.plan(sites, scenario.switches)
    assert (back.cost, back.lower_bound, back.warnings) == (plan.cost, plan.lower_bound, plan.warnings)
    assert back.switches.equals(plan.switches) and back.links.equals(plan.links)


def test_random_scenarios_come_back_the_same():
    rng = np.random.default_rng(5)
    for count in (0, 1, 2, 30):
        sites = Sites.at(
            rng.normal(size=(count, 2)) * 10.0 ** rng.integers(-9, 9),
            geographic=False,
            names=["".join(map(chr, rng.integers(0, 0x3000, 5))) for _ in range(count)],
            weights=rng.exponential(size=count),
            circuits=rng.integers(1, 10**9, count),
            redundant=rng.random(count) < 0.5,
            reading=Reading({"x": "é"}, (SkippedRow(3, "why"),), ("note",)),
        )
        model = CostModel("plane", "km", Tariff(()), norm=1 + rng.random(), minimax=True)
        search = Search(np.int64(count), rng.random(), 0, False, "cooper")
        back = read_project("", write_project("t", Scenario(sites, 4, model, search), None)).scenario
        assert_same_sites(back.sites, sites)
        assert (back.switches, back.cost_model, back.search) == (4, model, search)


def test_absent_keys_take_their_defaults():
    sites = starsite.read_sites(upload({"starsite": "", "format": 1, "sites": {"x": [0, 3], "y": [0, 4]}}))
    assert starsite.plan(sites).cost == pytest.approx(5)


@pytest.mark.parametrize(
    ("section", "key", "value"),
    [("plan", "lower_bound", 0), ("plan", "primary", [0] * 4), ("sites", "name", list("abcd"))],
)
def test_a_plan_is_not_believed_after_an_edit_by_hand(section, key, value):
    content = json.loads(FIRST.read_bytes())
    content[section][key] = value
    plan = starsite.plan(starsite.read_sites(upload(content)))
    assert "made afresh" in plan.warnings[-1]
    assert plan.gap <= 0.01 and plan.links["switch"].tolist() == [1, 1, 1, 0]


def test_a_plan_that_does_not_cost_what_it_says_is_not_believed():
    true = starsite.plan(starsite.read_sites(FIRST))
    content = write_project("", true.scenario, replace(true, cost=1.0, lower_bound=1.0))
    plan = starsite.plan(starsite.read_sites(upload(content)))
    assert "made afresh" in plan.warnings[-1] and plan.cost == pytest.approx(true.cost)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"format": 1', b'"format": 3', "format 3, from a newer Starsite.*Update"),
        (b'"existing"', b'"moats"', '"rules.moats", which is mistyped or from a newer Starsite'),
        (b'"format": 1,', b"", "not a Starsite project"),
        (b"\n}", b"", "damaged project. It is cut short"),
        (b"[3,1,1,1]", b"[3,1,1]", '"sites.circuits" has 3 entries, and needs 4'),
        (b"[3,1,1,1]", b"[3,1,1,1.5]", '"sites.circuits" must be a whole number'),
        (b"Quito", rb"\ud800", "not JSON in UTF-8"),
    ],
)
def test_a_newer_or_damaged_project_says_so(old, new, message):
    with pytest.raises(starsite.InputError, match=message):
        starsite.read_sites(upload(FIRST.read_bytes().replace(old, new)))


@pytest.mark.slow
def test_any_value_in_any_place_gives_a_project_or_our_own_error():
    def places(value):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield value, key
            if isinstance(inner, dict | list):
                yield from places(inner)

    rng, refused = random.Random(1), 0
    odd = [None, True, -1, 0, 10**400, 1e308, float("nan"), float("inf"), "", "x", [], [[1]], [None], {}]
    for _ in range(1500):
        content = json.loads(FIRST.read_bytes())
        holder, key = rng.choice(list(places(content)))
        holder[key] = rng.choice(odd)
        try:
            read_project("p", json.dumps(content).encode())
        except starsite.InputError:
            refused += 1
    assert 750 < refused < 1500
