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


def test_a_projects_rules_can_be_lifted_one_by_one(run, tmp_path):
    sites, places, project = tmp_path / "sites.csv", tmp_path / "places.csv", tmp_path / "line.starsite"
    sites.write_text("x,y\n0,0\n1,0\n2,0\n10,0\n")
    places.write_text("x,y,capacity\n0,0,2\n9,0,2\n")
    assert run("solve", sites, "-k", 2, "--candidates", places, "--no-proof", "-o", project).status == 0

    def cost(*words):
        return run("solve", project, "--json", *words).json()["cost"]

    assert cost() == pytest.approx(0 + 1 + 7 + 1)
    assert cost("--without", "capacity") == pytest.approx(0 + 1 + 2 + 1)
    assert cost("--without", "candidates", "--without", "dual-home") == pytest.approx(1 + 0 + 1 + 0)
    assert "max-distance" in run("solve", project, "--without", "reach").err
