import pytest


def test_a_project_keeps_its_plan_and_settings_and_options_override_them(run, site_file, tmp_path):
    sites, project = site_file("name,x,y,weight\nA,0,0,1\nB,10,0,3\nC,90,0,1\n"), tmp_path / "p.starsite"
    made = run("solve", sites, "-k", 2, "--minimax", "--json", "-o", project).json()
    assert made["cost"] == pytest.approx(7.5)
    assert run("solve", project, "--json").json() == made
    assert run("sites", project, "--json").json() == run("sites", sites, "--json").json()
    assert run("solve", project, "-k", 1, "--json").json()["cost"] == pytest.approx(60)
    assert run("solve", project, "--power", 1, "--json").json()["cost"] == pytest.approx(10)
    refused = run("solve", project, "--weight", "x")
    assert refused.status == 2 and "takes no weight option" in refused.err
