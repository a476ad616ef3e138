"""The pages beside the Plan page, in the user's money and noun and against today's network."""

import re

import numpy as np
import pytest
from bs4 import BeautifulSoup

from starsite.figures.studies.curve import curve_figure
from starsite.figures.surface.palette import LIGHT
from starsite.model.results.today import today_summary
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.report.formats import output_formats
from starsite.report.sections.studies import number_section
from starsite.ui.scenarios import saved
from starsite.ui.scenarios.differences import differences
from starsite.ui.scenarios.questions import evidence_for
from starsite.ui.state.workspace import Study, Workspace
from tests.ui.driving import COMPARE, DEMAND, FAILURES, Page, settled

COUNTS = "How many warehouses"
SITES = Sites.at(
    [(0, 0), (10, 0), (110, 0), (120, 0)],
    geographic=False,
    names=[*"ABCD"],
    weights=[1, 3, 2, 1],
    loads=[5, 1, 1, 1],
)
TODAY = Locations.at([(0, 0), (120, 0)], geographic=False, names=["West", "East"])
# Today B and C are 10 away: €100 in links. Warehouses on B and C leave €40. Each warehouse costs €30.
TERMS = {"rate": 2.0, "currency": "EUR", "period": "year", "facility": "warehouse", "switch_cost": 30.0}


def workspace_of(**options):
    scenario = Scenario(SITES, 2).with_options(**TERMS, today=TODAY, move_cost=5.0).with_options(**options)
    return settled(Workspace(Study("Test", scenario)))


def everything_shown(page):
    """Text, labels, help, choices, tables, and the words in charts."""
    kinds = ("number_input", "selectbox", "button", "slider", "text_input", "radio", "file_uploader", "tab")
    protos = [each.proto for kind in (*kinds, "button_group") for each in page.app.get(kind)]
    words = [str(getattr(each, name, "")) for each in protos for name in ("label", "help", "options")]
    words += [each.proto.spec for each in page.app.get("plotly_chart")]
    text = re.sub(r"(?s)<style>.*?</style>", "", page.words)
    return " ".join([text, *words, *(each.value.to_csv() for each in page.app.dataframe)])


def test_todays_network_is_the_baseline_and_every_link_that_moves_is_counted():
    page = Page(workspace := workspace_of(), COMPARE)
    assert "plan saves €60.00 a year (€5.00 a month), 37.5% of today's €160 a year." in page.words
    assert "4 of 4 links move" in page.words
    assert "The one-time cost of €20.00 pays back in 4.0 months." in page.words
    assert page.table("From")["From"].tolist() == ["1 · West"] * 2 + ["2 · East"] * 2
    assert "Their settings are the same" in page.words
    compared = evidence_for(workspace, plan := workspace.current_plan()).compared
    assert (compared.first, compared.second) == (plan.migration.today, plan)


@pytest.mark.slow
def test_the_report_gets_the_saved_plans_that_were_compared_until_one_is_deleted():
    saved.save(workspace := workspace_of(), "Two")
    workspace.set_options(switches=1)
    settled(workspace).scenarios_page.baseline = "Two"
    assert "2 of 4 links must be ordered anew" in Page(workspace, COMPARE).words
    assert evidence_for(workspace, workspace.current_plan()).compared.first_name == "Two"
    saved.delete(workspace, workspace.study.saved[0])
    assert evidence_for(workspace, settled(workspace).current_plan()).compared is None


@pytest.mark.slow
def test_each_number_has_its_saving_over_today_and_a_new_move_cost_is_taken_up():
    page = Page(workspace := workspace_of(), COUNTS)
    table = page.table("Note")
    assert table["Warehouses"].tolist()[:4] == [1, 2, 3, 4]
    assert table["Saving over today"].tolist()[1:4] == pytest.approx([60, 50, 40])
    assert table["Payback"][1] == "4.0 months"
    traces = curve_figure(evidence_for(workspace, workspace.current_plan()).sweep, 2, LIGHT).data
    assert {trace.name: trace.y for trace in traces}["Today: €160 a year"] == pytest.approx((160, 160))
    workspace.set_options(move_cost=10.0)
    assert page.run().table("Note")["Payback"][1] == "8.0 months"


def test_the_new_settings_are_among_the_differences():
    first = Scenario(SITES).with_options(**TERMS, today=TODAY)
    moved = Locations.at([(1, 0), (120, 0)], geographic=False, names=["West", "East"])
    second = first.with_options(rate=3, currency="GBP", period="month", facility="depot", today=moved)
    found = differences(first, second, np.repeat(np.arange(4), 2).reshape(-1, 2))
    assert {"Rate", "Currency", "Period", "Facility", "Today's depots"} <= {label for label, _, _ in found}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "part"),
    [
        *(("scenarios", part) for part in (COUNTS, COMPARE, FAILURES, DEMAND)),
        ("cost_surface", None),
        ("methods", "One switch"),
        ("methods", "Several switches"),
        ("linked_switches", None),
    ],
)
@pytest.mark.slow
def test_a_page_about_warehouses_names_no_switch_tier_or_dollar(script, part):
    workspace = workspace_of()
    workspace.scenarios_page.samples = 3
    page = Page(workspace, part, f"pages/{script}.py")
    if script == "methods":
        page.app.get("button_group")[0].set_value(part)
        page.run()
    shown = everything_shown(page)
    assert "warehouse" in shown.lower()
    assert re.findall(r"(?i).{0,40}(?:switch|\btiers?\b|Mbit|\$\d|dollar).{0,40}", shown) == []


@pytest.mark.slow
def test_the_plan_page_the_scenarios_page_and_the_report_give_the_same_figures():
    workspace = workspace_of()
    plan, workspace.scenarios_page.within = workspace.current_plan(), 2.0
    row = Page(workspace, COUNTS).table("Note").iloc[1]
    # Of a load of 8, A's 5 and D's 1 are 10 away. By links the average would be 5, and by weight 2.86.
    assert (row["Average distance"], row["Load within 2 units"]) == pytest.approx((7.5, 0.25))
    compared, planned = map(everything_shown, (Page(workspace, COMPARE), Page(workspace, script="app.py")))
    html = output_formats(evidence=evidence_for(workspace, plan))[".html"].write(plan)
    report = " ".join(BeautifulSoup(html, "html.parser").get_text(" ").split())
    summary = today_summary(plan)
    for words in (compared, planned, report):
        for figure in ("year", "month", "share", "moved", "payback"):
            assert summary.figure(figure).text in words
        assert "€100" in words
    assert set(re.findall(r"Average (?:link|distance) ([\d.]+) units", report)) == {"7.5"}


def test_the_reports_numbers_have_the_pages_saving_and_payback():
    table = Page(workspace := workspace_of(), COUNTS).table("Payback")
    plan = workspace.current_plan()
    (report,) = number_section(plan, evidence_for(workspace, plan).sweep, None).tables
    columns = {column.head: column.cells for column in report.columns}
    assert columns["Saving over today"][1] == "€60.00"
    assert columns["Saving over today"] == [*map(plan.scenario.measure.format, table["Saving over today"])]
    assert columns["Payback"] == table["Payback"].tolist()
