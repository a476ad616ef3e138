"""Two plans side by side: the current one, saved ones, and today's network."""

from functools import lru_cache, partial

import numpy as np
import streamlit as st

from starsite.figures import style
from starsite.figures.studies.findings import links_finding, saving_finding, today_finding
from starsite.figures.studies.maps import CHANGED, change_scene
from starsite.model.plan import Plan
from starsite.model.results.studies import ComparedPlans, Comparison
from starsite.model.results.today import TodaySummary, today_summary
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.pricing import rates
from starsite.planning.solve.budget import Budget
from starsite.planning.studies.comparison import compare
from starsite.planning.studies.fixed_network import existing_network
from starsite.ui.map.component import show_map
from starsite.ui.scenarios import common
from starsite.ui.scenarios.choices import named_plan, plan_names
from starsite.ui.scenarios.differences import differences
from starsite.ui.scenarios.library import show_library
from starsite.ui.scenarios.saved import CURRENT, TODAY, existing_name
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind

_PARTS = {"access": "Access links", "backbone": "Backbone", "switches": "Switches"}
_GIVE_TODAY = (
    "To compare with where your switches stand today, give them under Today's network on the Plan page."
)
_MAP_HEIGHT = "clamp(280px, 27vw, 460px)"

_compared = lru_cache(maxsize=2)(compare)


def show(workspace: Workspace) -> None:
    with st.sidebar:
        show_library(workspace)
    scenario, state, names = workspace.scenario, workspace.scenarios_page, plan_names(workspace)
    state.compared = None
    if len(names) == 1:
        common.show_finding(
            "Save this plan as a scenario, change something, and compare the two here.",
            scenario.reword(_GIVE_TODAY),
        )
        return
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
        state.compared = compared = ComparedPlans(first, before, second, after, comparison)
        with finding:
            _finding(workspace, compared)
        _maps(workspace, before, after, comparison)
        _costs(before, after, comparison)
        _settings(workspace, compared)
        _moved_links(before, after, comparison)
    if TODAY not in names:
        st.caption(scenario.reword(_GIVE_TODAY))


def _plan(workspace: Workspace, name: str) -> Plan | None:
    if name in (CURRENT, TODAY):
        return named_plan(workspace, name, common.plan_to_study(workspace))
    if any(each.name == name for each in workspace.study.saved):
        return named_plan(workspace, name, None)
    scenario = workspace.scenario
    return common.study(
        workspace.scenarios_page.existing,
        common.apart_from_count(scenario),
        lambda watch: existing_network(scenario, Budget(watch)),
        scenario.reword("Price the existing switches"),
        small=True,
    )


def _finding(workspace: Workspace, compared: ComparedPlans) -> None:
    before, after, comparison = compared.first, compared.second, compared.comparison
    ours = {
        CURRENT: "the current plan",
        TODAY: "today's network",
        existing_name(workspace): workspace.scenario.reword("the network of existing switches alone"),
    }
    first, second = (ours.get(name, f"“{name}”") for name in (compared.first_name, compared.second_name))
    if summary := _against_today(compared):
        common.show_finding(today_finding(second, summary), f"{summary.change} {summary.payback}")
        return
    common.show_finding(
        saving_finding(first, second, before, after, comparison.saving),
        links_finding(before, after, comparison),
    )


def _against_today(compared: ComparedPlans) -> TodaySummary | None:
    """The alternative's own comparison with today, unless it was saved with another today or other prices."""
    migration, comparison = compared.second.migration, compared.comparison
    if compared.first_name != TODAY or migration is None or comparison.saving is None:
        return None
    same = np.array_equal(migration.moved, comparison.moved) and migration.today.cost == compared.first.cost
    return today_summary(compared.second) if same else None


def _maps(workspace: Workspace, before: Plan, after: Plan, comparison: Comparison) -> None:
    opening = f"{id(before.scenario.sites)}-{id(after.scenario.sites)}"
    for side, (column, plan, other) in enumerate(
        zip(st.columns(2), (before, after), (after, before), strict=True)
    ):
        scene = change_scene(plan, rates(plan.scenario), comparison.rows[comparison.changed, side], other)
        with column:
            show_map(
                workspace,
                scene,
                key=f"compare-map-{side}",
                height=_MAP_HEIGHT,
                opening=opening,
                group="compare",
            )
    if len(comparison.changed):
        common.show_key((common.DOT, CHANGED, "Its link moves, and must be ordered anew"))
    warnings = {"Baseline": before.warnings, "Alternative": after.warnings}
    if after.migration and after.migration.today is before:
        warnings["Baseline"] += after.migration.breaches
    for warning in dict.fromkeys(warnings["Baseline"] + warnings["Alternative"]):
        sides = [side for side, own in warnings.items() if warning in own]
        st.caption(f"**{'Both' if len(sides) > 1 else sides[0]}:** {style.escape_markdown(warning)}")


def _costs(before: Plan, after: Plan, comparison: Comparison) -> None:
    rows = [("Dearest link" if after.scenario.cost_model.minimax else "Total", before.cost, after.cost)]
    if not (before.scenario.cost_model.minimax or after.scenario.cost_model.minimax):
        ours, theirs = before.breakdown, after.breakdown
        rows[:0] = [
            (after.scenario.reword(name), ours[part], theirs[part])
            for part, name in _PARTS.items()
            if ours[part] or theirs[part]
        ]
        if len(rows) == 2:  # a single part is the total
            del rows[0]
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


def _settings(workspace: Workspace, compared: ComparedPlans) -> None:
    def settings_of(name: str, plan: Plan) -> Scenario:
        # Today's network is priced as existing switches, which is no setting of the user's.
        if name == TODAY:
            return workspace.scenario.with_options(switches=plan.scenario.switches)
        return plan.scenario

    first = settings_of(compared.first_name, compared.first)
    second = settings_of(compared.second_name, compared.second)
    if unlike := differences(first, second, compared.comparison.rows):
        st.markdown("**Settings that differ**")
        common.show_table(
            dict(zip(("Setting", "Baseline", "Alternative"), zip(*unlike, strict=True), strict=True))
        )
    else:
        st.markdown("**Their settings are the same.**")


def _moved_links(before: Plan, after: Plan, comparison: Comparison) -> None:
    if not len(moved := np.flatnonzero(comparison.moved)):
        return
    links, earlier, listed = after.network.links, before.network.links, moved[: common.MOST_LISTED]
    sites, backups = links.site[listed], links.backup[listed]
    rows = dict(comparison.rows[:, ::-1].tolist())
    link_of = {
        end: link for link, end in enumerate(zip(earlier.site.tolist(), earlier.backup.tolist(), strict=True))
    }
    was = [link_of.get((rows.get(site), backup)) for site, backup in zip(sites, backups, strict=True)]
    columns = {"Site": after.scenario.sites.names[sites].tolist()}
    if backups.any():
        columns["Link"] = np.where(backups, "Backup", "Primary").tolist()
    for end, length, plan, own in (("From", "Link before", before, was), ("To", "Link after", after, listed)):
        ends, lengths = plan.network.links.switch, plan.network.links.distance
        names = common.switch_labels(plan)
        columns[end] = ["" if link is None else names[ends[link]] for link in own]
        columns[length] = [
            "" if link is None else style.format_distance(lengths[link], plan.scenario) for link in own
        ]
    st.markdown("**Links that move**")
    common.show_table(columns, of=len(moved))
