"""The four figures above the map, and four more against today's network."""

from typing import NamedTuple

import streamlit as st

from starsite.figures import style
from starsite.model.formatting import format_gap, format_share
from starsite.model.plan import Plan
from starsite.model.results.coverage import load_within, share_within
from starsite.model.results.today import TodaySummary, today_summary
from starsite.model.rules.catalog import Rule
from starsite.model.scenario import Scenario
from starsite.ui.plan.advice import gravity_cost
from starsite.ui.state.workspace import Workspace

_CELL = '<div data-figure="{}"><span>{}</span><b>{}</b><span>{}</span></div>'
# Only a long proof needs this: the whole page runs again when the switches move or the work ends.
_REFRESH_SECONDS = 3
_BLANK = "\N{NO-BREAK SPACE}"  # keeps a line's height, so that the map does not move


class _Figure(NamedTuple):
    label: str
    value: str = "–"
    note: str = _BLANK


def show_headline(workspace: Workspace) -> None:
    @st.fragment(run_every=_REFRESH_SECONDS if workspace.status().working else None)
    def draw() -> None:
        status, earlier = workspace.status(), workspace.earlier_plan()
        plan = status.plan or earlier
        today = today_summary(plan) if plan else None
        figures = {
            "cost": _cost((plan or workspace).scenario, plan),
            "proof": _proof(status.plan, status.working),
            "saving": _third(plan, today),
            "longest": _longest(plan),
        }
        if plan and today:
            figures |= _against_today(plan, today)
        if earlier:
            figures["cost"] = figures["cost"]._replace(
                label="Earlier plan", note="not for the present settings"
            )
        cells = "".join(_CELL.format(name, *map(style.escape_html, parts)) for name, parts in figures.items())
        st.html(f'<div class="figures{" earlier" if earlier else ""}">{cells}</div>')

    draw()


def compares_with_gravity(plan: Plan) -> bool:
    """Whether the third figure is the saving over the center of gravity."""
    return not (plan.migration or _has_rules(plan.scenario))


def _third(plan: Plan | None, today: TodaySummary | None) -> _Figure:
    """Beside the saving over today, one over the center of gravity would only confuse."""
    if plan and today and plan.migration and (cost := today.figure("cost")):
        count = style.format_count(len(plan.migration.closed), "switch")
        measure = plan.scenario.measure
        note = plan.scenario.reword(f"with {count}") if measure.money else measure.name
        return _Figure(cost.label, measure.format(cost.value or 0.0), note)
    return _under_rules(plan) if plan and _has_rules(plan.scenario) else _saving(plan)


def _against_today(plan: Plan, today: TodaySummary) -> dict[str, _Figure]:
    label = {figure.key: figure.label for figure in today.figures}
    text = {figure.key: figure.text for figure in today.figures}
    share = [f"{text['share']} of today's"] if "share" in text else []
    if plan.scenario.measure.money:
        first, second = ("month", "year") if plan.period == "month" else ("year", "month")
        saving = _Figure(label[first], text[first], " · ".join([f"{text[second]} a {second}", *share]))
    else:
        saving = _Figure(label["saving"], text["saving"], "".join(share) or _BLANK)
    opened = plan.scenario.reword(f"Switches: {text['opened']} opened, {text['closed']} closed")
    once, payback = _Figure("One-time cost", note="set it under Today's network"), _Figure("Payback")
    if "once" in text:
        once = _Figure(label["once"], text["once"], "for moving and opening")
        payback = _Figure("Payback", note="the cost is not money")
    if "payback" in text:
        payback = _Figure(label["payback"], text["payback"])
    return {
        "today-saving": saving,
        "today-moved": _Figure(label["moved"], text["moved"], opened),
        "today-once": once,
        "today-payback": payback,
    }


def _cost(scenario: Scenario, plan: Plan | None) -> _Figure:
    measure = scenario.measure
    label = measure.dearest_label if scenario.cost_model.minimax else measure.total_label
    if plan is None:
        return _Figure(label)
    switches = scenario.reword(style.format_count(len(plan.network.names), "switch"))
    note = f"with {switches}" if measure.money else plan.scenario.measure.name
    if scenario.unpriced:
        note += " · see Tariff for prices"
    return _Figure(label, measure.format(plan.cost), note)


def _proof(plan: Plan | None, working: bool) -> _Figure:
    label = "Proven within"
    if plan is None:
        return _Figure(label)
    if plan.gap is None:
        return _Figure(label, note="proof under way" if working else "no proof for this plan")
    best = "best with pins" if plan.scenario.existing_count else "best possible"
    if _has_rules(plan.scenario):
        best = "best under the rules"
    return _Figure(label, format_gap(plan.gap), plan.gap_caveat or f"of the {best}")


def _has_rules(scenario: Scenario) -> bool:
    """Any that switches at their centers of gravity might break, or that would make that no fair match."""
    return bool({*scenario.rules.in_force} - {Rule.EXISTING})


def _under_rules(plan: Plan) -> _Figure:
    """What the cost is made of, or else how near the load is."""
    scenario, parts = plan.scenario, plan.breakdown
    access = scenario.measure.format(parts.pop("access"))
    if others := [
        f"{scenario.reword(name)} {scenario.measure.format(cost)}" for name, cost in parts.items() if cost
    ]:
        return _Figure("Access links", access, " · ".join(others))
    if not (bands := load_within(plan)):
        return _Figure("Access links", access)
    distance, share = bands[(len(bands) - 1) // 2]
    if scenario.rules.cover < 1 and scenario.reach is not None:
        distance, share = scenario.reach, share_within(plan, scenario.reach)
    return _Figure(
        f"Load within {style.format_distance(distance, scenario)}",
        format_share(share),
        scenario.reword("of its switch"),
    )


def _saving(plan: Plan | None) -> _Figure:
    if plan is None:
        return _Figure("Saving")
    usual, note = gravity_cost(plan), "over center of gravity"
    saving = usual - plan.cost
    if saving <= 1e-9 * usual:
        note += ", which ignores the rules" * (saving < -1e-9 * usual and _has_rules(plan.scenario))
        return _Figure("Saving", "None", note)
    return _Figure(f"Saving of {format_share(saving / usual)}", plan.scenario.measure.format(saving), note)


def _longest(plan: Plan | None) -> _Figure:
    label = "Longest link"
    if plan is None:
        return _Figure(label)
    links = plan.network.links
    longest = links.distance.argmax()
    site = plan.scenario.sites.names[links.site[longest]]
    return _Figure(label, style.format_distance(links.distance[longest], plan.scenario), f"from {site}")
