import io
import json

import numpy as np
import pandas as pd
import pytest

import starsite
from starsite import resources
from starsite.cli import main
from starsite.files.inputs.flows import weigh_by_flows, with_economies

USERS, FLOWS = resources.DATA / "seven_users.csv", resources.DATA / "seven_users_flows.csv"
MATRIX = pd.read_csv(FLOWS, index_col=0)
LIST = MATRIX.stack().rename_axis(["Origin", "Destination"]).rename("Mbit/s").reset_index()
THESIS_WEIGHTS = [35, 38, 44, 46, 43, 42, 44]


def file(text):
    return io.BytesIO(text.encode())


def workbook(**options):
    content = io.BytesIO()
    with pd.ExcelWriter(content) as book:
        pd.read_csv(USERS).to_excel(book, sheet_name="Sites", index=False)
        MATRIX.to_excel(book, sheet_name="Flows", **options)
    return content


def weigh(flows, sites="name,x,y\nAmes,0,0\nBoone,4,0\nColo,0,3"):
    return weigh_by_flows(starsite.read_sites(file(sites)), file(flows))


FORMS = {
    "labelled": FLOWS,
    "shuffled": file(MATRIX.iloc[::-1, [3, 1, 2, 0, 6, 5, 4]].rename(str.lower).to_csv(sep=";")),
    "bare": file(MATRIX.to_csv(header=False, index=False)),
    "blank diagonal": file(MATRIX.replace(0, None).to_csv(header=False, index=False)),
    "names above": file(MATRIX.to_csv(index=False)),
    "names beside": file(MATRIX.to_csv(header=False)),
    "list": file(LIST.to_csv(index=False)),
    "frame": MATRIX,
    "bare frame": pd.DataFrame(MATRIX.to_numpy()),
    "list frame": LIST[LIST["Mbit/s"] > 0],
    "second sheet": workbook(startrow=2, startcol=1),
    "bare sheet": workbook(header=False, index=False),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_table_4_2_gives_the_weights_of_the_thesis(form):
    sites = weigh_by_flows(starsite.read_sites(USERS), FORMS[form])
    assert (sites.weights.tolist(), sites.reading.warnings) == (THESIS_WEIGHTS, ())


def test_the_command_line_finds_the_switch_of_the_thesis(capsys):
    assert main(["solve", str(USERS), "--flows", str(FLOWS), "--json"]) == 0
    plan = json.loads(capsys.readouterr().out)
    found = plan["cost"], plan["switches"][0]["x"], plan["switches"][0]["y"]
    assert found == pytest.approx((672.7251, 3.4339, 1.6734), abs=1e-4)


def test_germany50(shared):
    sites = starsite.read_sites(shared / "files/germany50_sites.csv")
    plan = starsite.plan(sites, flows=shared / "files/germany50_flows.csv", units="km")
    assert plan.cost == pytest.approx(1_000_040.30, abs=0.01)
    assert (plan.switches.lat[0], plan.switches.lon[0]) == pytest.approx((50.8166, 8.9280), abs=1e-4)


def test_economies_apply_to_a_sites_whole_flow_and_leave_its_load():
    plan = starsite.plan(starsite.read_sites(USERS), flows=FLOWS, flow_exponent=0.5)
    assert (plan.links.cost / plan.links.distance).tolist() == pytest.approx(np.sqrt(THESIS_WEIGHTS))
    assert plan.switches.load[0] == pytest.approx(sum(THESIS_WEIGHTS))
    assert with_economies(plan.scenario.sites, 1).weights == pytest.approx(THESIS_WEIGHTS)


@pytest.mark.parametrize(("flows", "exponent"), [(None, 0.5), (FLOWS, 0), (FLOWS, 1.5), (FLOWS, np.nan)])
def test_an_exponent_needs_flows_and_must_give_economies(flows, exponent):
    with pytest.raises(starsite.InputError, match="flow exponent"):
        starsite.plan(starsite.read_sites(USERS), flows=flows, flow_exponent=exponent)


@pytest.mark.parametrize("flows", [",3,1,2\n3,0,5,0\n1,0,0,0\n2,0,1,0", "0,0,0\n1,0,0\n5,0,0"])
def test_sites_named_by_numbers(flows):
    assert weigh(flows, "name,x,y\n1,0,0\n2,4,0\n3,0,3").weights.tolist() == [6, 1, 5]


@pytest.mark.parametrize(
    ("flows", "message"),
    [
        (
            "from,to,flow\nAmes,Boon,1\nZ,Ames,1",
            r'(?s)row 3: "Z" is not.*row 2: "Boon" is not.*Is it "Boone"',
        ),
        (
            "from,to,flow\nAmes,Boone,-1\nAmes,,1\nAmes,Colo,lots",
            "(?s)row 2.*negative.*row 3.*blank.*row 4.*number",
        ),
        ("from,to,flow\nAmes,Boone,1,500", "row 2: it has more cells"),
        ("from,to,peak,mean\nAmes,Boone,1,2", 'exactly one "flow" column'),
        ("from,to,flow\nAmes,Ames,1", "no flow from one site to another"),
        ("from,to,flow", "no flow from one site to another"),
        (",Ames,Boone\nAmes,0,1\names,1,0", 'more than one row for "ames"'),
        (",Ames,Boone\nAmes,0,-1\nBoone,1,0", 'row 2: in column Boone, "-1" is negative'),
        (",Ames,Boone\nAmes,0,1\n,1,0", "every row of flows needs a name"),
        (",X,Y\nX,0,1\nY,1,0", '"X" is not the name of a site'),
        ("0,1\n1,0", "2 × 2 matrix, but there are 3 sites"),
        ("Ames,Boone,3\nBoone,Colo,4\nAmes,Colo,1", '"from", "to" and "flow"'),
        ("name,x,y\nAmes,0,0", "holds no flows"),
        ("", "is empty"),
    ],
)
def test_bad_flows_are_refused(flows, message):
    with pytest.raises(starsite.InputError, match=message):
        weigh(flows)


def test_a_name_that_two_sites_share_is_refused():
    with pytest.raises(starsite.InputError, match='row 2: 2 sites are named "A"'):
        weigh("from,to,flow\nA,B,1", "name,x,y\nA,0,0\nA,1,1\nB,2,2")


def test_what_is_added_up_left_out_or_replaced_is_told():
    flows = "from,to,flow\nA,B,1\nA,B,2\nB,B,7"
    sites = weigh(flows, "name,x,y,tier\nA,0,0,T1\nB,1,1,\nC,2,2,T3")
    assert (sites.weights.tolist(), sites.tiered.any()) == ([3, 3, 0], False)
    told = ["added together (row 3)", '("B"): a flow to itself', '("C"): no flow', "tiers"]
    assert all(words in warning for words, warning in zip(told, sites.reading.warnings, strict=True))
    assert "own weights" in weigh(flows, "name,x,y,weight\nA,0,0,2\nB,1,1,2").reading.warnings[-1]


def test_warnings_about_the_replaced_weights_go():
    sites = weigh("from,to,flow\nA,B,1", "name,x,y,staff\nA,0,0,5\nB,1,1,6\nC,2,2,7")
    assert weigh_by_flows(sites, file("from,to,flow\nA,B,1\nB,C,1")).reading.warnings == ()
