"""How many switches: the cost of each number, and adopting one of those plans."""

from functools import partial

import streamlit as st

from starsite.figures import style
from starsite.figures.palette import DARK, LIGHT
from starsite.figures.studies.curve import curve_figure, on_one_scale, savings
from starsite.model.plan import Plan
from starsite.model.scenario import STEEP_POWER
from starsite.model.studies import Sweep
from starsite.planning.obstacles import most_switches
from starsite.planning.placing import is_plain
from starsite.planning.studies.sweep import sweep
from starsite.ui.binding import bind, optional_number
from starsite.ui.scenarios.common import apart_from_count, show_finding, show_table, study, workers
from starsite.ui.scenarios.runner import Watch
from starsite.ui.workspace import Workspace

_USUAL_COUNTS = 8
# Sites times plans, up to which a sweep starts by itself. Rules make the search much slower.
_SMALL, _SMALL_UNDER_RULES = 4_000, 400


def show(workspace: Workspace) -> None:
    scenario, desk = workspace.scenario, workspace.desk
    _follow_plan(workspace)
    with st.sidebar:
        _controls(workspace)
    counts = range(desk.fewest, desk.most + 1)
    if not counts:
        st.warning(f"No number lies from {desk.fewest} to {desk.most}. Put the smaller one first.")
        return

    def work(watch: Watch) -> Sweep:
        with workers() as executor:
            return sweep(scenario, counts, executor, watch)

    most = _SMALL if is_plain(scenario) else _SMALL_UNDER_RULES
    small = len(scenario.sites) * len(counts) <= most and scenario.search.time_limit is None
    task = f"Plan {desk.fewest} to {style.format_count(desk.most, 'switch')}"
    if found := study(desk.sweep, (apart_from_count(scenario), counts), work, task, small):
        show_finding(*_finding(found, counts, most_switches(scenario)))
        current = _current_count(workspace, found)
        if on_one_scale(found):
            _curve(workspace, found, current)
        _adoption(workspace, found, current)
        _table(found, current)


