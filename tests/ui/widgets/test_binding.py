"""Every kind of edit is made exactly once, though the next message ends its run."""

import ast
import json
import re
import threading
import time

import pytest
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.state import SafeSessionState, SessionState

from starsite.files.samples import SAMPLES
from starsite.model.costs.tariff import Tariff, Tier
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.state.workspace import Study, Workspace
from tests.paths import ROOT
from tests.ui.driving import COMPARE, DEMAND, settled
from tests.ui.live import live_server

PAUSE = 0.05
CSV = "name,lat,lon\nA,40,-75\nB,41,-80\n"
# Where a run is held up while the next message comes.
MOMENTS = {
    "callback": (SessionState, "_run_callback_and_record_rerun"),
    "start": (SafeSessionState, "on_script_will_rerun"),
    "edit": (Workspace, "_record"),
}


@pytest.fixture(scope="module")
def open_tab():
    with live_server() as opener:
        yield opener


@pytest.fixture
def workspace():
    """Three sites and two switches, with one step to undo and one to redo."""
    positions = [(-74.0, 40.7), (-87.6, 41.9), (-95.4, 29.8)]
    sites = Sites.at(positions, geographic=True, names=["A", "B", "C"], tiers=["T1"] * 3)
    scenario = Scenario(sites).with_options(proof=False, tariff=Tariff((Tier("T1", 7, 1.5),)))
    workspace = Workspace(Study("Test", scenario))
    workspace.set_options(switches=2)
    workspace.set_options(switches=3)
    workspace.undo()
    return settled(workspace)


@pytest.fixture
def pause(monkeypatch):
    """Holds runs up at this moment, and gives an event that is set once the first is there."""

    def at(moment):
        owner, name = MOMENTS[moment]
        reached, original = threading.Event(), getattr(owner, name)

        def paused(*args, **keywords):
            reached.set()
            time.sleep(PAUSE)
            return original(*args, **keywords)

        monkeypatch.setattr(owner, name, paused)
        return reached

    return at


def tier(workspace):
    return workspace.scenario.cost_model.tariff.tiers[0]


def scenarios_part(tab, part):
    tab.switch_page("scenarios")
    tab.settle()
    tab.enter("tabs", "scenario-part", string_value=part)


def review(tab):
    tab.upload("Sites", "two.csv", CSV)


def save_as(tab, name):
    tab.fill("text_input", "Save the current", string_value=name)
    tab.click("Save scenario")


def curve(tab):
    tab.switch_page("scenarios")
    while tab.settle() or "plotly_chart" not in dict(tab.widgets):
        tab.send()


def click_point(tab, x):
    selection = {"points": [{"x": x}], "point_indices": [x - 1], "box": [], "lasso": []}
    tab.enter("plotly_chart", "curve", string_value=json.dumps({"selection": selection}))


def paste(tab):
    tab.fill("text_area", "Copy the rows", string_value=CSV)
    tab.click("Review")


# What leads up to the edit, the edit, what must hold after it, and how many changes of the study that takes.
EDITS = {
    "upload": (None, review, lambda w: w.review and w.review.title == "two.csv", 0),
    "number": (
        None,
        lambda tab: tab.enter("number_input", "Switches", double_value=3),
        lambda w: w.scenario.switches == 3,
        1,
    ),
    "text": (
        None,
        lambda tab: tab.enter("text_input", "Add a city", string_value="Denver, CO"),
        lambda w: list(w.scenario.sites.names[3:]) == ["Denver, CO"],
        1,
    ),
    "toggle": (
        None,
        lambda tab: tab.enter("checkbox", "Show streets", bool_value=True),
        lambda w: w.display.street_map,
        0,
    ),
    "radio": (
        lambda tab: tab.switch_page("linked_switches"),
        lambda tab: tab.enter("radio", "Method", string_value="Modified gradient (Lee)"),
        lambda w: w.linked.method == "gradient",
        0,
    ),
    "select": (
        None,
        lambda tab: tab.enter("selectbox", "Sample", string_value=SAMPLES[1].title),
        lambda w: w.study.title == SAMPLES[1].title,
        1,
    ),
    "segments": (
        None,
        lambda tab: tab.enter("button_group", "A click on the map", string_array_value={"data": ["Weight"]}),
        lambda w: w.brush.tier == "",
        0,
    ),
    "slider": (
        lambda tab: scenarios_part(tab, DEMAND),
        lambda tab: tab.enter("slider", "spread", double_array_value={"data": [35]}),
        lambda w: w.scenarios_page.spread == 35,
        0,
    ),
    "site table": (
        None,
        lambda tab: tab.edit_row("sites-", 1, name="Depot"),
        lambda w: list(w.scenario.sites.names) == ["A", "Depot", "C"],
        1,
    ),
    "tariff table": (None, lambda tab: tab.edit_row("tariff", 0, price=9), lambda w: tier(w).price == 9, 1),
    "undo": (None, lambda tab: tab.click("Undo"), lambda w: w.scenario.switches == 1, 1),
    "redo": (None, lambda tab: tab.click("Redo"), lambda w: w.scenario.switches == 3, 1),
    "unset": (
        lambda tab: tab.enter("number_input", "rule-capacity", double_value=50),
        lambda tab: tab.click("unset-rule-capacity"),
        lambda w: w.scenario.rules.capacity is None,
        1,
    ),
    "accept": (review, lambda tab: tab.click("Add to my"), lambda w: len(w.scenario.sites) == 5, 1),
    "form": (
        lambda tab: scenarios_part(tab, COMPARE),
        lambda tab: save_as(tab, "Mine"),
        lambda w: [each.name for each in w.study.saved] == ["Mine"],
        1,
    ),
    "dialog": (lambda tab: tab.click("Paste rows"), paste, lambda w: w.review is not None, 0),
    "chart": (curve, lambda tab: click_point(tab, 3), lambda w: w.scenario.switches == 3, 1),
    "map": (
        None,
        lambda tab: tab.map_event(type="add", position=[-100, 40]),
        lambda w: w.scenario.sites.positions[3:].tolist() == [[-100, 40]],
        1,
    ),
}


