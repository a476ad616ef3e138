"""The four figures above the map."""

import streamlit as st

from starsite.figures import style
from starsite.model.plan import Plan
from starsite.ui.advice import gravity_cost
from starsite.ui.planner import Status
from starsite.ui.progress import keep_fresh
from starsite.ui.workspace import Workspace

_Figure = tuple[str, str]  # a value, and the words under it


def show_headline(workspace: Workspace) -> None:
    in_money = workspace.scenario.in_money
    labels = {
        "cost": "Monthly cost" if in_money else "Total cost",
        "proof": "Proven within",
        "saving": "Saving",
        "longest": "Longest link",
    }

    def draw(status: Status) -> None:
        figures = [("–", "\N{NO-BREAK SPACE}")] * len(labels)
        if (plan := status.plan) is not None:
            figures = [_cost(plan), _proof(plan, status.working), _saving(plan), _longest(plan)]
        cells = "".join(
            f'<div data-figure="{name}"><span>{label}</span><b>{value}</b>'
            f'<span>{style.escape_html(note)}</span></div>'
            for (name, label), (value, note) in zip(labels.items(), figures, strict=True)
        )
        st.html(f'<div class="figures">{cells}</div>')

    keep_fresh(workspace, draw)


def _cost(plan: Plan) -> _Figure:
    scenario = plan.scenario
    switches = style.format_count(len(plan.network.names), "switch")
    note = f"with {switches}" if scenario.in_money else f"{scenario.measure}, {switches}"
    return style.format_cost(plan.cost, scenario), note


def _proof(plan: Plan, working: bool) -> _Figure:
    if plan.gap is None:
        return "–", "proof under way" if working else "no proof for this plan"
    return style.format_gap(
        plan.gap
    ), "of the best with pins" if plan.scenario.existing_count else "of the best possible"


def _saving(plan: Plan) -> _Figure:
    usual = gravity_cost(plan)
    saving = usual - plan.cost
    if saving <= 1e-9 * usual:
        return "None", "over center of gravity"
    return style.format_cost(
        saving, plan.scenario
    ), f"{style.format_share(saving / usual)} over center of gravity"


def _longest(plan: Plan) -> _Figure:
    links = plan.network.links
    longest = links.distance.argmax()
    site = plan.scenario.sites.names[links.site[longest]]
    return style.format_distance(links.distance[longest], plan.scenario), f"from {site}"