def _follow_plan(workspace: Workspace) -> None:
    """Start on a range around the plan's number. Adopting a plan from within it leaves it as it is."""
    scenario, desk, plan = workspace.scenario, workspace.desk, workspace.current_plan()
    count, limit = (plan or workspace).scenario.switches, max(most_switches(scenario), 1)
    fits = scenario.existing_count <= desk.fewest <= min(count, limit) <= desk.most <= limit
    if desk.range_for != workspace.study.opening or not (fits or desk.range_chosen):
        desk.fewest = max(min(count, limit) - _USUAL_COUNTS // 2, scenario.existing_count, 1)
        desk.most = min(desk.fewest + _USUAL_COUNTS - 1, limit)
        desk.range_for, desk.range_chosen = workspace.study.opening, False


def _controls(workspace: Workspace) -> None:
    scenario, desk = workspace.scenario, workspace.desk

    def choose(end: str, count: int) -> None:
        setattr(desk, end, count)
        desk.range_chosen = True

    for column, end, label in zip(
        st.columns(2), ("fewest", "most"), ("Fewest switches", "Most switches"), strict=True
    ):
        count = getattr(desk, end)
        binding = bind(workspace, end, count, partial(choose, end))
        column.number_input(label, min_value=1, value=count, **binding)
    optional_number(
        workspace,
        "sweep-switch-cost",
        scenario.rules.switch_cost or None,
        lambda cost: workspace.set_options(switch_cost=cost or 0.0),
        label=f"Cost of each switch ({'$ a month' if scenario.in_money else scenario.measure})",
        help="The same setting as under Rules on the Plan page. Existing switches pay it too.",
        placeholder="Not set",
        step=1000.0,
        disabled=scenario.cost_model.exponent > STEEP_POWER and not scenario.rules.switch_cost,
    )
    st.caption(
        "Each point is a full plan with your present settings and rules. No plan with that many switches "
        "can cost less than the dotted line. The bars show what each added switch saves."
    )


def _finding(found: Sweep, counts: range, limit: int) -> tuple[str, str]:
    if not on_one_scale(found):
        return "At this power the costs cannot be put on one scale.", "Use a lower power, or minimax."
    best, first = found.cheapest, found.plans[0]
    scenario, count = best.scenario, best.scenario.switches
    switches, cost = style.format_count(count, "switch"), style.describe_cost(best.cost, scenario)
    if len(found.plans) == 1:
        remark = "Widen the range to compare it with other numbers." if limit > 1 else ""
        return f"With {switches} the cost is {cost}.", remark
    finding = f"{switches} {'is' if count == 1 else 'are'} cheapest, at {cost}"
    if scenario.cost_model.minimax:
        finding = f"{switches} {'gives' if count == 1 else 'give'} the cheapest worst link, at {cost}"
    if best is not first:
        less = style.format_cost(first.cost - best.cost, scenario)
        finding += f": {less} less than with {first.scenario.switches}"
    if scenario.cost_model.exponent > STEEP_POWER:
        remark = "More switches are always cheaper here: minimax and high powers take no switch cost."
    elif "a switch cost" not in scenario.rules.in_force and not scenario.rules.backbone:
        remark = (
            "Switches cost nothing yet, so more is always cheaper. Set the cost of each switch to weigh them."
        )
    elif count == counts[-1] < limit or count == counts[0] > max(scenario.existing_count, 1):
        remark = "That is the end of the range. Widen it to see whether another number is cheaper still."
    else:
        second = min((plan for plan in found.plans if plan is not best), key=lambda plan: plan.cost)
        more = style.describe_cost(max(second.cost - best.cost, 0), scenario)
        remark = f"The next best number is {second.scenario.switches}, for {more} more."
    return f"{finding}.", remark


def _current_count(workspace: Workspace, found: Sweep) -> int | None:
    """The number whose plan is the present one. A search can end on another plan with as many switches."""
    if (present := workspace.current_plan()) is None:
        return None
    count = present.scenario.switches
    same = (plan.scenario.switches == count and plan.cost == present.cost for plan in found.plans)
    return count if any(same) else None


def _adopt(workspace: Workspace, found: Sweep, count: int) -> None:
    """A click on a chart for earlier settings may still arrive, and must not bring those back."""
    for plan in found.plans:
        if plan.scenario.switches == count and _is_alternative(workspace, plan):
            workspace.choose(plan, workspace.study.title)


def _is_alternative(workspace: Workspace, plan: Plan) -> bool:
    fresh = apart_from_count(plan.scenario) == apart_from_count(workspace.scenario)
    return fresh and plan is not workspace.finished_plan()


def _curve(workspace: Workspace, found: Sweep, current: int | None) -> None:
    # A new key clears the chart's selection, or the same point could not be clicked again after an undo.
    key = f"curve-{workspace.revision}"

    def clicked() -> None:
        for point in st.session_state[key].selection.points[:1]:
            _adopt(workspace, found, point["x"])

    st.plotly_chart(
        curve_figure(found, current, DARK if st.context.theme.type == "dark" else LIGHT),
        key=key,
        height=400,
        on_select=clicked,
        selection_mode="points",
        config={"displayModeBar": False},
    )


def _adoption(workspace: Workspace, found: Sweep, current: int | None) -> None:
    counts = [plan.scenario.switches for plan in found.plans]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Click a point to adopt its plan, or choose", width="content")
        count = st.selectbox(
            "Plan to adopt",
            counts,
            counts.index(found.cheapest.scenario.switches),
            format_func=lambda count: style.format_count(count, "switch"),
            label_visibility="collapsed",
            width=150,
        )
        st.button("Adopt", on_click=_adopt, args=(workspace, found, count), disabled=count == current)
        if current is not None:
            st.caption(f"Your plan has {style.format_count(current, 'switch')}.", width="content")


def _table(found: Sweep, current: int | None) -> None:
    plans, steps, scenario = found.plans, savings(found), found.cheapest.scenario
    counts = [plan.scenario.switches for plan in plans]
    cheapest = scenario.switches if on_one_scale(found) else None
    total = "Dearest link" if scenario.cost_model.minimax else "Total cost"
    costs: dict[str, list[float | None]] = {
        total: [plan.cost for plan in plans],
        "Last switch saves": [steps.get(count) for count in counts],
    }
    if any(plan.breakdown["access"] != plan.cost for plan in plans):
        costs["Access links"] = [plan.breakdown["access"] for plan in plans]
    costs["Lower bound"] = [plan.lower_bound for plan in plans]
    notes = [
        ", ".join(["Cheapest"] * (count == cheapest) + ["Current"] * (count == current))
        if cheapest
        else plan.scenario.measure
        for count, plan in zip(counts, plans, strict=True)
    ]
    formats = dict.fromkeys(costs, partial(style.format_cost, scenario=scenario))
    show_table(
        {"Switches": counts, **costs, "Proven within": [plan.gap for plan in plans], "Note": notes},
        {**formats, "Proven within": style.format_gap},
    )
    if found.skipped:
        st.markdown("**Numbers with no plan**")
        with st.container(gap="xsmall"):
            for count, reason in found.skipped.items():
                st.markdown(f"{style.format_count(count, 'switch')}: {style.escape_markdown(reason)}")
