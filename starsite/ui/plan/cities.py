"""The best few large cities for each switch, any of which can be adopted."""

from functools import partial

import streamlit as st

from starsite.figures.map.captions import describe_extra
from starsite.figures.style import escape_markdown
from starsite.model.plan import Plan
from starsite.planning.whatif.alternatives import CityChoice
from starsite.ui.plan.advice import best_cities
from starsite.ui.plan.rules.edits import pin_switch
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind, bind_click, bind_field

_MOST_LISTED = 8  # switches


def show_cities(workspace: Workspace, plan: Plan) -> None:
    display, names, reword = workspace.display, plan.network.names, plan.scenario.reword
    choices = best_cities(plan, display.min_population)
    st.markdown("**Build in a big city**")
    st.caption(
        reword("Each price is for moving that switch alone. A click pins it there, and Undo takes that back.")
    )
    switches = list(range(len(names)))
    if len(names) > _MOST_LISTED:
        chosen = display.cities_of if display.cities_of in switches else 0
        st.selectbox(
            reword("For switch"),
            switches,
            chosen,
            lambda switch: f"{switch + 1}. {names[switch]}",
            width=300,
            **bind(workspace, "cities_of", chosen, partial(setattr, display, "cities_of")),
        )
        switches = [chosen]
    for switch in switches:
        _show_choices(workspace, plan, switch, choices[switch])
    st.number_input(
        "A big city has at least this many people",
        min_value=1_000,
        max_value=50_000_000,
        value=display.min_population,
        step=100_000,
        width=300,
        **bind_field(workspace, display, "min_population"),
    )


def _show_choices(workspace: Workspace, plan: Plan, switch: int, cities: list[CityChoice]) -> None:
    numbering = workspace.numbering

    def adopt(city: CityChoice) -> None:
        if workspace.numbering == numbering:  # after the first click of two, the number is another switch's
            workspace.edit(lambda scenario: pin_switch(scenario, switch, city.position, city.name))

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(escape_markdown(f"{switch + 1}. {plan.network.names[switch]}"), width=170)
        if not cities:
            st.caption("No city of this size meets the rules.")
        for number, city in enumerate(cities):
            extra = describe_extra(plan, city.extra_cost)
            st.button(
                f"**{escape_markdown(city.name)}**  \n{escape_markdown(extra)}",
                key=f"adopt-{switch}-{number}",
                width=225,
                disabled=workspace.earlier_plan() is not None,
                **bind_click(workspace, adopt, city),
            )
