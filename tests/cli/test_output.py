import os

import pytest

import starsite

SITES = "name,lat,lon\nA,40,-100\nB,41,-90\nC,35,-95\n"


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr("starsite.api.planning.make_plan", lambda *_, **__: pytest.fail("It was solved."))


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv", "plan.geojson", "plan.gpkg", "PLAN.KML"])
def test_output_replaces_an_older_file_and_leaves_nothing_else(run, site_file, tmp_path, name):
    (tmp_path / name).write_text("older")
    assert len(run("solve", site_file(SITES), "--json", "-o", tmp_path / name).json()["links"]) == 3
    assert starsite.read_sites(tmp_path / name).names.tolist() == ["A", "B", "C"]
    assert {path.name for path in tmp_path.iterdir()} == {name, "offices.csv"}


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("plan.docx", "End it in .xlsx, .csv"),
        ("missing/plan.csv", "cannot be written"),
        ("folder.csv", "a folder"),
        ("offices.csv", "made from"),
        ("link.csv", "made from"),
        ("flows.csv", "made from"),
        ("plan.kml", "only places on the Earth"),
    ],
)
def test_a_bad_output_is_refused_before_solving(run, site_file, tmp_path, no_solving, name, words):
    sites, flows = site_file("name,x,y\nA,0,0\nB,3,4\n"), tmp_path / "flows.csv"
    flows.write_text("from,to,flow\nA,B,1\n")
    (tmp_path / "folder.csv").mkdir()
    (tmp_path / "link.csv").symlink_to(sites)
    outcome = run("solve", sites, "--flows", flows, "-o", tmp_path / name)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err
    assert sites.read_text() == "name,x,y\nA,0,0\nB,3,4\n"


def test_a_full_disk_leaves_the_older_file_whole(run, site_file, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "plan.csv").write_text("older")
    monkeypatch.setattr(os, "fsync", full)
    outcome = run("solve", site_file(SITES), "-o", tmp_path / "plan.csv")
    assert outcome.status == 2
    assert "No space left" in outcome.err
    assert (tmp_path / "plan.csv").read_text() == "older"
    assert len(list(tmp_path.iterdir())) == 2
