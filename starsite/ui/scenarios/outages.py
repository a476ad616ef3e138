"""The failure of each switch in turn."""

from functools import partial

import numpy as np
import streamlit as st

from starsite.figures import style
from starsite.figures.studies.maps import CUT_OFF, ON_BACKUP, failure_scene
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.studies import Failure
from starsite.planning.evaluate.pricing import rates
from starsite.planning.solve.engines import is_plain
from starsite.planning.studies.failures import failures
from starsite.ui.map.component import show_map
from starsite.ui.scenarios import common
from starsite.ui.state.workspace import Workspace

# Sites times switches, up to which the study starts by itself. Rules make re-homing a search.
_SMALL, _SMALL_UNDER_RULES = 2_000_000, 20_000


def show(workspace: Workspace) -> None:
    if (plan := common.plan_to_study(workspace)) is None:
        return
    scenario, labels = plan.scenario, common.switch_labels(plan)
    small = len(scenario.sites) * len(labels) <= (_SMALL if is_plain(scenario) else _SMALL_UNDER_RULES)
    work, task = partial(failures, plan), scenario.reword("Fail each switch")
    if (found := common.study(workspace.scenarios_page.failures, plan.network, work, task, small)) is None:
        return
    worst = max(found, key=lambda each: (each.load, len(each.cut_off), each.rehoming or 0))
    common.show_finding(*_finding(plan, found, worst))
    label = scenario.reword("Switch that fails")
    chosen = found[st.sidebar.selectbox(label, range(len(labels)), worst.switch, labels.__getitem__)]
    backups = ", and gives dual-homed sites a new backup" * scenario.rules.dual_home
    method = (
        "A site is cut off when all its links go to the failed switch. Re-homing links such sites to the "
        f"other switches, which stay where they are{backups}. Its cost is what the links then cost more."
    )
    st.sidebar.caption(
        scenario.reword(method) + " Trunks are left out." * (scenario.rules.backbone is not None)
    )
    _figures(plan, chosen)
    if chosen.obstacle and chosen.rehoming is not None:
        words = scenario.reword("The other switches cannot take over within the rules. ") + chosen.obstacle
        st.warning(style.escape_markdown(words), icon=":material/warning:")
    scene = failure_scene(plan, rates(scenario), chosen)
    show_map(workspace, scene, key="failure-map", height=common.MAP_HEIGHT)
    survivors = [(ON_BACKUP, "Survives on its other link")] * scenario.rules.dual_home
    common.show_key((CUT_OFF, "Cut off"), *survivors, (style.NEUTRAL_COLOR, "Not touched"))
    _table(plan, found)
    _sites(plan, chosen)


def _finding(plan: Plan, found: list[Failure], worst: Failure) -> tuple[str, str]:
    scenario, name = plan.scenario, plan.network.names[worst.switch]
    lost = f"{style.format_count(len(worst.cut_off), 'site')} and {_share(plan, worst)} of the load"
    if len(found) == 1:
        return (
            scenario.reword(f"If the only switch fails, it cuts off {lost}."),
            scenario.reword("With a second switch, they could be re-homed."),
        )
    if blocked := sum(each.obstacle is not None for each in found):
        remark = f"In {blocked} of {len(found)} failures, the others cannot take over within the rules."
    else:
        remark = scenario.reword("Whichever switch fails, the others can take over its sites.")
    if not len(worst.cut_off):
        return "No single failure cuts off any site.", remark
    if scenario.sites.redundant.any() and not scenario.rules.dual_home:
        remark += " Dual homing, under Rules, would keep redundant sites connected."
    return f"The worst failure is {name}: it cuts off {lost}.", remark


def _share(plan: Plan, failure: Failure) -> str:
    return format_share(failure.load / (float(plan.scenario.loads.sum()) or 1))


def _figures(plan: Plan, failure: Failure) -> None:
    scenario, rehoming = plan.scenario, ("Re-homing", "–", plan.scenario.reword("no other switch"))
    if failure.rehoming is not None:
        label = "Dearest link rises" if scenario.cost_model.minimax else "Re-homing adds"
        note = "with rules set aside" if failure.obstacle else scenario.measure.unit
        rehoming = (label, scenario.measure.format(failure.rehoming), note)
    common.show_figures(
        ("Sites cut off", f"{len(failure.cut_off):,}", f"without {plan.network.names[failure.switch]}"),
        ("Load cut off", style.format_load(failure.load, scenario), f"{_share(plan, failure)} of all"),
        *[("Survive on a backup", f"{len(failure.on_backup):,}", "dual-homed sites")]
        * scenario.rules.dual_home,
        rehoming,
    )


def _table(plan: Plan, found: list[Failure]) -> None:
    scenario, rehoming = plan.scenario, f"Re-homing ({plan.scenario.measure.unit})"
    columns = {
        scenario.reword("Switch"): common.switch_labels(plan),
        "Sites cut off": [len(each.cut_off) for each in found],
        "Load cut off": [each.load for each in found],
        "On a backup": [len(each.on_backup) for each in found],
        rehoming: [each.rehoming for each in found],
    }
    if not scenario.rules.dual_home:
        del columns["On a backup"]
    if any(each.obstacle for each in found):
        columns["Obstacle"] = [each.obstacle or "" for each in found]
    st.markdown(scenario.reword("**Each switch in turn**"))
    common.show_table(
        columns,
        {
            "Load cut off": partial(style.format_load, scenario=scenario),
            rehoming: scenario.measure.format,
        },
    )


def _sites(plan: Plan, failure: Failure) -> None:
    scenario, hit = plan.scenario, np.concatenate([failure.cut_off, failure.on_backup])
    if not len(hit):
        return
    cut, load = np.arange(len(hit)) < len(failure.cut_off), scenario.loads[hit]
    rows = np.lexsort((-load, ~cut))[: common.MOST_LISTED]
    st.markdown(
        f"**Sites that lose a link with {style.escape_markdown(plan.network.names[failure.switch])}**"
    )
    columns = {
        "Site": scenario.sites.names[hit[rows]],
        "Outcome": np.where(cut[rows], "Cut off", "Survives on its other link"),
        "Load": load[rows],
    }
    common.show_table(columns, {"Load": partial(style.format_load, scenario=scenario)}, of=len(hit))
