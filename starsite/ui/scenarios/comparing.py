"""Two plans side by side: the current one, saved ones, and today's network."""

from functools import lru_cache, partial

import streamlit as st

from starsite.figures import style
from starsite.figures.studies.findings import saving_finding
from starsite.figures.studies.maps import CHANGED, change_scene
from starsite.model.plan import Plan
from starsite.model.results.studies import Comparison
from starsite.planning.evaluate.pricing import rates
from starsite.planning.solve.budget import Budget
from starsite.planning.studies.comparison import compare
from starsite.planning.studies.fixed_network import existing_network
from starsite.ui.map.component import show_map
from starsite.ui.scenarios import common
from starsite.ui.scenarios.differences import differences
from starsite.ui.scenarios.library import show_library
from starsite.ui.scenarios.saved import CURRENT, TODAY
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind

_PARTS = {"access": "Access links", "backbone": "Backbone", "switches": "Switches"}
_GIVE_EXISTING = (
    "To compare with today's network, give your existing switches on the Plan page: upload them under "
    "Rules, Existing switches, or drag a switch on the map to where it stands."
)
_IN_A_SENTENCE = {CURRENT: "the current plan", TODAY: "today's network"}
_MAP_HEIGHT = "clamp(280px, 27vw, 460px)"

_compared = lru_cache(maxsize=2)(compare)


def show(workspace: Workspace) -> None:
    with st.sidebar:
        show_library(workspace)
    has_today = bool(workspace.scenario.existing_count and len(workspace.scenario.sites))
    names = [TODAY] * has_today + [each.name for each in workspace.study.saved if each.plan] + [CURRENT]
    if len(names) == 1:
        common.show_finding(
            "Save this plan as a scenario, change something, and compare the two here.", _GIVE_EXISTING
        )
        return
    state = workspace.scenarios_page
    # What the visitor did not choose follows the list, and so today's network is taken up once it is there.
    second = state.alternative if state.alternative in names else CURRENT
    first = state.baseline if state.baseline in names else next(name for name in names if name != second)
    finding, choices = st.container(), st.columns(2)
    for column, side, name in zip(choices, ("baseline", "alternative"), (first, second), strict=True):
        # The choices are part of the key, since a box whose choice was renamed would go blank.
        binding = bind(workspace, f"{side}-{hash(tuple(names))}", name, partial(setattr, state, side))
        column.selectbox(side.capitalize(), names, names.index(name), **binding)
    if first == second:
        with finding:
            common.show_finding("Choose two different plans to compare.")
    elif (before := _plan(workspace, first)) and (after := _plan(workspace, second)):
        comparison = _compared(before, after)
        with finding:
            common.show_finding(*_finding((first, second), before, after, comparison))
        _maps(workspace, before, after, comparison)
        _costs(before, after, comparison)
        _changes(before, after, comparison)
    if not has_today:
        st.caption(_GIVE_EXISTING)


def _plan(workspace: Workspace, name: str) -> Plan | None:
    scenario = workspace.scenario
    if name == CURRENT:
        return common.plan_to_study(workspace)
    if name != TODAY:
        return next(each.plan for each in workspace.study.saved if each.name == name)
    return common.study(
        workspace.scenarios_page.today,
        common.apart_from_count(scenario),
        lambda watch: existing_network(scenario, Budget(watch)),
        "Price today's network",
        small=True,
    )


def _finding(names: tuple[str, str], before: Plan, after: Plan, comparison: Comparison) -> tuple[str, str]:
    first, second = (_IN_A_SENTENCE.get(name, f"“{name}”") for name in names)
    scenario, shared = after.scenario, len(comparison.rows)
    remark = f"Sites that change switch: {len(comparison.changed):,} of {shared:,}."
    if shared < max(len(before.scenario.sites), len(scenario.sites)):
        remark = (
            f"They do not serve the same sites, and have {shared:,} in common. {remark if shared else ''}"
        )
    return saving_finding(first, second, before, after, comparison.saving), remark


def _maps(workspace: Workspace, before: Plan, after: Plan, comparison: Comparison) -> None:
    opening = f"{id(before.scenario.sites)}-{id(after.scenario.sites)}"
    for side, (column, plan, other) in enumerate(
        zip(st.columns(2), (before, after), (after, before), strict=True)
    ):
        scene = change_scene(plan, rates(plan.scenario), comparison.rows[comparison.changed, side], other)
        with column:
            show_map(workspace, scene, key=f"compare-map-{side}", height=_MAP_HEIGHT, opening=opening)
    if len(comparison.changed):
        common.show_key(
            (CHANGED, "Changes switch. A switch that moves is taken to be the one with most of its sites.")
        )
    for warning in dict.fromkeys((*before.warnings, *after.warnings)):
        sides = [
            side for side, plan in (("Baseline", before), ("Alternative", after)) if warning in plan.warnings
        ]
        st.caption(f"**{'Both' if len(sides) > 1 else sides[0]}:** {style.escape_markdown(warning)}")


def _costs(before: Plan, after: Plan, comparison: Comparison) -> None:
    rows = [("Dearest link" if after.scenario.cost_model.minimax else "Total", before.cost, after.cost)]
    if not (before.scenario.cost_model.minimax or after.scenario.cost_model.minimax):
        ours, theirs = before.breakdown, after.breakdown
        rows[:0] = [
            (name, ours[part], theirs[part]) for part, name in _PARTS.items() if ours[part] or theirs[part]
        ]
    elif comparison.saving is None:
        rows = [("Total, or dearest link under minimax", before.cost, after.cost)]
    columns = {
        "Cost": [name for name, _, _ in rows],
        "Baseline": [before.scenario.measure.describe(cost) for _, cost, _ in rows],
        "Alternative": [after.scenario.measure.describe(cost) for _, _, cost in rows],
    }
    if comparison.saving is not None:
        columns["Saving"] = [after.scenario.measure.describe(ours - theirs) for _, ours, theirs in rows]
    st.markdown("**What they cost**")
    common.show_table(columns)


def _changes(before: Plan, after: Plan, comparison: Comparison) -> None:
    if unlike := differences(before.scenario, after.scenario, comparison.rows):
        st.markdown("**Settings that differ**")
        common.show_table(
            dict(zip(("Setting", "Baseline", "Alternative"), zip(*unlike, strict=True), strict=True))
        )
    else:
        st.markdown("**Their settings are the same.**")
    if not len(comparison.changed):
        return
    rows = comparison.rows[comparison.changed[: common.MOST_LISTED]]
    columns = {"Site": before.scenario.sites.names[rows[:, 0]].tolist()}
    for label, plan, sites in zip(("From", "To"), (before, after), rows.T, strict=True):
        links, names = plan.network.links, common.switch_labels(plan)
        columns[label] = [names[switch] for switch in links.switch[sites]]
        columns[f"Link {'before' if plan is before else 'after'}"] = [
            style.format_distance(length, plan.scenario) for length in links.distance[sites]
        ]
    st.markdown("**Sites that change switch**")
    common.show_table(columns, of=len(comparison.changed))
