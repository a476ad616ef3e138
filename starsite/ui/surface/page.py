"""The parts of the Cost surface page."""

import streamlit as st

from geo import outlines, places
from starsite.figures.style import escape_html, escape_markdown, format_position
from starsite.figures.surface.charts import contour_figure, surface_figure
from starsite.figures.surface.marks import is_restricted_by_rules
from starsite.figures.surface.palette import DARK, LIGHT
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.surface import Surface
from starsite.planning.whatif.move import keeps_allocation
from starsite.planning.whatif.surface import cost_surface
from starsite.ui.plan.advice import remembered
from starsite.ui.plan.rules.summary import what_if_note
from starsite.ui.state.workspace import Workspace

_VIEWS = {"3D": surface_figure, "Contours": contour_figure}
_CHART_TOOLS = {
    "displaylogo": False,
    "modeBarButtons": [["toImage"]],
    "toImageButtonOptions": {"filename": "cost-surface", "scale": 2},
}

# The chart takes the height that the title, the figures and the caption leave.
_CHART_HEIGHT = """<style>
[class*="st-key-surface-"] { flex: none; height: max(24rem, 100vh - 15.5rem); }
</style>"""

# Changing the view must not price the grid again.
surface_of = remembered(cost_surface)


def explain_no_plan(workspace: Workspace) -> None:
    if len(workspace.scenario.sites) == 0:
        st.info("There are no sites yet. Add some on the Plan page to see their cost surface.")
    elif workspace.status().working:
        st.info(workspace.scenario.reword("The cost surface will appear as soon as the switches are placed."))
    st.page_link("app.py", label="Go to the plan", icon=":material/arrow_back:")


def choose_switch(plan: Plan) -> int:
    names = plan.network.names
    if len(names) == 1:
        return 0
    label = plan.scenario.reword("Switch to move")
    return st.sidebar.selectbox(label, range(len(names)), format_func=names.__getitem__)


def choose_view() -> str:
    return st.sidebar.segmented_control("View", list(_VIEWS), default="3D", required=True, width="stretch")


def show_figures(plan: Plan, surface: Surface) -> None:
    scenario, best = plan.scenario, surface.best
    position = format_position(best.position, scenario.sites.geographic)
    held = is_restricted_by_rules(plan, surface)
    where = "Planned position" if held else "Best position"
    figures = [
        (
            "Cost of the plan" if held else "Lowest total cost",
            scenario.measure.format(best.cost),
            scenario.measure.unit,
        )
    ]
    for label, spot in (("At the center of gravity", surface.gravity), ("Where it stands", surface.pinned)):
        if spot is not None:
            extra = spot.cost - best.cost
            sign, word = ("−", "less") if extra < -1e-9 * best.cost else ("+", "more")
            share = f", {format_share(abs(extra) / best.cost)} {word}" if best.cost > 0 else ""
            amount = scenario.measure.format(abs(extra) if abs(extra) > 1e-9 * best.cost else 0.0)
            figures.append((label, sign + amount, scenario.measure.unit + share))
    if scenario.sites.geographic:
        figures.append((f"{where} is near", places.known_towns(best.position).labels[0], position))
    else:
        figures.append((where, position, "in your file's units"))
    cells = "".join(
        "<div><span>{}</span><b>{}</b><span>{}</span></div>".format(*map(escape_html, figure))
        for figure in figures
    )
    st.html(f'<div class="figures" style="grid-template-columns: 1fr 1.2fr minmax(0, 2fr)">{cells}</div>')


def show_chart(plan: Plan, surface: Surface, view: str) -> None:
    figure = _VIEWS[view](plan, surface, DARK if st.context.theme.type == "dark" else LIGHT)
    st.html(_CHART_HEIGHT)
    st.plotly_chart(figure, key=f"surface-{view}", height="stretch", config=_CHART_TOOLS)


def explain_surface(plan: Plan, surface: Surface, view: str) -> None:
    names = plan.network.names
    several = len(names) > 1
    switch = (
        f"**{escape_markdown(names[surface.switch])}**" if several else plan.scenario.reword("the switch")
    )
    if view == "3D":
        paragraphs = [
            f"The height at each place is the total cost with {switch} built there. Lowest is best.",
            "On flat ground, building nearby costs little more. On a steep slope, the place matters.",
        ]
    else:
        paragraphs = [
            f"The color at each place shows the total cost with {switch} built there. Bluest is best.",
            "Inside each line, the cost is within that percentage of the best: an area to search.",
        ]
    model = plan.scenario.cost_model
    if model.minimax:
        paragraphs.append("Under minimax, the total cost is that of the dearest link alone.")
    if model.root != 1:
        paragraphs.append(f"Heights and percentages are those of the cost to the power 1/{model.root:g}.")
    if several:
        relinking = "" if keeps_allocation(plan.scenario) else ", and each site links to the cheapest"
        paragraphs.append(plan.scenario.reword(f"The other switches stay where they are{relinking}."))
    if is_restricted_by_rules(plan, surface):
        paragraphs.append(
            "Percentages are above the plan's cost. Ground that is cheaper counts as the bluest."
        )
    if surface.gravity is not None:
        paragraphs.append("The center of gravity is the weighted average position, a common rule of thumb.")
    if note := what_if_note(plan.scenario):
        st.sidebar.info(note)
    st.sidebar.markdown("**How to read it**\n\n" + "\n\n".join(paragraphs))
    notes = [
        "Drag to turn, scroll to zoom." if view == "3D" else "Drag a box to zoom, double-click to go back."
    ]
    if not surface.exact:
        notes.append("Nearby sites are merged to draw this quickly. The amounts shown are exact.")
    if plan.scenario.sites.geographic:
        notes.append(outlines.CREDIT)
    st.caption(" ".join(notes))
