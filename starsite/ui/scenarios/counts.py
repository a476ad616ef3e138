"""How many switches: the cost of each number, and adopting one of those plans."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from starsite.figures import style
from starsite.figures.studies import returns
from starsite.figures.studies.coverage import coverage_figure
from starsite.figures.studies.curve import curve_figure
from starsite.figures.studies.findings import today_finding
from starsite.figures.studies.returns import count_switches, on_one_scale
from starsite.figures.surface.palette import DARK, LIGHT
from starsite.model.formatting import format_gap, format_share
from starsite.model.plan import Plan
from starsite.model.results.coverage import mean_distance, share_within
from starsite.model.results.studies import Sweep
from starsite.model.results.today import today_summary
from starsite.model.settings import STEEP_POWER
from starsite.planning.solve.engines import is_plain
from starsite.planning.solve.infeasibility import most_switches
from starsite.planning.studies.sweep import sweep
from starsite.ui.scenarios.common import apart_from_count, show_finding, show_table, study, workers
from starsite.ui.scenarios.questions import count_in, sweep_question
from starsite.ui.scenarios.runner import Watch
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind, bind_selection, bind_submit, optional_number

_USUAL_COUNTS = 8
# Sites times plans, up to which a sweep starts by itself. Rules make the search much slower.
_SMALL, _SMALL_UNDER_RULES = 4_000, 400


def show(workspace: Workspace) -> None:
    scenario, state = workspace.scenario, workspace.scenarios_page
    _follow_plan(workspace)
    with st.sidebar:
        _controls(workspace)
    counts = range(state.fewest, state.most + 1)
    if not counts:
        st.warning(f"No number lies from {state.fewest} to {state.most}. Put the smaller one first.")
        return

    def work(watch: Watch) -> Sweep:
        with workers() as executor:
            return sweep(scenario, counts, executor, watch)

    most = _SMALL if is_plain(scenario) else _SMALL_UNDER_RULES
    small = len(scenario.sites) * len(counts) <= most and scenario.search.time_limit is None
    task = f"Plan {state.fewest} to {count_switches(scenario, state.most)}"
    if found := study(state.sweep, sweep_question(workspace), work, task, small):
        remark = _remark(found, counts, most_switches(scenario))
        show_finding(returns.sweep_finding(found), f"{_against_today(found)} {remark}".strip())
        current = count_in(found, workspace.current_plan())
        if on_one_scale(found):
            _curve(workspace, found, current)
        _adoption(workspace, found, current)
        _coverage(found, state.within)
        _table(found, current, state.within or returns.usual_distance(found))


def _follow_plan(workspace: Workspace) -> None:
    """Start on a range around the plan's number. Adopting a plan from within it leaves it as it is."""
    scenario, state, plan = workspace.scenario, workspace.scenarios_page, workspace.current_plan()
    count, limit = (plan or workspace).scenario.switches, max(most_switches(scenario), 1)
    fits = scenario.existing_count <= state.fewest <= min(count, limit) <= state.most <= limit
    if state.range_for != workspace.study.opening or not (fits or state.range_chosen):
        state.fewest = max(min(count, limit) - _USUAL_COUNTS // 2, scenario.existing_count, 1)
        state.most = min(state.fewest + _USUAL_COUNTS - 1, limit)
        state.range_for, state.range_chosen = workspace.study.opening, False


def _controls(workspace: Workspace) -> None:
    scenario, state = workspace.scenario, workspace.scenarios_page

    def choose(end: str, count: int) -> None:
        setattr(state, end, count)
        state.range_chosen = True

    for column, end, label in zip(
        st.columns(2), ("fewest", "most"), ("Fewest switches", "Most switches"), strict=True
    ):
        count = getattr(state, end)
        binding = bind(workspace, end, count, partial(choose, end))
        column.number_input(scenario.reword(label), min_value=1, value=count, **binding)
    optional_number(
        workspace,
        "sweep-switch-cost",
        scenario.rules.switch_cost or None,
        lambda cost: workspace.set_options(switch_cost=cost or 0.0),
        label=scenario.reword(f"Cost of each switch ({scenario.measure.short_name})"),
        help=scenario.reword(
            "The same setting as under Rules on the Plan page. Existing switches pay it too."
        ),
        placeholder="Not set",
        step=1000.0,
        disabled=scenario.cost_model.exponent > STEEP_POWER and not scenario.rules.switch_cost,
    )
    optional_number(
        workspace,
        "sweep-within",
        state.within,
        partial(setattr, state, "within"),
        label=f"Count the load within ({scenario.units or 'units'})",
        help=scenario.reword(
            "Such as a day's drive. The table gives the share of the load that is this near its switch."
        ),
        placeholder="A round distance",
        step=50.0,
    )
    st.caption(
        scenario.reword(
            "Each point is a full plan with your present settings and rules. No plan with that many switches "
            "can cost less than the dotted line. Averages and shares are weighted by load."
        )
    )


def _against_today(found: Sweep) -> str:
    """What the plan that the finding names saves."""
    plan = returns.recommended_plan(found)
    if not on_one_scale(found) or (summary := today_summary(plan)) is None:
        return ""
    return today_finding(f"the plan with {plan.scenario.switches}", summary)


def _remark(found: Sweep, counts: range, limit: int) -> str:
    if not on_one_scale(found):
        return "Use a lower power, or minimax."
    if len(found.plans) == 1:
        return "Widen the range to compare it with other numbers." if limit > 1 else ""
    best = found.cheapest
    scenario, count = best.scenario, best.scenario.switches
    if scenario.cost_model.exponent > STEEP_POWER:
        return scenario.reword(
            "More switches are always cheaper here: minimax and high powers take no switch cost."
        )
    if returns.switches_are_free(found):
        return f"{returns.distances_in_words(found)} " + scenario.reword(
            "Switches cost nothing yet, so more is always cheaper. "
            "Choose by the distance that you need, or set the cost of each switch."
        )
    if count == counts[-1] < limit or count == counts[0] > max(scenario.existing_count, 1):
        return "That is the end of the range. Widen it to see whether another number is cheaper still."
    second = min((plan for plan in found.plans if plan is not best), key=lambda plan: plan.cost)
    more = scenario.measure.describe(max(second.cost - best.cost, 0))
    return f"The next best number is {second.scenario.switches}, for {more} more."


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

    def clicked(selection: Mapping[str, Any]) -> None:
        for point in selection["points"][:1]:
            _adopt(workspace, found, point["x"])

    st.plotly_chart(
        curve_figure(found, current, DARK if st.context.theme.type == "dark" else LIGHT),
        **bind_selection(workspace, key, clicked),
        height=350,
        selection_mode="points",
        config={"displayModeBar": False},
    )


def _coverage(found: Sweep, within: float | None) -> None:
    """Drawn when the user has named a distance, or a share to cover."""
    if (within or found.cheapest.scenario.rules.cover < 1) and found.cheapest.scenario.loads.any():
        figure = coverage_figure(found, within or None, DARK if st.context.theme.type == "dark" else LIGHT)
        st.plotly_chart(figure, height=260, config={"displayModeBar": False})


def _adoption(workspace: Workspace, found: Sweep, current: int | None) -> None:
    counts = [plan.scenario.switches for plan in found.plans]
    best = returns.recommended_plan(found).scenario.switches
    key = f"adopt-{best}-{hash(tuple(counts))}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Click a point to adopt its plan, or choose", width="content")
        count = st.selectbox(
            "Plan to adopt",
            counts,
            counts.index(best),
            key=key,
            format_func=partial(count_switches, workspace.scenario),
            label_visibility="collapsed",
            width=180,
        )
        adopt = bind_submit(workspace, key, partial(_adopt, workspace, found))
        st.button("Adopt", disabled=count == current, **adopt)
        if current is not None:
            st.caption(f"Your plan has {count_switches(workspace.scenario, current)}.", width="content")


