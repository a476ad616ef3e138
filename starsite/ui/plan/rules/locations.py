"""The tables in which existing switches, candidates and today's network are edited."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from starsite.model.costs.measure import LoadUnit
from starsite.model.plan import position_columns
from starsite.model.rules.locations import TERMS, Locations
from starsite.model.scenario import Scenario
from starsite.ui.plan.rules import edits
from starsite.ui.plan.site_table import ROWS_IN_VIEW, TALL_TABLE, site_columns
from starsite.ui.plan.terms.today import set_today
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_table


def show_location_tables(workspace: Workspace) -> None:
    scenario, rules = workspace.scenario, workspace.scenario.rules
    st.markdown(scenario.reword("**Existing and pinned switches** stay where they are."))
    _show(workspace, "Switch", rules.existing, edits.set_existing)
    st.markdown(scenario.reword("**Candidates**, if you list any, are the only places for new switches."))
    _show(workspace, "Candidate", rules.candidates, edits.set_candidates)
    st.markdown(
        scenario.reword("**Today's network** is only compared with the plan. Its switches may close.")
    )
    _show(workspace, "Today", scenario.baseline.today, set_today)
    st.caption(
        scenario.reword(
            "Add a place in the last row, or upload a list in the sidebar. A blank capacity or cost "
            "follows the rule for all switches."
        )
    )


def _show(
    workspace: Workspace,
    noun: str,
    listed: Locations | None,
    change: Callable[[Scenario, Locations], Scenario],
) -> None:
    scenario = workspace.scenario
    geographic = scenario.sites.geographic
    table = location_table(listed or Locations.at([], geographic=geographic))

    def commit(shown: Scenario, edited: pd.DataFrame) -> Scenario:
        places = locations_from_table(edited, geographic, shown.reword(noun))
        return change(shown, replace(places, currency=listed.currency if listed else None))

    measure, load = scenario.measure, LoadUnit.of(scenario.sites)
    labels = [load.heading("Capacity"), "Switch cost", "Load cost"]
    if measure.money:
        labels[1:] = (
            f"Switch cost ({measure.short_name})",
            f"Load cost ({measure.sign} per {load.symbol or 'unit'})",
        )
    terms = {
        term: st.column_config.NumberColumn(scenario.reword(label), min_value=0, format="localized")
        for term, label in zip(TERMS, labels, strict=True)
    }
    st.data_editor(
        table,
        **bind_table(workspace, f"locations-{noun}", table, commit),
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        height=TALL_TABLE if len(table) >= ROWS_IN_VIEW else "content",
        column_config=site_columns(()) | terms,
    )


def location_table(listed: Locations) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "name": pd.Series(listed.names.copy(), dtype="string"),
            **position_columns(listed.positions, listed.geographic),
            **{term: getattr(listed, term) for term in TERMS},
        }
    )


def locations_from_table(table: pd.DataFrame, geographic: bool, noun: str) -> Locations:
    """From an edited `location_table`. A place without a name gets its town's, or `noun` and a number."""
    listed = Locations.at(
        table[["lon", "lat"] if geographic else ["x", "y"]].astype(float).to_numpy(),
        geographic=geographic,
        names=table["name"].fillna("").to_numpy(object),
        **{term: table[term].astype(float).to_numpy() for term in TERMS},
    )
    names = [
        name.strip() or edits.place_name(listed.positions[row], geographic, f"{noun} {row + 1}")
        for row, name in enumerate(listed.names)
    ]
    return replace(listed, names=np.array(names, dtype=object))
