"""The share of the load within a distance, against the number of switches."""

import plotly.graph_objects as go

from starsite.figures import style
from starsite.figures.studies.returns import count_switches
from starsite.figures.surface.palette import Palette
from starsite.model.formatting import format_share
from starsite.model.results.coverage import share_within
from starsite.model.results.studies import Sweep

_PLANNED, _ASKED = "#3478ec", "#e67018"


def coverage_figure(sweep: Sweep, within: float | None, palette: Palette) -> go.Figure:
    """Within this distance, or without one within the reach."""
    figure, scenario = go.Figure(), sweep.cheapest.scenario
    planned = {
        plan.scenario.switches: (plan.covered or 0.0) if within is None else share_within(plan, within)
        for plan in sweep.plans
    }
    far = scenario.reach_words if within is None else style.format_distance(within, scenario)

    def add(name: str, shares: dict[int, float], symbol: str, dash: str) -> None:
        figure.add_scatter(
            x=list(shares),
            y=list(shares.values()),
            name=name,
            mode="lines+markers",
            line={"color": _PLANNED, "dash": dash},
            marker={"symbol": symbol, "size": 9},
            hovertext=[
                f"{count_switches(scenario, count)}: {format_share(share)}" for count, share in shares.items()
            ],
            hoverinfo="text",
            cliponaxis=False,
        )

    add(f"Load within {far}", planned, "circle", "solid")
    if within is None and sweep.best_shares:
        add("The most found, where that is too little", dict(sweep.best_shares), "circle-open", "dot")
    if within is None:
        asked = f"Asked for: {format_share(scenario.rules.cover)}"
        figure.add_hline(
            scenario.rules.cover, line={"color": _ASKED, "dash": "dash"}, name=asked, showlegend=True
        )
    return figure.update_layout(
        margin={"l": 0, "r": 8, "t": 34, "b": 0},
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        xaxis={
            "title": {"text": scenario.reword("Number of switches")},
            "dtick": 1 + len(planned) // 25,
            "fixedrange": True,
        },
        yaxis={"tickformat": ".0%", "range": [0, 1.03], "fixedrange": True, "gridcolor": palette.grid},
    )
