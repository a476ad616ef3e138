"""The parts of the Cost surface page."""

from functools import partial
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from geo import outlines, places
from starsite.figures.style import escape_html, escape_markdown, format_position
from starsite.figures.surface.charts import contour_figure, surface_figure, with_trial_mark
from starsite.figures.surface.marks import best_names
from starsite.figures.surface.palette import DARK, LIGHT, Palette
from starsite.figures.surface.wording import describe_objections, short_extra
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.surface import Surface
from starsite.planning.whatif.move import keeps_allocation
from starsite.planning.whatif.surface import cost_surface
from starsite.ui.plan.advice import remembered
from starsite.ui.state.workspace import Workspace
from starsite.ui.surface.state import SurfacePageState
from starsite.ui.widgets.binding import bind

_VIEWS = {"3D": surface_figure, "Contours": contour_figure}
_CHART_TOOLS = {
    "displaylogo": False,
    "modeBarButtons": [["toImage"]],
    "toImageButtonOptions": {"filename": "cost-surface", "scale": 2},
}

# Changing the view must not price the grid again.
surface_of = remembered(cost_surface)


def explain_no_plan(workspace: Workspace) -> None:
    if len(workspace.scenario.sites) == 0:
        st.info("There are no sites yet. Add some on the Plan page to see their cost surface.")
    elif workspace.status().working:
        st.info(workspace.scenario.reword("The cost surface will appear as soon as the switches are placed."))
    st.page_link("app.py", label="Go to the plan", icon=":material/arrow_back:")


def choose_switch(workspace: Workspace, state: SurfacePageState, plan: Plan) -> int:
    names = plan.network.names
    if state.switch >= len(names):
        state.switch = 0
    if len(names) > 1:
        st.sidebar.selectbox(
            plan.scenario.reword("Switch to move"),
            range(len(names)),
            state.switch,
            format_func=names.__getitem__,
            **bind(
                workspace,
                f"surface-switch-{hash(tuple(names))}",
                state.switch,
                partial(setattr, state, "switch"),
            ),
        )
    return state.switch


def choose_view(workspace: Workspace, state: SurfacePageState) -> str:
    binding = bind(workspace, "surface-view", state.view, partial(setattr, state, "view"))
    st.sidebar.segmented_control(
        "View", list(_VIEWS), default=state.view, required=True, width="stretch", **binding
    )
    return state.view


def show_figures(plan: Plan, surface: Surface) -> None:
    scenario, best = plan.scenario, surface.best
    position = format_position(best.position, scenario.sites.geographic)
    where, what = best_names(plan, surface)
    figures = [(what, scenario.measure.format(best.cost), scenario.measure.unit)]
    for label, spot in (("At the center of gravity", surface.gravity), ("Where it stands", surface.pinned)):
        if spot is None:
            continue
        if spot.objections and spot is surface.gravity:
            figures.append((label, "Not allowed", describe_objections(scenario, spot.objections[:1])))
            continue
        extra = spot.cost - best.cost
        word = "less" if extra < -1e-9 * best.cost else "more"
        share = f", {format_share(abs(extra) / best.cost)} {word}" if best.cost > 0 else ""
        figures.append((label, short_extra(plan, extra), scenario.measure.unit + share))
    if scenario.sites.geographic:
        figures.append((f"{where} is near", places.known_towns(best.position).labels[0], position))
    else:
        figures.append((where, position, "in your file's units"))
    cells = "".join(
        "<div><span>{}</span><b>{}</b><span>{}</span></div>".format(*map(escape_html, figure))
        for figure in figures
    )
    st.html(f'<div class="figures" style="grid-template-columns: 1fr 1.5fr minmax(0, 1.7fr)">{cells}</div>')


def show_chart(plan: Plan, surface: Surface, view: str) -> None:
    figure = _figure(plan, surface, view, DARK if st.context.theme.type == "dark" else LIGHT)
    st.html(Path(__file__).with_name("page.css"))
    st.plotly_chart(figure, key=f"surface-chart-{view}", height="stretch", config=_CHART_TOOLS)


@remembered
def _figure(plan: Plan, surface: Surface, view: str, palette: Palette) -> go.Figure:
    return with_trial_mark(_VIEWS[view](plan, surface, palette))


def explain_surface(plan: Plan, surface: Surface, view: str) -> None:
    names = plan.network.names
    several = len(names) > 1
    switch = plan.scenario.reword("the switch")
    if several:
        switch += f" **{escape_markdown(names[surface.switch])}**"
    if view == "3D":
        paragraphs = [
            f"The height at each place is the total cost with {switch} moved there. Lowest is best.",
            "On flat ground, building nearby costs little more. On a steep slope, the place matters.",
        ]
    else:
        paragraphs = [
            f"The color at each place shows the total cost with {switch} moved there. Bluest is best.",
            "Inside each line, the cost is within that percentage of the best: an area to search.",
        ]
    model = plan.scenario.cost_model
    if model.minimax:
        paragraphs.append("Under minimax, the total cost is that of the dearest link alone.")
    if model.root != 1:
        paragraphs.append(f"Heights and percentages are those of the cost to the power 1/{model.root:g}.")
    if several:
        kept = keeps_allocation(plan.scenario)
        relinking = "every link and trunk keeps its switch" if kept else "each site links to the cheapest"
        paragraphs.append(plan.scenario.reword(f"The other switches stay where they are, and {relinking}."))
    if surface.barred:
        reasons = "; ".join(plan.scenario.reword(rule.value) for rule in surface.barred)
        paragraphs.append(f"Hatched ground is barred by the rules: {reasons}.")
    if surface.places:
        paragraphs.append(
            "Only the listed places may be used, however low the ground between them. "
            "Those in purple are allowed, and show what each would cost more."
        )
    if surface.gravity is not None:
        paragraphs.append("The center of gravity is the weighted average position, a common rule of thumb.")
    st.sidebar.markdown("**How to read it**\n\n" + "\n\n".join(paragraphs))
    notes = [
        "Drag to turn, scroll to zoom." if view == "3D" else "Drag a box to zoom, double-click to go back."
    ]
    if not surface.exact:
        notes.append("Nearby sites are merged to draw this quickly. The amounts shown are exact.")
    if plan.scenario.sites.geographic:
        notes.append(outlines.CREDIT)
    st.caption(" ".join(notes))
