import json

import pytest

from starsite.cli import main
from starsite.files.project.document import read_project, write_project
from starsite.model.errors import InputError
from starsite.planning.evaluate.restore import restore_saved
from tests.paths import PROJECTS

STORED = PROJECTS / "format-1-scenarios.starsite"
# Sites at 0, 10 and 110 with two switches, and two sites 5 apart with one, which then costs 7.
COSTS = {"Two switches": 10, "Last year": 5, "Last year, with rent": 12}


def costs_in(content):
    return {each.name: each.plan and each.plan.cost for each in restore_saved(read_project("p", content))}


def edited(change):
    whole = json.loads(STORED.read_bytes())
    change(whole["scenarios"])
    return json.dumps(whole).encode()


def test_stored_scenarios_open_with_their_plans():
    assert costs_in(STORED.read_bytes()) == pytest.approx(COSTS)


def test_each_list_of_sites_is_written_once():
    project = read_project("", STORED.read_bytes())
    content = write_project("", project.scenario, None, restore_saved(project))
    assert [entry.get("sites_of") for entry in json.loads(content)["scenarios"]] == [0, None, 2]
    assert costs_in(content) == pytest.approx(COSTS)
    assert "scenarios" not in json.loads(write_project("", project.scenario, None))


def test_an_edit_to_shared_sites_drops_the_plans_for_them_and_keeps_the_scenarios():
    content = edited(lambda entries: entries[1]["sites"].update(name=["A", "B"]))
    assert costs_in(content) == {"Two switches": 10, "Last year": None, "Last year, with rent": None}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"sites_of": 1}, 'Saved scenario 1 needs "sites"'),
        ({"sites_of": -1}, 'Saved scenario 1 needs "sites"'),
        ({"settings": {"switches": 0}}, "Saved scenario 1: The number of switches"),
        ({"scenarios": []}, r'"scenarios\[0\].scenarios", which is mistyped'),
    ],
)
def test_a_damaged_scenario_is_refused_by_its_place(change, words):
    with pytest.raises(InputError, match=words):
        read_project("p", edited(lambda entries: entries[0].update(change)))


def test_solving_a_project_into_another_keeps_its_scenarios(tmp_path):
    assert main(["solve", str(STORED), "-k", "3", "-o", str(tmp_path / "q.starsite")]) == 0
    assert costs_in((tmp_path / "q.starsite").read_bytes()) == pytest.approx(COSTS)
