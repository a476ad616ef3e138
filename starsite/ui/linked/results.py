"""What the page shows: figures, the map, and the tables under it."""

from typing import Any

import streamlit as st

from geo import places
from starsite.figures import style
from starsite.figures.map.linked import linked_scene
from starsite.model.formatting import format_gap, format_number, format_share
from starsite.model.linked import LinkedPlan
from starsite.ui.linked.draft import Draft
from starsite.ui.linked.inputs import show_editor
from starsite.ui.map.component import show_map
from starsite.ui.state.workspace import Workspace

_HEIGHT = "max(340px, 100vh - 400px)"
_CELL = "<div><span>{}</span><b>{}</b><span>{}</span></div>"


def show_answer(workspace: Workspace, draft: Draft) -> None:
    # The container is always there, or the tables below would be rebuilt in the middle of an edit.
    with st.container():
        if draft.file_error:
            heading = "**The file was not opened, and your tables are as they were.**"
            st.error(f"{heading}  \n{style.escape_markdown(draft.file_error)}", icon=":material/error:")
        if draft.refusal:
            st.warning(style.escape_markdown(draft.refusal), icon=":material/block:")
        with st.spinner(workspace.scenario.reword("Placing the switches")):
            plan = draft.answer()
        if isinstance(plan, str):
            heading = "**The sites and the traffic do not make a plan yet.**"
            st.warning(f"{heading}  \n{style.escape_markdown(plan)}", icon=":material/warning:")
            return
        cells = "".join(_CELL.format(*map(style.escape_html, parts)) for parts in _figures(plan))
        st.html(f'<div class="figures">{cells}</div>')
        show_map(workspace, linked_scene(plan), key="linked-map", height=_HEIGHT, opening=draft.opening)
        read = [warning for table in draft.tables.values() for warning in table.warnings]
        for note in dict.fromkeys((*read, *plan.warnings, *_coincident_switches(plan))):
            st.info(style.escape_markdown(note), icon=":material/info:")


def show_tables(workspace: Workspace, draft: Draft) -> None:
    reword = workspace.scenario.reword
    traffic, sites, switches, links = st.tabs(["Traffic", "Sites", reword("Switches"), "Links"])
    with traffic:
        st.caption(
            reword("Each name under From switch is a switch to place. A flow costs amount times distance.")
        )
        show_editor(workspace, draft, "traffic")
    with sites:
        show_editor(workspace, draft, "sites")
    plan = draft.answer()
    if isinstance(plan, str):
        switches.caption(reword("The switches are listed here once there is a plan."))
        links.caption("The links are listed here once there is a plan.")
        return
    number = st.column_config.NumberColumn
    columns: dict[str, Any] = {
        **{name: name.capitalize() for name in ("name", "from", "to", "trunk", "flow")},
        "town": "Place",
        "lat": number("Latitude", format="%.4f"),
        "lon": number("Longitude", format="%.4f"),
        "distance": number(f"Distance ({plan.units or 'units'})", format="%,.1f"),
        "cost": number(f"Cost ({plan.measure})", format="%,.1f"),
    }
    placed = plan.switches
    if plan.problem.sites.geographic:
        placed["town"] = places.position_names(plan.positions)
    switches.dataframe(placed, hide_index=True, column_config=columns)
    links.dataframe(plan.links, hide_index=True, column_config=columns)


def _figures(plan: LinkedPlan) -> list[tuple[str, str, str]]:
    trunks, whole = plan.problem.trunk, plan.cost or 1.0
    proof = (
        ("–", "no proof on the Earth") if plan.gap is None else (format_gap(plan.gap), "of the best possible")
    )
    excess = max(plan.procedure_cost - plan.cost, 0) / whole
    return [
        ("Total cost", format_number(plan.cost), plan.measure),
        ("Proven within", *proof),
        (
            "On trunks",
            format_share(plan.costs[trunks].sum() / whole),
            f"of the cost, on {style.format_count(int(trunks.sum()), 'trunk')}",
        ),
        (
            "The method alone",
            f"+{format_share(excess, 3)}",
            f"after {style.format_count(plan.iterations, 'iteration')}",
        ),
    ]


def _coincident_switches(plan: LinkedPlan) -> list[str]:
    table = plan.switches
    together = table.groupby(list(table.columns[1:]), sort=False)["name"].agg(list)
    return [f"{' and '.join(names)} are best in one place." for names in together if len(names) > 1]