def _table(found: Sweep, current: int | None, within: float | None) -> None:
    plans, steps, scenario = found.plans, returns.single_steps(found), found.cheapest.scenario
    counts = [plan.scenario.switches for plan in plans]
    cheapest = None if returns.switches_are_free(found) else scenario.switches
    total = scenario.measure.dearest_label if scenario.cost_model.minimax else scenario.measure.total_label
    costs: dict[str, list[float | None]] = {
        total: [plan.cost for plan in plans],
        scenario.reword("Last switch saves"): [steps.get(count) for count in counts],
    }
    if any(plan.breakdown["access"] != plan.cost for plan in plans):
        costs["Access links"] = [plan.breakdown["access"] for plan in plans]
    savings, paybacks = returns.against_today(found, plans)
    if savings:
        costs[returns.SAVING] = savings
    lengths = {
        "Average distance": [mean_distance(plan) for plan in plans],
        "Longest link": [plan.network.links.distance.max() for plan in plans],
    }
    near = {}
    if within:
        label = f"Load within {style.format_distance(within, scenario)}"
        near[label] = [share_within(plan, within) for plan in plans]
    notes = [
        ", ".join(["Cheapest"] * (count == cheapest) + ["Current"] * (count == current))
        if on_one_scale(found)
        else plan.scenario.measure.name
        for count, plan in zip(counts, plans, strict=True)
    ]
    gaps = [plan.gap for plan in plans]
    formats: dict[str, Callable[[float], str]] = {
        **dict.fromkeys(costs, scenario.measure.format),
        **dict.fromkeys(lengths, partial(style.format_distance, scenario=scenario)),
        **dict.fromkeys(near, format_share),
    }
    show_table(
        {
            scenario.reword("Switches"): counts,
            **costs,
            **({returns.PAYBACK: paybacks} if paybacks else {}),
            **near,
            **lengths,
            "Proven within": gaps,
            "Note": notes,
        },
        {**formats, "Proven within": format_gap},
    )
    if found.skipped:
        st.markdown("**Numbers with no plan**")
        with st.container(gap="xsmall"):
            for count, reason in found.skipped.items():
                st.markdown(f"{count_switches(scenario, count)}: {style.escape_markdown(reason)}")
