"""The failure of each switch in turn."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from starsite.figures import style
from starsite.figures.studies.maps import CUT_OFF, failure_scene, outcomes
from starsite.figures.studies.outages import (
    failure_terms,
    failures_finding,
    share_of_load,
    split_in_words,
    worst_failure,
)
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
    worst = worst_failure(found)
    common.show_finding(*failures_finding(plan, found))
    label = scenario.reword("Switch that fails")
    chosen = found[st.sidebar.selectbox(label, range(len(labels)), worst.switch, labels.__getitem__)]
    for term, meaning in failure_terms(plan):
        st.sidebar.caption(f"**{term}** {style.escape_markdown(meaning)}")
    _figures(plan, chosen)
    # The container is there even when empty, or a message would rebuild the map below it.
    with st.container():
        if split := split_in_words(plan, chosen):
            st.warning(style.escape_markdown(split), icon=":material/call_split:")
        if chosen.obstacle and chosen.rehoming is not None:
            words = scenario.reword("The other switches cannot take over within the rules. ")
            st.warning(style.escape_markdown(words + chosen.obstacle), icon=":material/warning:")
    scene = failure_scene(plan, rates(scenario), chosen)
    common.show_key(
        *(outcome for outcome, sites in outcomes(chosen).items() if len(sites)),
        (common.DOT, style.NEUTRAL_COLOR, "Not touched"),
        ("- - -", CUT_OFF.color, "Lost link or trunk" if len(plan.network.trunks.cost) else "Lost link"),
    )
    show_map(workspace, scene, key="failure-map", height=common.MAP_HEIGHT)
    _table(plan, found)
    _sites(plan, chosen)


def _figures(plan: Plan, failure: Failure) -> None:
    scenario, rehoming = plan.scenario, ("Re-homing", "–", plan.scenario.reword("no other switch"))
    if failure.rehoming is not None:
        label = "Dearest link rises" if scenario.cost_model.minimax else "Re-homing adds"
        note = "only with the rules set aside" if failure.obstacle else scenario.measure.unit
        rehoming = (label, scenario.measure.format(failure.rehoming), note)

    def load(label: str, amount: float) -> tuple[str, str, str]:
        return (
            label,
            style.format_load(amount, scenario),
            f"{format_share(share_of_load(plan, amount))} of all",
        )

    others = [load("Load split off", failure.split_load)] * bool(len(failure.split_switches))
    others += [
        ("Survive on a backup", f"{len(failure.on_backup):,}", "dual-homed sites")
    ] * scenario.rules.dual_home
    common.show_figures(
        ("Sites cut off", f"{len(failure.cut_off):,}", f"without {plan.network.names[failure.switch]}"),
        load("Load cut off", failure.load),
        *others[:1],  # the row holds four, and the table has the rest
        rehoming,
    )


def _table(plan: Plan, found: list[Failure]) -> None:
    scenario = plan.scenario
    rehoming, unruled = f"Re-homing ({scenario.measure.unit})", "With the rules set aside"
    columns: dict[str, Any] = {
        scenario.reword("Switch"): common.switch_labels(plan),
        "Sites cut off": [len(each.cut_off) for each in found],
        "Load cut off": [each.load for each in found],
    }
    if any(len(each.split_switches) for each in found):
        columns |= {
            scenario.reword("Switches split off"): [
                ", ".join(map(str, each.split_switches + 1)) for each in found
            ],
            "Sites split off": [len(each.split_sites) for each in found],
            "Load split off": [each.split_load for each in found],
        }
    columns["Share of load lost"] = [share_of_load(plan, each.lost_load) for each in found]
    if scenario.rules.dual_home:
        columns["On a backup"] = [len(each.on_backup) for each in found]
    if not all(each.obstacle for each in found):
        columns[rehoming] = [None if each.obstacle else each.rehoming for each in found]
    if len(found) > 1 and any(each.obstacle for each in found):
        columns["Obstacle to re-homing"] = [each.obstacle or "" for each in found]
        columns[unruled] = [each.rehoming if each.obstacle else None for each in found]
    st.markdown(scenario.reword("**Each switch in turn**"))
    formats: dict[str, Any] = {
        **dict.fromkeys(("Load cut off", "Load split off"), partial(style.format_load, scenario=scenario)),
        **dict.fromkeys((rehoming, unruled), scenario.measure.format),
    }
    common.show_table(columns, {**formats, "Share of load lost": format_share})


def _sites(plan: Plan, failure: Failure) -> None:
    scenario, touched = plan.scenario, outcomes(failure)
    if not len(hit := np.concatenate(list(touched.values()))):
        return
    rank, load = np.repeat(np.arange(len(touched)), [*map(len, touched.values())]), scenario.loads[hit]
    rows = np.lexsort((-load, rank))[: common.MOST_LISTED]
    st.markdown(f"**Sites touched if {style.escape_markdown(plan.network.names[failure.switch])} fails**")
    columns = {
        "Site": scenario.sites.names[hit[rows]],
        "Outcome": np.array([outcome.words for outcome in touched])[rank[rows]],
        "Load": load[rows],
    }
    common.show_table(columns, {"Load": partial(style.format_load, scenario=scenario)}, of=len(hit))