@pytest.mark.parametrize("kind", EDITS)
@pytest.mark.parametrize(("moment", "leave"), [("callback", False), ("start", True)], ids=["rerun", "leave"])
@pytest.mark.slow
def test_an_edit_is_made_once_though_its_run_is_ended(open_tab, workspace, pause, kind, moment, leave):
    prepare, edit, holds, changes = EDITS[kind]
    tab = open_tab(workspace)
    if prepare:
        prepare(tab)
        tab.settle()
    assert not holds(workspace)
    revision, reached = workspace.revision, pause(moment)
    edit(tab)
    assert reached.wait(60)
    tab.switch_page("" if tab.page else "linked_switches") if leave else tab.send()
    tab.settle()
    assert holds(workspace)
    assert workspace.revision == revision + changes


@pytest.mark.parametrize("moment", MOMENTS)
@pytest.mark.slow
def test_quick_edits_are_made_in_order_and_none_undoes_another(open_tab, workspace, pause, moment):
    tab = open_tab(workspace)
    pause(moment)
    tab.enter("number_input", "Switches", double_value=3)
    tab.edit_row("tariff", 0, price=9)
    tab.enter("number_input", "Switches", double_value=1)
    tab.edit_row("tariff", 0, price=9, fixed=50)
    tab.edit_row("sites-", 0, name="Depot")
    tab.click("Undo")
    tab.click("Undo")
    tab.settle()
    history = []
    workspace.redo()
    workspace.redo()
    for _ in range(6):
        scenario = workspace.scenario
        history.append(
            (scenario.switches, tier(workspace).price, tier(workspace).fixed, scenario.sites.names[0])
        )
        workspace.undo()
    assert history[::-1] == [
        (2, 7, 0, "A"),
        (3, 7, 0, "A"),
        (3, 9, 0, "A"),
        (1, 9, 0, "A"),
        (1, 9, 50, "A"),
        (1, 9, 50, "Depot"),
    ]


def test_what_was_typed_is_applied_before_the_click_that_came_with_it(open_tab, workspace):
    tab = open_tab(workspace)
    tab.fill("number_input", "Switches", double_value=3)
    tab.click("Undo")
    tab.settle()
    assert workspace.scenario.switches == 2


def test_an_edit_of_a_table_that_was_just_replaced_is_refused_aloud(open_tab, workspace, pause):
    tab = open_tab(workspace)
    pause("start")
    tab.click("Start empty")
    tab.edit_row("sites-", 0, name="Depot")
    workspace.pending.apply()
    assert "make it again" in workspace.refusal
    tab.settle()
    assert not len(workspace.scenario.sites)


@pytest.mark.slow
def test_values_that_the_browser_repeats_after_an_undo_are_no_edits(open_tab, workspace):
    tab = open_tab(workspace)
    tab.enter("number_input", "Switches", double_value=3)
    tab.edit_row("tariff", 0, price=9)
    old = dict(tab.values)
    for _ in range(2):
        tab.click("Undo")
    for values in (old, {}, old):
        tab.settle()
        tab.values = dict(values)
        tab.send()
    tab.settle()
    assert (workspace.scenario.switches, tier(workspace).price, workspace.can_redo) == (2, 7, True)


@pytest.mark.slow
def test_a_box_that_comes_back_on_screen_takes_its_earlier_value_again(open_tab, workspace):
    tab = open_tab(workspace)
    tab.enter("number_input", "Switches", double_value=3)
    tab.settle()
    tab.switch_page("linked_switches")
    tab.settle()
    workspace.undo()
    tab.switch_page("")
    tab.settle()
    tab.enter("number_input", "Switches", double_value=3)
    tab.settle()
    assert workspace.scenario.switches == 3


@pytest.mark.slow
def test_a_new_session_applies_what_the_old_one_left_and_goes_on(open_tab, workspace, monkeypatch):
    old = open_tab(workspace)
    with monkeypatch.context() as patch:
        patch.setattr(AppSession, "_create_scriptrunner", lambda *_: None)
        old.click("Redo")
    assert workspace.scenario.switches == 2
    new = open_tab(workspace)
    assert workspace.scenario.switches == 3
    new.edit_row("sites-", 0, name="Depot")
    new.settle()
    assert workspace.scenario.sites.names[0] == "Depot"


def test_no_widget_has_a_callback_of_its_own():
    files = [ROOT / "app.py", *(ROOT / "pages").glob("*.py"), *(ROOT / "starsite" / "ui").rglob("*.py")]
    raw = [
        f"{file.relative_to(ROOT)}:{node.lineno}"
        for file in files
        if file.name != "binding.py"
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        for name, value in _named_values(node)
        if re.fullmatch(r"on_(click|select|submit|dismiss|(\w+_)?change)", name)
        and not _is_words(value)  # "ignore" and "rerun" call nothing
    ]
    assert not raw


def _named_values(node):
    if isinstance(node, ast.keyword) and node.arg:
        return [(node.arg, node.value)]
    pairs = zip(node.keys, node.values, strict=True) if isinstance(node, ast.Dict) else []
    return [(str(key.value), value) for key, value in pairs if isinstance(key, ast.Constant)]


def _is_words(node):
    if isinstance(node, ast.IfExp):
        return _is_words(node.body) and _is_words(node.orelse)
    return isinstance(node, ast.Constant)
