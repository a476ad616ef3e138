import pytest


def test_json_lists_the_sites_columns_and_skipped_rows(run, site_file):
    file = site_file("City,Latitude,Longitude,Tier,Redundant\nDenver,39.739,-104.984,T1,yes\nReno,9,,T1,no\n")
    found = run("sites", file, "--skip-bad-rows", "--json").json()
    place = {"name": "Denver", "lat": 39.739, "lon": -104.984}
    need = {"weight": 1, "tier": "T1", "circuits": 1, "redundant": True, "load": None, "served_by": None}
    assert found["sites"] == [place | need | {"extra": {"City": "Denver"}}]
    assert found["columns"]["lat"] == "Latitude"
    assert [skipped["row"] for skipped in found["skipped"]] == [3]


def test_options_choose_the_columns(run, site_file):
    words = ("--name", "a", "--lat", "b", "--lon", "c", "--weight", "d", "--json")
    (site,) = run("sites", site_file("a,b,c,d\nHere,1,2,3\n"), *words).json()["sites"]
    assert [site[key] for key in ("name", "lat", "lon", "weight", "tier")] == ["Here", 1, 2, 3, None]


def test_the_plain_report_lists_the_first_sites_and_counts_all(run, site_file):
    report = run("sites", site_file("x,y\n" + "1.5,2\n" * 40)).out
    assert report.startswith("40 sites on a flat plane")
    assert ["Site", "25", "1.5", "2", "1"] in [line.split() for line in report.splitlines()]
    assert "Site 26" not in report


def test_bad_rows_give_status_2_and_a_way_on(run, site_file):
    outcome = run("sites", site_file("x,y\n1,2\n1,two\n"), "--json")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith('offices.csv, row 3: y "two"')
    assert "--skip-bad-rows" in outcome.err


@pytest.mark.parametrize("words", [("sites",), ("sites", "--json"), ("solve",), ("solve", "--json")])
@pytest.mark.parametrize("row", ["{0},1,2,3", "A,1,{0},3"])
def test_a_file_cannot_send_control_codes_to_the_terminal(run, site_file, words, row):
    codes = "a\x1b[2J\x07\x9b\u202eb"
    outcome = run(*words, site_file(f"name,x,y,{codes}\n{row.format(codes)}\n"))
    assert (outcome.out + outcome.err).replace("\n", "").isprintable()
